#include "support/sb-study.h"

#include "report/sb-csv.h"
#include "support/sb-command.h"

SbScratch *
sb_study_new (void)
{
  SbScratch *study = sb_scratch_new ();

  g_free (sb_scratch_write (study, "programs/limits.py", "LIMIT = 500\n"));
  g_free (sb_scratch_write (study, "programs/steps.py",
                            "import limits\n"
                            "def steps(x: int, y: int):\n"
                            "    if x // 40 == 7 and y > limits.LIMIT:\n"
                            "        return 1\n"
                            "    return 0\n"));
  g_free (sb_scratch_write (study, "programs/never.py",
                            "def never(x: int):\n"
                            "    if 2 * x == 91:\n"
                            "        return 1\n"
                            "    return 0\n"));
  sb_study_write_spec (study,
                       "'programs': ['programs'], 'inits': ['biased', 'random'],"
                       "'algorithms': ['hc-shift', 'hc', 'ga', 'auto'], 'seeds': [1, 2],"
                       "'hyperparameters': {'basin_max_search': [10, 100], 'population': 50},"
                       "'max_evals': 3000");
  return study;
}

void
sb_study_write_spec (const SbScratch *study, const char *members)
{
  g_autofree char *text = g_strdelimit (g_strconcat ("{", members, "}", NULL), "'", '"');

  g_free (sb_scratch_write (study, "spec.json", text));
}

GStrv
sb_study_dup_command (const char *options)
{
  g_autoptr (GStrvBuilder) command = g_strv_builder_new ();
  g_autofree char *program = g_test_build_filename (G_TEST_BUILT, "shiftbench-cli", NULL);
  g_auto (GStrv) words = NULL;

  g_assert_true (g_shell_parse_argv (options, NULL, &words, NULL));
  g_strv_builder_add_many (command, program, "experiment", "spec.json", NULL);
  g_strv_builder_addv (command, (const char **) words);
  return g_strv_builder_end (command);
}

char *
sb_study_run (const SbScratch *study, const char *options, int status)
{
  g_autofree char *line = g_strconcat ("shiftbench-cli experiment spec.json ", options, NULL);
  g_autoptr (SbCommand) command = sb_command_run (study, line, status);

  return g_strconcat (command->out, command->err, NULL);
}

char *
sb_study_dup_rows (const SbScratch *study, const char *out)
{
  g_autofree char *name = g_build_filename (out, "results.csv", NULL);
  g_autofree char *csv = sb_scratch_read (study, name);
  GString *rows = g_string_new (NULL);
  gboolean quoted = FALSE;
  int column = 0;

  for (const char *c = csv; *c; c++)
    {
      quoted ^= *c == '"';
      if (column != SB_COLUMN_TOTAL_TIME && column != SB_COLUMN_TIME_TO_SOLUTION)
        g_string_append_c (rows, *c);
      if (!quoted)
        column = *c == '\n' ? 0 : column + (*c == ',');
    }
  return g_string_free (rows, FALSE);
}

static void
find_cells (const char *folder, GPtrArray *cells)
{
  g_autoptr (GDir) entries = g_dir_open (folder, 0, NULL);

  for (const char *name; entries && (name = g_dir_read_name (entries));)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);

      if (g_str_has_suffix (name, ".json"))
        g_ptr_array_add (cells, g_steal_pointer (&path));
      else
        find_cells (path, cells);
    }
}

GPtrArray *
sb_study_list_cells (const SbScratch *study, const char *out)
{
  g_autofree char *folder = g_build_filename (study, out, "cells", NULL);
  GPtrArray *cells = g_ptr_array_new_with_free_func (g_free);

  find_cells (folder, cells);
  return cells;
}
