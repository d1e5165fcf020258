#include "model/sb-run.h"

#include <math.h>

#include "model/sb-accident.h"
#include "model/sb-check.h"
#include "model/sb-near-limit.h"
#include "model/sb-run-private.h"
#include "sb-config.h"

#define MAX_CURVE_POINTS 1000

SB_DEFINE_RECORD (SbCurve,
                  sb_curve,
                  SB_FIELD (SbCurve, algorithm, TEXT),
                  SB_FIELD (SbCurve, seconds, DOUBLES),
                  SB_FIELD (SbCurve, nfe, INT64S),
                  SB_FIELD (SbCurve, covered, INTS))

SB_DEFINE_RECORD (SbDropped,
                  sb_dropped,
                  SB_FIELD (SbDropped, target, INT),
                  SB_REASON_FIELD (SbDropped, reason, "message"))

SB_DEFINE_RECORD (SbSuite,
                  sb_suite,
                  SB_FIELD (SbSuite, module, INT),
                  SB_FIELD (SbSuite, text, TEXT),
                  SB_FIELD (SbSuite, n_tests, INT),
                  SB_FIELD (SbSuite, covered, INT),
                  SB_FIELD (SbSuite, dropped, RECORDS, .detail = &sb_dropped_schema),
                  SB_FIELD (SbSuite, setup, RECORDS, .detail = &sb_setup_schema),
                  SB_FIELD (SbSuite, tests, RECORDS, .detail = &sb_test_schema))

static const SbField run_fields[] = {
  SB_FIELD (SbRun, format, INT),
  SB_FIELD (SbRun, version, TEXT),
  SB_FIELD (SbRun, build, STRING),
  SB_FIELD (SbRun, python, STRING),
  SB_FIELD (SbRun, python_version, TEXT),
  SB_FIELD (SbRun, sandbox, TEXT),
  SB_FIELD (SbRun, paths, STRINGS),
  SB_FIELD (SbRun, passed_over, STRINGS),
  SB_FIELD (SbRun, settings, RECORD, .detail = &sb_settings_schema),
  SB_FIELD (SbRun, seconds, DOUBLE),
  SB_FIELD (SbRun, modules, RECORDS, .detail = &sb_module_schema),
  SB_FIELD (SbRun, results, RECORDS, .detail = &sb_result_schema),
  SB_FIELD (SbRun, findings, RECORDS, .detail = &sb_finding_schema),
  SB_FIELD (SbRun, cases, RECORDS, .detail = &sb_case_schema),
  SB_FIELD (SbRun, curves, RECORDS, .detail = &sb_curve_schema),
  SB_FIELD (SbRun, samples, RECORDS, .detail = &sb_sample_schema),
  SB_FIELD (SbRun, suites, RECORDS, .detail = &sb_suite_schema),
  SB_FIELD (SbRun, near_limit, RECORDS, .detail = &sb_near_limit_schema),
  SB_FIELD (SbRun, accidents, RECORDS, .detail = &sb_accident_schema),
  { 0 },
};
const SbSchema sb_run_schema = { sizeof (SbRun), (GDestroyNotify) sb_run_free, run_fields };

static guint
hash_target (gconstpointer key)
{
  return (guint) ((const SbResult *) key)->module * 65599 + ((const SbResult *) key)->target;
}

static gboolean
equal_target (gconstpointer a, gconstpointer b)
{
  const SbResult *x = a, *y = b;

  return x->module == y->module && x->target == y->target;
}

static guint
hash_case (gconstpointer key)
{
  return g_str_hash (((const SbCase *) key)->call);
}

static gboolean
equal_case (gconstpointer a, gconstpointer b)
{
  const SbCase *x = a, *y = b;

  return x->module == y->module && g_str_equal (x->call, y->call);
}

/* The positions of a target's rows, or NULL. */
static GArray *
find_rows (const SbRun *self, int module, int target)
{
  return g_hash_table_lookup (self->rows, &(SbResult){ .module = module, .target = target });
}

static void
index_row (SbRun *self, guint position)
{
  SbResult *result = self->results->pdata[position];
  GArray *rows = find_rows (self, result->module, result->target);

  if (rows == NULL)
    g_hash_table_insert (self->rows, result, rows = g_array_new (FALSE, FALSE, sizeof (guint)));
  g_array_append_val (rows, position);
}

SbRun *
sb_run_index (SbRun *self)
{
  self->rows =
      g_hash_table_new_full (hash_target, equal_target, NULL, (GDestroyNotify) g_array_unref);
  self->known_cases = g_hash_table_new (hash_case, equal_case);
  for (guint i = 0; i < self->results->len; i++)
    index_row (self, i);
  for (guint i = 0; i < self->cases->len; i++)
    g_hash_table_add (self->known_cases, self->cases->pdata[i]);
  return self;
}

SbRun *
sb_run_new (const SbSettings *settings)
{
  SbRun *self = sb_record_new (&sb_run_schema);

  self->format = SB_RUN_FORMAT;
  sb_set_text (&self->version, SB_VERSION);
  self->settings = settings != NULL ? sb_settings_copy (settings) : sb_settings_new ();
  return sb_run_index (self);
}

SbRun *
sb_run_copy (const SbRun *self)
{
  return sb_run_index (sb_record_copy (&sb_run_schema, self));
}

void
sb_run_free (SbRun *self)
{
  if (self == NULL)
    return;
  g_hash_table_unref (self->rows);
  g_hash_table_unref (self->known_cases);
  sb_record_free (&sb_run_schema, self);
}

void
sb_run_clear (SbRun *self)
{
  GPtrArray *found[] = { self->results, self->findings, self->cases,      self->curves,
                         self->samples, self->suites,   self->near_limit, self->accidents };

  g_hash_table_remove_all (self->rows);
  g_hash_table_remove_all (self->known_cases);
  for (guint i = 0; i < G_N_ELEMENTS (found); i++)
    g_ptr_array_set_size (found[i], 0);
  self->seconds = 0;
}

static gboolean
find_row (const SbRun *self, int module, int target, const char *algorithm, guint *position)
{
  GArray *rows = find_rows (self, module, target);

  for (guint i = 0; rows != NULL && i < rows->len; i++)
    {
      *position = g_array_index (rows, guint, i);
      if (g_str_equal (((SbResult *) self->results->pdata[*position])->algorithm, algorithm))
        return TRUE;
    }
  return FALSE;
}

guint
sb_run_take_result (SbRun *self, SbResult *result)
{
  guint position;

  if (find_row (self, result->module, result->target, result->algorithm, &position))
    {
      SbResult *row = self->results->pdata[position];
      SbResult old = *row;

      *row = *result;
      *result = old;
      sb_result_free (result);
      return position;
    }

  g_ptr_array_add (self->results, result);
  index_row (self, self->results->len - 1);
  return self->results->len - 1;
}

SbResult *
sb_run_get_result (const SbRun *self, int module, int target, const char *algorithm)
{
  guint position;

  return find_row (self, module, target, algorithm, &position) ? self->results->pdata[position]
                                                               : NULL;
}

SbResult *
sb_run_get_best_result (const SbRun *self, int module, int target)
{
  GArray *rows = find_rows (self, module, target);
  SbResult *best = NULL;

  for (guint i = 0; rows != NULL && i < rows->len; i++)
    {
      SbResult *row = self->results->pdata[g_array_index (rows, guint, i)];

      if (row->status == SB_STATUS_COVERED)
        return row;
      if (best == NULL || isnan (best->best_fitness) || row->best_fitness < best->best_fitness)
        best = row;
    }
  return best;
}

static guint
rank_algorithm (const SbRun *self, const char *algorithm)
{
  guint rank = G_MAXUINT;

  g_ptr_array_find_with_equal_func (self->settings->algorithms, algorithm, g_str_equal, &rank);
  return rank;
}

static int
compare_algorithms (gconstpointer a, gconstpointer b, gpointer self)
{
  const char *x = *(const char *const *) a, *y = *(const char *const *) b;
  guint x_rank = rank_algorithm (self, x), y_rank = rank_algorithm (self, y);

  return x_rank != y_rank ? (x_rank > y_rank) - (x_rank < y_rank) : strcmp (x, y);
}

static int
compare_rows (gconstpointer a, gconstpointer b, gpointer self)
{
  const SbResult *x = *(SbResult *const *) a, *y = *(SbResult *const *) b;

  if (x->module != y->module)
    return x->module - y->module;
  if (x->target != y->target)
    return x->target - y->target;
  return compare_algorithms (&x->algorithm, &y->algorithm, self);
}

GPtrArray *
sb_run_list_results (const SbRun *self, int module)
{
  GPtrArray *rows = g_ptr_array_new ();

  for (guint i = 0; i < self->results->len; i++)
    if (module < 0 || ((SbResult *) self->results->pdata[i])->module == module)
      g_ptr_array_add (rows, self->results->pdata[i]);
  g_ptr_array_sort_with_data (rows, compare_rows, (gpointer) self);
  return rows;
}

GPtrArray *
sb_run_list_algorithms (const SbRun *self)
{
  GPtrArray *names = g_ptr_array_new ();

  for (guint i = 0; i < self->results->len; i++)
    {
      char *name = ((SbResult *) self->results->pdata[i])->algorithm;

      if (!g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
        g_ptr_array_add (names, name);
    }
  g_ptr_array_sort_with_data (names, compare_algorithms, (gpointer) self);
  return names;
}

static int
compare_places (const SbFinding *a, const SbFinding *b)
{
  if (a->module != b->module)
    return a->module - b->module;
  if (a->function != b->function)
    return a->function - b->function;
  return a->line != b->line ? a->line - b->line : (int) a->kind - (int) b->kind;
}

static gboolean
is_simpler (const char *a, const char *b)
{
  if (*a == '\0' || *b == '\0')
    return *a != '\0';
  return strlen (a) != strlen (b) ? strlen (a) < strlen (b) : strcmp (a, b) < 0;
}

void
sb_run_take_finding (SbRun *self, SbFinding *finding)
{
  SbFinding **findings = (SbFinding **) self->findings->pdata;
  guint at = self->findings->len;

  /* Kept in source order, so that the order of arrival leaves no trace. */
  while (at > 0 && compare_places (findings[at - 1], finding) >= 0)
    at--;

  if (at == self->findings->len || compare_places (findings[at], finding) != 0)
    g_ptr_array_insert (self->findings, (int) at, finding);
  else if (is_simpler (finding->call, findings[at]->call))
    {
      sb_finding_free (findings[at]);
      findings[at] = finding;
    }
  else
    sb_finding_free (finding);
}

void
sb_run_take_case (SbRun *self, SbCase *test_case)
{
  SbCase *known = g_hash_table_lookup (self->known_cases, test_case);

  if (known != NULL)
    {
      known->by_user |= test_case->by_user;
      sb_case_free (test_case);
      return;
    }
  g_hash_table_add (self->known_cases, test_case);
  g_ptr_array_add (self->cases, test_case);
}

static SbCurve *
ensure_curve (SbRun *self, const char *algorithm)
{
  SbCurve *curve;

  for (guint i = 0; i < self->curves->len; i++)
    if (g_str_equal ((curve = self->curves->pdata[i])->algorithm, algorithm))
      return curve;

  curve = sb_curve_new ();
  sb_set_text (&curve->algorithm, algorithm);
  g_ptr_array_add (self->curves, curve);
  return curve;
}

static void
keep_every_other (GArray *array)
{
  gsize size = g_array_get_element_size (array);
  guint kept = (array->len + 1) / 2;

  for (gsize i = 1; i < kept; i++)
    memcpy (array->data + i * size, array->data + 2 * i * size, size);
  g_array_set_size (array, kept);
}

void
sb_run_extend_curve (SbRun *self, const char *algorithm, double seconds, gint64 nfe, int covered)
{
  SbCurve *curve = ensure_curve (self, algorithm);
  GArray *columns[] = { curve->seconds, curve->nfe, curve->covered };
  guint n = curve->covered->len;

  /* A last point at which nothing rose only marks the present. */
  gboolean replace =
      n >= 2
      && g_array_index (curve->covered, int, n - 1) == g_array_index (curve->covered, int, n - 2);

  for (guint i = 0; i < G_N_ELEMENTS (columns); i++)
    if (replace)
      g_array_set_size (columns[i], n - 1);
    else if (n >= MAX_CURVE_POINTS)
      keep_every_other (columns[i]);

  g_array_append_val (curve->seconds, seconds);
  g_array_append_val (curve->nfe, nfe);
  g_array_append_val (curve->covered, covered);
}

SbTally
sb_run_tally (const SbRun *self, int module, const char *algorithm)
{
  SbTally tally = { 0 };

  for (guint i = 0; i < self->results->len; i++)
    {
      const SbResult *row = self->results->pdata[i];

      if ((module >= 0 && row->module != module)
          || (algorithm != NULL ? !g_str_equal (row->algorithm, algorithm)
                                : row != sb_run_get_best_result (self, row->module, row->target)))
        continue;
      tally.targets++;
      tally.covered += row->status == SB_STATUS_COVERED;
    }

  for (guint i = 0; i < self->curves->len; i++)
    {
      const SbCurve *curve = self->curves->pdata[i];
      guint n = curve->nfe->len;

      if (n > 0 && (algorithm == NULL || g_str_equal (curve->algorithm, algorithm)))
        {
          tally.nfe += g_array_index (curve->nfe, gint64, n - 1);
          tally.seconds += g_array_index (curve->seconds, double, n - 1);
        }
    }
  return tally;
}

static gboolean
is_covered (const SbRun *self, int module, int target)
{
  const SbResult *best = sb_run_get_best_result (self, module, target);

  return best != NULL && best->status == SB_STATUS_COVERED;
}

GPtrArray *
sb_run_list_dropped (const SbRun *self, const SbSuite *suite)
{
  GPtrArray *dropped = g_ptr_array_new ();

  for (guint i = 0; i < suite->dropped->len; i++)
    if (is_covered (self, suite->module, ((const SbDropped *) suite->dropped->pdata[i])->target))
      g_ptr_array_add (dropped, suite->dropped->pdata[i]);
  return dropped;
}

int
sb_run_count_tested (const SbRun *self, int module)
{
  int count = 0;

  for (guint i = 0; i < self->suites->len; i++)
    {
      const SbSuite *suite = self->suites->pdata[i];

      if (module >= 0 && suite->module != module)
        continue;

      g_autoptr (GPtrArray) dropped = sb_run_list_dropped (self, suite);
      int kept = -(int) dropped->len;

      for (int target = 0; target < (int) sb_run_module (self, suite->module)->targets->len;
           target++)
        kept += is_covered (self, suite->module, target);
      /* The suite's own count also has targets that were not searched, such as skipped ones. */
      count += MAX (MIN (kept, suite->covered), 0);
    }
  return count;
}

gboolean
sb_run_find_target (const SbRun *self, const char *id, int *module, int *target, GError **error)
{
  g_autoptr (GPtrArray) ids = g_ptr_array_new_with_free_func (g_free);
  const char *nearest;

  for (*module = 0; *module < (int) self->modules->len; ++*module)
    for (*target = 0; *target < (int) sb_run_module (self, *module)->targets->len; ++*target)
      {
        g_ptr_array_add (ids, sb_module_dup_target_id (sb_run_module (self, *module), *target));
        if (g_str_equal (ids->pdata[ids->len - 1], id))
          return TRUE;
      }

  g_ptr_array_add (ids, NULL);
  nearest = sb_nearest_name (id, (const char *const *) ids->pdata);
  if (nearest != NULL)
    g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
                 _ ("The run has no target “%s”. Did you mean “%s”?"), id, nearest);
  else
    g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
                 _ ("The run has no target “%s”. Write one as MODULE:FUNCTION:ID:OUTCOME."), id);
  return FALSE;
}
