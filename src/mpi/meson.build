mpi = dependency('mpi', language: 'c', required: get_option('mpi'))
if not mpi.found()
  subdir_done()
endif

mpi_source = files('communicator.c')
byw_mpi_library = shared_library('byw_mpi', mpi_source, c_args: '-D_DEFAULT_SOURCE',
  include_directories: internal_include, dependencies: [byw_dep, mpi], gnu_symbol_visibility: 'hidden',
  soversion: 1, install: true)
install_headers('../../include/byw_mpi.h')
byw_mpi_dep = declare_dependency(link_with: byw_mpi_library, dependencies: [byw_dep, mpi])
meson.override_dependency('byw-mpi', byw_mpi_dep)

# For the tests and benchmarks that look inside the library.
byw_mpi_internal_dep = declare_dependency(sources: mpi_source, dependencies: [byw_internal_dep, mpi])

# Open MPI refuses to run as root, as in a container, or on more ranks than cores. MPICH ignores these settings.
mpiexec = find_program('mpiexec', 'mpirun', required: false)
mpi_environment = {'OMPI_ALLOW_RUN_AS_ROOT': '1', 'OMPI_ALLOW_RUN_AS_ROOT_CONFIRM': '1',
  'OMPI_MCA_rmaps_base_oversubscribe': '1', 'PRTE_MCA_rmaps_default_mapping_policy': ':oversubscribe',
  'OMPI_MCA_hwloc_base_binding_policy': 'none', 'OMP_WAIT_POLICY': 'passive'}
