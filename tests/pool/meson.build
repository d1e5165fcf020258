core_tests += [
  'pool/cpu-quota',
  'pool/launcher',
  'pool/lifetime',
]
