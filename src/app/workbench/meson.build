workbench_main = files('main.c')
workbench_sources += files(
  'sb-application.c',
  'sb-experiment-page.c',
  'sb-experiment-window.c',
  'sb-preferences.c',
  'sb-report-view.c',
  'sb-session-open.c',
  'sb-session-search.c',
  'sb-session-explain.c',
  'sb-session-write.c',
  'sb-session.c',
  'sb-spec-form.c',
  'sb-spec-text.c',
  'sb-status-bar.c',
  'sb-tabs.c',
  'sb-watcher.c',
  'sb-welcome.c',
  'sb-window-actions.c',
  'sb-window-export.c',
  'sb-window.c',
  'sb-workspace.c',
)
workbench_sources += gnome.compile_resources(
  'sb-workbench-resources',
  'sb-workbench.gresource.xml',
  c_name: 'sb_workbench',
  source_dir: meson.project_source_root() / 'data/icons',
)
