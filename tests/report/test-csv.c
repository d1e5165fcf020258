#include <math.h>

#include "report/sb-csv.h"
#include "support/sb-fixture.h"

static void
test_fields (void)
{
  static const char *const texts[] = { "plain",  "a,b",  "say \"hi\"", "two\nlines", "a;b",
                                       "-x > 3", "=1+1", " @SUM(A1)",  "+1, 2",      "" };
  g_autoptr (GString) csv = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    sb_csv_add_text (csv, texts[i]);
  sb_csv_end_row (csv);
  sb_csv_add_double (csv, -0.1);
  sb_csv_add_double (csv, 0.1 + 0.2);
  sb_csv_add_double (csv, NAN);
  sb_csv_end_row (csv);
  g_assert_cmpstr (csv->str, ==,
                   "plain,\"a,b\",\"say \"\"hi\"\"\",\"two\nlines\",\"a;b\","
                   "'-x > 3,'=1+1,' @SUM(A1),\"'+1, 2\",\r\n"
                   "-0.1,0.30000000000000004,\r\n");
}

static void
test_table (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autofree char *csv = NULL;
  g_auto (GStrv) rows = NULL;

  sb_fixture_search (fixture, "def f(x: int):\n"
                              "    if -x == 3:\n"
                              "        return 1\n"
                              "    if x != x:\n"
                              "        return 2\n");
  csv = sb_csv_dup_table (fixture->run, 0);
  rows = g_strsplit (csv, "\r\n", -1);
  g_assert_cmpuint (g_strv_length (rows), ==, 6);
  g_assert_cmpstr (rows[0], ==,
                   "function,lineno,outcome,convergence_speed,nfe,best_fitness,best_solution,"
                   "success,num_trials,total_time,time_to_solution,generations,module,line,"
                   "algorithm,seed,status,condition,call,reason");
  g_assert_true (
      g_regex_match_simple ("^f,1,True,\\d+,\\d+,0,\\[-3\\],True,1,\\d+\\.\\d{6},\\d+\\.\\d{6},,"
                            "subject,2,hc,42,covered,'-x == 3,f\\(-3\\),$",
                            rows[1], 0, 0));
  g_assert_true (
      g_regex_match_simple ("^f,2,True,\\d+,2000,0\\.\\d+,\\[-?\\d+\\],False,\\d+,[\\d.]+,,,"
                            "subject,4,hc,42,not_reached,x != x,",
                            rows[3], 0, 0));

  const SbResult *covered = sb_fixture_get_row (fixture, "f:1:True");
  const SbResult *missed = sb_fixture_get_row (fixture, "f:2:True");

  g_assert_cmpint (sb_column_compare (SB_COLUMN_NFE, fixture->run, covered, missed), <, 0);
  g_assert_cmpint (sb_column_compare (SB_COLUMN_TIME_TO_SOLUTION, fixture->run, missed, covered), >,
                   0);
  g_assert_cmpint (sb_column_compare (SB_COLUMN_FUNCTION, fixture->run, missed, covered), ==, 0);
}

static void
test_running_search (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  g_autoptr (GString) csv = g_string_new (NULL);
  SbResult row;

  sb_fixture_search (fixture, "def f():\n    return 1\n");
  row = *sb_fixture_get_row (fixture, "f:1:Entry");
  row.status = SB_STATUS_SEARCHING;
  sb_csv_add_result (csv, fixture->run, &row);
  g_assert_nonnull (strstr (csv->str, ",stopped,"));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/csv/fields", test_fields);
  g_test_add_func ("/csv/table", test_table);
  g_test_add_func ("/csv/running-search", test_running_search);
  return g_test_run ();
}
