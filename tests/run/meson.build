core_tests += [
  'run/folder',
  'run/misbehavior',
  'run/project',
  'run/runner',
  'run/sandbox',
  'run/wire',
  'run/spec',
]
