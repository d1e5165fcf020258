core_sources += files(
  'sb-csv.c',
  'sb-export.c',
  'sb-options.c',
  'sb-statistics.c',
  'sb-table.c',
  'sb-test-file.c',
  'sb-token.c',
  'sb-wrap.c',
)
