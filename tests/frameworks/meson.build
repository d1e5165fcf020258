# These run only when they are named, in the environment that `./dev test-frameworks` makes.
frameworks_env = test_env
frameworks_env.set(
  'SB_TEST_INTERPRETER',
  meson.project_source_root() / 'build-frameworks/bin/python',
)
frameworks_program = executable(
  'test-frameworks',
  'test-frameworks.c',
  dependencies: support_dep,
  build_by_default: false,
)
foreach name : ['fastapi', 'django', 'sqlalchemy', 'pandas', 'flask', 'typer', 'pydantic', 'click']
  test(
    name,
    frameworks_program,
    args: ['-r', '/frameworks/' + name],
    suite: 'frameworks',
    protocol: 'tap',
    env: frameworks_env,
    depends: programs,
    timeout: 300,
  )
endforeach
