python_tests += [
  'python/branches',
  'python/cpython',
  'python/distances',
  'python/probes',
  'python/program',
  'python/semantics',
  'python/stdlib',
]
