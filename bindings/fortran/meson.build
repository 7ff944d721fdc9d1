fortran_sources = files(
  'src/byw.f90',
  'src/byw_abi.f90',
  'src/byw_constants.f90',
  'src/bywi_abi_problems.f90',
  'src/bywi_abi_surfaces.f90',
  'src/bywi_arrays.f90',
  'src/bywi_boundary_data.f90',
  'src/bywi_files.f90',
  'src/bywi_handles.f90',
  'src/bywi_layers.f90',
  'src/bywi_level_sets.f90',
  'src/bywi_lock.c',
  'src/bywi_outcomes.f90',
  'src/bywi_potentials.f90',
  'src/bywi_problems.f90',
  'src/bywi_quadratures.f90',
  'src/bywi_ranks.f90',
  'src/bywi_settings.f90',
  'src/bywi_solutions.f90',
  'src/bywi_solvers.f90',
  'src/bywi_surfaces.f90',
)
byw_fortran_static_library = static_library('byw_fortran', fortran_sources, dependencies: threads, pic: true,
  install: true)
# A new optional argument changes how a procedure is called, and so raises the soversion.
byw_fortran_library = shared_library('byw_fortran', link_whole: byw_fortran_static_library, link_with: byw_library,
  link_language: 'fortran', soversion: 2, install: true, install_rpath: beside_itself)

byw_fortran_dep = declare_dependency(link_with: byw_fortran_library, dependencies: byw_dep,
  include_directories: byw_fortran_static_library.private_dir_include())
meson.override_dependency('byw-fortran', byw_fortran_dep)

# The library has a C file, so Meson would link a program with the C compiler, which does not know flang's runtime.
as_fortran_program = {'link_language': 'fortran', 'build_by_default': false}

# Only the compiler that wrote a .mod file can read it.
fortran_module_folder = 'byw' / fc.get_id() + '-' + fc.version().split('.')[0]
meson.add_install_script('install-modules', byw_fortran_static_library.full_path() + '.p',
  get_option('includedir') / fortran_module_folder)

if mpi.found()
  byw_fortran_mpi_static_library = static_library('byw_fortran_mpi', 'mpi/byw_mpi.f90', dependencies: byw_fortran_dep,
    pic: true, install: true)
  byw_fortran_mpi_library = shared_library('byw_fortran_mpi', link_whole: byw_fortran_mpi_static_library,
    link_with: [byw_fortran_library, byw_mpi_library], link_language: 'fortran', soversion: 2, install: true,
    install_rpath: beside_itself)
  byw_fortran_mpi_dep = declare_dependency(link_with: byw_fortran_mpi_library, dependencies: byw_fortran_dep,
    include_directories: byw_fortran_mpi_static_library.private_dir_include())
  meson.override_dependency('byw-fortran-mpi', byw_fortran_mpi_dep)
  meson.add_install_script('install-modules', byw_fortran_mpi_static_library.full_path() + '.p',
    get_option('includedir') / fortran_module_folder)
endif
