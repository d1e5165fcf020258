bench_window = executable('bench-window', 'bench-window.c', dependencies: workbench_dep)

foreach what : ['stalls', 'memory']
  benchmark(
    'window-' + what,
    python,
    args: [files('measure.py'), what, '--program', bench_window],
    depends: programs,
    suite: 'window',
    timeout: 3600,
    verbose: true,
  )
endforeach
