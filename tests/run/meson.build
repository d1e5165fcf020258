core_tests += [
  'run/folder',
  'run/lifetime',
  'run/misbehavior',
  'run/project',
  'run/runner',
  'run/sandbox',
  'run/template',
  'run/wire',
  'run/spec',
  'run/suite',
  'run/try',
]
