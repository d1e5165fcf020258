# main.c makes these a program, and module.c an extension module.
worker_sources += files(
  'sb-handlers.c',
)
worker_exports = 'src/app/worker/module.map'
clock_shim_source = files('clock-shim.c')
