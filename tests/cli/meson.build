core_tests += [
  'cli/experiment',
  'cli/projects',
  'cli/run',
  'cli/slurm',
]
