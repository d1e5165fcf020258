core_sources = []
subdir('core/model')
subdir('core/search')
subdir('core/run')
subdir('core/report')
subdir('core/plot')

core_deps = [base_deps, pango_dep, seccomp_dep]
core_lib = static_library('core', core_sources, include_directories: includes, dependencies: core_deps)
core_dep = declare_dependency(link_with: core_lib, include_directories: includes, dependencies: core_deps)

python_sources = []
subdir('core/python')
python_lib = static_library('python', python_sources, dependencies: [core_dep, python_dep])
core_python_dep = declare_dependency(link_whole: python_lib, dependencies: [core_dep, python_dep])

worker_sources = []
cli_sources = []
workbench_sources = []
subdir('app/worker')
subdir('app/cli')

if gui
  subdir('widgets')
  subdir('app/workbench')
  workbench_dep = declare_dependency(
    link_whole: static_library('workbench', workbench_sources, dependencies: [core_dep, gtk_deps]),
    dependencies: [core_dep, gtk_deps],
  )
endif
