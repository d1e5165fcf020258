core_sources += files(
  'sb-project.c',
  'sb-venv.c',
)
