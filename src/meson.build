subdir('core')

worker_sources = []
cli_sources = []
workbench_sources = []
subdir('app/worker')
subdir('app/launcher')
subdir('app/cli')

if gui
  subdir('widgets')
  subdir('app/workbench')
  workbench_dep = declare_dependency(
    link_whole: static_library('workbench', workbench_sources, dependencies: [core_dep, gtk_deps]),
    dependencies: [core_dep, gtk_deps],
  )
endif
