#include "model/sb-result.h"

#include <math.h>

#include "model/sb-check.h"

static const char *const dimension_kind_names[] = { "int",       "float",  "length",
                                                    "character", "choice", NULL };
const char *const sb_status_names[] = { "covered", "not_reached", "finding_only",
                                        "stopped", "unsupported", "searching",
                                        NULL };
const char *const sb_finding_kind_names[] = { "hang", "recursion", "memory",    "crash",
                                              "exit", "forbidden", "exception", NULL };

SB_DEFINE_RECORD (SbDimension,
                  sb_dimension,
                  SB_FIELD (SbDimension, name, TEXT),
                  SB_FIELD (SbDimension, kind, ENUM, .detail = dimension_kind_names),
                  SB_FIELD (SbDimension, low, COORD),
                  SB_FIELD (SbDimension, high, COORD))

SB_DEFINE_RECORD (SbBasin,
                  sb_basin,
                  SB_FIELD (SbBasin, dimension, INT),
                  SB_FIELD (SbBasin, start, COORD),
                  SB_FIELD (SbBasin, length, COORD),
                  SB_FIELD (SbBasin, nfe, INT64),
                  SB_FIELD (SbBasin, point, COORDS))

SB_DEFINE_RECORD (SbPoints,
                  sb_points,
                  SB_FIELD (SbPoints, coords, COORDS),
                  SB_FIELD (SbPoints, fitness, DOUBLES),
                  SB_FIELD (SbPoints, nfe, INT64S),
                  SB_FIELD (SbPoints, trials, INTS))

SB_DEFINE_RECORD (SbHistory,
                  sb_history,
                  SB_FIELD (SbHistory, dimensions, RECORDS, .detail = &sb_dimension_schema),
                  SB_FIELD (SbHistory, anchor, VALUE),
                  SB_FIELD (SbHistory, alpha, DOUBLE, .initial = 5),
                  SB_FIELD (SbHistory, best_nfe, INT64S),
                  SB_FIELD (SbHistory, best_fitness, DOUBLES),
                  SB_FIELD (SbHistory, restarts, INT64S),
                  SB_FIELD (SbHistory, basins, RECORDS, .detail = &sb_basin_schema),
                  SB_FIELD (SbHistory, steps, RECORD, .detail = &sb_points_schema),
                  SB_FIELD (SbHistory, probes, RECORD, .detail = &sb_points_schema))

SB_DEFINE_RECORD (
    SbResult,
    sb_result,
    SB_FIELD (SbResult, module, INT),
    SB_FIELD (SbResult, target, INT),
    SB_FIELD (SbResult, algorithm, TEXT),
    SB_FIELD (SbResult, seed, INT64),
    SB_FIELD (SbResult, status, ENUM, .detail = sb_status_names, .initial = SB_STATUS_NOT_REACHED),
    SB_FIELD (SbResult, convergence_speed, INT64),
    SB_FIELD (SbResult, nfe, INT64),
    SB_FIELD (SbResult, best_fitness, DOUBLE, .initial = NAN),
    SB_FIELD (SbResult, best_solution, STRING),
    SB_FIELD (SbResult, num_trials, INT64),
    SB_FIELD (SbResult, total_time, DOUBLE),
    SB_FIELD (SbResult, time_to_solution, DOUBLE, .initial = NAN),
    SB_FIELD (SbResult, generations, INT64, .initial = -1),
    SB_FIELD (SbResult, call, STRING),
    SB_FIELD (SbResult, by_user, BOOLEAN),
    SB_REASON_FIELD (SbResult, reason, "message"),
    SB_FIELD (SbResult, remoteness, DOUBLE, .transient = TRUE),
    SB_FIELD (SbResult, history, RECORD, .detail = &sb_history_schema))

SB_DEFINE_RECORD (SbFinding,
                  sb_finding,
                  SB_FIELD (SbFinding, module, INT),
                  SB_FIELD (SbFinding, kind, ENUM, .detail = sb_finding_kind_names),
                  SB_FIELD (SbFinding, function, INT, .initial = -1),
                  SB_FIELD (SbFinding, line, INT),
                  SB_REASON_FIELD (SbFinding, reason, "message"),
                  SB_FIELD (SbFinding, call, TEXT))

SB_DEFINE_RECORD (SbCase,
                  sb_case,
                  SB_FIELD (SbCase, module, INT),
                  SB_FIELD (SbCase, function, INT, .initial = -1),
                  SB_FIELD (SbCase, call, TEXT),
                  SB_FIELD (SbCase, by_user, BOOLEAN))

SB_DEFINE_RECORD (SbSample,
                  sb_sample,
                  SB_FIELD (SbSample, module, INT),
                  SB_FIELD (SbSample, target, INT),
                  SB_FIELD (SbSample, algorithm, TEXT),
                  SB_FIELD (SbSample, dimensions, INTS),
                  SB_FIELD (SbSample, point, COORDS),
                  SB_FIELD (SbSample, xs, COORDS),
                  SB_FIELD (SbSample, ys, COORDS),
                  SB_FIELD (SbSample, fitness, DOUBLES))

SbResult *
sb_result_new_for (int module, int target, const char *algorithm, gint64 seed)
{
  SbResult *self = sb_result_new ();

  self->module = module;
  self->target = target;
  self->seed = seed;
  sb_set_text (&self->algorithm, algorithm);
  return self;
}

void
sb_result_set_reason (SbResult *self, const SbReason *reason)
{
  SbReason *copy = sb_reason_copy (reason);

  sb_reason_free (self->reason);
  self->reason = copy;
}

const char *
sb_input_get_call (const char *input, int *n_before)
{
  const char *end;
  int count = 0;

  for (; (end = strchr (input, '\n')) != NULL && end[1] != '\0'; count++)
    input = end + 1;
  if (n_before != NULL)
    *n_before = count;
  return input;
}

void
sb_history_add_best (SbHistory *self, gint64 nfe, double fitness)
{
  guint n = self->best_nfe->len;

  if (n > 0 && !(fitness < g_array_index (self->best_fitness, double, n - 1)))
    return;
  if (n > 0)
    nfe = MAX (nfe, g_array_index (self->best_nfe, gint64, n - 1));
  g_array_append_val (self->best_nfe, nfe);
  g_array_append_val (self->best_fitness, fitness);
}

static gboolean
points_are_valid (const SbPoints *points, guint n_dimensions)
{
  return points == NULL
         || (points->coords->len == (guint64) points->fitness->len * n_dimensions
             && points->nfe->len == points->fitness->len
             && points->trials->len == points->fitness->len);
}

gboolean
sb_history_is_valid (const SbHistory *self)
{
  guint n = self->dimensions->len;

  for (guint i = 0; i < self->basins->len; i++)
    {
      const SbBasin *basin = self->basins->pdata[i];

      if (!sb_check_index (basin->dimension, n) || basin->length < 1 || basin->point->len != n)
        return FALSE;
    }
  return self->alpha > 0 && self->best_nfe->len == self->best_fitness->len
         && points_are_valid (self->steps, n) && points_are_valid (self->probes, n);
}

gboolean
sb_sample_is_valid (const SbSample *self)
{
  return self->dimensions->len == (self->ys->len > 0 ? 2 : 1) && self->xs->len > 0
         && sb_check_indices (self->dimensions, self->point->len)
         && self->fitness->len == (guint64) self->xs->len * MAX (self->ys->len, 1);
}
