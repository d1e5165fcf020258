core_tests += [
  'pool/cpu-quota',
  'pool/lifetime',
]
