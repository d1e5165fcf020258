#include "plot/sb-focus.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "model/sb-error.h"

/* Rows are examined in the order of a cheap bound on their compression, and at most this many. */
#define MAX_EXAMINED 24
#define MAX_HELD 3

/* Whether a row has what this kind of plot needs. */
static gboolean
suits (const SbResult *result, SbPlotKind kind)
{
  const SbHistory *history = result->history;

  if (history == NULL)
    return FALSE;
  if (kind == SB_PLOT_CONVERGENCE)
    return history->best_nfe->len > 0;
  return history->dimensions->len >= (kind == SB_PLOT_LANDSCAPE ? 2 : 1)
         && (sb_points_count (history->steps) > 0 || history->basins->len > 0);
}

static int
count_params (SbPlotKind kind)
{
  return kind == SB_PLOT_LANDSCAPE ? 2 : kind == SB_PLOT_WARP ? 1 : 0;
}

static const char *
find_missing_param (const SbResult *result, const SbPlotOptions *options)
{
  for (int i = 0; i < count_params (options->kind); i++)
    if (options->params[i] != NULL
        && sb_history_find_dimension (result->history, options->params[i]) < 0)
      return options->params[i];
  return NULL;
}

typedef struct
{
  const SbResult *result;
  double bound;
} Candidate;

static int
compare_candidates (gconstpointer first, gconstpointer second)
{
  const Candidate *a = first, *b = second;

  if (a->bound != b->bound)
    return a->bound > b->bound ? -1 : 1;
  if (a->result->nfe != b->result->nfe)
    return a->result->nfe > b->result->nfe ? -1 : 1;
  if (a->result->module != b->result->module)
    return a->result->module - b->result->module;
  if (a->result->target != b->result->target)
    return a->result->target - b->result->target;
  return strcmp (a->result->algorithm, b->result->algorithm);
}

static Candidate
make_candidate (const SbResult *result)
{
  Candidate candidate = { result };

  for (guint i = 0; i < result->history->basins->len; i++)
    candidate.bound += (double) (((SbBasin *) result->history->basins->pdata[i])->length - 1);
  return candidate;
}

static gboolean
is_wanted (const SbResult *result, const SbPlotOptions *options, const char *algorithm)
{
  return (options->module < 0
          || (result->module == options->module && result->target == options->target))
         && (algorithm == NULL || g_str_equal (result->algorithm, algorithm));
}

static void
explain_missing_param (const SbResult *result, const char *name, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();

  for (int i = 0; i < (int) result->history->dimensions->len; i++)
    g_ptr_array_add (names, sb_history_dimension (result->history, i)->name);
  g_ptr_array_add (names, NULL);
  sb_error_unknown_name (error, SB_ERROR_USAGE, _ ("parameter"), name,
                         (const char *const *) names->pdata);
}

static void
explain_lack (const SbRun *run, const SbPlotOptions *options, GError **error)
{
  gboolean any = options->module < 0, searched = FALSE;
  const char *message;

  for (guint i = 0; i < run->results->len; i++)
    {
      const SbResult *result = run->results->pdata[i];

      if (!is_wanted (result, options, options->algorithm))
        continue;
      searched = TRUE;
      if (suits (result, options->kind))
        {
          explain_missing_param (result, find_missing_param (result, options), error);
          return;
        }
    }
  if (!searched)
    message = any ? _ ("Nothing has been searched yet") : _ ("This target has not been searched");
  else if (options->kind == SB_PLOT_LANDSCAPE)
    message = any ? _ ("A landscape needs a search over two or more numbers, and this run has none")
                  : _ ("A landscape needs a search over two or more numbers, and this target has "
                       "none");
  else
    message = any ? _ ("No search in this run recorded its course")
                  : _ ("No search of this target recorded its course");
  g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE, message);
}

static int
get_param (const SbHistory *history, const char *name)
{
  return name != NULL ? sb_history_find_dimension (history, name) : -1;
}

/* The best slice along any dimension but @taken. */
static SbSlice
find_other_slice (const SbHistory *history, int taken)
{
  SbSlice best = sb_slice_find (history, taken == 0 ? 1 : 0);

  for (int d = best.dimension + 1; d < (int) MIN (history->dimensions->len, 12); d++)
    if (d != taken)
      {
        SbSlice slice = sb_slice_find (history, d);

        if (sb_slice_is_better (&slice, &best))
          best = slice;
      }
  return best;
}

static void
complete_plane (SbFocus *self, const SbPlotOptions *options)
{
  const SbHistory *history = self->result->history;
  int x = get_param (history, options->params[0]), y = get_param (history, options->params[1]);
  SbSlice first = self->slices[0];

  if (y < 0)
    self->slices[1] = find_other_slice (history, first.dimension);
  else
    self->slices[1] = sb_slice_find (history, y);
  if (first.dimension == y)
    self->slices[0] = find_other_slice (history, y);
  else if (x < 0 && y < 0 && self->slices[1].dimension < first.dimension)
    {
      self->slices[0] = self->slices[1];
      self->slices[1] = first;
    }
}

static void
choose_among (SbFocus *self, GArray *candidates, const SbPlotOptions *options)
{
  g_array_sort (candidates, compare_candidates);
  for (guint i = 0; i < MIN (candidates->len, MAX_EXAMINED); i++)
    {
      const Candidate *candidate = &g_array_index (candidates, Candidate, i);
      const SbHistory *history = candidate->result->history;
      SbSlice slice = { history };

      if (i > 0 && self->slices[0].varied && self->slices[0].compression >= candidate->bound)
        break;
      if (suits (candidate->result, SB_PLOT_WARP))
        slice = sb_slice_find (history, get_param (history, options->params[0]));
      if (i == 0 || sb_slice_is_better (&slice, &self->slices[0]))
        {
          self->result = candidate->result;
          self->slices[0] = slice;
        }
    }
}

static gboolean
choose_result (SbFocus *self, const SbPlotOptions *options)
{
  g_autoptr (GArray) candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));

  for (guint i = 0; i < self->run->results->len; i++)
    {
      const SbResult *result = self->run->results->pdata[i];

      if (is_wanted (result, options, options->algorithm) && suits (result, options->kind)
          && find_missing_param (result, options) == NULL)
        {
          Candidate candidate = make_candidate (result);

          g_array_append_val (candidates, candidate);
        }
    }
  choose_among (self, candidates, options);
  return candidates->len > 0;
}

gboolean
sb_focus_choose (SbFocus *self, const SbRun *run, const SbPlotOptions *options, GError **error)
{
  *self = (SbFocus){ run };
  if (options->kind == SB_PLOT_LANDSCAPE && options->params[0] != NULL
      && g_strcmp0 (options->params[0], options->params[1]) == 0)
    {
      g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE,
                           _ ("A landscape needs two different parameters"));
      return FALSE;
    }
  if (!choose_result (self, options))
    {
      explain_lack (run, options, error);
      return FALSE;
    }
  if (options->kind == SB_PLOT_LANDSCAPE)
    complete_plane (self, options);
  return TRUE;
}

GPtrArray *
sb_focus_list_results (const SbFocus *self, SbPlotKind kind, const char *algorithm)
{
  g_autoptr (GPtrArray) algorithms = sb_run_list_algorithms (self->run);
  GPtrArray *results = g_ptr_array_new ();

  for (guint i = 0; i < algorithms->len; i++)
    {
      SbResult *result = sb_run_get_result (self->run, self->result->module, self->result->target,
                                            algorithms->pdata[i]);

      if (result != NULL && suits (result, kind)
          && (algorithm == NULL || g_str_equal (algorithm, result->algorithm)))
        g_ptr_array_add (results, result);
    }
  return results;
}

char *
sb_focus_dup_title (const SbFocus *self)
{
  const SbModule *module = sb_run_module (self->run, self->result->module);
  int target = self->result->target;
  const SbBranch *branch = sb_module_target_branch (module, target);
  const char *function = sb_module_target_function (module, target)->name;
  const char *outcome = sb_outcome_names[sb_module_target (module, target)->outcome];
  g_autofree char *condition = NULL;
  const char *ellipsis;

  if (self->run->settings->minimize != NULL)
    return g_strdup_printf (_ ("Minimizing %s"), function);
  if (branch->kind == SB_BRANCH_ENTRY || branch->condition == NULL)
    return g_strdup_printf (_ ("%s, line %d"), function, branch->line);
  condition =
      g_utf8_substring (branch->condition, 0, MIN (g_utf8_strlen (branch->condition, -1), 60));
  g_strdelimit (condition, "\n", ' ');
  ellipsis = strlen (condition) < strlen (branch->condition) ? "…" : "";
  if (branch->kind == SB_BRANCH_FOR || branch->kind == SB_BRANCH_CASE
      || branch->kind == SB_BRANCH_EXCEPT)
    /* Translators: a function, a line, a keyword such as “for”, what follows it, and an outcome. */
    return g_strdup_printf (_ ("%s, line %d: %s %s%s (%s)"), function, branch->line,
                            sb_branch_kind_names[branch->kind], condition, ellipsis, outcome);
  /* Translators: a function, a line, a condition and its outcome, such as True. */
  return g_strdup_printf (_ ("%s, line %d: %s%s is %s"), function, branch->line, condition,
                          ellipsis, outcome);
}

static gboolean
shows_dimension (const SbFocus *self, int dimension)
{
  return dimension == self->slices[0].dimension
         || (self->slices[1].history != NULL && dimension == self->slices[1].dimension);
}

void
sb_focus_note_held (const SbFocus *self, SbFigure *figure, const SbCoord *point)
{
  const SbHistory *history = self->result->history;
  g_autoptr (GString) list = g_string_new (NULL);
  int held = 0;

  for (int i = 0; i < (int) history->dimensions->len; i++)
    if (!shows_dimension (self, i) && held++ < MAX_HELD)
      {
        g_autofree char *value = NULL;
        SbPlotAxis axis;

        sb_plot_axis_init (&axis, NULL);
        sb_plot_axis_set_dimension (&axis, sb_history_dimension (history, i), point[i]);
        value = sb_plot_axis_format (&axis, 0, FALSE);
        sb_plot_axis_clear (&axis);

        g_string_append_printf (list, "%s%s\u00a0=\u00a0%s", held > 1 ? ", " : "",
                                sb_history_dimension (history, i)->name, value);
      }
  if (held > MAX_HELD)
    /* Translators: a list such as “a = 1, b = 2”, and the number of further values. */
    sb_figure_add_note (
        figure, ngettext ("Held at %s and %d more.", "Held at %s and %d more.", held - MAX_HELD),
        list->str, held - MAX_HELD);
  else if (held > 0)
    /* Translators: a list such as “a = 1, b = 2”. */
    sb_figure_add_note (figure, _ ("Held at %s."), list->str);
}

SbSample *
sb_focus_new_request (const SbFocus *self, const SbCoord *point)
{
  SbSample *request = sb_sample_new ();

  request->module = self->result->module;
  request->target = self->result->target;
  sb_set_text (&request->algorithm, self->result->algorithm);
  g_array_append_vals (request->point, point, self->result->history->dimensions->len);
  for (int i = 0; i < 2 && self->slices[i].history != NULL; i++)
    {
      g_array_append_val (request->dimensions, self->slices[i].dimension);
      /* The grid replaces these; with one value for them, equal planes have equal points. */
      g_array_index (request->point, SbCoord, self->slices[i].dimension) = 0;
    }
  return request;
}

static gboolean
are_equal (GArray *a, GArray *b)
{
  return a->len == b->len
         && (a->len == 0
             || memcmp (a->data, b->data, (gsize) a->len * g_array_get_element_size (a)) == 0);
}

const SbSample *
sb_run_find_sample (const SbRun *run, const SbSample *request, gboolean exact)
{
  for (guint i = run->samples->len; i-- > 0;)
    {
      const SbSample *sample = run->samples->pdata[i];

      if (sample->module == request->module && sample->target == request->target
          && g_strcmp0 (sample->algorithm, request->algorithm) == 0
          && are_equal (sample->dimensions, request->dimensions)
          && are_equal (sample->point, request->point)
          && (!exact
              || (are_equal (sample->xs, request->xs) && are_equal (sample->ys, request->ys))))
        return sample;
    }
  return NULL;
}

const char *
sb_run_get_fitness_label (const SbRun *run)
{
  return run->settings->minimize != NULL ? _ ("Return value") : _ ("Fitness");
}

void
sb_plot_axis_set_dimension (SbPlotAxis *axis, const SbDimension *dimension, SbCoord origin)
{
  const char *format = "%s";

  axis->origin = origin;
  axis->unit = SB_UNIT_INTEGER;
  if (dimension->kind == SB_DIMENSION_FLOAT)
    {
      axis->unit = SB_UNIT_ORDERED;
      format = _ ("%s (float)");
    }
  else if (dimension->kind == SB_DIMENSION_CHARACTER)
    {
      axis->unit = SB_UNIT_CHARACTER;
      format = _ ("%s (character)");
    }
  else if (dimension->kind == SB_DIMENSION_CHOICE)
    format = _ ("%s (choice)");
  else if (dimension->kind == SB_DIMENSION_LENGTH && !g_str_has_prefix (dimension->name, "len("))
    format = _ ("%s (length)");
  g_free (axis->label);
  axis->label = g_strdup_printf (format, dimension->name);
}

SbCoord
sb_plot_axis_set_compressed (SbPlotAxis *axis,
                             const SbDimension *dimension,
                             SbRange z,
                             SbCoord zero)
{
  gboolean relative = dimension->kind == SB_DIMENSION_FLOAT
                      || fabs ((double) z.high) >= fmax (1e5, 50 * sb_range_get_width (z));

  g_free (axis->label);
  axis->label = g_strdup_printf (relative ? "z = w(%s) − z₀" : "z = w(%s)", dimension->name);
  /* Within a basin or two, the ticks fall between the integers. */
  axis->unit = z.high - z.low < 4 ? SB_UNIT_NUMBER : SB_UNIT_INTEGER;
  axis->origin = relative || axis->unit == SB_UNIT_NUMBER ? 0 : z.low;
  return relative ? zero : axis->origin;
}

/* The values that the search itself could try. */
static SbRange
get_bounds (const SbFocus *self, const SbDimension *dimension)
{
  const SbModule *module = sb_run_module (self->run, self->result->module);
  SbRange bounds = { -SB_COORD_MAX, SB_COORD_MAX };

  if (dimension->kind == SB_DIMENSION_INT)
    sb_settings_get_range (self->run->settings,
                           sb_module_target_function (module, self->result->target)->name,
                           dimension->name, &bounds.low, &bounds.high);
  else if (dimension->kind == SB_DIMENSION_FLOAT)
    bounds = (SbRange){ sb_coord_from_ordered (-INFINITY), sb_coord_from_ordered (INFINITY) };
  else if (dimension->kind == SB_DIMENSION_CHARACTER)
    bounds = (SbRange){ 0, 0x10ffff };
  else
    bounds = (SbRange){ 0, dimension->high };
  return bounds;
}

SbRange
sb_focus_frame (const SbFocus *self, int axis, SbRange core, SbRange wanted)
{
  const SbDimension *dimension =
      sb_history_dimension (self->result->history, self->slices[axis].dimension);
  SbRange bounds = get_bounds (self, dimension);

  if (core.low == core.high && core.low >= dimension->low && core.high <= dimension->high
      && dimension->high - dimension->low > wanted.high - wanted.low)
    wanted = (SbRange){ dimension->low, dimension->high };
  wanted.low = MIN (MAX (wanted.low, bounds.low), core.low);
  wanted.high = MAX (MAX (MIN (wanted.high, bounds.high), core.high), wanted.low + 1);
  return wanted;
}
