core_tests += [
  'plot/axes',
  'plot/figure',
  'plot/plots',
]
