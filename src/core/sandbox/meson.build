sources = files(
  'sb-broker.c',
  'sb-folder-image.c',
  'sb-folder.c',
  'sb-harmless.c',
  'sb-process.c',
  'sb-sandbox.c',
  'sb-seccomp-notify.c',
  'sb-syscalls.c',
)
