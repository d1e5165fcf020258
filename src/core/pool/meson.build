sources = files(
  'sb-cpu-quota.c',
  'sb-exchange.c',
  'sb-footprint.c',
  'sb-parallel-for.c',
  'sb-paths.c',
  'sb-pool.c',
  'sb-vitals.c',
  'sb-watchdog.c',
  'sb-worker.c',
)
