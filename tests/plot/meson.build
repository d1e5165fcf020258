core_tests += [
  'plot/axes',
  'plot/faithful',
  'plot/figure',
  'plot/plots',
]
