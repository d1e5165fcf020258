#include "experiment/sb-experiment-report.h"

#include "experiment/sb-store.h"
#include "report/sb-csv.h"
#include "report/sb-export.h"
#include "report/sb-markup.h"

/* Longer tables are linked from report.md, and not repeated in it. */
#define MAX_INLINE_ROWS 130

void
sb_experiment_report_free (SbExperimentReport *self)
{
  g_return_if_fail (self != NULL);

  g_free (self->folder);
  g_ptr_array_unref (self->tables);
  sb_table_free (self->cells);
  g_ptr_array_unref (self->figures);
  g_free (self);
}

static gboolean
write_table (
    const char *folder, const SbTable *table, gboolean for_excel, GPtrArray *files, GError **error)
{
  for (SbTableFormat format = SB_TABLE_CSV; format <= SB_TABLE_LATEX; format++)
    {
      g_autofree char *text =
          sb_csv_mark (sb_table_format (table, format), for_excel && format == SB_TABLE_CSV);
      char *file = g_strdup_printf ("tables/%s.%s", sb_table_get_name (table),
                                    sb_table_format_get_extension (format));

      g_ptr_array_add (files, file);
      if (!sb_store_write (folder, file, text, error))
        return FALSE;
    }
  return TRUE;
}

static gboolean
write_figure (const char *folder, const SbNamedFigure *named, GPtrArray *files, GError **error)
{
  char *file = g_strdup_printf ("figures/%s.pdf", named->name);
  g_autofree char *path = g_build_filename (folder, file, NULL);
  g_autofree char *parent = g_path_get_dirname (path);

  g_ptr_array_add (files, file);
  return sb_export_prepare_folder (parent, error)
         && sb_figure_save (named->figure, path, named->size, error);
}

static void
append_limit (GString *page, double amount, const char *unit)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (amount > 0)
    g_string_append_printf (page, "- Budget: %s %s\n",
                            g_ascii_formatd (digits, sizeof digits, "%.15g", amount), unit);
}

static void
append_settings (GString *page, const SbSpec *spec)
{
  const SbSettings *settings = spec->settings;

  append_limit (page, sb_settings_get_target_seconds (settings), "s per target");
  append_limit (page, (double) settings->max_evals,
                spec->quick ? "evaluations per target (`--quick`)" : "evaluations per target");
  for (guint i = 0; i < spec->algorithms->len; i++)
    {
      const char *algorithm = spec->algorithms->pdata[i];
      g_autofree char *unit = g_strconcat ("s per program, for ", algorithm, NULL);

      append_limit (page, sb_settings_get_module_seconds (settings, algorithm), unit);
    }

  g_string_append (page, "- Seeds: ");
  for (guint i = 0; i < spec->seeds->len; i++)
    g_string_append_printf (page, "%s%" G_GINT64_FORMAT, i > 0 ? ", " : "",
                            g_array_index (spec->seeds, gint64, i));
  g_string_append_c (page, '\n');
}

static GPtrArray *
list_versions (const SbMeasures *measures)
{
  GPtrArray *lines = g_ptr_array_new_with_free_func (g_free);

  for (guint number = 0; number < sb_grid_get_n_cells (measures->grid); number++)
    {
      const SbDigest *digest = measures->cells[number];
      SbCell cell = sb_grid_get_cell (measures->grid, number);
      g_autofree char *line = g_strdup_printf (
          "Shiftbench %s, Python %s; %s, build %s", digest->version, digest->python_version,
          sb_grid_configuration (measures->grid, cell.configuration)->algorithm,
          digest->build ? digest->build : "not recorded");

      if (!g_ptr_array_find_with_equal_func (lines, line, g_str_equal, NULL))
        g_ptr_array_add (lines, g_steal_pointer (&line));
    }
  return lines;
}

static void
append_list (GString *page, const char *heading, const GPtrArray *lines)
{
  for (guint i = 0; i < lines->len; i++)
    {
      g_string_append_printf (page, "- %s: ", heading);
      sb_markdown_append (page, lines->pdata[i]);
      g_string_append_c (page, '\n');
    }
}

static void
append_left_out (GString *page, const SbGrid *grid)
{
  g_autoptr (GPtrArray) lines = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < grid->left_out->len; i++)
    {
      const SbModule *module = grid->left_out->pdata[i];
      g_autofree char *reason = sb_reason_dup_text (module->error);

      g_ptr_array_add (lines, g_strdup_printf ("%s: %s", module->name, reason));
    }
  append_list (page, "Left out", lines);
  append_list (page, "Passed over as tests", grid->passed_over);
}

static void
append_title (GString *page, const SbSpec *spec)
{
  g_auto (GStrv) paragraphs = g_strsplit (spec->description ? spec->description : "", "\n\n", 0);

  g_string_append (page, "# ");
  sb_markdown_append_block (page, spec->title);
  g_string_append (page, "\n\n");
  for (char **paragraph = paragraphs; *paragraph; paragraph++)
    {
      sb_markdown_append_block (page, *paragraph);
      g_string_append (page, "\n\n");
    }
}

static void
append_table (GString *page, const SbTable *table)
{
  const char *name = sb_table_get_name (table);

  g_string_append_printf (page, "\n## %s\n\n", sb_table_get_caption (table));
  if (sb_table_get_n_rows (table) <= MAX_INLINE_ROWS)
    {
      g_autofree char *text = sb_table_format (table, SB_TABLE_MARKDOWN);

      g_string_append_printf (page, "%s\n", text);
    }
  g_string_append_printf (
      page, "[CSV](tables/%s.csv), [Markdown](tables/%s.md), [LaTeX](tables/%s.tex)\n", name, name,
      name);
}

static char *
dup_page (const SbExperimentReport *self, const SbMeasures *measures)
{
  const SbGrid *grid = measures->grid;
  g_autoptr (GPtrArray) machines = sb_store_list_machines (self->folder);
  g_autoptr (GPtrArray) versions = list_versions (measures);
  GString *page = g_string_new (NULL);

  append_title (page, grid->spec);
  g_string_append_printf (page, "- Cells: %u (programs × configurations × seeds = %u × %u × %u)\n",
                          sb_grid_get_n_cells (grid), grid->programs->len,
                          grid->configurations->len, grid->spec->seeds->len);
  append_settings (page, grid->spec);
  append_list (page, "Versions", versions);
  append_list (page, "Machine", machines);
  append_left_out (page, grid);
  g_string_append (page, "- Every row: [results.csv](results.csv)\n"
                         "- Every cell, with the file of its run: [cells.csv](tables/cells.csv)\n");

  for (guint i = 0; i < self->tables->len; i++)
    append_table (page, self->tables->pdata[i]);
  g_string_append (page, "\n## Figures\n\n");
  for (guint i = 0; i < self->figures->len; i++)
    {
      const SbNamedFigure *named = self->figures->pdata[i];

      g_string_append (page, "- [");
      sb_markdown_append_block (page, named->caption);
      g_string_append_printf (page, "](figures/%s.pdf)\n", named->name);
    }
  g_string_append_printf (page, "\n## Spec\n\n```json\n%s\n```\n", grid->spec->json);
  return g_string_free (page, FALSE);
}

SbExperimentReport *
sb_experiment_report_write (const SbMeasures *measures,
                            const char *folder,
                            gboolean for_excel,
                            GCancellable *cancellable,
                            GError **error)
{
  g_return_val_if_fail (measures != NULL && folder != NULL, NULL);

  g_autoptr (SbExperimentReport) self = g_new (SbExperimentReport, 1);
  g_autoptr (GPtrArray) files = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *rows = sb_csv_mark (sb_measures_dup_csv (measures), for_excel);
  g_autofree char *page = NULL;

  self->folder = g_strdup (folder);
  self->tables = sb_experiment_build_tables (measures);
  self->cells = sb_experiment_build_cells_table (measures);
  self->figures = sb_experiment_build_figures (measures, folder);

  if (!sb_store_write (folder, "results.csv", rows, error)
      || !write_table (folder, self->cells, for_excel, files, error))
    return NULL;
  for (guint i = 0; i < self->tables->len; i++)
    if (!write_table (folder, self->tables->pdata[i], for_excel, files, error))
      return NULL;
  for (guint i = 0; i < self->figures->len; i++)
    if (g_cancellable_set_error_if_cancelled (cancellable, error)
        || !write_figure (folder, self->figures->pdata[i], files, error))
      return NULL;

  page = dup_page (self, measures);
  if (!sb_store_replace_outputs (folder, files, error)
      || !sb_store_write (folder, "report.md", page, error))
    return NULL;
  return g_steal_pointer (&self);
}
