julia = find_program('julia', required: get_option('julia'))
julia_arguments = ['--startup-file=no', '--depwarn=yes', '--project=' + meson.current_source_dir()]
julia_environment = {'BYW_LIBRARY': byw_library.full_path()}

if julia.found()
  test('julia', julia, args: [julia_arguments, '--threads=2', '--check-bounds=yes', files('test/runtests.jl')],
    env: julia_environment, depends: byw_library, suite: 'julia', timeout: 900)
endif
