test_env = environment()
test_env.set('G_TEST_SRCDIR', meson.current_source_dir())
test_env.set('G_TEST_BUILDDIR', meson.project_build_root())
test_env.set('G_DEBUG', 'fatal-warnings')
test_env.set('SHIFTBENCH_STRICT', '1') # see src/core/protocol/sb-error-log.h
test_env.set('LC_ALL', 'C.UTF-8')
test_env.set(
  'LSAN_OPTIONS',
  'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.supp',
)
# An environment that the developer has activated must not decide which Python the tests use.
test_env.set('VIRTUAL_ENV', '')
test_env.set('CONDA_PREFIX', '')
test_env.set('SB_TEST_PYTHON', python.full_path())

# Each folder adds 'folder/name' for its test-name.c to one of these lists.
core_tests = []
python_tests = [] # these embed the interpreter

support_sources = []
subdir('support')

all_libs = []
foreach folder, lib : libs
  all_libs += lib
endforeach
all_deps = [base_deps, pango_dep, seccomp_dep]

# One shared library, so that the link-time optimizer runs once and not for every test.
support_dep = declare_dependency(
  link_with: shared_library(
    'support',
    support_sources,
    link_whole: all_libs,
    include_directories: includes,
    dependencies: [all_deps, python_dep],
  ),
  include_directories: [includes, include_directories('.')],
  dependencies: all_deps,
)

subdir('model')
subdir('search')
subdir('python')
subdir('sandbox')
subdir('protocol')
subdir('pool')
subdir('project')
subdir('suite')
subdir('run')
subdir('experiment')
subdir('report')
subdir('plot')
subdir('cli')
subdir('repository')
subdir('fuzz')
if gui
  subdir('workbench')
endif

test_programs = {}
foreach name : core_tests + python_tests
  program = executable(
    'test-' + name.replace('/', '-'),
    name.replace('/', '/test-') + '.c',
    dependencies: [support_dep, name in python_tests ? python_dep : []],
  )
  test_programs += {name: program}
  test(
    name.split('/')[1],
    program,
    suite: name.split('/')[0],
    protocol: 'tap',
    env: test_env,
    depends: programs,
    timeout: 300,
  )
endforeach

# The worker's tests once more for each Python that has a worker, in suites such as `python3.14`.
# They run only when they are named, since they need pytest and coverage.py in that Python.
version_suites = []
run_in_python = files('../build-aux/run_in_python.py')
foreach each : pythons
  suite = 'python' + each['version']
  version_suites += suite
  env = test_env
  env.set('SB_TEST_INTERPRETER', each['program'].full_path())
  env.set('PYTHONHASHSEED', '0')
  common = {'suite': suite, 'protocol': 'tap', 'env': env, 'timeout': 300}

  foreach name : ['cli/versions', 'suite/suite', 'run/explain']
    test(name.split('/')[1], test_programs[name], depends: programs, kwargs: common)
  endforeach

  if each['soabi'] == pythons[0]['soabi']
    continue
  endif

  # A Python may come without libpython, so it loads these tests where the system's is embedded.
  version_support = shared_library(
    'support.' + each['soabi'],
    ['support/sb-command.c', 'support/sb-scratch.c'],
    include_directories: [includes, include_directories('.')],
    link_whole: [each['lib'], libs['model'], libs['search'], libs['sandbox'], libs['protocol']],
    dependencies: [each['headers'], base_deps, seccomp_dep],
    override_options: 'b_lundef=false',
    build_by_default: false,
  )
  foreach name : python_tests
    # test-swallow.c executes itself, which a shared module cannot.
    if not name.startswith('python/') or name == 'python/swallow'
      continue
    endif
    module = shared_module(
      'test-@0@.@1@'.format(name.replace('/', '-'), each['soabi']),
      name.replace('/', '/test-') + '.c',
      name_prefix: '',
      include_directories: [includes, include_directories('.')],
      link_with: version_support,
      dependencies: [each['headers'], base_deps],
      build_by_default: false,
    )
    test(
      name.split('/')[1],
      each['program'],
      args: ['-BPs', '-Xutf8', run_in_python, module],
      kwargs: common,
    )
  endforeach
endforeach
subdir('frameworks')
add_test_setup('usual', exclude_suites: version_suites + ['frameworks'], is_default: true)
