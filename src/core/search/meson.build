core_sources += files(
  'sb-rng.c',
)
