sources = files(
  'sb-explain.c',
  'sb-job-request.c',
  'sb-mailbox.c',
  'sb-operation.c',
  'sb-result-merger.c',
  'sb-runner-explain.c',
  'sb-runner-load.c',
  'sb-runner-sample.c',
  'sb-runner-search.c',
  'sb-runner-tests.c',
  'sb-runner.c',
  'sb-scheduler.c',
)
