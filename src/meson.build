sources = []
loop_sources = []
sum_loop_sources = []
foreach folder : ['abi', 'base', 'grid', 'io', 'kernel', 'method', 'potential', 'quadrature', 'ranks', 'solver', 'sum',
                  'surface', 'targets']
  subdir(folder)
endforeach

internal_include = [public_include, include_directories('.')]
# No code reads errno after libm, and without that promise sqrt is a call instead of an instruction.
internal_arguments = ['-D_DEFAULT_SOURCE', '-DBYW_RELEASE="@0@"'.format(meson.project_version()), '-fno-math-errno']
if not openmp.found()
  internal_arguments += ['-Wno-unknown-pragmas', '-Wno-unused-parameter', '-Wno-unused-variable']
endif

# Each *_loops.c is compiled for every instruction set, and base/cpu.c picks one at run time. Those of the sums are
# compiled in single precision too.
instruction_sets = {'portable': []}
widest = host_machine.cpu_family() == 'x86_64' ? get_option('widest_loops') : 'portable'
# On Windows neither the heap's blocks nor GCC's stack (its bug 54412) are aligned beyond 16 bytes. Of the wider
# instructions only the aligned moves mind, and the GNU assembler can replace those from version 2.38 on.
any_alignment = is_windows ? ['-Wa,-muse-unaligned-vector-move'] : []
if is_windows and widest != 'portable' and not cc.has_multi_arguments(any_alignment)
  warning('Only the portable loops are built, which are slower. For the others, use GCC with binutils 2.38 or later.')
  widest = 'portable'
endif
if widest != 'portable'
  instruction_sets += {'avx2': ['-mavx2', '-mfma'] + any_alignment}
endif
if widest == 'avx512'
  instruction_sets += {'avx512': ['-mavx512f', '-mavx512dq', '-mfma'] + any_alignment}
endif
set_count = '-DBYW_ISA_COUNT=@0@'.format(instruction_sets.keys().length())
internal_arguments += set_count
loop_objects = []
foreach name, flags : instruction_sets
  foreach precision, files : {'double': loop_sources + sum_loop_sources, 'single': sum_loop_sources}
    loop_objects += static_library('byw_@0@_@1@'.format(name, precision), files,
      c_args: internal_arguments + flags + ['-DBYW_ISA=' + name, '-DBYW_' + precision.to_upper(), '-ffp-contract=fast'],
      include_directories: internal_include, gnu_symbol_visibility: 'hidden', pic: true,
    ).extract_all_objects(recursive: false)
  endforeach
endforeach

byw_internal = static_library('byw_internal', sources, objects: loop_objects, c_args: internal_arguments,
  include_directories: internal_include, dependencies: byw_dependencies, gnu_symbol_visibility: 'hidden', pic: true)
byw_internal_dep = declare_dependency(link_with: byw_internal, include_directories: internal_include,
  compile_args: ['-D_DEFAULT_SOURCE', set_count], dependencies: byw_dependencies)
