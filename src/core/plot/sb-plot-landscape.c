#include <glib/gi18n.h>
#include <math.h>

#include "plot/sb-number.h"
#include "plot/sb-plot-kinds.h"

#define SAMPLE_COUNT 80
#define MARGIN 0.08
#define MARGIN_SAMPLES 8

/* More trajectories than this hide the landscape. The best trial is shown besides. */
#define MAX_PATHS 5
#define MAX_TRIALS 30

/* A step this many times farther from the best than most is left out of the frame. */
#define OUTLIER 40

/* One algorithm's search, seen on the plane. */
typedef struct
{
  const SbResult *result;
  const SbHistory *history;
  int dimensions[2];
  int best;       /* step, or -1 */
  GArray *steps;  /* guint: those of the trials that are shown */
  guint n_trials; /* that are shown */
} Course;

typedef struct
{
  const SbFocus *focus;
  const SbCoord *point;
  GArray *courses;
  SbRange core[2]; /* the steps, but for outliers */
  SbRange shown[2];
  SbCoord origins[2]; /* what 0 stands for */
  SbWarp *warps[2];   /* NULL for an original axis */
  gboolean relative;  /* an axis counts from z₀ */
} Plane;

static int
trial_of (const Course *course, guint step)
{
  return g_array_index (course->history->steps->trials, int, step);
}

static SbCoord
coord_of (const Course *course, const SbPoints *points, guint index, int axis)
{
  return sb_history_point (course->history, points, index)[course->dimensions[axis]];
}

static void
choose_steps (Course *course)
{
  guint count = sb_points_count (course->history->steps), paths = 0;

  course->steps = g_array_new (FALSE, FALSE, sizeof (guint));
  for (guint first = 0, end; first < count; first = end)
    {
      for (end = first; end < count && trial_of (course, end) == trial_of (course, first);)
        end++;
      if ((paths >= MAX_PATHS || course->n_trials >= MAX_TRIALS)
          && trial_of (course, first) != trial_of (course, course->best))
        continue;
      course->n_trials++;
      paths += end - first > 1;
      for (guint i = first; i < end; i++)
        g_array_append_val (course->steps, i);
    }
}

static void
clear_course (gpointer course)
{
  g_array_unref (((Course *) course)->steps);
}

static const SbDimension *
get_dimension (const Plane *self, int axis)
{
  return sb_history_dimension (self->focus->result->history, self->focus->slices[axis].dimension);
}

/* Algorithms may see one input as different dimensions, so they are matched by name. */
static void
list_courses (Plane *self)
{
  g_autoptr (GPtrArray) results = sb_focus_list_results (self->focus, SB_PLOT_LANDSCAPE, NULL);

  self->courses = g_array_new (FALSE, FALSE, sizeof (Course));
  g_array_set_clear_func (self->courses, clear_course);
  for (guint i = 0; i < results->len; i++)
    {
      const SbResult *result = results->pdata[i];
      Course course = { result, result->history,
                        .best = sb_history_find_best_step (result->history) };
      gboolean matches = TRUE;

      for (int axis = 0; axis < 2; axis++)
        {
          const SbDimension *wanted = get_dimension (self, axis);
          int found = result == self->focus->result
                          ? self->focus->slices[axis].dimension
                          : sb_history_find_dimension (course.history, wanted->name);

          course.dimensions[axis] = found;
          matches &=
              found >= 0 && sb_history_dimension (course.history, found)->kind == wanted->kind;
        }
      if (!matches)
        continue;
      choose_steps (&course);
      g_array_append_val (self->courses, course);
    }
}

static gboolean
is_float (const Plane *self, int axis)
{
  return get_dimension (self, axis)->kind == SB_DIMENSION_FLOAT;
}

/* The search takes floats in their order, in which nearly all are tiny or huge. A map is more use
 * by their value, unless it spans only a few of them. */
static gboolean
goes_by_value (const Plane *self, int axis)
{
  SbRange shown = self->shown[axis];

  return is_float (self, axis) && sb_range_get_width (shown) > 1e9
         && fabs (sb_coord_to_ordered (shown.high) - sb_coord_to_ordered (shown.low)) < 1e290;
}

static double
measure_distance (const Plane *self, int axis, SbCoord a, SbCoord b)
{
  return fabs (is_float (self, axis) ? sb_coord_to_ordered (a) - sb_coord_to_ordered (b)
                                     : (double) (a - b));
}

static SbRange
find_core (const Plane *self, int axis)
{
  SbCoord center = self->point[self->focus->slices[axis].dimension];
  g_autoptr (GArray) coords = g_array_new (FALSE, FALSE, sizeof (SbCoord));
  g_autoptr (GArray) distances = g_array_new (FALSE, FALSE, sizeof (double));
  SbRange core = { center, center };
  double reach = 0;

  for (guint c = 0; c < self->courses->len; c++)
    {
      const Course *course = &g_array_index (self->courses, Course, c);

      for (guint i = 0; i < course->steps->len; i++)
        {
          SbCoord x = coord_of (course, course->history->steps,
                                g_array_index (course->steps, guint, i), axis);
          double distance = measure_distance (self, axis, x, center);

          g_array_append_val (coords, x);
          if (distance > 0 && isfinite (distance))
            g_array_append_val (distances, distance);
        }
    }
  g_array_sort (distances, sb_number_compare);
  if (distances->len > 0)
    reach = OUTLIER * fmax (g_array_index (distances, double, distances->len * 3 / 4), 10);
  for (guint i = 0; i < coords->len; i++)
    if (measure_distance (self, axis, g_array_index (coords, SbCoord, i), center) <= reach)
      core = sb_range_include (core, g_array_index (coords, SbCoord, i));
  return core;
}

static void
frame_axis (Plane *self, int axis)
{
  SbRange core = self->shown[axis] = self->core[axis] = find_core (self, axis);
  SbRange wanted = sb_range_widen (core, MARGIN, 6);

  if (goes_by_value (self, axis))
    {
      double margin = MARGIN * measure_distance (self, axis, core.low, core.high);

      wanted = (SbRange){ sb_coord_from_ordered (sb_coord_to_ordered (core.low) - margin),
                          sb_coord_from_ordered (sb_coord_to_ordered (core.high) + margin) };
    }
  self->shown[axis] = sb_focus_frame (self->focus, axis, core, wanted);
}

/* On a compressed axis the margin of the original one is either next to nothing, in a basin, or
 * dwarfs the steps. So it gets a margin of its own. */
static SbRange
frame_compressed (const Plane *self, int axis)
{
  const SbSlice *slice = &self->focus->slices[axis];
  g_autoptr (SbWarp) warp = sb_slice_dup_warp (slice, -1);
  SbRange core = self->core[axis];
  SbRange z = { sb_warp_forward (warp, core.low).whole, sb_warp_forward (warp, core.high).whole };

  if (slice->compression == 0)
    return self->shown[axis];
  z = sb_range_widen (z, MARGIN, 2);
  return sb_focus_frame (
      self->focus, axis, core,
      (SbRange){ sb_warp_inverse_real (warp, z.low, 0, slice->history->alpha),
                 sb_warp_inverse_real (warp, z.high, 0, slice->history->alpha) });
}

/* Adds to @coords, which cover the original axis, what only the compressed one shows. */
static void
add_compressed_margins (const Plane *self, int axis, GArray *coords)
{
  SbRange shown = self->shown[axis], frame = frame_compressed (self, axis);
  const SbRange margins[] = { { frame.low, shown.low - 1 }, { shown.high + 1, frame.high } };
  g_autoptr (GArray) none = g_array_new (FALSE, FALSE, sizeof (SbCoord));

  for (guint i = 0; i < G_N_ELEMENTS (margins); i++)
    if (margins[i].low <= margins[i].high)
      {
        g_autoptr (GArray) more = sb_slice_choose_coords (
            &self->focus->slices[axis], margins[i].low, margins[i].high, MARGIN_SAMPLES, none);

        g_array_insert_vals (coords, i == 0 ? 0 : coords->len, more->data, more->len);
      }
}

static void
append_even_values (GArray *coords, SbRange range)
{
  double low = sb_coord_to_ordered (range.low), high = sb_coord_to_ordered (range.high);

  for (int i = 1; i < SAMPLE_COUNT; i++)
    {
      SbCoord x = sb_coord_from_ordered (low + (high - low) * i / SAMPLE_COUNT);

      g_array_append_val (coords, x);
    }
}

static void
plane_init (Plane *self, const SbFocus *focus)
{
  const SbHistory *history = focus->result->history;
  int best = sb_history_find_best_step (history);

  *self = (Plane){ focus, best >= 0 ? sb_history_point (history, history->steps, best)
                                    : focus->slices[0].point };
  list_courses (self);
  frame_axis (self, 0);
  frame_axis (self, 1);
}

static void
plane_clear (Plane *self)
{
  g_array_unref (self->courses);
  g_clear_pointer (&self->warps[0], sb_warp_free);
  g_clear_pointer (&self->warps[1], sb_warp_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Plane, plane_clear)

SbSample *
sb_plot_landscape_request (const SbFocus *focus)
{
  g_auto (Plane) self = { 0 };
  SbSample *request;

  plane_init (&self, focus);
  request = sb_focus_new_request (focus, self.point);
  for (int axis = 0; axis < 2; axis++)
    {
      g_autoptr (GArray) extra = g_array_new (FALSE, FALSE, sizeof (SbCoord));
      GArray **coords = axis == 0 ? &request->xs : &request->ys;

      /* An even grid would miss a needle that a search has found. */
      for (guint c = 0; c < self.courses->len; c++)
        {
          const Course *course = &g_array_index (self.courses, Course, c);

          for (int d = -1; d <= 1 && course->best >= 0; d++)
            {
              SbCoord x = coord_of (course, course->history->steps, course->best, axis) + d;

              g_array_append_val (extra, x);
            }
        }
      if (goes_by_value (&self, axis))
        append_even_values (extra, self.shown[axis]);
      g_array_unref (*coords);
      *coords =
          sb_slice_choose_coords (&focus->slices[axis], self.shown[axis].low, self.shown[axis].high,
                                  SAMPLE_COUNT / (goes_by_value (&self, axis) ? 3 : 1), extra);
      add_compressed_margins (&self, axis, *coords);
    }
  return request;
}

static double
place (const Plane *self, int axis, SbCoord x)
{
  if (self->warps[axis] == NULL)
    return goes_by_value (self, axis) ? sb_coord_to_ordered (x)
                                      : (double) (x - self->origins[axis]);
  return sb_slice_compress (&self->focus->slices[axis], self->warps[axis], x, self->origins[axis]);
}

static SbPanel *
add_panel (Plane *self, SbFigure *figure, const char *title)
{
  SbPanel *panel = sb_figure_add_panel (figure, title, NULL, NULL);

  for (int i = 0; i < 2; i++)
    {
      SbPlotAxis *axis = i == 0 ? &panel->x : &panel->y;
      SbWarp *warp = self->warps[i];
      SbRange shown = self->shown[i];

      self->origins[i] = shown.low;
      if (warp == NULL && goes_by_value (self, i))
        sb_plot_axis_set_label (axis, get_dimension (self, i)->name);
      else if (warp == NULL)
        sb_plot_axis_set_dimension (axis, get_dimension (self, i), shown.low);
      else
        self->origins[i] = sb_plot_axis_set_compressed (
            axis, get_dimension (self, i),
            (SbRange){ sb_warp_forward (warp, shown.low).whole,
                       sb_warp_forward (warp, shown.high).whole },
            sb_warp_forward (warp, self->point[self->focus->slices[i].dimension]).whole);
      self->relative |= warp != NULL && self->origins[i] != axis->origin;
      axis->low = place (self, i, shown.low);
      axis->high = place (self, i, shown.high);
      axis->link = i + 1;
    }
  return panel;
}

static void
add_heat (const Plane *self, SbPanel *panel, const SbSample *sample)
{
  SbLayer *heat = sb_panel_add_layer (panel, SB_LAYER_HEAT, NULL, (SbPen){ 0 });
  g_autofree double *xs = g_new (double, sample->xs->len);

  heat->columns = sample->xs->len;
  for (guint i = 0; i < heat->columns; i++)
    xs[i] = place (self, 0, g_array_index (sample->xs, SbCoord, i));
  for (guint row = 0; row < sample->ys->len; row++)
    {
      double y = place (self, 1, g_array_index (sample->ys, SbCoord, row));

      for (guint i = 0; i < heat->columns; i++)
        sb_layer_add (heat, xs[i], y)->value =
            g_array_index (sample->fitness, double, row * heat->columns + i);
    }
}

static void
add_point (const Plane *self, SbLayer *layer, const Course *course, const SbPoints *points, guint i)
{
  SbDatum *datum = sb_layer_add (layer, place (self, 0, coord_of (course, points, i, 0)),
                                 place (self, 1, coord_of (course, points, i, 1)));

  datum->value = g_array_index (points->fitness, double, i);
  datum->note = sb_plot_dup_nfe_note (g_array_index (points->nfe, gint64, i));
}

static gboolean
is_shown (const Plane *self, const Course *course, const SbPoints *points, guint i)
{
  for (int axis = 0; axis < 2; axis++)
    if (coord_of (course, points, i, axis) < self->shown[axis].low
        || coord_of (course, points, i, axis) > self->shown[axis].high)
      return FALSE;
  return TRUE;
}

static void
add_dots (const Plane *self, SbPanel *panel, const Course *course, GArray *values)
{
  const SbPoints *sets[] = { course->history->probes, course->history->steps };
  SbLayer *dots = sb_panel_add_layer (panel, SB_LAYER_DOTS, _ ("Evaluated"), (SbPen){ 0 });

  for (guint set = 0; set < G_N_ELEMENTS (sets); set++)
    for (guint i = 0; i < sb_points_count (sets[set]); i++)
      if (isfinite (g_array_index (sets[set]->fitness, double, i))
          && is_shown (self, course, sets[set], i))
        {
          add_point (self, dots, course, sets[set], i);
          g_array_append_val (values, g_array_index (sets[set]->fitness, double, i));
        }
}

static void
add_course (const Plane *self, SbPanel *panel, const Course *course)
{
  const SbPoints *steps = course->history->steps;
  SbPen pen = { .ink = SB_INK_ON_HEAT, .weight = 0.7 };
  SbLayer *path = sb_panel_add_layer (panel, SB_LAYER_PATH, _ ("Trajectory"), pen);
  SbLayer *starts = sb_panel_add_layer (
      panel, SB_LAYER_MARKERS, _ ("Start"),
      (SbPen){ .ink = pen.ink, .marker = SB_MARKER_CIRCLE, .hollow = TRUE, .weight = 0.8 });

  for (guint i = 0; i < course->steps->len; i++)
    {
      guint step = g_array_index (course->steps, guint, i);

      if (step == 0 || trial_of (course, step) != trial_of (course, step - 1))
        {
          sb_layer_add (path, NAN, NAN);
          add_point (self, starts, course, steps, step);
        }
      add_point (self, path, course, steps, step);
    }
  if (course->best >= 0)
    add_point (self, sb_panel_add_best (panel, course->result), course, steps, course->best);
}

/* Says in the panel's heading if trials are left out, since a low window drops the figure's note.
 * Returns whether any are. */
static gboolean
remark_on_trials (SbPanel *panel, const Course *course)
{
  gint64 made = sb_result_count_trials (course->result);
  g_autofree char *total = sb_number_format_coord (made);

  if (course->n_trials >= made)
    return FALSE;
  panel->remark = g_strdup_printf (ngettext ("%u of %s trial", "%u of %s trials", made),
                                   course->n_trials, total);
  return TRUE;
}

static gboolean
leaves_frame (const Plane *self, const Course *course)
{
  for (guint i = 0; i < course->steps->len; i++)
    if (!is_shown (self, course, course->history->steps, g_array_index (course->steps, guint, i)))
      return TRUE;
  return FALSE;
}

static void
compress_axes (Plane *self, SbFigure *figure)
{
  const char *algorithm = sb_algorithm_label (self->focus->result->algorithm);

  for (int axis = 0; axis < 2; axis++)
    if (self->focus->slices[axis].compression > 0)
      {
        self->warps[axis] = sb_slice_dup_warp (&self->focus->slices[axis], -1);
        self->shown[axis] = frame_compressed (self, axis);
      }
  if (self->warps[0] != NULL || self->warps[1] != NULL)
    sb_figure_add_note (figure, _ ("Each axis has the warp of the slice that %s compressed most."),
                        algorithm);
  else
    sb_figure_add_note (figure, _ ("No basin was found along these axes, so they are unchanged."));
}

static gboolean
has_gaps (const SbSample *sample)
{
  for (guint i = 0; i < sample->fitness->len; i++)
    if (!isfinite (g_array_index (sample->fitness, double, i)))
      return TRUE;
  return FALSE;
}

SbFigure *
sb_plot_landscape (const SbFocus *focus, const SbPlotOptions *options)
{
  g_autofree char *title = sb_focus_dup_title (focus);
  g_autoptr (GArray) values = g_array_new (FALSE, FALSE, sizeof (double));
  g_autoptr (SbSample) request = NULL;
  g_auto (Plane) self = { 0 };
  SbFigure *figure = sb_figure_new (title);
  const SbSample *sample;
  gboolean partial = FALSE, cropped = FALSE;

  plane_init (&self, focus);
  request = sb_focus_new_request (focus, self.point);
  sample = sb_run_find_sample (focus->run, request, FALSE);
  if (options->compressed)
    compress_axes (&self, figure);
  for (guint i = 0; i < self.courses->len; i++)
    {
      const Course *course = &g_array_index (self.courses, Course, i);
      SbPanel *panel;

      if (options->algorithm != NULL
          && !g_str_equal (options->algorithm, course->result->algorithm))
        continue;
      panel = add_panel (&self, figure, sb_algorithm_label (course->result->algorithm));
      if (sample != NULL)
        add_heat (&self, panel, sample);
      else
        add_dots (&self, panel, course, values);
      add_course (&self, panel, course);
      partial |= remark_on_trials (panel, course);
      cropped |= leaves_frame (&self, course);
    }
  figure->aspect = 0.95;
  sb_plot_axis_set_label (&figure->color, sb_run_get_fitness_label (focus->run));
  sb_plot_axis_fit_values (&figure->color, sample != NULL ? sample->fitness : values);

  if (self.relative)
    sb_figure_add_note (figure, _ ("z₀ is w at its best point."));
  if (partial)
    sb_figure_add_note (figure, _ ("The first trials and the best one are shown."));
  if (cropped)
    sb_figure_add_note (figure, _ ("Some steps lie out of view."));
  if (sample == NULL)
    sb_figure_add_note (figure, _ ("Not sampled: these are points that the search evaluated."));
  else
    sb_focus_note_held (focus, figure, self.point);
  if (sample != NULL && has_gaps (sample))
    sb_figure_add_note (figure, _ ("Gray: out of range, or the call gave no fitness."));
  return figure;
}
