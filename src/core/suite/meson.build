sources = files(
  'sb-candidates.c',
  'sb-compare.c',
  'sb-merge.c',
  'sb-replay.c',
  'sb-selection.c',
  'sb-set-cover.c',
  'sb-suite.c',
  'sb-test-export.c',
)
