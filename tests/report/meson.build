core_tests += [
  'report/cover',
  'report/csv',
  'report/export',
  'report/format',
  'report/namesakes',
  'report/options',
  'report/statistics',
  'report/table',
  'report/wrap',
]
