foreach target : ['protocol', 'run-json']
  test(
    target,
    find_program('fuzz.sh'),
    args: [meson.project_build_root(), target, '-seed=1', '-runs=10000'],
    suite: 'fuzz',
    timeout: 300,
  )
endforeach
