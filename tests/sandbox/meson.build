core_tests += [
  'sandbox/folder',
  'sandbox/sandbox',
]
