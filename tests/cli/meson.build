core_tests += [
  'cli/experiment',
  'cli/slurm',
]
