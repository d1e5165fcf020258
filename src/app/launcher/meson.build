launcher_sources = files(
  'main.c',
  'sb-exec.c',
  'sb-keeper.c',
)
launcher_sources += gnome.compile_resources('sb-bootstrap', 'bootstrap.gresource.xml')
