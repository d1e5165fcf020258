core_tests += [
  'cli/earlier-tests',
  'cli/excel',
  'cli/cells',
  'cli/coverage',
  'cli/experiment',
  'cli/layouts',
  'cli/plot',
  'cli/projects',
  'cli/run',
  'cli/slurm',
  'cli/special-files',
]
