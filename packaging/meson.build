pkgconfig = import('pkgconfig')
pkgconfig.generate(name: 'byw', description: 'Layer potentials on level-set surfaces',
  libraries: ['-L${libdir}', '-lbyw'], libraries_private: [openmp, threads, libm])
if has_fortran
  pkgconfig.generate(name: 'byw-fortran', description: 'The Fortran modules of byw',
    libraries: ['-L${libdir}', '-lbyw_fortran'], requires: 'byw', subdirs: fortran_module_folder)
endif
if mpi.found()
  # byw_mpi.h includes mpi.h, which comes with the compiler wrapper mpicc.
  pkgconfig.generate(name: 'byw-mpi', description: 'byw on MPI', libraries: ['-L${libdir}', '-lbyw_mpi'],
    requires: 'byw')
endif
if mpi.found() and has_fortran
  pkgconfig.generate(name: 'byw-fortran-mpi', description: 'The Fortran module of byw on MPI',
    libraries: ['-L${libdir}', '-lbyw_fortran_mpi'], requires: ['byw-fortran', 'byw-mpi'])
endif

# The CMake package finds everything from its own folder, so a prefix can be moved.
cmake_folder = get_option('libdir') / 'cmake/byw'
to_prefix = []
foreach _ : cmake_folder.split('/')
  to_prefix += '..'
endforeach
include_folder = get_option('prefix') / get_option('includedir')
if not fs.is_absolute(cmake_folder) and not fs.is_absolute(get_option('includedir'))
  include_folder = '${CMAKE_CURRENT_LIST_DIR}' / '/'.join(to_prefix) / get_option('includedir')
endif
cmake_values = {
  'version': meson.project_version(),
  'include_folder': include_folder,
  # On Windows a program links to the import library, and finds the DLL on the PATH.
  'library_kind': is_windows ? 'UNKNOWN' : 'SHARED',
  'fortran_module_folder': has_fortran ? fortran_module_folder : '',
}
foreach name : ['byw', 'byw_fortran', 'byw_mpi', 'byw_fortran_mpi']
  file = ''
  if is_variable(name + '_library')
    file = is_windows ? 'lib@0@.dll.a'.format(name) : fs.name(get_variable(name + '_library').full_path())
  endif
  cmake_values += {name + '_library': file}
endforeach
foreach name : ['byw-config.cmake', 'byw-config-version.cmake']
  configure_file(input: name + '.in', output: name, configuration: cmake_values, install_dir: cmake_folder)
endforeach

install_subdir('../bindings/julia/src', install_dir: get_option('datadir') / 'byw/julia')
install_data('../bindings/julia/Project.toml', install_dir: get_option('datadir') / 'byw/julia')
