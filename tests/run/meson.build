core_tests += [
  'run/clock',
  'run/explain',
  'run/footprint',
  'run/misbehavior',
  'run/miss-reasons',
  'run/runner',
  'run/snapshot',
]
