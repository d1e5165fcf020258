core_tests += [
  'report/cover',
  'report/csv',
  'report/options',
  'report/statistics',
  'report/table',
  'report/wrap',
]
