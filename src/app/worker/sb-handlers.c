#include "app/worker/sb-handlers.h"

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
  { &sb_scan_kind, sb_serve_scan, .before_import = sb_serve_scan_begin, .skips_import = TRUE },
  { &sb_merge_kind, sb_serve_merge, .skips_import = TRUE },
  { &sb_orphans_kind, sb_serve_orphans, .skips_import = TRUE },
  { &sb_describe_kind, sb_serve_describe, .before_import = sb_serve_precede_describe,
    .helpers = { "reflect.facts" }, .after_failed_import = sb_serve_choose_fallbacks },
  { &sb_job_kind, sb_serve_job, sb_serve_prepare_job },
  { &sb_replay_kind, sb_serve_replay, .before_import = sb_serve_precede_replay,
    .helpers = { "tests.replay" } },
  { &sb_get_ready_kind, sb_serve_nothing, .skips_import = TRUE,
    .helpers = { "tests.replay", "tests.printer" } },
  { &sb_print_kind, sb_serve_print, .skips_import = TRUE, .helpers = { "tests.printer" } },
  { &sb_explain_kind, sb_serve_explain },
  { NULL },
};

void
sb_handlers_serve (guint hash_seed, const char *scratch)
{
  g_autoptr (GError) error = NULL;

  /* Each arena reserves address space, which is capped. */
  mallopt (M_ARENA_MAX, 1);
  gboolean served = sb_fork_server_run (handlers, hash_seed, scratch, &error);
  if (!served)
    g_printerr ("%s\n", error->message);

  /* The interpreter holds nothing that needs finalizing. */
  _exit (served ? EXIT_SUCCESS : EXIT_FAILURE);
}
