core_sources = []
subdir('core/model')
subdir('core/search')
subdir('core/run')
subdir('core/report')
subdir('core/plot')

core_deps = [base_deps, pango_dep, seccomp_dep]
core_dep = declare_dependency(
  link_with: static_library(
    'core',
    core_sources,
    include_directories: includes,
    dependencies: core_deps,
  ),
  include_directories: includes,
  dependencies: core_deps,
)

python_sources = []
subdir('core/python')
core_python_dep = declare_dependency(
  link_whole: static_library('python', python_sources, dependencies: [core_dep, python_dep]),
  dependencies: [core_dep, python_dep],
)

worker_sources = []
cli_sources = []
workbench_sources = []
subdir('app/worker')
subdir('app/cli')

if gui
  subdir('widgets')
  subdir('app/workbench')
  if workbench_sources.length() > 0
    workbench_dep = declare_dependency(
      link_whole: static_library('workbench', workbench_sources, dependencies: [core_dep, gtk_deps]),
      dependencies: [core_dep, gtk_deps],
    )
  endif
endif
