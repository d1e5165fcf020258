foreach name : ['accidents', 'earlier_tests', 'experiment', 'files', 'interpreter', 'long_text', 'misses', 'near_limit', 'plots', 'results', 'search', 'stale_report', 'stand_ins', 'untested']
  test(
    name,
    python,
    args: ['-B', files('tap.py'), 'test_' + name],
    suite: 'workbench',
    protocol: 'tap',
    env: test_env,
    depends: programs,
    timeout: 900,
  )
endforeach
