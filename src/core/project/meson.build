sources = files(
  'sb-environment.c',
  'sb-gitignore.c',
  'sb-import-name.c',
  'sb-loader.c',
  'sb-names.c',
  'sb-project.c',
  'sb-scan.c',
  'sb-skip-covered.c',
  'sb-walk.c',
)
