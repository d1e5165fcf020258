core_tests += [
  'search/algorithm',
  'search/baselines',
  'search/plan',
  'search/recorder',
  'search/search',
  'search/view',
  'search/warp',
  'search/pattern',
  'search/auto',
]
