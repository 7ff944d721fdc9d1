# Finds MPI and its launcher. A cross build would find those of the building machine, and Windows is untested, so these
# get MPI only on request. So does the Python package, since a wheel that links MPI serves one machine.
wants_mpi = get_option('mpi').disable_auto_if(meson.is_cross_build() or is_windows or get_option('python_package'))
mpi_package = get_option('mpi_package')
mpi_programs = ''
if wants_mpi.disabled() or mpi_package != ''
  mpi = dependency(mpi_package == '' ? 'mpi' : mpi_package, method: 'pkg-config', required: wants_mpi)
elif cc.has_function('MPI_Init', prefix: '#include <mpi.h>')
  # The compiler brings MPI itself, as mpicc and Cray's cc do.
  mpi = declare_dependency()
  mpi_programs = fs.parent(find_program(cc.cmd_array()[-1], cc.cmd_array()[0]).full_path())
else
  mpi = dependency('mpi', language: 'c', required: false)
  # Older versions of Meson know Open MPI and Intel's, but not MPICH.
  mpi = mpi.found() ? mpi : dependency('mpich', required: wants_mpi)
endif
runs_on_ranks = false
if not mpi.found()
  subdir_done()
endif

mpi_source = files('communicator.c')
# For the tests and benchmarks that look inside the library.
byw_mpi_internal_dep = declare_dependency(sources: mpi_source, dependencies: [byw_internal_dep, mpi])

# Another MPI's launcher would start every process as a world of its own. Debian tells them apart by a suffix.
is_open_mpi = cc.get_define('OPEN_MPI', prefix: '#include <mpi.h>', dependencies: mpi) != ''
if mpi_programs == ''
  mpi_programs = mpi.get_variable(pkgconfig: 'prefix', default_value: '/nowhere') / 'bin'
endif
mpi_suffix = is_open_mpi ? '.openmpi' : '.mpich'
mpiexec = find_program(mpi_programs / 'mpiexec' + mpi_suffix, mpi_programs / 'mpiexec', 'mpiexec', 'mpirun',
  required: false)
runs_on_ranks = mpiexec.found() and not meson.is_cross_build()
# Open MPI refuses to run as root, as in a container, or on more ranks than cores. With ob1 it starts sooner, since
# it looks for no fast network. MPICH ignores these settings.
mpi_environment = {'OMPI_ALLOW_RUN_AS_ROOT': '1', 'OMPI_ALLOW_RUN_AS_ROOT_CONFIRM': '1',
  'OMPI_MCA_rmaps_base_oversubscribe': '1', 'PRTE_MCA_rmaps_default_mapping_policy': ':oversubscribe',
  'OMPI_MCA_hwloc_base_binding_policy': 'none', 'OMPI_MCA_pml': 'ob1', 'OMP_WAIT_POLICY': 'passive'}
