core_tests += [
  'project/project',
]
