/* shiftbench-worker: the worker for the system's Python, which it embeds. */
#include "app/worker/sb-handlers.h"
#include "protocol/sb-launch.h"

#ifdef __SANITIZE_ADDRESS__
const char *__asan_default_options (void);
const char *
__asan_default_options (void)
{
  return SB_WORKER_ASAN_OPTIONS;
}
#endif

int
main (int argc, char **argv)
{
  guint64 hash_seed;

  if (argc != 3 || !g_ascii_string_to_unsigned (argv[1], 10, 0, G_MAXUINT32, &hash_seed, NULL))
    {
      g_printerr ("%s\n", "This program is started by shiftbench and shiftbench-cli.");
      return 2;
    }

  sb_handlers_serve (hash_seed, argv[2]);
}
