python_tests += [
  'python/cpython',
]
