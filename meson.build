project('byw', 'c',
  version: '0.1.0',
  license: 'BSD-3-Clause',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

cc = meson.get_compiler('c')
openmp = dependency('openmp', required: get_option('openmp'))
blas = dependency('openblas')
byw_dependencies = [openmp, blas, cc.find_library('m', required: false)]
public_include = include_directories('include')

subdir('src')

byw_library = shared_library('byw', link_whole: byw_internal, dependencies: byw_dependencies, soversion: 1)
byw_dep = declare_dependency(link_with: byw_library, include_directories: public_include)

subdir('tests')
subdir('bench')
