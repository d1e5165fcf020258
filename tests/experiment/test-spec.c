#include <math.h>
#include <string.h>

#include "experiment/sb-spec.h"
#include "model/sb-error.h"
#include "model/sb-json.h"
#include "support/sb-scratch.h"

#define BASE "'programs': ['a.py'], 'algorithms': ['hc', 'ga']"

/* Reads a spec that is written with single quotes, beside an `a.py`. */
static SbSpec *
read_spec (const SbScratch *scratch, const char *members, gboolean quick, GError **error)
{
  g_autofree char *text = g_strdelimit (g_strconcat ("{", members, "}", NULL), "'", '"');
  g_autofree char *path = sb_scratch_write (scratch, "spec.json", text);

  g_free (sb_scratch_write (scratch, "a.py", ""));
  return sb_spec_load (path, quick, error);
}

static void
test_defaults (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbSpec) spec = read_spec (scratch, BASE, FALSE, NULL);
  g_autofree char *path = g_build_filename (scratch, "a.py", NULL);
  const SbSpecProgram *program = spec->programs->pdata[0];

  g_assert_cmpstr (program->path, ==, path);
  g_assert_true (isnan (program->sweep));
  g_assert_cmpuint (spec->seeds->len, ==, 1);
  g_assert_cmpint (g_array_index (spec->seeds, gint64, 0), ==, 42);
  g_assert_cmpuint (spec->inits->len, ==, 1);
  g_assert_cmpint (g_array_index (spec->inits, int, 0), ==, SB_INIT_BIASED);
  g_assert_cmpfloat (sb_settings_get_target_seconds (spec->settings), ==, 20);
}

static void
test_sweep (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbSpec) spec = read_spec (
      scratch,
      "'programs': [{'path': 'a.py', 'minimize': 'f_{}', 'sweep': [3, 50]}], 'algorithms': ['hc']",
      FALSE, NULL);
  const SbSpecProgram *second = spec->programs->pdata[1];

  g_assert_cmpuint (spec->programs->len, ==, 2);
  g_assert_cmpstr (second->function, ==, "f_50");
  g_assert_cmpfloat (second->sweep, ==, 50);
  g_assert_true (second->minimize);
}

static void
test_hyperparameters (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbSpec) spec = read_spec (
      scratch,
      BASE ", 'hyperparameters': {'elite_ratio': [0.1, 0.25], 'hc.normalization': 'exact'}", FALSE,
      NULL);
  const SbSpecHyper *ratio = spec->hypers->pdata[0], *normalization = spec->hypers->pdata[1];

  g_assert_cmpstr (ratio->values->pdata[0], ==, "0.1");
  g_assert_cmpstr (ratio->values->pdata[1], ==, "0.25");
  g_assert_true (sb_spec_hyper_applies (ratio, "ga"));
  g_assert_false (sb_spec_hyper_applies (ratio, "hc"));
  g_assert_true (sb_spec_hyper_applies (normalization, "hc"));
  g_assert_false (sb_spec_hyper_applies (normalization, "ga"));
}

static void
test_quick (void)
{
  const char *text = BASE ", 'budget': 5, 'seeds': {'from': 41, 'to': 50},"
                          "'quick': {'max_evals': 1e3, 'seeds': [7]}";
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbSpec) full = read_spec (scratch, text, FALSE, NULL);
  g_autoptr (SbSpec) quick = read_spec (scratch, text, TRUE, NULL);
  g_autoptr (GError) error = NULL;

  g_assert_cmpuint (full->seeds->len, ==, 10);
  g_assert_cmpint (full->settings->max_evals, ==, 0);
  g_assert_cmpfloat (sb_settings_get_target_seconds (full->settings), ==, 5);
  g_assert_cmpuint (quick->seeds->len, ==, 1);
  g_assert_cmpint (quick->settings->max_evals, ==, 1000);
  g_assert_cmpfloat (sb_settings_get_target_seconds (quick->settings), ==, 0);

  g_assert_null (read_spec (scratch, BASE, TRUE, &error));
  g_assert_nonnull (strstr (error->message, "quick: "));
}

static void
test_copy_reads_anywhere (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbSpec) spec = read_spec (scratch, BASE, FALSE, NULL);
  g_autofree char *path = sb_scratch_write (scratch, "elsewhere/spec.json", spec->json);
  g_autoptr (SbSpec) copy = sb_spec_load (path, FALSE, NULL);

  g_assert_nonnull (copy);
  g_assert_cmpstr (copy->json, ==, spec->json);
}

static void
test_faults (void)
{
  static const struct
  {
    const char *members;
    const char *message;
  } faults[] = {
    { "'algorithms': ['hc']", "programs: This key is required" },
    { "'programs': [], 'algorithms': ['hc']", "programs: The list is empty" },
    { "'programs': 'a.py'", "programs: Expected a list" },
    { "'programs': ['a.py', 'b.py']", "programs[1]: *b.py” does not exist" },
    { "'programs': [3]", "programs[0]: Expected an object" },
    { "'programs': [null]", "programs[0]: Expected an object" },
    { "'programs': [{'function': 'f'}]", "programs[0].path: This key is required" },
    { "'programs': [{'path': '.', 'function': 'f'}]", "programs[0]: *must be a file" },
    { "'programs': [{'path': 'a.py', 'function': 'f', 'minimize': 'f'}]",
      "programs[0]: Give either*" },
    { "'programs': [{'path': 'a.py', 'function': 'f', 'sweep': [1]}]", "programs[0].sweep: *{}*" },
    { "'programs': ['a.py'], 'algorithms': ['hc', 'hcshift']", "algorithms[1]: *hc-shift*" },
    { "'programs': ['a.py'], 'algorithms': ['hc', 'hc']", "algorithms[1]: *twice" },
    { BASE ", 'seed': [1]", "Unknown key “seed”*seeds*" },
    { BASE ", 'format': 2, 'novelty': 1", "format: *newer*" },
    { BASE ", 'inits': ['uniform']", "inits[0]: Unknown initialization*" },
    { BASE ", 'seeds': [1, 1.5]", "seeds[1]: Expected a whole number" },
    { BASE ", 'seeds': [1, 2, 1]", "seeds[2]: *twice" },
    { BASE ", 'seeds': {'from': 5, 'to': 4}", "seeds.to: Must be at least 5" },
    { BASE ", 'seeds': []", "seeds: The list is empty" },
    { BASE ", 'seeds': [9007199254740993]", "seeds[0]: Must be at most 9007199254740992" },
    { BASE ", 'hyperparameters': {'population': null}", "hyperparameters.population: Expected*" },
    { "'programs': null", "programs: This key is required" },
    { BASE ", 'budget': 0", "budget: Expected a number above 0" },
    { BASE ", 'budget': '20'", "budget: Expected a number above 0" },
    { BASE ", 'max_evals': -1", "max_evals: Must be at least 1" },
    { BASE ", 'max_evals': 1e30", "max_evals: Must be at most*" },
    { BASE ", 'goal': 'low'", "goal: Expected a number or “none”" },
    { BASE ", 'quick': {}", "quick.max_evals: This key is required" },
    { BASE ", 'ranges': ['5:1']", "ranges[0]: *" },
    { BASE ", 'hyperparameters': {'populaton': 5}", "hyperparameters.populaton: *population*" },
    { BASE ", 'hyperparameters': {'population': [10, -1]}", "hyperparameters.population[1]: *" },
    { BASE ", 'hyperparameters': {'population': [[10]]}",
      "hyperparameters.population[0]: Expected*" },
    { BASE ", 'hyperparameters': {'alpha': 3}", "hyperparameters.alpha: *" },
    { BASE ", 'hyperparameters': {'max_steps': 3, 'hc.max_steps': 4}",
      "hyperparameters.hc.max_steps: *already" },
  };
  g_autoptr (SbScratch) scratch = sb_scratch_new ();

  for (guint i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      g_autofree char *pattern = g_strconcat ("*spec.json: ", faults[i].message, NULL);
      g_autoptr (GError) error = NULL;

      g_assert_null (read_spec (scratch, faults[i].members, FALSE, &error));
      g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
      if (!g_pattern_match_simple (pattern, error->message))
        g_test_fail_printf ("“%s” is not like “%s”", error->message, pattern);
    }
}

static void
test_bundled (void)
{
  g_autofree char *folder =
      g_test_build_filename (G_TEST_DIST, "..", "benchmarks", "experiments", NULL);
  g_autoptr (GDir) entries = g_dir_open (folder, 0, NULL);
  guint count = 0;

  for (const char *name; (name = g_dir_read_name (entries));)
    if (g_str_has_suffix (name, ".json"))
      {
        g_autofree char *path = g_build_filename (folder, name, NULL);
        g_autoptr (GError) error = NULL;
        g_autoptr (SbSpec) spec = sb_spec_load (path, TRUE, &error);

        g_assert_no_error (error);
        g_assert_cmpint (spec->settings->max_evals, >, 0);
        count++;
      }
  g_assert_cmpuint (count, >, 0);
}

/* Scripts that write specs give every key, and leave some blank. */
static void
test_blanks (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (GError) error = NULL;
  g_autoptr (SbSpec) plain =
      read_spec (scratch, "'programs': [{'path': 'a.py'}], 'algorithms': ['hc']", FALSE, NULL);
  g_autoptr (SbSpec) blank =
      read_spec (scratch,
                 "'programs': [{'path': 'a.py', 'function': null}], 'algorithms': ['hc'],"
                 "'title': null, 'description': '', 'max_evals': null, 'ranges': [], 'types': []",
                 FALSE, &error);

  g_assert_no_error (error);
  g_assert_cmpstr (blank->title, ==, "Experiment");
  g_assert_cmpstr (blank->json, ==, plain->json);
}

static void
test_title_is_one_line (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbSpec) spec = read_spec (scratch, BASE ", 'title': 'Two\\nlines'", FALSE, NULL);

  g_assert_cmpstr (spec->title, ==, "Two lines");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/spec/defaults", test_defaults);
  g_test_add_func ("/spec/sweep", test_sweep);
  g_test_add_func ("/spec/blanks", test_blanks);
  g_test_add_func ("/spec/title-is-one-line", test_title_is_one_line);
  g_test_add_func ("/spec/hyperparameters", test_hyperparameters);
  g_test_add_func ("/spec/quick", test_quick);
  g_test_add_func ("/spec/copy-reads-anywhere", test_copy_reads_anywhere);
  g_test_add_func ("/spec/faults", test_faults);
  g_test_add_func ("/spec/bundled", test_bundled);
  return g_test_run ();
}
