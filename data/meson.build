install_subdir('examples', install_dir: folders['datadir'] / 'shiftbench')

if gui
  schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
  install_data(app_id + '.gschema.xml', install_dir: get_option('datadir') / 'glib-2.0' / 'schemas')
  gnome.post_install(glib_compile_schemas: true)
endif

if wheel
  install_data('man/shiftbench-cli.1', install_dir: folders['datadir'] / 'man' / 'man1')
else
  install_man('man/shiftbench-cli.1')
endif
install_data(
  'shiftbench-cli.bash',
  rename: 'shiftbench-cli',
  install_dir: folders['datadir'] / 'bash-completion' / 'completions',
)

if gui
  install_man('man/shiftbench.1')

  icons = get_option('datadir') / 'icons' / 'hicolor'
  install_data('icons' / app_id + '.svg', install_dir: icons / 'scalable' / 'apps')
  install_data('icons' / app_id + '-symbolic.svg', install_dir: icons / 'symbolic' / 'apps')

  desktop_file = i18n.merge_file(
    input: app_id + '.desktop.in',
    output: app_id + '.desktop',
    type: 'desktop',
    po_dir: '../po',
    install: true,
    install_dir: get_option('datadir') / 'applications',
  )
  metainfo_file = i18n.merge_file(
    input: app_id + '.metainfo.xml.in',
    output: app_id + '.metainfo.xml',
    po_dir: '../po',
    install: true,
    install_dir: get_option('datadir') / 'metainfo',
  )
endif
