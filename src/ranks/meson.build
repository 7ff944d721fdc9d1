sources += files(
  'curve.c',
  'ranks.c',
  'route.c',
  'rows.c',
  'tour.c',
)
