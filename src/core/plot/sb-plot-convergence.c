#include <glib/gi18n.h>
#include <math.h>

#include "plot/sb-plot-kinds.h"

static void
add_restarts (SbLayer *marks, const SbLayer *line, const SbHistory *history)
{
  const SbDatum *points = (const SbDatum *) line->data->data;
  guint at = 0;

  for (guint i = 0; i < history->restarts->len && line->data->len > 0; i++)
    {
      double nfe = (double) g_array_index (history->restarts, gint64, i);

      while (at + 1 < line->data->len && points[at + 1].x <= nfe)
        at++;
      /* The first trial is no restart, and comes before the first fitness. */
      if (nfe >= points[0].x)
        sb_layer_add (marks, nfe, points[at].y);
    }
}

/* Returns the number of restarts that it marked. */
static guint
add_result (SbPanel *panel, const SbResult *result, GArray *values)
{
  const SbHistory *history = result->history;
  const char *label = sb_algorithm_label (result->algorithm);
  g_autofree char *restart = g_strdup_printf (_ ("%s, restart"), label);
  SbPen pen = sb_pen_for_algorithm (result->algorithm);
  SbLayer *line = sb_panel_add_layer (panel, SB_LAYER_STEPS, label, pen);
  SbLayer *marks = sb_panel_add_layer (panel, SB_LAYER_MARKERS, restart,
                                       (SbPen){ .ink = pen.ink, .marker = SB_MARKER_TICK });
  double nfe = 0, best = NAN;

  for (guint i = 0; i < history->best_nfe->len; i++)
    if (isfinite (g_array_index (history->best_fitness, double, i)))
      {
        nfe = (double) MAX (g_array_index (history->best_nfe, gint64, i), 1);
        best = g_array_index (history->best_fitness, double, i);
        sb_layer_add (line, nfe, best);
        g_array_append_val (values, best);
      }
  if (!isnan (best) && (double) result->nfe > nfe)
    sb_layer_add (line, (double) result->nfe, best);
  marks->unlisted = TRUE;
  add_restarts (marks, line, history);
  return marks->data->len;
}

/* The last steps towards 0 are tiny, and matter most. */
static void
choose_scale (SbPlotAxis *axis, const GArray *values)
{
  double lowest = INFINITY, least_positive = INFINITY, highest = 0;

  for (guint i = 0; i < values->len; i++)
    {
      double value = g_array_index (values, double, i);

      lowest = fmin (lowest, value);
      highest = fmax (highest, value);
      least_positive = value > 0 ? fmin (least_positive, value) : least_positive;
    }
  if (lowest >= 0 && highest > 100 * least_positive)
    {
      axis->scale = lowest > 0 ? SB_SCALE_LOG : SB_SCALE_SYMLOG;
      axis->threshold = pow (10, floor (log10 (fmax (least_positive, highest * 1e-12))));
    }
  else
    sb_plot_axis_fit_values (axis, values);
}

SbFigure *
sb_plot_convergence (const SbFocus *focus, const SbPlotOptions *options)
{
  g_autoptr (GPtrArray) results = sb_focus_list_results (focus, options->kind, options->algorithm);
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));
  g_autofree char *title = sb_focus_dup_title (focus);
  SbFigure *figure = sb_figure_new (title);
  SbPanel *panel = sb_figure_add_panel (
      figure, NULL, _ ("Evaluations (NFE)"),
      focus->run->settings->minimize != NULL ? _ ("Lowest return value") : _ ("Best fitness"));
  gboolean thinned = FALSE;
  guint restarts = 0;
  gint64 longest = 0;

  for (guint i = 0; i < results->len; i++)
    {
      const SbResult *result = results->pdata[i];
      guint marked = add_result (panel, result, values);

      restarts += marked;
      thinned |= marked > 0 && result->num_trials > result->history->restarts->len + 1;
      longest = MAX (longest, result->nfe);
    }
  panel->x.unit = SB_UNIT_COUNT;
  panel->x.scale = longest > 50 ? SB_SCALE_LOG : SB_SCALE_LINEAR;
  choose_scale (&panel->y, values);
  if (restarts > 0)
    sb_panel_add_key (panel, _ ("Restart"),
                      (SbPen){ .ink = SB_INK_TEXT, .marker = SB_MARKER_TICK });
  if (thinned)
    sb_figure_add_note (figure, _ ("Of many restarts, an even selection is marked."));
  if (values->len == 0)
    sb_figure_add_note (figure, _ ("No call gave a fitness."));
  return figure;
}
