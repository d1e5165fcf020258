foreach folder : ['experiments', 'programs']
  install_subdir(folder, install_dir: get_option('datadir') / 'shiftbench' / 'benchmarks')
endforeach
