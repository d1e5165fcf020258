core_tests += [
  'report/csv',
  'report/export',
  'report/format',
  'report/options',
  'report/statistics',
  'report/table',
]
