core_tests += [
  'run/folder',
  'run/misbehavior',
  'run/runner',
  'run/sandbox',
  'run/wire',
]
