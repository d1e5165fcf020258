#include "report/sb-export.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

static void
test_spares_other_files (gconstpointer name)
{
  static const char mine[] = "item,price\npear,3\n";
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autoptr (GError) error = NULL;
  g_autofree char *kept = NULL;

  sb_fixture_search (fixture, "def f():\n    return 1\n");
  /* The second time, it replaces its own files. */
  for (int i = 0; i < 2; i++)
    g_assert_true (
        sb_export_folder (fixture->run, SB_EXPORT_RUN | SB_EXPORT_CSV, fixture->scratch, NULL));

  g_free (sb_scratch_write (fixture->scratch, name, mine));
  g_assert_false (
      sb_export_folder (fixture->run, SB_EXPORT_RUN | SB_EXPORT_CSV, fixture->scratch, &error));
  sb_assert_contains (error->message, (const char *) name);
  sb_assert_lacks (error->message, "\n");
  kept = sb_scratch_read (fixture->scratch, name);
  g_assert_cmpstr (kept, ==, mine);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_data_func ("/export/spares-csv", "subject.csv", test_spares_other_files);
  g_test_add_data_func ("/export/spares-json", SB_EXPORT_RUN_NAME, test_spares_other_files);
  return g_test_run ();
}
