core_tests += [
  'project/includes',
  'project/project',
  'project/translation',
]
