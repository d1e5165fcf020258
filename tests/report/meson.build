core_tests += [
  'report/statistics',
  'report/table',
]
