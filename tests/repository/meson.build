core_tests += [
  'repository/includes',
  'repository/repository',
  'repository/translation',
]
