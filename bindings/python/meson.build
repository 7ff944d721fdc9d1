# With python_package, as pip sets it, this is the package with a library of its own. Otherwise it is the tests.
if get_option('python_package')
  python = import('python').find_installation(pure: false)
  install_subdir('byw', install_dir: python.get_install_dir(), install_tag: 'python-runtime',
    exclude_directories: ['__pycache__', 'command/__pycache__'])
  # A wheel holds no links, so the name has no version. It also differs from that of any libbyw in the same process.
  in_package = {'name_prefix': 'lib', 'install': true, 'install_dir': python.get_install_dir() / 'byw',
    'install_tag': 'python-runtime'}
  bundled = shared_library('byw_bundled', link_whole: byw_internal, dependencies: byw_dependencies,
    kwargs: linking['byw'] + in_package)
  if mpi.found()
    shared_library('byw_mpi_bundled', link_whole: byw_mpi_static_library, link_with: bundled, dependencies: mpi,
      kwargs: linking['byw_mpi'] + in_package)
  endif
  subdir_done()
endif

python = find_program('python3', required: get_option('python'))
has_python = python.found() and run_command(python, '-c', 'import numpy, pytest, scipy', check: false).returncode() == 0
assert(has_python or not get_option('python').enabled(), 'The Python tests need NumPy, SciPy and pytest. Install them.')
python_folder = meson.current_build_dir()
python_environment = {'BYW_LIBRARY': byw_library.full_path(), 'PYTHONPATH': meson.current_source_dir()}

if has_python
  test('python', python, args: ['-m', 'pytest', '--quiet', '-p', 'no:cacheprovider', meson.current_source_dir() / 'test'],
    env: python_environment, depends: byw_library, suite: 'python', timeout: 900)
endif
has_mpi4py = has_python and runs_on_ranks and run_command(python, '-c', 'import mpi4py', check: false).returncode() == 0
if has_mpi4py
  # With -m mpi4py, an exception on one rank ends all.
  test('python_on_ranks', mpiexec, args: ['-n', '3', python.full_path(), '-m', 'mpi4py', files('test/on_ranks.py')],
    env: python_environment + mpi_environment, depends: byw_mpi_library, suite: ['mpi', 'mpi4py'],
    timeout: 900, workdir: python_folder)
endif
