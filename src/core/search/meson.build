core_sources += files(
  'sb-recorder.c',
  'sb-rng.c',
  'sb-warp.c',
)
