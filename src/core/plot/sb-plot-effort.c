#include <glib/gi18n.h>

#include "plot/sb-plot-kinds.h"

/* Up to this many targets get a row each. More are ranked by their effort instead. */
#define MAX_ROWS 30

static gboolean
is_covered (const SbResult *result)
{
  return result->status == SB_STATUS_COVERED;
}

static char *
dup_name (const SbRun *run, const SbResult *result)
{
  const SbModule *module = sb_run_module (run, result->module);
  const char *function = sb_module_target_function (module, result->target)->name;
  gboolean qualified = run->modules->len > 1;

  if (run->settings->minimize != NULL)
    return g_strdup (function);
  return g_strdup_printf ("%s%s%s:%d %s", qualified ? module->name : "", qualified ? "." : "",
                          function, sb_module_target_branch (module, result->target)->line,
                          sb_outcome_names[sb_module_target (module, result->target)->outcome]);
}

/* Two layers for an algorithm, of which the second is for the targets that it missed. */
static void
add_layers (SbPanel *panel, const char *algorithm, SbLayerKind kind, SbLayer *layers[2])
{
  SbPen pen = sb_pen_for_algorithm (algorithm);
  g_autofree char *missed = g_strdup_printf (_ ("%s, missed"), sb_algorithm_label (algorithm));

  layers[0] = sb_panel_add_layer (panel, kind, sb_algorithm_label (algorithm), pen);
  layers[0]->key_only = TRUE;
  pen.hollow = TRUE;
  layers[1] = sb_panel_add_layer (panel, SB_LAYER_MARKERS, missed, pen);
  layers[1]->unlisted = TRUE;
}

static void
add_result (SbLayer *layers[2], const SbRun *run, const SbResult *result, double x, double y)
{
  SbDatum *datum = sb_layer_add (layers[!is_covered (result)], x, y);

  datum->note = dup_name (run, result);
  datum->tag = SB_PLOT_TAG (result->module, result->target);
}

static gboolean
starts_target (const GPtrArray *results, guint i)
{
  const SbResult *result = results->pdata[i];
  const SbResult *before = i > 0 ? results->pdata[i - 1] : NULL;

  return before == NULL || before->module != result->module || before->target != result->target;
}

static void
fill_rows (SbPanel *panel, const SbRun *run, const GPtrArray *results, const GPtrArray *algorithms)
{
  for (guint a = 0; a < algorithms->len; a++)
    {
      double shift = (a - (algorithms->len - 1) / 2.0) * 0.78 / algorithms->len;
      SbLayer *layers[2];
      int row = -1;

      add_layers (panel, algorithms->pdata[a], SB_LAYER_MARKERS, layers);
      for (guint i = 0; i < results->len; i++)
        {
          const SbResult *result = results->pdata[i];

          row += starts_target (results, i);
          if (row == (int) panel->y.categories->len)
            {
              g_autofree char *name = dup_name (run, result);

              sb_plot_axis_add_category (&panel->y, name);
            }
          if (g_str_equal (result->algorithm, algorithms->pdata[a]))
            add_result (layers, run, result, (double) result->nfe, row + shift);
        }
    }
}

static int
compare_efforts (gconstpointer first, gconstpointer second)
{
  const SbResult *a = *(SbResult *const *) first, *b = *(SbResult *const *) second;

  if (is_covered (a) != is_covered (b))
    return is_covered (a) ? -1 : 1;
  return (a->nfe > b->nfe) - (a->nfe < b->nfe);
}

/* Rows of missed targets all end at the right, so the longer ones must lie underneath. */
static int
compare_depths (gconstpointer first, gconstpointer second)
{
  const SbLayer *a = *(SbLayer *const *) first, *b = *(SbLayer *const *) second;

  if (a->unlisted && b->unlisted)
    return (int) b->data->len - (int) a->data->len;
  return a->unlisted - b->unlisted;
}

static void
fill_ranks (SbPanel *panel, const SbRun *run, GPtrArray *results, const GPtrArray *algorithms)
{
  g_ptr_array_sort (results, compare_efforts);
  for (guint a = 0; a < algorithms->len; a++)
    {
      SbLayer *layers[2];
      int rank = 0;

      add_layers (panel, algorithms->pdata[a], SB_LAYER_LINE, layers);
      for (guint i = 0; i < results->len; i++)
        {
          const SbResult *result = results->pdata[i];

          if (g_str_equal (result->algorithm, algorithms->pdata[a]))
            add_result (layers, run, result, ++rank, (double) result->nfe);
        }
    }
  g_ptr_array_sort (panel->layers, compare_depths);
}

SbFigure *
sb_plot_effort (const SbRun *run, const SbPlotOptions *options)
{
  g_autoptr (GPtrArray) all = sb_run_list_results (run, -1);
  g_autoptr (GPtrArray) results = g_ptr_array_sized_new (all->len);
  g_autoptr (GPtrArray) algorithms = sb_run_list_algorithms (run);
  guint n_targets = 0, n_missed = 0;
  SbFigure *figure;
  SbPanel *panel;
  SbPlotAxis *effort;

  if (options->algorithm != NULL)
    {
      g_ptr_array_set_size (algorithms, 0);
      g_ptr_array_add (algorithms, (gpointer) options->algorithm);
    }
  for (guint i = 0; i < all->len; i++)
    {
      SbResult *result = all->pdata[i];

      if (result->nfe <= 0
          || (options->algorithm != NULL && !g_str_equal (options->algorithm, result->algorithm)))
        continue;
      g_ptr_array_add (results, result);
      n_targets += starts_target (results, results->len - 1);
      n_missed += !is_covered (result);
    }
  if (n_targets == 0)
    return NULL;

  figure = sb_figure_new (NULL);
  panel = sb_figure_add_panel (figure, NULL, NULL, NULL);
  effort = n_targets <= MAX_ROWS ? &panel->x : &panel->y;
  if (n_targets <= MAX_ROWS)
    fill_rows (panel, run, results, algorithms);
  else
    {
      fill_ranks (panel, run, results, algorithms);
      sb_plot_axis_set_label (&panel->x, _ ("Targets, in each algorithm’s order of effort"));
      panel->x.unit = SB_UNIT_COUNT;
      panel->x.low = 0;
    }
  sb_plot_axis_set_label (effort, _ ("Evaluations (NFE)"));
  effort->scale = SB_SCALE_LOG;
  effort->unit = SB_UNIT_COUNT;
  if (n_missed > 0)
    sb_panel_add_key (panel, _ ("Hollow: missed"),
                      (SbPen){ .ink = SB_INK_MUTED, .marker = SB_MARKER_CIRCLE, .hollow = TRUE });
  return figure;
}
