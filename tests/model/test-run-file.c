#include "model/sb-run-private.h"
#include "support/sb-scratch.h"

#define MODULE "{'functions': [{}], 'branches': [{}], 'targets': [{}]}"

/* @json has single quotes for double ones. */
static SbRun *
load (const char *json, GError **error)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *text = g_strdelimit (g_strdup (json), "'", '"');
  g_autofree char *path = sb_scratch_write (scratch, "run.json", text);

  return sb_run_load (path, error);
}

static void
test_refusals (void)
{
  static const char *const cases[][2] = {
    { "{'format': 1}", "not a Shiftbench run" },
    { "{'format': 2, 'modules': []}", "newer version" },
    { "{'format': '1', 'modules': []}", "format: Expected a whole number" },
    { "{'format': 1, 'version': '0.9', 'modules': [], 'novelty': 1}", "Unknown key “novelty”" },
    { "{'format': 1, 'version': '100.0', 'modules': [], 'novelty': 1}", "newer version" },
    /* What only a worker may say about a module. */
    { "{'format': 1, 'modules': [{'search_path': ['/x']}]}", "Unknown key “search_path”" },
    { "{'format': 1, 'modules': [{'catalog': {'clues': [{}]}}]}", "Unknown key “catalog”" },
    /* A target would count twice. */
    { "{'format': 1, 'modules': [" MODULE "], 'results': [{}, {}]}", "results[1]" },
    { "{'format': 1, 'modules': [" MODULE "], 'results': [{'target': 1}]}", "results[0]" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (SbRun) run = load (cases[i][0], &error);

      if (run != NULL || strstr (error->message, cases[i][1]) == NULL)
        g_test_fail_printf ("%s: %s", cases[i][0], run != NULL ? "accepted" : error->message);
    }
}

static void
test_whole_numbers_may_have_a_point (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (SbRun) run = load ("{'format': 1.0, 'modules': [" MODULE "], 'results': [{'nfe': 1e3,"
                                " 'history': {'anchor': ['call', 2.0],"
                                " 'dimensions': [{'low': -5.0}]}}]}",
                                &error);
  const SbResult *row;

  g_assert_no_error (error);
  row = run->results->pdata[0];
  g_assert_cmpint (row->nfe, ==, 1000);
  g_assert_cmpuint (row->history->anchor->nodes->id, ==, 2);
  g_assert_cmpint (((const SbDimension *) row->history->dimensions->pdata[0])->low, ==, -5);
}

static void
test_a_search_in_progress_is_saved_as_stopped (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *path = g_build_filename (scratch, "run.json", NULL);
  g_autoptr (SbRun) run = load ("{'format': 1, 'modules': [" MODULE "], 'results': [{}]}", NULL);
  g_autoptr (SbRun) saved = NULL;

  sb_run_get_result (run, 0, 0, "")->status = SB_STATUS_SEARCHING;
  g_assert_true (sb_run_save (run, path, NULL));
  saved = sb_run_load (path, NULL);
  g_assert_cmpint (sb_run_get_result (saved, 0, 0, "")->status, ==, SB_STATUS_STOPPED);
  g_assert_cmpint (sb_run_get_result (run, 0, 0, "")->status, ==, SB_STATUS_SEARCHING);
}

static void
check_named (const char *text, const char *name)
{
  g_autofree char *quoted = g_strdup_printf ("`%s`", name);

  if (strstr (text, quoted) == NULL)
    g_test_fail_printf ("docs/formats.md lacks %s", quoted);
}

static void
check_described (const char *text, const SbSchema *schema)
{
  for (const SbField *field = schema->fields; field->key != NULL; field++)
    {
      if (field->transient)
        continue;
      check_named (text, field->key);
      if (field->text_key != NULL)
        check_named (text, field->text_key);
      if ((field->kind == SB_FIELD_RECORD || field->kind == SB_FIELD_RECORDS)
          && field->detail != schema)
        check_described (text, field->detail);
    }
}

static void
test_the_manual_names_every_key (void)
{
  g_autofree char *page = sb_scratch_read (g_test_get_dir (G_TEST_DIST), "../docs/formats.md");

  check_described (strstr (page, "## run.json"), &sb_run_schema);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/run-file/refusals", test_refusals);
  g_test_add_func ("/run-file/whole-numbers", test_whole_numbers_may_have_a_point);
  g_test_add_func ("/run-file/in-progress", test_a_search_in_progress_is_saved_as_stopped);
  g_test_add_func ("/run-file/manual", test_the_manual_names_every_key);
  return g_test_run ();
}
