sources = files(
  'sb-folder-image.c',
  'sb-folder.c',
  'sb-process.c',
  'sb-sandbox.c',
  'sb-seccomp-notify.c',
  'sb-syscalls.c',
)
