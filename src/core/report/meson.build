core_sources += files(
  'sb-statistics.c',
  'sb-table.c',
)
