core_tests += [
  'project/gitignore',
  'project/project',
]
