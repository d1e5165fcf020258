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

foreach name : core_tests + python_tests
  folder = name.split('/')[0]
  test(
    name.split('/')[1],
    executable(
      'test-' + name.replace('/', '-'),
      name.replace('/', '/test-') + '.c',
      dependencies: [support_dep, name in python_tests ? python_dep : []],
    ),
    suite: folder,
    protocol: 'tap',
    env: test_env,
    depends: programs,
    timeout: 300,
  )
endforeach
