# The five surfaces and the test problem, which bench/ shares.
problem_library = static_library('problem', 'support/problem.c', 'support/survey.c', 'support/survey_shapes.c',
  include_directories: internal_include, c_args: '-D_DEFAULT_SOURCE', build_by_default: false)
problem_dep = declare_dependency(link_with: problem_library, include_directories: include_directories('.'),
  dependencies: cc.find_library('m', required: false))

foreach name : ['check_meshes', 'check_proteins']
  executable(name, name + '.c', dependencies: [byw_internal_dep, problem_dep], build_by_default: false)
endforeach

# FOLDER/NAME stands for FOLDER/test_NAME.c. The folders are those of src/.
c_tests = [
  'abi/allocation',
  'abi/host',
  'abi/memory',
  'abi/threads',
  'base/container',
  'grid/grid',
  'grid/product',
  'io/file_names',
  'io/mesh_files',
  'io/pqr',
  'io/write',
  'kernel/far_field',
  'kernel/vector_loops',
  'kernel/waves',
  'method/accuracy',
  'method/estimate',
  'method/jumps',
  'method/paper',
  'method/rough_shapes',
  'method/stokes_gradient',
  'potential/close_bodies',
  'potential/potential_input',
  'potential/properties',
  'potential/refined',
  'potential/shared_work',
  'potential/transpose',
  'potential/wave_operators',
  'quadrature/adaptive',
  'quadrature/bodies',
  'quadrature/closest_points',
  'quadrature/quadrature',
  'quadrature/quadrature_warnings',
  'quadrature/refinement',
  'quadrature/triangles',
  'solver/gmres',
  'solver/many_data',
  'solver/mixed_problems',
  'solver/results',
  'solver/solver_check',
  'solver/solver_control',
  'solver/solver_laplace',
  'solver/solver_stokes',
  'solver/to_accuracy',
  'solver/wave_problems',
  'sum/summation',
  'sum/treecode',
  'sum/wave_fmm',
  'surface/built',
  'surface/geometry_loops',
  'surface/mask',
  'surface/mesh',
  'surface/molecule',
  'surface/sampled',
  'surface/sampled_errors',
  'surface/sampled_problem',
  'surface/sampled_refusals',
  'surface/surface_allocation',
  'surface/surface_input',
]
# These measure errors on code that quicker tests also run, so CI runs them in its main build only.
convergence_tests = ['accuracy', 'close_bodies', 'jumps', 'mixed_problems', 'sampled_problem', 'solver_check',
  'solver_laplace', 'solver_stokes', 'stokes_gradient']
# These tests stand between the library and the C library, to count or fail allocations, or to supply files.
wrap_allocation = '-Wl,--wrap=bywi_system_allocate,--wrap=free'
wrapped = {'allocation': wrap_allocation, 'memory': wrap_allocation, 'surface_allocation': wrap_allocation,
  'container': '-Wl,--wrap=fopen64'}
left_out = {}
if host_machine.system() == 'darwin'
  foreach name, _ : wrapped
    left_out += {name: 'the linker of macOS has no --wrap'}
  endforeach
endif
if host_machine.system() != 'linux'
  left_out += {'container': 'only Linux has control groups', 'late_loading': 'only Linux tells of an earlier fork'}
endif
foreach name, reason : left_out
  message('The test @0@ is left out: @1@.'.format(name, reason))
endforeach

cmocka = dependency('cmocka', required: false)
foreach path : cmocka.found() ? c_tests : []
  name = fs.name(path)
  if name in left_out
    continue
  endif
  program = executable('test_' + name, fs.parent(path) / 'test_' + name + '.c',
    dependencies: [byw_internal_dep, problem_dep, cmocka],
    link_args: wrapped.get(name, []),
    build_by_default: false)
  # Tests run side by side, so a thread that waits must not spin. The longest starts first.
  test('test_' + name, program, timeout: 900, env: {'OMP_WAIT_POLICY': 'passive'}, priority: name == 'accuracy' ? 1 : 0,
    suite: name in convergence_tests ? ['convergence'] : [])
endforeach

if openmp.found() and 'late_loading' not in left_out
  late_loading = executable('late_loading', 'abi/late_loading.c', c_args: '-D_DEFAULT_SOURCE',
    include_directories: public_include, dependencies: [openmp, libm, cc.find_library('dl', required: false)],
    build_by_default: false)
  test('late_loading', late_loading, args: byw_library, timeout: 900)
endif

# A library holds the names of those that it links to.
serial_libraries = [byw_library, has_fortran ? byw_fortran_library : []]
test('no_link_to_mpi', find_program('sh'),
  args: ['-c', 'grep -ail "libmpi\\|msmpi" "$@"; [ $? = 1 ]', 'sh', serial_libraries])

if runs_on_ranks and cmocka.found()
  subdir('mpi')
endif
