sources = files(
  'sb-dependencies.c',
  'sb-experiment-figures.c',
  'sb-experiment-report.c',
  'sb-experiment-tables.c',
  'sb-experiment.c',
  'sb-fingerprint.c',
  'sb-grid.c',
  'sb-measures.c',
  'sb-pause.c',
  'sb-slurm.c',
  'sb-spec-reader.c',
  'sb-spec.c',
  'sb-store.c',
)

sources += custom_target(
  output: 'sb-build.c',
  depfile: 'sb-build.d',
  command: [
    python,
    '-IS',
    files('../../../build-aux/hash_algorithms.py'),
    meson.project_source_root() / 'src/core',
    '@OUTPUT@',
    '@DEPFILE@',
  ],
)
