core_tests += [
  'report/cover',
  'report/csv',
  'report/format',
  'report/options',
  'report/statistics',
  'report/table',
  'report/wrap',
]
