python_sources += files(
  'sb-conduct.c',
)
