foreach folder : ['experiments', 'programs']
  install_subdir(folder, install_dir: folders['datadir'] / 'shiftbench' / 'benchmarks')
endforeach

if not get_option('tests')
  subdir_done()
endif

# The same loop for each Python that has a worker, with a file that says where that Python is.
loops = []
foreach each : pythons
  loops += shared_module(
    'speed-loop-' + each['version'],
    files('speed/loop.c', 'speed/sb-floor.c'),
    name_prefix: '',
    link_with: each['lib'],
    link_args: '-Wl,--exclude-libs,ALL', # as a worker hides its functions
    dependencies: [each['headers'], python_uses],
    build_by_default: false,
  )
  configure_file(
    output: 'python-@0@.txt'.format(each['version']),
    command: ['echo', each['program'].full_path()],
    capture: true,
  )
endforeach

alias_target(
  'speed',
  loops,
  executable(
    'speed-loop',
    files('speed/loop.c', 'speed/sb-floor.c'),
    dependencies: worker_dep,
  ),
  executable('speed-warp', files('speed/warp.c'), dependencies: core_dep),
)
if gui
  subdir('window')
endif
