core_tests += [
  'model/record',
  'model/value',
]
