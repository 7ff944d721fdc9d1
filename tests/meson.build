# The five surfaces and the test problem, which bench/ shares.
problem_library = static_library('problem', 'support/problem.c', include_directories: public_include,
  build_by_default: false)
problem_dep = declare_dependency(link_with: problem_library, include_directories: include_directories('.'),
  dependencies: cc.find_library('m', required: false))

executable('check_proteins', 'check_proteins.c', dependencies: [byw_internal_dep, problem_dep], build_by_default: false)

cmocka = dependency('cmocka', required: false)
if cmocka.found()
  foreach file : run_command('sh', '-c', 'ls test_*.c 2>/dev/null; true', check: true).stdout().split()
    name = file.split('.')[0]
    test(name, executable(name, file, dependencies: [byw_internal_dep, problem_dep, cmocka], build_by_default: false,
      link_args: name == 'test_allocation' ? ['-Wl,--wrap=aligned_alloc,--wrap=free'] : []),
      timeout: 900, is_parallel: false)
  endforeach
endif
