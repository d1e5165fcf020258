support_sources += files(
  'sb-command.c',
  'sb-fixture.c',
  'sb-landscape.c',
  'sb-picture.c',
  'sb-scratch.c',
  'sb-study.c',
)
