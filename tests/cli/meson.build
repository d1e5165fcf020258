core_tests += [
  'cli/experiment',
  'cli/plot',
  'cli/projects',
  'cli/run',
  'cli/slurm',
]
