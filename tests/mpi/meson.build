# NAME stands for test_NAME.c, which runs on each number of ranks.
mpi_tests = [
  'calls',
  'files',
  'potential',
  'quadrature',
  'search',
  'solver',
  'steps',
] + ('allocation' in left_out ? [] : ['allocation'])
foreach name : mpi_tests
  program = executable('test_mpi_' + name, 'test_' + name + '.c',
    dependencies: [byw_mpi_internal_dep, problem_dep, cmocka], link_args: wrapped.get(name, []),
    build_by_default: false)
  foreach count : ['1', '2', '3', '4']
    test('mpi_@0@_on_@1@'.format(name, count), mpiexec, args: ['-n', count, program], env: mpi_environment,
      timeout: 900, suite: ['mpi', 'mpi_on_' + count])
  endforeach
endforeach
