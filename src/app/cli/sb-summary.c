#include "app/cli/sb-summary.h"

#include <glib/gi18n.h>
#include <math.h>

#include "app/cli/sb-cli.h"
#include "app/cli/sb-opening.h"
#include "app/cli/sb-summary-missed.h"
#include "app/cli/sb-summary-near-limit.h"
#include "app/cli/sb-text-table.h"
#include "model/sb-accident.h"
#include "model/sb-reason.h"
#include "model/sb-run-python.h"
#include "model/sb-stand-ins.h"
#include "report/sb-csv.h"
#include "report/sb-export.h"

#define MAX_LISTED 20
#define MAX_CHARACTERS 160
#define MAX_INPUT_LINES 6

char *
sb_summary_dup_count (gint64 count)
{
  if (count < 10000)
    return g_strdup_printf ("%d", (int) count);
  if (count < 1000000)
    return g_strdup_printf ("%.1f k", count / 1e3);
  return g_strdup_printf ("%.1f M", count / 1e6);
}

char *
sb_summary_dup_brief (const char *text)
{
  g_autoptr (GString) line = g_string_new (text);
  g_autofree char *start = NULL;

  g_string_replace (line, "\n", "; ", 0);
  if (g_utf8_strlen (line->str, -1) <= MAX_CHARACTERS)
    return g_strdup (line->str);
  start = g_utf8_substring (line->str, 0, MAX_CHARACTERS - 1);
  return g_strconcat (start, "…", NULL);
}

static void
add_titles (SbTextTable *table, const char *const *titles)
{
  for (; *titles != NULL; titles++)
    sb_text_table_add (table, "%s", *titles);
}

static void
add_tally (SbTextTable *table, const char *name, SbTally tally)
{
  sb_text_table_add (table, "%s", name);
  sb_text_table_add (table, "%d/%d", tally.covered, tally.targets);
  /* Rounded down, so that 100% means all. */
  if (tally.targets > 0)
    sb_text_table_add (table, "%.1f%%", floor (1000.0 * tally.covered / tally.targets) / 10);
  else
    sb_text_table_add (table, "-");
}

/* The figures are those of the exported tests. What the search reached is added where it is more.
 */
static void
add_module (SbTextTable *table, const SbRun *run, int module, int n_tests, gboolean shows_reached)
{
  SbTally reached = sb_run_tally (run, module, NULL);

  add_tally (table, module >= 0 ? sb_run_module (run, module)->name : _ ("Total"),
             (SbTally){ .targets = reached.targets, .covered = sb_run_count_tested (run, module) });
  sb_text_table_add (table, "%d", n_tests);
  if (shows_reached)
    sb_text_table_add (table, "%d/%d", reached.covered, reached.targets);
}

static void
print_modules (const SbRun *run)
{
  gboolean shows_reached = sb_run_count_tested (run, -1) < sb_run_tally (run, -1, NULL).covered;
  g_autoptr (SbTextTable) table = sb_text_table_new (shows_reached ? "lrrrr" : "lrrr");
  int n_tests = 0;

  add_titles (table, (const char *[]){ _ ("Module"), _ ("Targets"), _ ("Covered"), _ ("Tests"),
                                       shows_reached ? _ ("Reached") : NULL, NULL });
  for (int i = 0; i < (int) run->modules->len; i++)
    {
      const SbSuite *suite = sb_export_get_suite (run, i);

      if (sb_run_module (run, i)->error != NULL)
        continue;
      add_module (table, run, i, suite != NULL ? suite->n_tests : 0, shows_reached);
      n_tests += suite != NULL ? suite->n_tests : 0;
    }
  if (run->modules->len > 1)
    add_module (table, run, -1, n_tests, shows_reached);
  sb_text_table_print (table, 0);
}

static void
print_algorithms (const SbRun *run)
{
  g_autoptr (GPtrArray) algorithms = sb_run_list_algorithms (run);
  g_autoptr (SbTextTable) table = sb_text_table_new ("lrrrr");

  if (algorithms->len == 0)
    return;
  add_titles (table, (const char *[]){ _ ("Algorithm"), _ ("Targets"), _ ("Reached"),
                                       _ ("Evaluations"), _ ("Worker seconds"), NULL });
  for (guint i = 0; i < algorithms->len; i++)
    {
      SbTally tally = sb_run_tally (run, -1, algorithms->pdata[i]);
      g_autofree char *nfe = sb_summary_dup_count (tally.nfe);

      add_tally (table, algorithms->pdata[i], tally);
      sb_text_table_add (table, "%s", nfe);
      sb_text_table_add (table, "%.2f", tally.seconds);
    }
  sb_cli_print (stdout, "\n");
  sb_text_table_print (table, 0);
}

static void
print_minima (const SbRun *run)
{
  g_autoptr (GPtrArray) results = sb_run_list_results (run, -1);
  g_autoptr (SbTextTable) table = sb_text_table_new ("lrrl");

  add_titles (table, (const char *[]){ _ ("Algorithm"), _ ("Minimum"), _ ("Evaluations"),
                                       _ ("Input"), NULL });
  for (guint i = 0; i < results->len; i++)
    {
      const SbResult *result = results->pdata[i];
      g_autofree char *minimum = sb_column_dup_text (SB_COLUMN_BEST_FITNESS, run, result);
      g_autofree char *nfe = sb_summary_dup_count (result->nfe);
      g_autofree char *call = sb_summary_dup_brief (result->call ?: "");

      add_titles (table,
                  (const char *[]){ result->algorithm, *minimum != '\0' ? minimum : _ ("no number"),
                                    nfe, call, NULL });
    }
  sb_text_table_print (table, 0);
}

static void
add_place (SbTextTable *table, const SbModule *module, int line)
{
  sb_text_table_add (table, "%s:%d", sb_opening_get_short_path (module->path), line);
}

static void
print_list (const char *title, const SbTextTable *table, guint count)
{
  if (count == 0)
    return;
  sb_cli_print (stdout, "\n%s\n", title);
  sb_text_table_print (table, 2);
  if (count > MAX_LISTED)
    sb_cli_print (
        stdout,
        ngettext ("  and %u more, in the CSV\n", "  and %u more, in the CSV\n", count - MAX_LISTED),
        count - MAX_LISTED);
}

static void
add_target (SbTextTable *table, const SbModule *module, int target)
{
  add_place (table, module, sb_module_target_branch (module, target)->line);
  add_titles (table, (const char *[]){ sb_module_target_function (module, target)->name,
                                       sb_outcome_names[sb_module_target (module, target)->outcome],
                                       NULL });
}

static void
print_dropped (const SbRun *run)
{
  g_autoptr (SbTextTable) table = sb_text_table_new ("llll");
  int n_untested = sb_run_tally (run, -1, NULL).covered - sb_run_count_tested (run, -1);
  int n_listed = 0;

  if (n_untested == 0)
    return;
  for (guint i = 0; i < run->suites->len; i++)
    {
      const SbSuite *suite = run->suites->pdata[i];
      g_autoptr (GPtrArray) list = sb_run_list_dropped (run, suite);

      for (guint j = 0; j < list->len && n_listed < MAX_LISTED; j++, n_listed++)
        {
          const SbDropped *dropped = list->pdata[j];
          g_autofree char *translated = sb_reason_translate (dropped->reason);
          g_autofree char *reason = sb_summary_dup_brief (translated);

          add_target (table, sb_run_module (run, suite->module), dropped->target);
          sb_text_table_add (table, "%s", reason);
        }
    }

  sb_cli_print (stdout,
                ngettext ("\nThe search reached %d target that no test covers",
                          "\nThe search reached %d targets that no test covers", n_untested),
                n_untested);
  sb_cli_print (stdout, n_listed > 0 ? ":\n" : ".\n");
  if (n_listed > 0)
    sb_text_table_print (table, 2);
  if (n_listed > 0 && n_untested > n_listed)
    sb_cli_print (stdout, ngettext ("  and %d more\n", "  and %d more\n", n_untested - n_listed),
                  n_untested - n_listed);
}

static void
print_unsupported (const SbRun *run)
{
  g_autoptr (SbTextTable) table = sb_text_table_new ("lll");
  guint count = 0;

  for (guint i = 0; i < run->modules->len; i++)
    for (guint j = 0; j < sb_run_module (run, i)->functions->len; j++)
      {
        const SbFunction *function = sb_run_module (run, i)->functions->pdata[j];

        if (function->unsupported == NULL || !sb_settings_selects (run->settings, function->name)
            || ++count > MAX_LISTED)
          continue;
        add_place (table, sb_run_module (run, i), function->line);

        g_autofree char *reason = sb_reason_translate (function->unsupported);
        add_titles (table, (const char *[]){ function->name, reason, NULL });
      }
  print_list (_ ("Could not be searched:"), table, count);
}

static int
compare_findings (gconstpointer a, gconstpointer b)
{
  const SbFinding *x = *(SbFinding *const *) a, *y = *(SbFinding *const *) b;

  return x->module - y->module ?: x->line - y->line
                                      ?: x->function - y->function
                                             ?: (int) x->kind - (int) y->kind;
}

/* Of a long set-up, the middle is left out, so that the call always shows. */
static void
print_input (const char *input)
{
  g_auto (GStrv) lines = g_strsplit (input, "\n", -1);
  guint n_lines = g_strv_length (lines);

  for (guint i = 0; i < n_lines; i++)
    {
      gboolean skips = n_lines > MAX_INPUT_LINES && i == MAX_INPUT_LINES - 2;
      g_autofree char *line = sb_summary_dup_brief (skips ? "…" : lines[i]);

      sb_cli_print (stdout, "      %s\n", line);
      if (skips)
        i = n_lines - 2;
    }
}

static void
print_finding (const SbRun *run, const SbFinding *finding)
{
  const SbModule *module = sb_run_module (run, finding->module);
  const SbFunction *function =
      finding->function >= 0 ? module->functions->pdata[finding->function] : NULL;
  g_autofree char *translated = sb_reason_translate (finding->reason);
  g_autofree char *message = sb_summary_dup_brief (translated);

  sb_cli_print (stdout, "  %s:%d: %s: %s\n", sb_opening_get_short_path (module->path),
                finding->line ?: (function != NULL ? function->line : 1),
                sb_finding_kind_names[finding->kind], message);
  print_input (finding->call ?: "");
}

static void
print_findings (const SbRun *run)
{
  g_autoptr (GPtrArray) findings = g_ptr_array_new ();

  g_ptr_array_extend (findings, run->findings, NULL, NULL);
  g_ptr_array_sort (findings, compare_findings);
  if (findings->len > 0)
    sb_cli_print (stdout, ngettext ("\n%u finding:\n", "\n%u findings:\n", findings->len),
                  findings->len);
  for (guint i = 0; i < findings->len; i++)
    print_finding (run, findings->pdata[i]);
}

void
sb_summary_print (const SbRun *run)
{
  if (run->settings->minimize != NULL)
    print_minima (run);
  else
    {
      print_modules (run);
      print_algorithms (run);
      print_dropped (run);
      sb_summary_print_missed (run);
    }
  print_unsupported (run);
  print_findings (run);
  sb_summary_print_near_limit (run);

  g_autofree char *stand_ins = sb_stand_ins_dup_text (run);
  if (stand_ins != NULL)
    sb_cli_print (stdout, "\n%s\n", stand_ins);

  g_autofree char *accidents = sb_accident_dup_text (run);
  if (accidents != NULL)
    sb_cli_print (stdout, "\n%s\n", accidents);

  g_autofree char *pythons = sb_run_describe_pythons (run, TRUE, ", ");
  if (*pythons != '\0')
    sb_cli_print (stdout, _ ("\nThe code ran in %s.\n"), pythons);
}
