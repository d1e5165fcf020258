core_tests += [
  'run/clock',
  'run/explain',
  'run/misbehavior',
  'run/runner',
  'run/snapshot',
]
