core_tests += [
  'cli/earlier-tests',
  'cli/excel',
  'cli/cells',
  'cli/experiment',
  'cli/plot',
  'cli/projects',
  'cli/run',
  'cli/slurm',
  'cli/special-files',
]
