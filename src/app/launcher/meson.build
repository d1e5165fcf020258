launcher_sources = files(
  'main.c',
  'sb-exec.c',
  'sb-keeper.c',
  'sb-origin.c',
)
launcher_sources += gnome.compile_resources('sb-bootstrap', 'bootstrap.gresource.xml')
