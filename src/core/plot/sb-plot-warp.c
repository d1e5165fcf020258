#include <glib/gi18n.h>
#include <math.h>

#include "plot/sb-number.h"
#include "plot/sb-plot-kinds.h"

#define SAMPLE_COUNT 1000
#define CURVE_POINTS 240

/* The basins that are shown take at least this share of the axis, or they could not be seen. */
#define LEAST_SHARE 0.04

typedef struct
{
  const SbSlice *slice;
  const SbHistory *history;
  SbWarp *warp;
  gint64 until; /* in a replay, the evaluations up to here have been made */
  SbRange core; /* the basins and the steps near them */
  SbRange shown;
  SbRange z;
  SbCoord z_origin; /* what 0 on the compressed axis stands for */
  SbFigure *figure;
  SbPanel *panels[2]; /* the original axis and the compressed one */
  GArray *values;     /* all the fitness that is drawn */
} Builder;

/* Grows from the longest basin to the nearest others, while the gaps do not dwarf them. */
static SbRange
frame_basins (const SbWarp *warp)
{
  guint n = sb_warp_get_n_basins (warp), first = 0, last;
  double filled;
  SbRange range;

  for (guint i = 1; i < n; i++)
    if (sb_warp_get_basin (warp, i).length > sb_warp_get_basin (warp, first).length)
      first = i;
  last = first;
  range.low = sb_warp_get_basin (warp, first).start;
  range.high = range.low + sb_warp_get_basin (warp, first).length;
  for (filled = sb_range_get_width (range); last - first + 1 < n;)
    {
      SbSpan left = sb_warp_get_basin (warp, first > 0 ? first - 1 : 0);
      SbSpan right = sb_warp_get_basin (warp, MIN (last + 1, n - 1));
      gboolean leftwards =
          last + 1 == n
          || (first > 0 && range.low - left.start - left.length < right.start - range.high);
      SbSpan next = leftwards ? left : right;
      SbRange wider =
          sb_range_include (sb_range_include (range, next.start), next.start + next.length);

      filled += (double) next.length;
      if (filled < LEAST_SHARE * sb_range_get_width (wider))
        break;
      range = wider;
      first -= leftwards;
      last += !leftwards;
    }
  return range;
}

static GArray *
list_steps (const SbSlice *slice)
{
  const SbHistory *history = slice->history;
  GArray *xs = g_array_new (FALSE, FALSE, sizeof (SbCoord));

  for (guint i = 0; i < sb_points_count (history->steps); i++)
    if (sb_slice_contains (slice, sb_history_point (history, history->steps, i)))
      g_array_append_val (xs, sb_history_point (history, history->steps, i)[slice->dimension]);
  return xs;
}

static void
frame (Builder *self, const SbFocus *focus)
{
  g_autoptr (SbWarp) warp = sb_slice_dup_warp (self->slice, -1);
  g_autoptr (GArray) steps = list_steps (self->slice);
  SbCoord here = self->slice->point[self->slice->dimension];
  gboolean compressed = sb_warp_get_n_basins (warp) > 0;
  SbRange reach;

  self->core = compressed ? frame_basins (warp) : (SbRange){ here, here };
  reach = sb_range_widen (self->core, 1.5, 40);
  for (guint i = 0; i < steps->len; i++)
    {
      SbCoord x = g_array_index (steps, SbCoord, i);

      if (!compressed || (x >= reach.low && x <= reach.high))
        self->core = sb_range_include (self->core, x);
    }
  self->shown =
      sb_focus_frame (focus, 0, self->core, sb_range_widen (self->core, 0.1, compressed ? 4 : 12));
}

SbSample *
sb_plot_warp_request (const SbFocus *focus)
{
  Builder self = { &focus->slices[0], focus->result->history };
  SbSample *request = sb_focus_new_request (focus, self.slice->point);
  g_autoptr (GArray) steps = list_steps (self.slice);

  frame (&self, focus);
  g_array_unref (request->xs);
  request->xs =
      sb_slice_choose_coords (self.slice, self.shown.low, self.shown.high, SAMPLE_COUNT, steps);
  return request;
}

/* Where @x lies on the original axis, or with @compressed on the other. */
static double
place (const Builder *self, gboolean compressed, SbCoord x)
{
  SbCoord origin = compressed ? self->z_origin : self->shown.low;

  return compressed ? sb_slice_compress (self->slice, self->warp, x, origin)
                    : (double) (x - origin);
}

static gboolean
is_shown (const Builder *self, SbCoord x)
{
  return x >= self->shown.low && x <= self->shown.high;
}

/* The compressed panel closes in on the core, so that a basin, one unit wide, can be seen. */
static void
frame_compressed (Builder *self)
{
  SbRange whole = { sb_warp_forward (self->warp, self->shown.low).whole,
                    sb_warp_forward (self->warp, self->shown.high).whole };
  SbRange z = { sb_warp_forward (self->warp, self->core.low).whole,
                sb_warp_forward (self->warp, self->core.high).whole };

  z = sb_warp_get_n_basins (self->warp) > 0 ? sb_range_widen (z, 0.1, 4) : whole;
  self->z.low = MAX (z.low, whole.low);
  self->z.high = MAX (MIN (z.high, whole.high), self->z.low + 1);
}

static void
set_axis (Builder *self, SbPlotAxis *axis, gboolean compressed)
{
  const SbDimension *dimension = sb_history_dimension (self->history, self->slice->dimension);
  SbRange range = compressed ? self->z : self->shown;
  SbCoord origin = range.low;

  if (compressed && self->slice->compression > 0)
    origin = sb_plot_axis_set_compressed (axis, dimension, range,
                                          sb_warp_forward (self->warp, self->core.low).whole);
  else
    sb_plot_axis_set_dimension (axis, dimension, origin);
  if (compressed)
    self->z_origin = origin;
  axis->low = (double) (range.low - origin);
  axis->high = (double) (range.high - origin);
}

static void
add_panels (Builder *self, const SbRun *run)
{
  frame_compressed (self);
  for (int compressed = 0; compressed < 2; compressed++)
    {
      SbPanel *panel =
          sb_figure_add_panel (self->figure, NULL, NULL, sb_run_get_fitness_label (run));

      set_axis (self, &panel->x, compressed);
      panel->x.title = g_strdup_printf (
          compressed ? _ ("Compressed axis: %s") : _ ("Original axis: %s"), panel->x.label);

      panel->x.opposite = !compressed;
      panel->y.link = 1;
      panel->y.margin = 0.09;
      self->panels[compressed] = panel;
    }
}

static void
add_basins (Builder *self, SbPanel *panel, gboolean compressed)
{
  SbLayer *spans =
      sb_panel_add_layer (panel, SB_LAYER_SPANS, _ ("Basin"), (SbPen){ .ink = SB_INK_BASIN });

  for (guint i = 0; i < sb_warp_get_n_basins (self->warp); i++)
    {
      SbSpan basin = sb_warp_get_basin (self->warp, i);
      SbCoord end = basin.start + basin.length;
      g_autofree char *length = sb_number_format_coord (basin.length);
      SbJoin join = { place (self, FALSE, basin.start), place (self, FALSE, end),
                      place (self, TRUE, basin.start), place (self, TRUE, end) };

      if (end <= self->shown.low || basin.start >= self->shown.high)
        continue;
      sb_layer_add_range (spans, NAN, compressed ? join.to_low : join.from_low,
                          compressed ? join.to_high : join.from_high)
          ->note = g_strdup_printf (_ ("Length %s"), length);
      if (compressed)
        g_array_append_val (self->figure->joins, join);
    }
}

static void
add_to_both (Builder *self, SbLayer *layers[2], SbCoord x, double fitness, gint64 nfe)
{
  for (int compressed = 0; compressed < 2; compressed++)
    sb_layer_add (layers[compressed], place (self, compressed, x),
                  isfinite (fitness) ? fitness : NAN)
        ->note = nfe >= 0 ? sb_plot_dup_nfe_note (nfe) : NULL;
}

static void
add_layers (Builder *self, SbLayer *layers[2], SbLayerKind kind, const char *name, SbPen pen)
{
  for (int i = 0; i < 2; i++)
    layers[i] = sb_panel_add_layer (self->panels[i], kind, name, pen);
}

static void
add_sample (Builder *self, const SbSample *sample)
{
  SbLayer *layers[2];

  add_layers (self, layers, SB_LAYER_LINE, self->panels[0]->y.label,
              (SbPen){ .ink = SB_INK_TEXT, .weight = 0.7 });
  for (guint i = 0; i < sample->xs->len; i++)
    if (is_shown (self, g_array_index (sample->xs, SbCoord, i)))
      {
        add_to_both (self, layers, g_array_index (sample->xs, SbCoord, i),
                     g_array_index (sample->fitness, double, i), -1);
        g_array_append_val (self->values, g_array_index (sample->fitness, double, i));
      }
}

/* Adds the points that lie on the slice. Returns the lowest, or -1. */
static int
add_points (Builder *self, const SbPoints *points, const char *name, SbPen pen)
{
  double lowest = INFINITY;
  SbLayer *layers[2];
  int best = -1;

  add_layers (self, layers, SB_LAYER_MARKERS, name, pen);
  for (guint i = 0; i < sb_points_count (points); i++)
    {
      const SbCoord *point = sb_history_point (self->history, points, i);
      double fitness = g_array_index (points->fitness, double, i);
      gint64 nfe = g_array_index (points->nfe, gint64, i);

      if (!sb_slice_contains (self->slice, point) || !isfinite (fitness)
          || !is_shown (self, point[self->slice->dimension]))
        continue;
      g_array_append_val (self->values, fitness);
      if (nfe > self->until)
        continue;
      add_to_both (self, layers, point[self->slice->dimension], fitness, nfe);
      best = fitness <= lowest ? (int) i : best;
      lowest = fmin (lowest, fitness);
    }
  return best;
}

static void
add_steps (Builder *self, const SbResult *result)
{
  const SbPoints *steps = self->history->steps;
  int best =
      add_points (self, steps, _ ("Step"),
                  (SbPen){ .ink = SB_INK_SERIES + 1, .marker = SB_MARKER_CIRCLE, .weight = 0.85 });

  if (best >= 0
      && g_array_index (steps->fitness, double, best)
             == g_array_index (steps->fitness, double, sb_history_find_best_step (self->history)))
    add_to_both (self,
                 (SbLayer *[]){ sb_panel_add_best (self->panels[0], result),
                                sb_panel_add_best (self->panels[1], result) },
                 sb_history_point (self->history, steps, best)[self->slice->dimension],
                 g_array_index (steps->fitness, double, best),
                 g_array_index (steps->nfe, gint64, best));
}

static void
add_curve (Builder *self)
{
  SbPanel *panel = sb_figure_add_panel (self->figure, NULL, NULL, NULL);
  g_autoptr (GArray) none = g_array_new (FALSE, FALSE, sizeof (SbCoord));
  SbCoord low = sb_warp_inverse_real (self->warp, self->z.low, 0, self->history->alpha);
  SbCoord high = sb_warp_inverse_real (self->warp, self->z.high, 0, self->history->alpha);
  g_autoptr (GArray) xs = sb_slice_choose_coords (self->slice, low, high, CURVE_POINTS, none);
  SbLayer *line;

  set_axis (self, &panel->x, FALSE);
  set_axis (self, &panel->y, TRUE);
  panel->x.link = self->panels[0]->x.link = 2;
  add_basins (self, panel, FALSE);
  line = sb_panel_add_layer (panel, SB_LAYER_LINE, panel->y.label, (SbPen){ .ink = SB_INK_SERIES });
  line->unlisted = TRUE;
  for (guint i = 0; i < xs->len; i++)
    sb_layer_add (line, place (self, FALSE, g_array_index (xs, SbCoord, i)),
                  place (self, TRUE, g_array_index (xs, SbCoord, i)));
}

static void
note_hidden_steps (Builder *self, const SbResult *result)
{
  gint64 made = sb_result_count_trials (result);
  guint recorded = sb_history_count_trials (self->history);
  g_autofree char *total = sb_number_format_coord (made);
  g_autoptr (GArray) xs = list_steps (self->slice);
  guint hidden = sb_points_count (self->history->steps);

  for (guint i = 0; i < xs->len; i++)
    hidden -= is_shown (self, g_array_index (xs, SbCoord, i));
  if (hidden > 0)
    sb_figure_add_note (self->figure, _ ("The search also took steps elsewhere."));
  if (recorded < made)
    sb_figure_add_note (self->figure,
                        ngettext ("The run records %u of its %s trial.",
                                  "The run records %u of its %s trials.", made),
                        recorded, total);
}

static void
note_compression (Builder *self, const char *algorithm, guint replayed, guint found)
{
  guint n = sb_warp_get_n_basins (self->warp);
  g_autofree char *total = NULL;
  SbCoord sum = 0;

  for (guint i = 0; i < n; i++)
    sum += sb_warp_get_basin (self->warp, i).length;
  total = sum < 1000000000000 ? sb_number_format_coord (sum) : sb_number_format ((double) sum, 3);
  if (found == 0)
    sb_figure_add_note (self->figure, _ ("%s found no basin here, so both axes are the same."),
                        algorithm);
  else if (replayed < found)
    sb_figure_add_note (
        self->figure,
        ngettext ("%s after %u of %u compression.", "%s after %u of %u compressions.", found),
        algorithm, replayed, found);
  else
    sb_figure_add_note (self->figure,
                        ngettext ("%s compressed %s values into %u unit.",
                                  "%s compressed %s values into %u units.", n),
                        algorithm, total, n);
  if (n > self->figure->joins->len)
    sb_figure_add_note (self->figure,
                        ngettext ("%u basin lies out of view.", "%u basins lie out of view.",
                                  n - self->figure->joins->len),
                        n - self->figure->joins->len);
}

SbFigure *
sb_plot_warp (const SbFocus *focus, const SbPlotOptions *options)
{
  const SbSlice *slice = &focus->slices[0];
  g_autoptr (GPtrArray) basins = sb_slice_list_basins (slice);
  guint replayed = MIN ((guint) options->replay, basins->len);
  g_autoptr (SbWarp) warp = sb_slice_dup_warp (slice, (int) replayed);
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));
  g_autoptr (SbSample) request = sb_focus_new_request (focus, slice->point);
  const SbSample *sample = sb_run_find_sample (focus->run, request, FALSE);
  g_autofree char *title = sb_focus_dup_title (focus);
  Builder self = {
    slice, slice->history, warp, G_MAXINT64, .figure = sb_figure_new (title), .values = values
  };

  if (replayed < basins->len)
    self.until = ((SbBasin *) basins->pdata[replayed])->nfe;
  self.figure->arrangement = SB_ARRANGE_ASIDE;
  self.figure->aspect = 0.25;
  frame (&self, focus);
  add_panels (&self, focus->run);
  for (int compressed = 0; compressed < 2; compressed++)
    add_basins (&self, self.panels[compressed], compressed);
  if (sample != NULL)
    add_sample (&self, sample);
  else
    add_points (&self, self.history->probes, _ ("Probe"),
                (SbPen){ .ink = SB_INK_MUTED, .marker = SB_MARKER_SQUARE, .weight = 0.4 });
  add_steps (&self, focus->result);
  add_curve (&self);
  for (int i = 0; i < 2; i++)
    sb_plot_axis_fit_values (&self.panels[i]->y, values);

  note_compression (&self, sb_algorithm_label (focus->result->algorithm), replayed, basins->len);
  if (self.z_origin != self.panels[1]->x.origin)
    sb_figure_add_note (self.figure, _ ("z₀ is w at the first basin or step in view."));
  sb_focus_note_held (focus, self.figure, slice->point);
  note_hidden_steps (&self, focus->result);
  if (sample == NULL)
    sb_figure_add_note (self.figure,
                        _ ("Not sampled: these are points that the search evaluated."));
  return self.figure;
}
