#include "run/sb-runner-tests.h"

#include "pool/sb-parallel-for.h"
#include "run/sb-operation.h"
#include "suite/sb-suite.h"

#define REQUESTS_TO_HALF_WAY 5

typedef struct
{
  GPtrArray *cases;
  GPtrArray *findings;
  SbSuite *suite;
} Part;

typedef struct
{
  SbOperation operation;
  Part *parts; /* for each module */
  const SbSkipCovered *existing;
  GCancellable *wind_up;
  guint earlier_requests; /* the pool's count when a module was last finished; atomic */
} Writing;

static void
write_module (guint index, gpointer data)
{
  SbOperation *operation = data;
  Part *part = &((Writing *) data)->parts[index];
  GError *error = NULL;

  if (sb_operation_peek_module (operation, (int) index)->error == NULL
      && !g_cancellable_is_cancelled (((Writing *) data)->wind_up))
    {
      const SbModule *module = sb_operation_get_module (operation, (int) index, &error);

      if (module != NULL)
        part->suite = sb_suite_build (operation->pool, module, (int) index, operation->settings,
                                      part->cases, part->findings, ((Writing *) data)->existing,
                                      operation->cancellable, &error);
      if (error != NULL)
        sb_operation_fail (operation, error);
    }
  g_atomic_int_set (&((Writing *) data)->earlier_requests,
                    sb_pool_count_requests (operation->pool));
  g_atomic_int_inc (&operation->n_done);
}

/* Nobody knows beforehand how many replays a module needs, so each request to a worker moves the
 * fraction a part of the remaining way to the next finished module. */
static void
tick (SbOperation *operation)
{
  int n_done = g_atomic_int_get (&operation->n_done);
  guint earlier = g_atomic_int_get (&((Writing *) operation)->earlier_requests);
  double requests = sb_pool_count_requests (operation->pool) - earlier;
  double modules = n_done + requests / (requests + REQUESTS_TO_HALF_WAY);

  operation->fraction = CLAMP (modules / MAX (operation->n_modules, 1), operation->fraction, 1);
}

static gboolean
work (SbOperation *operation, GError **error)
{
  /* A saved run may have outlived its report, and then gets tests for all that its cases cover. */
  const char *report = operation->settings->skip_covered;
  g_autoptr (SbSkipCovered) existing = report != NULL ? sb_skip_covered_load (report, NULL) : NULL;

  ((Writing *) operation)->existing = existing;
  if (operation->n_modules > 0)
    sb_pool_warm (operation->pool, sb_operation_peek_module (operation, 0)->interpreter,
                  operation->settings, SB_OTHER_HASH_SEED, 1);
  sb_parallel_for (operation->n_modules, sb_pool_count_jobs (operation->settings), write_module,
                   operation);
  return TRUE;
}

static void
replace_suite (SbRun *run, SbSuite *suite)
{
  g_autoptr (GPtrArray) reached = sb_run_list_dropped (run, suite);
  guint at = 0;

  /* A target that the search missed was never there to be dropped. */
  for (guint i = suite->dropped->len, n_left = reached->len; i-- > 0;)
    if (n_left > 0 && reached->pdata[n_left - 1] == suite->dropped->pdata[i])
      n_left--;
    else
      g_ptr_array_remove_index (suite->dropped, i);

  while (at < run->suites->len && ((SbSuite *) run->suites->pdata[at])->module < suite->module)
    at++;
  if (at < run->suites->len && ((SbSuite *) run->suites->pdata[at])->module == suite->module)
    g_ptr_array_remove_index (run->suites, at);
  g_ptr_array_insert (run->suites, (int) at, suite);
}

/* The modules that succeeded get their suites even if another failed. */
static void
conclude (SbOperation *operation)
{
  Part *parts = ((Writing *) operation)->parts;

  for (guint i = 0; i < operation->n_modules; i++)
    {
      if (parts[i].suite != NULL)
        replace_suite (operation->run, parts[i].suite);
      g_ptr_array_unref (parts[i].cases);
      g_ptr_array_unref (parts[i].findings);
    }
  g_free (parts);
}

static Part *
new_parts (const SbRun *run)
{
  Part *parts = g_new0 (Part, run->modules->len);

  for (guint i = 0; i < run->modules->len; i++)
    {
      parts[i].cases = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_case_free);
      parts[i].findings = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_finding_free);
    }
  for (guint i = 0; i < run->cases->len; i++)
    {
      const SbCase *test_case = run->cases->pdata[i];

      g_ptr_array_add (parts[test_case->module].cases, sb_case_copy (test_case));
    }
  for (guint i = 0; i < run->findings->len; i++)
    {
      const SbFinding *finding = run->findings->pdata[i];

      g_ptr_array_add (parts[finding->module].findings, sb_finding_copy (finding));
    }
  return parts;
}

static void
start (GTask *task, SbRun *run, GCancellable *wind_up)
{
  static const SbOperationClass class = {
    sizeof (Writing), SB_PHASE_WRITING_TESTS, work, .tick = tick, .conclude = conclude,
  };
  Writing *writing = sb_operation_new (&class, task, run, run->settings);

  writing->parts = new_parts (run);
  writing->wind_up = wind_up;
  writing->earlier_requests = sb_pool_count_requests (writing->operation.pool);
  sb_operation_start (&writing->operation);
}

void
sb_runner_make_tests_async (SbRunner *self,
                            SbRun *run,
                            GCancellable *cancellable,
                            GAsyncReadyCallback callback,
                            gpointer user_data)
{
  start (g_task_new (self, cancellable, callback, user_data), run, NULL);
}

gboolean
sb_runner_make_tests_finish (SbRunner *self, GAsyncResult *result, GError **error)
{
  return g_task_propagate_boolean (G_TASK (result), error);
}

gboolean
sb_runner_make_tests_until (
    SbRunner *self, SbRun *run, GCancellable *wind_up, GCancellable *cancellable, GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  start (g_task_new (self, cancellable, sb_operation_keep_result, &result), run, wind_up);
  return sb_runner_make_tests_finish (self, sb_operation_await (&result), error);
}

gboolean
sb_runner_make_tests (SbRunner *self, SbRun *run, GCancellable *cancellable, GError **error)
{
  return sb_runner_make_tests_until (self, run, NULL, cancellable, error);
}
