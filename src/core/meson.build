# Each folder is a library. These are the others that it may use, and so links with. A test holds
# the includes to this table.
uses = {
  'model': [],
  'search': ['model'],
  'sandbox': ['model'],
  'protocol': ['model', 'search'],
  'python': ['model', 'search', 'sandbox', 'protocol'],
  'pool': ['model', 'sandbox', 'protocol'],
  'project': ['model', 'sandbox', 'protocol', 'pool'],
  'report': ['model', 'search'],
  'plot': ['model', 'search', 'report'],
  'suite': ['model', 'protocol', 'pool', 'project', 'report'],
  'run': ['model', 'search', 'sandbox', 'protocol', 'pool', 'project', 'suite'],
  'experiment': ['model', 'search', 'sandbox', 'protocol', 'pool', 'project', 'report', 'plot', 'run'],
}
system_deps = {'sandbox': seccomp_dep, 'plot': pango_dep}

libs = {}
deps = {}
pythons = []
foreach folder, used : uses
  subdir(folder)
  needed = [base_deps, system_deps.get(folder, [])]
  foreach other : used
    needed += deps[other]
  endforeach
  if folder == 'python'
    # It is built once for each version, and never links libpython: an interpreter may have none.
    python_uses = declare_dependency(include_directories: includes, dependencies: needed)
    foreach each : interpreters
      helpers = custom_target(
        output: 'sb-helpers-@0@.c'.format(each['soabi']),
        input: python_helpers,
        command: [each['program'], '-IS', compile_helpers, '@OUTPUT@', helpers_folder, '@INPUT@'],
      )
      lib = static_library(
        each['soabi'],
        [sources, helpers],
        dependencies: [python_uses, each['headers']],
      )
      pythons += each + {'lib': lib}
    endforeach
    lib = pythons[0]['lib']
    needed += python_dep
  else
    lib = static_library(folder, sources, include_directories: includes, dependencies: needed)
  endif
  libs += {folder: lib}
  deps += {
    folder: declare_dependency(link_with: lib, include_directories: includes, dependencies: needed),
  }
endforeach

# All that the worker links, and all that the window and the command line do.
worker_dep = declare_dependency(link_whole: libs['python'], dependencies: deps['python'])
core_dep = deps['experiment']
