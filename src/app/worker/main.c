/* shiftbench-worker: the program that embeds Python. The window and the command line start it. */
#include "python/sb-fork-server.h"

#include <malloc.h>

#include "protocol/sb-dependencies-request.h"
#include "protocol/sb-explain-request.h"
#include "protocol/sb-merge-request.h"
#include "protocol/sb-protocol.h"
#include "protocol/sb-scan-request.h"
#include "protocol/sb-test-requests.h"
#include "python/sb-serve-cases.h"
#include "python/sb-serve-dependencies.h"
#include "python/sb-serve-merge.h"
#include "python/sb-serve-scan.h"
#include "python/sb-serve-search.h"

static const SbHandler handlers[] = {
  { &sb_dependencies_kind, sb_serve_dependencies },
  { &sb_scan_kind, sb_serve_scan, .skips_import = TRUE },
  { &sb_merge_kind, sb_serve_merge, .skips_import = TRUE },
  { &sb_orphans_kind, sb_serve_orphans, .skips_import = TRUE },
  { &sb_describe_kind, sb_serve_describe, .before_import = sb_serve_precede_describe,
    .helpers = { "reflect.facts" } },
  { &sb_job_kind, sb_serve_job, sb_serve_prepare_job },
  { &sb_replay_kind, sb_serve_replay, .before_import = sb_serve_precede_replay,
    .helpers = { "tests.replay" } },
  { &sb_get_ready_kind, sb_serve_nothing, .skips_import = TRUE,
    .helpers = { "tests.replay", "tests.printer" } },
  { &sb_print_kind, sb_serve_print, .skips_import = TRUE, .helpers = { "tests.printer" } },
  { &sb_explain_kind, sb_serve_explain },
  { NULL },
};

#ifdef __SANITIZE_ADDRESS__
/* Crashes and failed allocations in the code under test are results, not faults of the worker.
 * A large quarantine of freed memory would make a busy loop look as if it were filling memory. */
const char *__asan_default_options (void);
const char *
__asan_default_options (void)
{
  return "allocator_may_return_null=1:handle_segv=0:handle_sigbus=0:handle_sigfpe=0:"
         "quarantine_size_mb=2";
}
#endif

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  guint64 hash_seed;

  if (argc != 3 || !g_ascii_string_to_unsigned (argv[1], 10, 0, G_MAXUINT32, &hash_seed, NULL))
    {
      g_printerr ("%s\n", "This program is started by shiftbench and shiftbench-cli.");
      return 2;
    }

  /* Each arena reserves address space, which is capped. */
  mallopt (M_ARENA_MAX, 1);
  gboolean served = sb_fork_server_run (handlers, hash_seed, argv[2], &error);
  if (!served)
    g_printerr ("%s\n", error->message);

  /* The interpreter holds nothing that needs finalizing. */
  _exit (served ? EXIT_SUCCESS : EXIT_FAILURE);
}
