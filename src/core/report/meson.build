sources = files(
  'sb-csv.c',
  'sb-export.c',
  'sb-markup.c',
  'sb-options.c',
  'sb-statistics.c',
  'sb-table.c',
  'sb-test-file.c',
  'sb-test-folder.c',
)
