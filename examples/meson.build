# Every example is a test. scripts/check-install runs main_job.cpp and projects/.
c_examples = [
  'helmholtz_layer.c',
  'main_job.c',
  'quick_start.c',
  'ring_capacitance.c',
  'single_layer.c',
]
fortran_examples = [
  'capacitance.f90',
  'dense_matrix.f90',
  'fixed_form.f',
  'level_set.f90',
  'main_job.f90',
  'quick_start.f90',
  'single_layer.f90',
  'spheroid_drag.f90',
  'tumbling_particle.f90',
]
julia_examples = [
  'beads.jl',
  'bodies_in_fields.jl',
  'conductor.jl',
  'cooled_ball.jl',
  'drop.jl',
  'main_job.jl',
  'own_solver.jl',
  'quick_start.jl',
  'scattered_wave.jl',
  'single_layer.jl',
  'swimmer.jl',
]
python_examples = [
  'cooled_ball.py',
  'quick_start.py',
  'ring_capacitance.py',
  'scattering.py',
  'tumbling_particle.py',
]
as_example = {'suite': 'examples', 'timeout': 900, 'workdir': meson.current_build_dir()}

# These check nothing themselves, so their output is compared with what the manual shows.
shown = {
  'helmholtz_layer.c': '-0.05440+0.18391i',
  'on_ranks.f90': '12.57',
  'on_ranks.py': '12.57 0.500',
  'quick_start.c': '1.0000',
  'quick_start.f90': '1.0000',
  'quick_start.jl': '1.0 12.566',
  'quick_start.py': '1.0000 12.566',
  'single_layer.c': '1.000000',
  'single_layer.f90': '1.000000',
  'single_layer.jl': '1.0',
}
sh = find_program('sh')
# Its arguments are the words to expect, or '' for any, and then the command.
expect = ['-c', '[ -n "$0" ] || exec "$@"; words=$("$@") && echo "$words" && [ "$(echo $words | tr -d "\\r")" = "$0" ]']
# Meson's own wrapper for cross builds does not reach a program that the shell starts.
launcher = meson.get_external_property('launcher', [])

foreach file : c_examples
  program = executable(fs.stem(file), file, dependencies: [byw_dep, libm], build_by_default: false)
  test(file.underscorify(), sh, args: [expect, shown.get(file, ''), launcher, program.full_path()], depends: program,
    kwargs: as_example)
  # Other systems do not enforce this limit.
  if file == 'single_layer.c' and host_machine.system() == 'linux'
    test('single_layer_in_150_mb', sh, args: ['-c', 'ulimit -v 150000 && exec "$0"', program.full_path()],
      depends: program, env: {'OMP_NUM_THREADS': '384'}, kwargs: as_example)
  endif
endforeach

solvation = executable('solvation', 'solvation.c', dependencies: [byw_dep, libm], build_by_default: false)
test('solvation_c', find_program('../tests/check_solvation'), args: solvation.full_path(), depends: solvation,
  env: {'BYW_LAUNCHER': ' '.join(launcher)}, kwargs: as_example)

mesh_capacitance = executable('mesh_capacitance', 'mesh_capacitance.c', dependencies: byw_dep, build_by_default: false)
# The sharp cube's is 0.6607, and this smoothing takes 0.0033 from that.
test('mesh_capacitance_c', sh, args: ['-c', '"$0" "$@" cube.vtp 0.04 0.03 | grep "radius 0.657"', launcher,
  mesh_capacitance.full_path(), files('cube.stl')], depends: mesh_capacitance, kwargs: as_example)

# Without LAPACK, the one example that calls it is left out.
lapack = []
foreach name : has_fortran ? get_option('blas') : []
  if name.to_lower() == 'accelerate'
    lapack += dependency('appleframeworks', modules: 'Accelerate', required: false, disabler: true)
  else
    lapack += dependency(name, required: false, disabler: true)
  endif
endforeach
foreach file : has_fortran ? fortran_examples : []
  program = executable(file.underscorify(), file,
    dependencies: [byw_fortran_dep, file == 'dense_matrix.f90' ? lapack : []], kwargs: as_fortran_program)
  test(file.underscorify(), sh, args: [expect, shown.get(file, ''), program.full_path()], depends: program,
    kwargs: as_example)
endforeach

# Much of their time goes into compiling, which -O0 shortens.
foreach file : julia.found() ? julia_examples : []
  test(file.underscorify(), sh,
    args: [expect, shown.get(file, ''), julia.full_path(), julia_arguments, '-O0', files(file)],
    env: julia_environment, depends: byw_library, kwargs: as_example)
endforeach

# They write tables of the same names as the others do, so they have another folder.
as_python_example = as_example + {'workdir': python_folder, 'env': python_environment, 'depends': byw_library}
foreach file : has_python ? python_examples : []
  test(file.underscorify(), sh, args: [expect, shown.get(file, ''), python.full_path(), files(file)],
    kwargs: as_python_example)
endforeach
if has_python
  test('mesh_capacitance_py', sh, args: ['-c', '"$0" "$1" "$2" cube.vtp 0.04 0.03 | grep "radius 0.657"',
    python.full_path(), files('mesh_capacitance.py', 'cube.stl')], kwargs: as_python_example)
endif

if not runs_on_ranks
  subdir_done()
endif
on_two_ranks = [mpiexec.full_path(), '-n', '2']
as_mpi_example = as_example + {'suite': ['examples', 'mpi'], 'env': mpi_environment}

# At each of two steps the cloud outruns one sphere, and is within 2% of the estimate from pairs.
cloud = executable('sedimenting_cloud', 'sedimenting_cloud.c', dependencies: [byw_mpi_dep, libm],
  build_by_default: false)
settles = '{print} NR > 1 && $3 > 1.5 * $5 && ($3 / $4 - 1) ^ 2 < 4e-4 {good++} END {exit good != 2}'
test('sedimenting_cloud_c', sh, depends: cloud, kwargs: as_mpi_example,
  args: ['-c', 'rm -f cloud.pvtp && "$@" | awk "$0" && [ "$(grep -c "<Piece " cloud.pvtp)" = 2 ]', settles,
    on_two_ranks, cloud.full_path()])

if has_fortran and has_mpi_f08
  program = executable('on_ranks_f90', 'on_ranks.f90', dependencies: [byw_fortran_mpi_dep, fortran_mpi],
    kwargs: as_fortran_program)
  test('on_ranks_f90', sh, args: [expect, shown['on_ranks.f90'], on_two_ranks, program.full_path()], depends: program,
    kwargs: as_mpi_example)
endif
if has_mpi4py
  test('on_ranks_py', sh, args: [expect, shown['on_ranks.py'], on_two_ranks, python.full_path(), '-m', 'mpi4py',
    files('on_ranks.py')], depends: byw_mpi_library,
    kwargs: as_mpi_example + {'env': mpi_environment + python_environment, 'suite': ['examples', 'mpi', 'mpi4py']})
endif
