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
system_deps = {'sandbox': seccomp_dep, 'python': python_dep, 'plot': pango_dep}

libs = {}
deps = {}
foreach folder, used : uses
  subdir(folder)
  needed = [base_deps, system_deps.get(folder, [])]
  foreach other : used
    needed += deps[other]
  endforeach
  lib = static_library(folder, sources, include_directories: includes, dependencies: needed)
  libs += {folder: lib}
  deps += {
    folder: declare_dependency(link_with: lib, include_directories: includes, dependencies: needed),
  }
endforeach

# All that the worker links, and all that the window and the command line do.
worker_dep = declare_dependency(link_whole: libs['python'], dependencies: deps['python'])
core_dep = deps['experiment']
