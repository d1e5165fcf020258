support_sources += files(
  'sb-fixture.c',
  'sb-landscape.c',
  'sb-scratch.c',
)
