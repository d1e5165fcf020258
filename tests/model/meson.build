core_tests += [
  'model/reason',
  'model/record',
  'model/run-file',
  'model/value',
]
