core_tests += [
  'search/algorithm',
  'search/baselines',
  'search/plan',
  'search/programs',
  'search/recorder',
  'search/route',
  'search/search',
  'search/shrink',
  'search/vector',
  'search/warp',
  'search/regex-sampler',
  'search/auto',
]

python_tests += ['search/operators']
