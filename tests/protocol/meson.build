core_tests += [
  'protocol/wire',
]
