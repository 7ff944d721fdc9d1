sources += files(
  'fmm/exchange.c',
  'fmm/fmm.c',
  'fmm/levels.c',
  'fmm/plan.c',
  'fmm/transposed.c',
  'fmm/workspace.c',
  'shared/graft.c',
  'shared/share.c',
  'shared/territory.c',
  'summation.c',
  'tree/tree.c',
  'treecode/treecode.c',
)
loop_sources += files(
  'direct/nearest_loops.c',
  'direct/transposed_loops.c',
  'treecode/treecode_loops.c',
)
sum_loop_sources += files(
  'direct/near_loops.c',
)
