project(
  'shiftbench',
  'c',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: [
    'c_std=gnu11',
    'warning_level=2',
    'optimization=2',
    'debug=true',
    'b_lto=true',
    'b_lto_threads=4',
  ],
)

cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')

app_id = 'io.github.shiftbench.Shiftbench'
prefix = get_option('prefix')
gui = get_option('gui')
wheel = get_option('wheel')

# A wheel has the layout of any other installation, with the Python environment as its prefix.
# meson-python installs only bindir and datadir, and takes datadir to be that prefix.
folders = {}
foreach name : ['bindir', 'libexecdir', 'datadir', 'localedir']
  folders += {name: get_option(name)}
endforeach
if wheel
  folders += {
    'libexecdir': get_option('datadir') / 'libexec' / 'shiftbench',
    'datadir': get_option('datadir') / 'share',
    'localedir': get_option('datadir') / 'share' / 'locale',
  }
endif

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DG_LOG_DOMAIN="Shiftbench"',
  '-DGETTEXT_PACKAGE="shiftbench"',
  '-DPY_SSIZE_T_CLEAN',
  cc.get_supported_arguments(
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wformat=2',
    '-Wno-format-nonliteral',
    '-fno-plt',
    # The same seed must give the same search on processors with and without fused multiply-add.
    '-ffp-contract=off',
  ),
  language: 'c',
)

base_deps = [
  dependency('gio-unix-2.0', version: '>= 2.74', include_type: 'system'),
  dependency('json-glib-1.0', version: '>= 1.6', include_type: 'system'),
  cc.find_library('m'),
]
pango_dep = [
  dependency('pangocairo', include_type: 'system'),
  dependency('harfbuzz-subset', include_type: 'system'),
  dependency('fontconfig', include_type: 'system'),
]
seccomp_dep = dependency('libseccomp', include_type: 'system')
if gui
  gtk_deps = [
    dependency('gtk4', version: '>= 4.8', include_type: 'system'),
    dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
    dependency('gtksourceview-5', version: '>= 5.6', include_type: 'system'),
    # The code is written for the versions above. Newer ones deprecate functions whose replacements
    # these lack, so ask for no warning of that, and for a warning of any call that is too new.
    declare_dependency(
      compile_args: [
        '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
        '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
        '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
        '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
      ],
    ),
  ]
endif

if wheel
  # The interpreter that runs pip. A wheel embeds none, because many have no libpython.
  python = import('python').find_installation(pure: false)
  python_dep = []
else
  # The interpreter that belongs to the embedded library, whatever `python3` on PATH is.
  python_dep = dependency(get_option('python'), version: '>= 3.11', include_type: 'system')
  python_prefix = python_dep.get_variable(pkgconfig: 'exec_prefix')
  python = find_program(python_prefix / 'bin' / 'python' + python_dep.version())
endif

# One for each ABI that gets a worker, the embedded Python's first. src/core adds its 'lib'.
interpreters = []
soabis = []
standard_modules = [] # of any of them
foreach name : [python.full_path()] + get_option('pythons')
  program = find_program(name)
  facts = run_command(program, '-IS', files('build-aux/describe_python.py'), check: false)
  if facts.returncode() != 0
    error('Cannot build a worker for @0@: @1@'.format(name, facts.stderr().strip()))
  endif
  facts = facts.stdout().strip().split('\n')
  if facts[1] not in soabis
    soabis += facts[1]
    foreach module : facts[4].split()
      if module not in standard_modules
        standard_modules += module
      endif
    endforeach
    interpreters += {
      'program': program,
      'version': facts[0],
      'soabi': facts[1],
      'headers': declare_dependency(compile_args: ['-isystem' + facts[2], '-isystem' + facts[3]]),
    }
  endif
endforeach

config = configuration_data()
config.set_quoted('SB_VERSION', meson.project_version())
config.set_quoted('SB_APP_ID', app_id)
config.set10('SB_EMBEDS_PYTHON', not wheel)
config.set_quoted('SB_PYTHON_EXECUTABLE', wheel ? '/usr/bin/python3' : python.full_path())
config.set_quoted('SB_PYTHON_VERSION', interpreters[0]['version'])
versions = []
foreach each : interpreters
  versions += each['version']
endforeach
config.set_quoted('SB_WORKER_VERSIONS', ', '.join(versions))
config.set_quoted('SB_PREFIX', prefix)
config.set_quoted(
  'SB_SOURCE_FROM_BUILD',
  run_command(
    python,
    '-ISc',
    'import os, sys; print(os.path.relpath(*sys.argv[1:]), end="")',
    meson.project_source_root(),
    meson.project_build_root(),
    check: true,
  ).stdout(),
)
# Every name has a space on both sides.
config.set_quoted('SB_PYTHON_STANDARD_MODULES', ' @0@ '.format(' '.join(standard_modules)))
foreach name, folder : folders
  config.set_quoted('SB_' + name.to_upper(), prefix / folder)
endforeach
configure_file(output: 'sb-config.h', configuration: config)

includes = include_directories('.', 'src', 'src/core')

subdir('po')
subdir('data')
subdir('src')

# Declared here, so that they can be run from the top of the build folder.
cli = executable('shiftbench-cli', cli_sources, dependencies: core_dep, install: true)
launcher = executable(
  'shiftbench-launcher',
  launcher_sources,
  dependencies: [deps['sandbox'], deps['protocol']],
  install: true,
  install_dir: folders['libexecdir'],
)
clock_shim = shared_module(
  'shiftbench-clock',
  clock_shim_source,
  name_prefix: '',
  include_directories: includes,
  dependencies: cc.find_library('dl', required: false),
  install: true,
  install_dir: folders['libexecdir'],
)
programs = [cli, launcher, clock_shim] + translations
if not wheel
  programs += executable(
    'shiftbench-worker',
    [worker_sources, files('src/app/worker/main.c'), clock_shim_source],
    dependencies: worker_dep,
    install: true,
    install_dir: folders['libexecdir'],
  )
endif
foreach each : pythons
  programs += shared_module(
    'shiftbench-worker.' + each['soabi'],
    [worker_sources, files('src/app/worker/module.c')],
    name_prefix: '',
    link_with: each['lib'],
    link_args: '-Wl,--version-script=' + meson.current_source_dir() / worker_exports,
    link_depends: worker_exports,
    dependencies: [each['headers'], python_uses],
    install: true,
    install_dir: folders['libexecdir'],
  )
endforeach
if gui
  workbench = executable('shiftbench', workbench_main, dependencies: workbench_dep, install: true)
  programs += [workbench, schemas]
endif
alias_target('programs', programs)

manual = folders['datadir'] / 'doc' / 'shiftbench'
install_data('README.md', install_dir: manual)
install_subdir('docs', install_dir: manual)

if wheel
  # As a platform file, this also tags the wheel for the one version that pip builds a worker for.
  python.install_sources('src/app/pip/__main__.py', subdir: 'shiftbench')
endif

subdir('benchmarks')
if get_option('tests')
  subdir('tests')
endif
