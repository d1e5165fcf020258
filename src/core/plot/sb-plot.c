#include "plot/sb-plot.h"

#include <glib/gi18n.h>
#include <locale.h>

#include "model/sb-error.h"
#include "model/sb-file.h"
#include "plot/sb-number.h"
#include "plot/sb-plot-kinds.h"
#include "report/sb-csv.h"
#include "report/sb-export.h"

const char *const sb_plot_kind_names[] = { "coverage", "effort",    "convergence",
                                           "warp",     "landscape", NULL };

void
sb_panel_add_key (SbPanel *panel, const char *name, SbPen pen)
{
  sb_panel_add_layer (panel, SB_LAYER_MARKERS, name, pen)->key_only = TRUE;
}

SbLayer *
sb_panel_add_best (SbPanel *panel, const SbResult *result)
{
  gboolean solved = result->status == SB_STATUS_COVERED;

  return sb_panel_add_layer (panel, SB_LAYER_MARKERS, solved ? _ ("Solution") : _ ("Best found"),
                             (SbPen){ .ink = solved ? SB_INK_GOAL : SB_INK_TEXT,
                                      .marker = SB_MARKER_STAR,
                                      .hollow = !solved });
}

char *
sb_plot_dup_nfe_note (gint64 nfe)
{
  g_autofree char *number = sb_number_format_coord (nfe);

  return g_strdup_printf (_ ("Evaluation %s"), number);
}

static gboolean
check_algorithm (const SbRun *run, const char *algorithm, GError **error)
{
  g_autoptr (GPtrArray) known = algorithm != NULL ? sb_run_list_algorithms (run) : NULL;

  if (known == NULL || g_ptr_array_find_with_equal_func (known, algorithm, g_str_equal, NULL))
    return TRUE;
  g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("This run has no results of “%s”"), algorithm);
  return FALSE;
}

SbFigure *
sb_plot_build (const SbRun *run, const SbPlotOptions *options, GError **error)
{
  SbFigure *figure;
  SbFocus focus;

  if (!check_algorithm (run, options->algorithm, error))
    return NULL;
  if (options->kind == SB_PLOT_COVERAGE || options->kind == SB_PLOT_EFFORT)
    {
      figure =
          (options->kind == SB_PLOT_COVERAGE ? sb_plot_coverage : sb_plot_effort) (run, options);
      if (figure == NULL)
        g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE, _ ("Nothing has been searched yet"));
      return figure;
    }
  if (!sb_focus_choose (&focus, run, options, error))
    return NULL;
  if (options->kind == SB_PLOT_CONVERGENCE)
    return sb_plot_convergence (&focus, options);
  return (options->kind == SB_PLOT_WARP ? sb_plot_warp : sb_plot_landscape) (&focus, options);
}

SbSample *
sb_plot_request_sample (const SbRun *run, const SbPlotOptions *options, GError **error)
{
  g_autoptr (SbSample) request = NULL;
  SbFocus focus;

  if ((options->kind != SB_PLOT_WARP && options->kind != SB_PLOT_LANDSCAPE)
      || !check_algorithm (run, options->algorithm, error)
      || !sb_focus_choose (&focus, run, options, error))
    return NULL;
  request =
      (options->kind == SB_PLOT_WARP ? sb_plot_warp_request : sb_plot_landscape_request) (&focus);
  return sb_run_find_sample (run, request, TRUE) == NULL ? g_steal_pointer (&request) : NULL;
}

/* Scripts select rows by the names of series, so those must not follow the user's language. */
static SbFigure *
build_untranslated (const SbRun *run, const SbPlotOptions *options)
{
  locale_t plain = newlocale (LC_ALL_MASK, "C", (locale_t) 0);
  locale_t before = uselocale (plain);
  SbFigure *figure = sb_plot_build (run, options, NULL);

  uselocale (before);
  freelocale (plain);
  return figure;
}

static gboolean
save_data (SbFigure *figure, gboolean for_excel, const char *path, GError **error)
{
  g_autofree char *csv = sb_csv_mark (sb_figure_dup_csv (figure), for_excel);

  return sb_file_write (path, csv, -1, error);
}

gboolean
sb_plot_save (const SbRun *run,
              const SbPlotOptions *options,
              const char *path,
              SbFigureSize size,
              GError **error)
{
  g_autoptr (SbFigure) figure = NULL;
  SbFigureFormat format;

  if (!sb_figure_format_for_path (path, &format, error))
    return FALSE;
  if (format == SB_FORMAT_CSV)
    figure = build_untranslated (run, options);
  if (figure == NULL)
    figure = sb_plot_build (run, options, error);
  if (figure == NULL)
    return FALSE;
  return format == SB_FORMAT_CSV ? save_data (figure, options->for_excel, path, error)
                                 : sb_figure_save (figure, path, size, error);
}

int
sb_plot_save_all (
    const SbRun *run, const char *folder, SbFigureSize size, gboolean for_excel, GError **error)
{
  int count = 0;

  if (!sb_export_prepare_folder (folder, error))
    return -1;
  for (SbPlotKind kind = 0; kind < SB_N_PLOT_KINDS; kind++)
    {
      SbPlotOptions options = SB_PLOT_OPTIONS (kind);
      g_autoptr (SbFigure) figure = sb_plot_build (run, &options, NULL);

      options.for_excel = for_excel;
      for (int format = 0; figure != NULL && sb_figure_format_names[format] != NULL; format++)
        {
          g_autofree char *path = g_strdup_printf ("%s/%s.%s", folder, sb_plot_kind_names[kind],
                                                   sb_figure_format_names[format]);

          if (format == SB_FORMAT_CSV ? !sb_plot_save (run, &options, path, size, error)
                                      : !sb_figure_save (figure, path, size, error))
            return -1;
        }
      count += figure != NULL;
    }
  return count;
}
