project('byw', 'c',
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

fs = import('fs')
cc = meson.get_compiler('c')
has_fortran = add_languages('fortran', required: get_option('fortran'), native: false)
if has_fortran
  fc = meson.get_compiler('fortran')
  # -frecursive keeps every local variable on the stack, as threads need.
  add_project_arguments(fc.get_id() == 'gcc' ? ['-frecursive'] : [], language: 'fortran')
endif

# A parent project's build type is debug unless it says otherwise, and would make the sums many times slower.
if meson.is_subproject() and get_option('optimization') == '0'
  add_project_arguments('-O3', language: 'c')
endif

is_windows = host_machine.system() == 'windows'
if is_windows
  # MinGW's own printf follows C99, but GCC would check the formats against Microsoft's.
  add_project_arguments('-D_USE_MATH_DEFINES', '-D__USE_MINGW_ANSI_STDIO=1', '-Wno-format', language: 'c')
endif

# Before 2.19, glibc does not know _DEFAULT_SOURCE. Portable binaries are still built against 2.17.
if host_machine.system() == 'linux' and not cc.has_header_symbol('time.h', 'CLOCK_MONOTONIC',
    args: ['-std=c11', '-D_DEFAULT_SOURCE'])
  add_project_arguments('-D_BSD_SOURCE', '-D_XOPEN_SOURCE=700', language: 'c')
endif

openmp = dependency('openmp', language: 'c', required: get_option('openmp'))
libm = cc.find_library('m', required: false)
threads = dependency('threads')
byw_dependencies = [openmp, threads, libm]
public_include = include_directories('include')

subdir('src')

# Apple's linker needs no list of exports, since all else is hidden, and macOS unloads no library that has thread-local
# variables. Windows has no hidden symbols.
linking = {}
foreach name : ['byw', 'byw_mpi']
  map = 'packaging' / name + '.map'
  exporting = {}
  if is_windows
    exported = []
    foreach line : fs.read(map).split('\n')
      exported += line.strip().startswith('byw_') ? [line.strip().split(';')[0]] : []
    endforeach
    exporting = {'vs_module_defs': configure_file(input: 'packaging/byw.def.in', output: name + '.def',
      configuration: {'functions': '\n'.join(exported)})}
  elif host_machine.system() != 'darwin'
    # Threads outlive a call, and handles point to the code of libbyw_mpi, so dlclose must not take either away.
    exporting = {'link_args': ['-Wl,--version-script=' + meson.current_source_dir() / map, '-Wl,-z,nodelete']}
  endif
  linking += {name: exporting + {'link_depends': files(map)}}
endforeach
beside_itself = host_machine.system() == 'darwin' ? '@loader_path' : '$ORIGIN'

byw_library = shared_library('byw', link_whole: byw_internal, dependencies: byw_dependencies, kwargs: linking['byw'],
  soversion: 1, install: true)
byw_static_library = static_library('byw', objects: byw_internal.extract_all_objects(recursive: true), install: true)
install_headers('include/byw_abi.h')

byw_dep = declare_dependency(link_with: byw_library, include_directories: public_include)
meson.override_dependency('byw', byw_dep)

subdir('src/mpi')
if mpi.found()
  # The bindings look for it beside libbyw, in a build folder too.
  byw_mpi_static_library = static_library('byw_mpi', mpi_source, c_args: '-D_DEFAULT_SOURCE', dependencies: mpi,
    include_directories: internal_include, gnu_symbol_visibility: 'hidden', pic: true, install: true)
  byw_mpi_library = shared_library('byw_mpi', link_whole: byw_mpi_static_library, dependencies: [byw_dep, mpi],
    kwargs: linking['byw_mpi'], soversion: 1, install: true, install_rpath: beside_itself)
  install_headers('include/byw_mpi.h')
  byw_mpi_dep = declare_dependency(link_with: byw_mpi_library, dependencies: [byw_dep, mpi])
  meson.override_dependency('byw-mpi', byw_mpi_dep)
endif

if has_fortran
  subdir('bindings/fortran')
endif
subdir('packaging')

if get_option('python_package')
  subdir('bindings/python')
elif not meson.is_subproject()
  if has_fortran
    subdir('bindings/fortran/test')
  endif
  subdir('bindings/julia')
  subdir('bindings/python')
  subdir('tests')
  subdir('examples')
  subdir('bench')
  subdir('bench/bindings')
endif
