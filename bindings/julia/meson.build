julia = find_program('julia', required: get_option('julia'))
julia_arguments = ['--startup-file=no', '--depwarn=yes', '--project=' + meson.current_source_dir()]
julia_environment = {'BYW_LIBRARY': byw_library.full_path()}

if julia.found()
  test('julia', julia, args: [julia_arguments, '--threads=2', '--check-bounds=yes', files('test/runtests.jl')],
    env: julia_environment, depends: byw_library, suite: 'julia', timeout: 900)
endif
if julia.found() and runs_on_ranks
  # Each rank compiles the package's methods for itself, which is most of the time, and -O0 shortens it.
  test('julia_on_ranks', mpiexec, args: ['-n', '2', julia.full_path(), julia_arguments, '-O0', files('test/ranks.jl')],
    env: julia_environment + mpi_environment, depends: byw_mpi_library, suite: 'mpi', timeout: 900)
endif
