core_tests += [
  'report/csv',
  'report/export',
  'report/format',
  'report/namesakes',
  'report/options',
  'report/statistics',
  'report/suite-text',
  'report/table',
]
