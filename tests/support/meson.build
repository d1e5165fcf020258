support_sources += files(
  'sb-landscape.c',
  'sb-scratch.c',
)
