python_tests += [
  'python/branches',
  'python/caller',
  'python/catalog',
  'python/cpython',
  'python/distances',
  'python/probes',
  'python/program',
  'python/semantics',
  'python/stdlib',
  'python/swallow',
  'python/wrap',
]
