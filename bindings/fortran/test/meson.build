test_sources = files('checks.f90', 'main.f90', 'test_files.f90', 'test_handles.f90', 'test_potentials.f90',
  'test_shapes.f90', 'test_solutions.f90', 'test_solvers.f90', 'test_surfaces.f90', 'test_warnings.f90',
  'test_waves.f90')
# The host's threads must come from the runtime that the library uses.
host_threads = openmp.found() and fc.get_id() == cc.get_id() ? dependency('openmp', language: 'fortran') : []

# One compiled library serves programs with either default integer.
integer_kinds = {'fortran': []}
# Meson's check for a flag adds flags of clang's, which flang refuses.
if fc.get_id() == 'llvm-flang' or fc.has_argument('-fdefault-integer-8')
  integer_kinds += {'fortran_integer8': ['-fdefault-integer-8']}
endif
foreach name, flags : integer_kinds
  program = executable('test_' + name, test_sources, fortran_args: flags, override_options: 'optimization=0',
    dependencies: [byw_fortran_dep, host_threads], kwargs: as_fortran_program)
  groups = ['surfaces', 'potentials', 'solvers', 'solutions', 'warnings', 'files', 'handles']
  # A sanitizer holds freed memory back, and finds leaks by itself.
  if name == 'fortran' and host_machine.system() == 'linux' and get_option('b_sanitize') == 'none'
    groups += 'memory'
  endif
  foreach group : groups
    # glibc's cache of small blocks splits up the heap for thousands of rounds, which would look like a leak.
    test(name + '_' + group, program, args: group, suite: name, timeout: 900, is_parallel: group != 'files',
      env: group == 'memory' ? {'GLIBC_TUNABLES': 'glibc.malloc.tcache_count=0'} : {},
      workdir: meson.current_build_dir())
  endforeach
endforeach

# Programs on ranks need MPI's own modules, which only the compiler that wrote them can read. Debian's pkg-config does
# not say where they are, but MPI's compiler wrapper does.
has_mpi_f08 = false
if runs_on_ranks
  mpifort = find_program(mpi_programs / 'mpifort' + mpi_suffix, mpi_programs / 'mpifort', 'mpifort', required: false)
  mpi_flags = []
  foreach flag : mpifort.found() ? run_command(mpifort, '-show', check: false).stdout().split() : []
    mpi_flags += flag.startswith('-I') or flag.startswith('-L') or flag.startswith('-lmpi') ? [flag] : []
  endforeach
  fortran_mpi = declare_dependency(compile_args: mpi_flags, link_args: mpi_flags)
  has_mpi_f08 = fc.links('use mpi_f08\ncall mpi_init()\nend', dependencies: fortran_mpi, name: 'mpi_f08')
endif
if has_mpi_f08
  program = executable('test_fortran_mpi', 'checks.f90', 'test_ranks.f90', override_options: 'optimization=0',
    dependencies: [byw_fortran_mpi_dep, fortran_mpi], kwargs: as_fortran_program)
  test('fortran_on_ranks', mpiexec, args: ['-n', '3', program], env: mpi_environment, timeout: 900,
    suite: ['mpi', 'fortran_mpi'])
endif
