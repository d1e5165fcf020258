sources = files(
  'sb-dependencies-request.c',
  'sb-error-log.c',
  'sb-explain-request.c',
  'sb-hangs.c',
  'sb-merge-request.c',
  'sb-protocol.c',
  'sb-scan-request.c',
  'sb-stack.c',
  'sb-test-requests.c',
  'sb-wire.c',
)
