sources += files(
  'body_sums.c',
  'colours.c',
  'contacts.c',
  'decay.c',
  'ghosts.c',
  'holding.c',
  'homes.c',
  'sides.c',
  'sources.c',
  'target_set.c',
)
