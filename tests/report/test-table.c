#include <math.h>

#include "report/sb-table.h"

static void
assert_formatted (SbTableFormat format, const char *expected)
{
  g_autoptr (SbTable) table = sb_table_new ("example", "An example");
  g_autofree char *text = NULL;

  sb_table_add_column (table, "program", "Program");
  sb_table_add_column (table, "coverage", "Coverage (%)");
  sb_table_add_text (table, "is_leap, \"a|b\"");
  sb_table_add_number (table, 200.0 / 3, 1);
  sb_table_add_text (table, "[_x] & {$#~^\\}");
  sb_table_add_number (table, NAN, 1);
  text = sb_table_format (table, format);
  g_assert_cmpstr (text, ==, expected);
}

static void
test_csv (void)
{
  assert_formatted (SB_TABLE_CSV, "program,coverage\r\n"
                                  "\"is_leap, \"\"a|b\"\"\",66.6666666667\r\n"
                                  "[_x] & {$#~^\\},\r\n");
}

static void
test_csv_formulas (void)
{
  g_autoptr (SbTable) table = sb_table_new ("example", "An example");
  g_autofree char *text = NULL;

  sb_table_add_column (table, "program", "Program");
  sb_table_add_column (table, "minimum", "Minimum");
  sb_table_add_text (table, "=1+1");
  sb_table_add_number (table, -2, 0);
  text = sb_table_format (table, SB_TABLE_CSV);
  g_assert_cmpstr (text, ==, "program,minimum\r\n'=1+1,-2\r\n");
}

static void
test_markdown (void)
{
  assert_formatted (SB_TABLE_MARKDOWN, "| Program | Coverage (%) |\n"
                                       "| --- | ---: |\n"
                                       "| is_leap, \"a\\|b\" | 66.7 |\n"
                                       "| \\[\\_x] & {$#~^\\\\} |  |\n");
}

static void
test_latex (void)
{
  assert_formatted (SB_TABLE_LATEX, "% An example\n"
                                    "\\begin{tabular}{lr}\n\\toprule\n"
                                    "Program & Coverage (\\%) \\\\\n\\midrule\n"
                                    "is\\_leap, \"a\\textbar{}b\" & 66.7 \\\\\n"
                                    "{[}\\_x] \\& \\{\\$\\#\\textasciitilde{}\\textasciicircum{}"
                                    "\\textbackslash{}\\} &  \\\\\n"
                                    "\\bottomrule\n\\end{tabular}\n");
}

static void
test_significant_digits (void)
{
  const double values[] = { 0, 0.00123456, 12.345, 1234567.8, 1e300 };
  const char *expected[] = { "0", "0.00123", "12.3", "1234568", "1e+300" };
  g_autoptr (SbTable) table = sb_table_new ("numbers", "Numbers");

  sb_table_add_column (table, "value", "Value");
  for (guint i = 0; i < G_N_ELEMENTS (values); i++)
    {
      sb_table_add_number (table, values[i], SB_TABLE_SIGNIFICANT);
      g_assert_cmpstr (sb_table_get_text (table, i, 0), ==, expected[i]);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/table/csv/fields", test_csv);
  g_test_add_func ("/table/csv/formulas", test_csv_formulas);
  g_test_add_func ("/table/markdown", test_markdown);
  g_test_add_func ("/table/latex", test_latex);
  g_test_add_func ("/table/significant-digits", test_significant_digits);
  return g_test_run ();
}
