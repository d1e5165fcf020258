core_tests += [
  'run/clock',
  'run/explain',
  'run/misbehavior',
  'run/miss-reasons',
  'run/runner',
  'run/snapshot',
]
