project('main_job', 'c', 'fortran')

libm = meson.get_compiler('c').find_library('m', required: false)
executable('from_c', 'main_job.c', dependencies: [dependency('byw', fallback: 'byw'), libm])
executable('from_fortran', 'main_job.f90', dependencies: dependency('byw-fortran', fallback: 'byw'))
