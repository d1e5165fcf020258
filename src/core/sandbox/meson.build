sources = files(
  'sb-folder.c',
  'sb-sandbox.c',
  'sb-seccomp-notify.c',
  'sb-syscalls.c',
)
