#include <glib/gi18n.h>

#include "app/cli/sb-cli.h"
#include "app/cli/sb-opening.h"
#include "app/cli/sb-progress-bar.h"
#include "app/cli/sb-summary.h"
#include "model/sb-error.h"
#include "project/sb-skip-covered.h"
#include "report/sb-options.h"
#include "run/sb-runner-tests.h"
#include "search/sb-algorithm.h"
#include "suite/sb-test-export.h"

typedef struct
{
  SbSettings *settings;
  char *folder;
  double fail_under;
  gboolean for_excel;
  SbSkipCovered *existing; /* or NULL */
  SbRunner *runner;
  SbRun *run;
  int status;
} Command;

static void
command_clear (Command *self)
{
  g_clear_object (&self->runner);
  g_clear_pointer (&self->run, sb_run_free);
  g_clear_pointer (&self->existing, sb_skip_covered_free);
  g_clear_pointer (&self->settings, sb_settings_free);
  g_clear_pointer (&self->folder, g_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Command, command_clear)

/* The gravest status stays. */
static void
note_status (Command *self, int status)
{
  self->status = MAX (self->status, status);
}

static gboolean
refuse (GError **error, const char *message)
{
  g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE, message);
  return FALSE;
}

static gboolean
parse_percent (const char *text, double *percent)
{
  char *end;

  *percent = g_ascii_strtod (text, &end);
  return end != text && (*end == '\0' || g_str_equal (end, "%")) && *percent >= 0
         && *percent <= 100;
}

static gboolean
parse (Command *self, int *argc, char ***argv, GError **error)
{
  g_autofree char *fail_under = NULL;
  const GOptionEntry entries[] = {
    { "out", 'o', 0, G_OPTION_ARG_FILENAME, &self->folder,
      N_ ("The folder for run.json, the CSV files and the tests"), N_ ("DIR") },
    { "fail-under", 0, 0, G_OPTION_ARG_FILENAME, &fail_under,
      N_ ("Exit with 1 if less of the targets is covered"), N_ ("PERCENT") },
    { "excel", 0, 0, G_OPTION_ARG_NONE, &self->for_excel,
      N_ ("Begin CSV files with a byte-order mark, so that Excel reads them as UTF-8") },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (_ ("PATH… --out DIR"));
  g_autofree char *algorithms = sb_options_dup_algorithms_help ();

  g_option_context_set_summary (context, _ ("Searches Python files, or folders of them, for inputs "
                                            "that cover their branches."));
  g_option_context_set_description (context, algorithms);
  sb_options_add_to_context (context, self->settings, FALSE);
  g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  if (!sb_cli_parse (context, argc, argv, error)
      || !sb_algorithm_check_settings (self->settings, error))
    return FALSE;

  if (*argc < 2)
    return refuse (error, _ ("Name a Python file or a folder"));
  if (self->folder == NULL || *self->folder == '\0')
    return refuse (error, _ ("Name a folder for the results with --out DIR"));
  if (fail_under != NULL && !parse_percent (fail_under, &self->fail_under))
    return refuse (error, _ ("--fail-under takes a percentage from 0 to 100"));
  if (self->settings->skip_covered == NULL)
    return TRUE;
  self->existing = sb_skip_covered_load (self->settings->skip_covered, error);
  return self->existing != NULL;
}

static void
on_progress (SbRunner *runner, const SbRun *run)
{
  g_autofree char *nfe = NULL;
  g_autofree char *text = NULL;

  if (!sb_progress_bar_is_due ())
    return;
  if (sb_runner_get_phase (runner) == SB_PHASE_SEARCHING)
    {
      SbTally tally = sb_run_tally (run, -1, NULL);

      nfe = sb_summary_dup_count (tally.nfe);
      text = g_strdup_printf (ngettext ("%d target covered, %s evaluations",
                                        "%d targets covered, %s evaluations", tally.covered),
                              tally.covered, nfe);
    }
  else if (sb_runner_get_phase (runner) == SB_PHASE_WRITING_TESTS)
    text = g_strdup (_ ("Writing tests"));
  if (text != NULL)
    sb_progress_bar_show (sb_runner_get_fraction (runner), text);
}

/* Returns the number of targets that the user's own tests cover. */
static int
count_skipped (const Command *self)
{
  int count = 0;

  for (guint i = 0; self->existing != NULL && i < self->run->modules->len; i++)
    {
      const SbModule *module = sb_run_module (self->run, i);
      g_autofree gboolean *goals = sb_skip_covered_dup_goals (self->existing, module);

      if (goals == NULL && module->error == NULL)
        sb_cli_complain (
            _ ("Warning: the coverage report does not have %s, so all of it was searched"),
            sb_opening_get_short_path (module->path));
      for (guint target = 0; target < module->targets->len; target++)
        count += sb_skip_covered_has_target (goals, module, target)
                 && sb_module_target (module, target)->left_out == NULL
                 && sb_run_get_best_result (self->run, i, target) == NULL
                 && sb_settings_selects (self->settings,
                                         sb_module_target_function (module, target)->name);
    }
  return count;
}

static void
check_coverage (Command *self, int skipped)
{
  SbTally tally = sb_run_tally (self->run, -1, NULL);
  int covered = tally.covered + skipped, targets = tally.targets + skipped;
  int tested = sb_run_count_tested (self->run, -1) + skipped;

  /* A quotient rounds as the bar did when it was read; a product could put an exact hit under it.
   */
  if (targets == 0 || 100.0 * covered / targets >= self->fail_under)
    {
      if (targets > 0 && 100.0 * tested / targets < self->fail_under)
        sb_cli_complain (
            _ ("Warning: the search reached %g%%, but the tests cover only %d of %d targets"),
            self->fail_under, tested, targets);
      return;
    }
  sb_cli_complain (_ ("Coverage is under %g%%: %d of %d targets"), self->fail_under, covered,
                   targets);
  note_status (self, SB_EXIT_FAILED);
}

static void
on_interrupt_while_writing (GCancellable *interrupt, Command *self)
{
  sb_cli_complain ("%s", _ ("Interrupted; finishing the test files that were begun"));
  note_status (self, SB_EXIT_INTERRUPTED);
}

/* Where one module fails, the others still get their tests. A first interrupt lets the modules
 * under way finish, unless the search took it; a second ends it at once. */
static void
make_tests (Command *self, GCancellable *interrupt)
{
  GCancellable *wind_up = g_cancellable_is_cancelled (interrupt) ? NULL : interrupt;
  gulong handler =
      g_signal_connect (interrupt, "cancelled", G_CALLBACK (on_interrupt_while_writing), self);
  g_autoptr (GError) error = NULL;

  if (!sb_runner_make_tests_until (self->runner, self->run, wind_up, sb_cli_get_second_interrupt (),
                                   &error))
    note_status (self, sb_cli_fail (error));
  g_signal_handler_disconnect (interrupt, handler);
}

static void
finish (Command *self)
{
  g_autoptr (GPtrArray) notes = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) error = NULL;
  SbExportParts parts = SB_EXPORT_ALL | (self->for_excel ? SB_EXPORT_FOR_EXCEL : 0);
  /* From here on, the run's suites are those on disk. */
  gboolean written = sb_test_export_folder (self->run, parts, self->folder, notes, &error);
  int skipped = count_skipped (self);

  sb_progress_bar_clear ();
  sb_summary_print (self->run);
  sb_cli_print (stdout, "\n");
  if (skipped > 0)
    sb_cli_print (stdout,
                  ngettext ("Skipped %d target that your tests cover.\n",
                            "Skipped %d targets that your tests cover.\n", skipped),
                  skipped);
  for (guint i = 0; i < notes->len; i++)
    sb_cli_complain ("%s", (const char *) notes->pdata[i]);
  if (written)
    sb_cli_print (stdout, _ ("The results are in %s\n"), self->folder);
  else
    note_status (self, sb_cli_fail (error));
  check_coverage (self, skipped);
}

/* Says now what would be an unwelcome surprise after the search. */
static void
warn_of_old_tests (const Command *self)
{
  for (guint i = 0; i < self->run->modules->len; i++)
    {
      g_autofree char *name = sb_export_dup_tests_name (sb_run_module (self->run, i));
      g_autofree char *path = g_build_filename (self->folder, name, NULL);

      if (sb_run_module (self->run, i)->error == NULL && !sb_export_check_tests_path (path, NULL))
        sb_cli_complain (
            _ ("Warning: “%s” is in the way of the new tests; move it before the search ends"),
            path);
    }
}

int
sb_command_run (int argc, char **argv)
{
  g_auto (Command) self = { .settings = sb_settings_new (), .runner = sb_runner_new () };
  g_autoptr (GCancellable) interrupt = sb_cli_catch_interrupt ();
  g_autoptr (GError) error = NULL;

  if (!parse (&self, &argc, &argv, &error))
    return sb_cli_fail (error);

  self.run = sb_opening_load (self.runner, (const char *const *) argv + 1, self.settings, interrupt,
                              &error);
  if (self.run == NULL)
    return sb_cli_fail (error);
  if (sb_opening_count_failures (self.run) > 0)
    note_status (&self, SB_EXIT_FAILED);
  /* With nothing to search, the results of an earlier run are better left alone. */
  if (sb_opening_count_failures (self.run) == self.run->modules->len)
    return self.status;
  if (!sb_export_prepare_folder (self.folder, &error))
    return sb_cli_fail (error);

  warn_of_old_tests (&self);
  g_signal_connect (self.runner, "progress", G_CALLBACK (on_progress), self.run);
  if (!sb_runner_search (self.runner, self.run, NULL, interrupt, &error))
    {
      note_status (&self, sb_cli_fail (error));
      if (self.run->results->len == 0)
        return self.status;
    }
  if (g_cancellable_is_cancelled (interrupt))
    {
      sb_cli_complain ("%s", _ ("Interrupted; writing the results so far"));
      note_status (&self, SB_EXIT_INTERRUPTED);
    }
  make_tests (&self, interrupt);
  finish (&self);
  return self.status;
}
