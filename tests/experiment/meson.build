core_tests += [
  'experiment/experiment-report',
  'experiment/spec',
]
