python_sources += files(
  'sb-conduct.c',
  'sb-interpreter.c',
  'sb-plain.c',
)

python_helpers = files(
  'lib/__init__.py',
  'lib/warmth.py',
)

python_sources += gnome.compile_resources(
  'sb-helpers',
  'helpers.gresource.xml',
  c_name: 'sb_helpers',
  extra_args: '--manual-register',
  dependencies: custom_target(
    output: 'helpers.marshal',
    input: python_helpers,
    command: [python, '-IS', files('../../../build-aux/compile_helpers.py'), '@OUTPUT@', '@INPUT@'],
  ),
)
