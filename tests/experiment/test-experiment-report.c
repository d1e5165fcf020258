/* What the figures, tables and page of an experiment say. */
#include <string.h>

#include "experiment/sb-experiment.h"
#include "support/sb-command.h"
#include "support/sb-study.h"

static SbExperimentReport *
run_study (const SbScratch *study, const char *members)
{
  g_autofree char *path = g_build_filename (study, "spec.json", NULL);
  g_autofree char *out = g_build_filename (study, "out", NULL);
  g_autoptr (SbSpec) spec = NULL;
  g_autoptr (SbExperiment) experiment = NULL;
  g_autoptr (GError) error = NULL;
  SbExperimentReport *report = NULL;

  sb_study_write_spec (study, members);
  spec = sb_spec_load (path, FALSE, &error);
  g_assert_no_error (error);
  experiment = sb_experiment_new (spec, out, (SbExperimentOptions){ .jobs = 1 });
  if (sb_experiment_prepare (experiment, NULL, &error)
      && sb_experiment_run (experiment, NULL, &error))
    report = sb_experiment_report (experiment, NULL, &error);
  g_assert_no_error (error);
  return report;
}

static SbPen
find_pen (const SbExperimentReport *report, const char *figure, const char *series)
{
  for (guint i = 0; i < report->figures->len; i++)
    {
      const SbNamedFigure *named = report->figures->pdata[i];
      const GPtrArray *layers = ((SbPanel *) named->figure->panels->pdata[0])->layers;

      for (guint j = 0; g_str_equal (named->name, figure) && j < layers->len; j++)
        if (g_strcmp0 (((SbLayer *) layers->pdata[j])->name, series) == 0)
          return ((SbLayer *) layers->pdata[j])->pen;
    }
  g_error ("%s has no series %s", figure, series);
}

static void
test_algorithms_keep_their_colors (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (SbExperimentReport) report =
      run_study (study, "'programs': ['programs/never.py'], 'algorithms': ['hc', 'avm'],"
                        "'hyperparameters': {'max_steps': [1, 2, 3]}, 'max_evals': 50");
  SbPen first = find_pen (report, "coverage-by-nfe", "HC max_steps=1");
  SbPen last = find_pen (report, "coverage-by-nfe", "HC max_steps=3");

  g_assert_cmpint (find_pen (report, "coverage-by-nfe", "AVM").ink, ==,
                   sb_pen_for_algorithm ("avm").ink);
  g_assert_cmpint (find_pen (report, "sweep-max_steps-nfe", "HC").ink, ==, first.ink);
  g_assert_cmpint (first.ink, ==, sb_pen_for_algorithm ("hc").ink);
  g_assert_cmpint (last.ink, ==, first.ink);
  g_assert_cmpint (last.pattern, !=, first.pattern);
  g_assert_cmpint (last.marker, !=, first.marker);
}

static char *
dup_figure_text (const SbScratch *study, const char *figure)
{
  g_autofree char *line = g_strdup_printf ("pdftotext out/figures/%s.pdf -", figure);
  g_autoptr (SbCommand) text = sb_command_run (study, line, 0);

  sb_assert_lacks (text->out, "…");
  return g_strdelimit (g_steal_pointer (&text->out), "\n", ' ');
}

static void
test_labels_show_what_differs (void)
{
  static const char *const figures[] = { "box-nfe", "coverage-by-nfe" };
  g_autoptr (SbScratch) study = sb_study_new ();

  sb_experiment_report_free (run_study (
      study, "'programs': ['programs/never.py'], 'algorithms': ['hc-shift'], 'max_evals': 50,"
             "'hyperparameters': {'basin_max_search': [10, 1000], 'patience': [7, 8],"
             "'active_dimensions': ['paper', 'off']}"));
  for (guint i = 0; i < G_N_ELEMENTS (figures); i++)
    {
      g_autofree char *text = dup_figure_text (study, figures[i]);

      sb_assert_contains (text, "HC-SHIFT: 1000, 7, paper");
      sb_assert_contains (text, "HC-SHIFT: 10, 8, off");
      sb_assert_contains (text, "basin_max_search, patience, active_dimensions.");
    }
}

static void
test_labels_beside_two_panels (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autofree char *text = NULL;

  sb_experiment_report_free (run_study (
      study, "'programs': ['programs/never.py'], 'algorithms': ['hc-shift'], 'max_evals': 50,"
             "'hyperparameters': {'basin_max_search': [10, 1000]}, 'inits': ['biased', 'random']"));
  text = dup_figure_text (study, "box-nfe");
  sb_assert_contains (text, "HC-SHIFT basin_max_search=1000");
}

static void
test_effect_needs_seeds (void)
{
  static const char *const cases[][2] = {
    { "1", ",too few seeds\r" },
    { "1, 2, 3", ",too few seeds\r" },
    { "1, 2, 3, 4", ",large\r" },
  };
  g_autoptr (SbScratch) study = sb_study_new ();

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *members = g_strdup_printf (
          "'programs': ['programs/never.py'], 'algorithms': ['hc-shift', 'random'],"
          "'max_evals': 200, 'seeds': [%s]",
          cases[i][0]);
      g_autofree char *table = NULL;

      sb_experiment_report_free (run_study (study, members));
      table = sb_scratch_read (study, "out/tables/comparisons.csv");
      /* Every evaluation of a random search is a trial, so the trials always lie apart. */
      sb_assert_contains (strstr (table, "trials,"), cases[i][1]);
    }
}

static void
test_page_escapes_the_spec (void)
{
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autofree char *page = NULL;

  sb_experiment_report_free (run_study (
      study, "'title': '<img src=x> *a* [b](c) &lt; #', 'description': '1. one\\n\\n    # two',"
             "'programs': [{'path': 'programs/never.py', 'minimize': 'never', 'name': 'a](b)'}],"
             "'algorithms': ['hc'], 'max_evals': 20, 'goal': 'none'"));
  page = sb_scratch_read (study, "out/report.md");
  sb_assert_contains (page, "# \\<img src=x> \\*a\\* \\[b\\](c) \\&lt; \\#\n\n"
                            "1\\. one\n\n\\# two\n\n- Cells");
  sb_assert_contains (page, "- [hc on a\\](b)](figures/");
}

static void
test_latex_is_ascii (void)
{
  g_autoptr (SbTable) table = sb_table_new ("names", "Names");
  g_autofree char *text = NULL;

  sb_table_add_column (table, "program", "Program");
  sb_table_add_text (table, "größe cafe\xcc\x81 α 한");
  text = sb_table_format (table, SB_TABLE_LATEX);
  g_assert_true (g_str_has_prefix (text, "\\providecommand{\\unicodechar}[1]{"));
  sb_assert_contains (text, "\ngr\\\"{o}\\ss{}e caf\\'{e} $\\alpha$ \\unicodechar{D55C} \\\\\n");
}

/* The window's form suggests values to compare, and these must be able to change a result. */
static void
test_example_of_the_form (void)
{
  g_autofree char *path =
      g_test_build_filename (G_TEST_DIST, "..", "src", "app", "workbench", "sb-spec-form.ui", NULL);
  g_autoptr (GRegex) example = g_regex_new ("Hyperparameters, as in (\\w+)=([\\d,]+)", 0, 0, NULL);
  g_autoptr (SbScratch) study = sb_study_new ();
  g_autoptr (SbExperimentReport) report = NULL;
  g_autoptr (GMatchInfo) match = NULL;
  g_autofree char *form = NULL;
  g_autofree char *members = NULL;
  const guint nfe_column = 6;

  g_assert_true (g_file_get_contents (path, &form, NULL, NULL));
  g_assert_true (g_regex_match (example, form, 0, &match));
  members = g_match_info_expand_references (
      match,
      "'programs': ['far.py'], 'algorithms': ['hc-shift'], 'max_evals': 50000,"
      "'inits': ['random'], 'hyperparameters': {'\\1': [\\2]}",
      NULL);
  g_free (sb_scratch_write (study, "far.py",
                            "def far(x: int):\n    if 3 * x == 90:\n        return 1\n"));
  report = run_study (study, members);
  g_assert_cmpstr (sb_table_get_title (report->cells, nfe_column), ==, "NFE");
  g_assert_cmpstr (sb_table_get_text (report->cells, 0, nfe_column), !=,
                   sb_table_get_text (report->cells, 1, nfe_column));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/report/colors", test_algorithms_keep_their_colors);
  g_test_add_func ("/report/labels/long", test_labels_show_what_differs);
  g_test_add_func ("/report/labels/two-panels", test_labels_beside_two_panels);
  g_test_add_func ("/report/effect", test_effect_needs_seeds);
  g_test_add_func ("/report/markdown", test_page_escapes_the_spec);
  g_test_add_func ("/report/latex", test_latex_is_ascii);
  g_test_add_func ("/report/example-of-the-form", test_example_of_the_form);
  return g_test_run ();
}
