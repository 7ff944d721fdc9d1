julia = find_program('julia', required: get_option('julia'))
julia_arguments = ['--startup-file=no', '--depwarn=yes', '--project=' + meson.current_source_dir()]
julia_environment = {'BYW_LIBRARY': byw_library.full_path()}
