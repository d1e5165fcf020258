core_tests += [
  'project/project',
  'project/translation',
]
