core_tests += [
  'project/environment',
  'project/gitignore',
  'project/project',
]
