#include <glib/gi18n.h>
#include <math.h>

#include "plot/sb-number.h"
#include "plot/sb-plot-kinds.h"

static void
add_curve (SbPanel *panel, const SbCurve *curve, gboolean by_nfe, GArray *rises)
{
  SbLayer *line = sb_panel_add_layer (panel, SB_LAYER_STEPS, sb_algorithm_label (curve->algorithm),
                                      sb_pen_for_algorithm (curve->algorithm));
  int before = 0;

  for (guint i = 0; i < curve->covered->len; i++)
    {
      double x = by_nfe ? (double) g_array_index (curve->nfe, gint64, i)
                        : g_array_index (curve->seconds, double, i);
      int covered = g_array_index (curve->covered, int, i);

      if (i == 0 && x > 0)
        sb_layer_add (line, 0, 0);
      sb_layer_add (line, x, covered);
      if (covered > before && x > 0)
        g_array_append_val (rises, x);
      before = covered;
    }
}

/* Most targets fall in the first moments, and a few take all the rest. */
static void
choose_scale (SbPlotAxis *axis, GArray *rises, double end)
{
  if (rises->len == 0)
    return;
  g_array_sort (rises, sb_number_compare);
  if (g_array_index (rises, double, rises->len / 2) > 0.04 * end)
    return;
  axis->scale = SB_SCALE_SYMLOG;
  axis->threshold = pow (10, floor (log10 (g_array_index (rises, double, rises->len / 10))));
}

/* All that the settings select, so that the ceiling stands still while the search runs. */
static int
count_targets (const SbRun *run)
{
  int count = 0;

  for (int m = 0; m < (int) run->modules->len; m++)
    {
      const SbModule *module = sb_run_module (run, m);

      for (int t = 0; t < (int) module->targets->len; t++)
        count +=
            sb_module_target (module, t)->left_out == NULL
            && sb_settings_selects (run->settings, sb_module_target_function (module, t)->name);
    }
  return run->settings->minimize != NULL ? 1 : count;
}

SbFigure *
sb_plot_coverage (const SbRun *run, const SbPlotOptions *options)
{
  g_autoptr (SbFigure) figure = sb_figure_new (NULL);
  g_autoptr (GArray) rises = g_array_new (FALSE, FALSE, sizeof (double));
  SbPanel *panel =
      sb_figure_add_panel (figure, NULL, options->by_nfe ? _ ("Evaluations (NFE)") : _ ("Time (s)"),
                           _ ("Targets covered"));
  int total = count_targets (run);
  g_autofree char *number = sb_number_format_coord (total);
  g_autofree char *all =
      g_strdup_printf (ngettext ("%s target in all", "%s targets in all", total), number);
  SbLayer *ceiling;
  double end = 0;

  for (guint i = 0; i < run->curves->len; i++)
    {
      const SbCurve *curve = run->curves->pdata[i];
      const SbLayer *line;

      if (curve->covered->len == 0
          || (options->algorithm != NULL && !g_str_equal (options->algorithm, curve->algorithm)))
        continue;
      add_curve (panel, curve, options->by_nfe, rises);
      line = panel->layers->pdata[panel->layers->len - 1];
      end = fmax (end, g_array_index (line->data, SbDatum, line->data->len - 1).x);
    }
  if (panel->layers->len == 0)
    return NULL;

  ceiling = sb_panel_add_layer (panel, SB_LAYER_LINE, all,
                                (SbPen){ .ink = SB_INK_MUTED, .pattern = 4, .weight = 0.4 });
  sb_layer_add (ceiling, 0, total);
  sb_layer_add (ceiling, end, total);
  panel->x.unit = options->by_nfe ? SB_UNIT_COUNT : SB_UNIT_NUMBER;
  panel->y.unit = SB_UNIT_COUNT;
  panel->x.low = panel->y.low = 0;
  choose_scale (&panel->x, rises, end);
  return g_steal_pointer (&figure);
}
