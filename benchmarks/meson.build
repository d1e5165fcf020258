foreach folder : ['experiments', 'programs']
  install_subdir(folder, install_dir: folders['datadir'] / 'shiftbench' / 'benchmarks')
endforeach

if not get_option('tests')
  subdir_done()
endif

alias_target(
  'speed',
  executable(
    'speed-loop',
    files('speed/loop.c', 'speed/sb-floor.c'),
    dependencies: [worker_dep, deps['project']],
  ),
  executable('speed-warp', files('speed/warp.c'), dependencies: core_dep),
)
if gui
  subdir('window')
endif
