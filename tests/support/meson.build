support_sources += files(
  'sb-scratch.c',
)
