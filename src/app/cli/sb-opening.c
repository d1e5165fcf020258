#include "app/cli/sb-opening.h"

#include <glib/gi18n.h>

#include "app/cli/sb-cli.h"
#include "app/cli/sb-progress-bar.h"
#include "model/sb-reason.h"
#include "project/sb-names.h"
#include "project/sb-skip-covered.h"
#include "sandbox/sb-sandbox.h"

#define MAX_NAMED 5

static void
on_progress (SbRunner *runner)
{
  sb_progress_bar_show (sb_runner_get_fraction (runner), _ ("Loading"));
}

static void
complain_of_module (const SbModule *module)
{
  g_autofree char *reason = sb_reason_translate (module->error);

  if (strstr (reason, module->path) != NULL)
    sb_cli_complain ("%s", reason);
  else
    sb_cli_complain ("%s: %s", sb_opening_get_short_path (module->path), reason);
}

static void
name_passed_over (const GPtrArray *paths)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < MIN (paths->len, MAX_NAMED); i++)
    g_string_append_printf (names, "%s%s", i > 0 ? ", " : "",
                            sb_opening_get_short_path (paths->pdata[i]));
  if (paths->len > MAX_NAMED)
    sb_cli_complain (ngettext ("Passed over as tests: %s and %u more",
                               "Passed over as tests: %s and %u more", paths->len - MAX_NAMED),
                     names->str, paths->len - MAX_NAMED);
  else if (paths->len > 0)
    sb_cli_complain (_ ("Passed over as tests: %s"), names->str);
}

static void
warn_of_stale_report (const SbRun *run, const char *report_path)
{
  g_autoptr (SbSkipCovered) report = sb_skip_covered_load (report_path, NULL);

  for (int i = 0; report != NULL && i < (int) run->modules->len; i++)
    if (sb_skip_covered_is_stale (report, sb_run_module (run, i)))
      sb_cli_complain (_ ("Warning: %s has changed since the coverage report was made, so all of "
                          "it is searched"),
                       sb_opening_get_short_path (sb_run_module (run, i)->path));
}

SbRun *
sb_opening_load (SbRunner *runner,
                 const char *const *paths,
                 const SbSettings *settings,
                 GCancellable *cancellable,
                 GError **error)
{
  if (settings->from_tests != NULL && !g_file_test (settings->from_tests, G_FILE_TEST_EXISTS))
    {
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("There are no tests at “%s”"),
                   settings->from_tests);
      return NULL;
    }

  gulong handler = g_signal_connect (runner, "progress", G_CALLBACK (on_progress), NULL);
  g_autoptr (SbRun) run = sb_runner_load (runner, paths, settings, cancellable, error);

  g_signal_handler_disconnect (runner, handler);
  sb_progress_bar_clear ();
  if (run == NULL || g_cancellable_set_error_if_cancelled (cancellable, error))
    return NULL;

  if (sb_sandbox_get_warning (settings) != NULL)
    sb_cli_complain ("%s", sb_sandbox_get_warning (settings));
  for (guint i = 0; i < run->modules->len; i++)
    if (sb_run_module (run, i)->error != NULL)
      complain_of_module (sb_run_module (run, i));
  name_passed_over (run->passed_over);
  if (settings->skip_covered != NULL)
    warn_of_stale_report (run, settings->skip_covered);

  return sb_names_check (run->modules, settings, error) ? g_steal_pointer (&run) : NULL;
}

guint
sb_opening_count_failures (const SbRun *run)
{
  guint count = 0;

  for (guint i = 0; i < run->modules->len; i++)
    count += sb_run_module (run, i)->error != NULL;
  return count;
}

const char *
sb_opening_get_short_path (const char *path)
{
  g_autofree char *here = g_get_current_dir ();
  gsize length = strlen (here);

  return g_str_has_prefix (path, here) && path[length] == '/' ? path + length + 1 : path;
}
