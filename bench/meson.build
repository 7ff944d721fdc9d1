foreach file : run_command('sh', '-c', 'ls *.c 2>/dev/null; true', check: true).stdout().split()
  executable(file.split('.')[0], file, dependencies: [byw_internal_dep, problem_dep], build_by_default: false)
endforeach
