core_tests += [
  'model/record',
  'model/run-file',
  'model/value',
]
