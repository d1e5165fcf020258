core_sources += files(
  'sb-recorder.c',
  'sb-rng.c',
  'sb-warp.c',
  'sb-executor.c',
  'sb-leaves.c',
  'sb-shrink.c',
  'sb-slots.c',
)
