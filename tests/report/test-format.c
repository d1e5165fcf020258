/* Files of format 1, which every later version must open. They are never to be written anew. */
#include "model/sb-json.h"
#include "report/sb-csv.h"
#include "support/sb-scratch.h"

static SbRun *
load (void)
{
  g_autoptr (GError) error = NULL;
  SbRun *run = sb_run_load (
      g_test_get_filename (G_TEST_DIST, "fixtures", "run-1", "run.json", NULL), &error);

  g_assert_no_error (error);
  return run;
}

/* @now may have gained keys. */
static void
check_kept (JsonNode *old, JsonNode *now, const char *key)
{
  if (now == NULL || JSON_NODE_TYPE (old) != JSON_NODE_TYPE (now))
    g_error ("“%s” was lost", key);

  if (JSON_NODE_HOLDS_OBJECT (old))
    {
      JsonObjectIter iter;
      JsonNode *member;

      json_object_iter_init (&iter, json_node_get_object (old));
      while (json_object_iter_next (&iter, &key, &member))
        check_kept (member, json_object_get_member (json_node_get_object (now), key), key);
    }
  else if (JSON_NODE_HOLDS_ARRAY (old))
    {
      JsonArray *before = json_node_get_array (old), *after = json_node_get_array (now);

      g_assert_cmpuint (json_array_get_length (before), ==, json_array_get_length (after));
      for (guint i = 0; i < json_array_get_length (before); i++)
        check_kept (json_array_get_element (before, i), json_array_get_element (after, i), key);
    }
  else if (!json_node_equal (old, now))
    g_error ("“%s” has changed", key);
}

static void
test_opens_whole (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *path = g_build_filename (scratch, "run.json", NULL);
  g_autoptr (SbRun) run = load ();

  g_assert_cmpuint (run->results->len, ==, 21);
  g_assert_cmpuint (run->findings->len, ==, 2);
  g_assert_cmpuint (run->samples->len, ==, 1);
  g_assert_true (sb_run_save (run, path, NULL));

  g_autoptr (JsonNode) old =
      sb_json_load (g_test_get_filename (G_TEST_DIST, "fixtures", "run-1", "run.json", NULL), NULL);
  g_autoptr (JsonNode) now = sb_json_load (path, NULL);

  check_kept (old, now, "the run");
}

static void
test_same_csv (void)
{
  g_autoptr (SbRun) run = load ();
  g_autofree char *csv = sb_csv_dup_table (run, -1);
  g_autofree char *expected =
      sb_scratch_read (g_test_get_dir (G_TEST_DIST), "fixtures/run-1/shelf.csv");

  g_autofree char *extended = sb_add_reason_column (expected);

  g_assert_cmpstr (csv, ==, extended);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/format/opens-whole", test_opens_whole);
  g_test_add_func ("/format/same-csv", test_same_csv);
  return g_test_run ();
}
