# Every example is a test, run in the build folder with no arguments, or by a script that gives it input.
foreach file : run_command('sh', '-c', 'ls *.c *.f90 *.f *.jl 2>/dev/null; true', check: true).stdout().split()
  name = file.replace('.', '_')
  if file.endswith('.jl')
    if julia.found()
      test(name, julia, args: [julia_arguments, files(file)], env: julia_environment, depends: byw_library,
        suite: 'examples', timeout: 900, is_parallel: false, workdir: meson.current_build_dir())
    endif
  elif file.endswith('.c') or has_fortran
    program = executable(file.endswith('.c') ? file.split('.')[0] : name, file, build_by_default: false,
      dependencies: file.endswith('.c') ? [byw_dep, libm] : [byw_fortran_dep, blas])
    scripted = file == 'solvation.c'
    test(name, scripted ? find_program('../tests/check_solvation') : program, depends: program,
      args: scripted ? program.full_path() : [], suite: 'examples', timeout: 900, is_parallel: false,
      workdir: meson.current_build_dir())
  endif
endforeach
