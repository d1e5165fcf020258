sources = files(
  'sb-gitignore.c',
  'sb-import-name.c',
  'sb-loader.c',
  'sb-names.c',
  'sb-project.c',
  'sb-scan.c',
  'sb-skip-covered.c',
  'sb-venv.c',
  'sb-walk.c',
)
