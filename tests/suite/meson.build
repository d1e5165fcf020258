core_tests += [
  'suite/facts',
  'suite/printer',
  'suite/records',
  'suite/set-cover',
  'suite/shadowing',
  'suite/suite',
]
