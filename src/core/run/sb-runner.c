/* The runner itself and its blocking forms. Each operation is in a file of its own. */
#include "run/sb-runner.h"

#include "run/sb-operation.h"

struct _SbRunner
{
  GObject parent_instance;

  SbPool *pool;
  GPtrArray *operations;
};

enum
{
  RESULT,
  PROGRESS,
  N_SIGNALS,
};

static guint signals[N_SIGNALS];

G_DEFINE_FINAL_TYPE (SbRunner, sb_runner, G_TYPE_OBJECT)

static void
sb_runner_finalize (GObject *object)
{
  SbRunner *self = SB_RUNNER (object);

  sb_pool_free (self->pool);
  g_ptr_array_unref (self->operations);
  G_OBJECT_CLASS (sb_runner_parent_class)->finalize (object);
}

static void
sb_runner_class_init (SbRunnerClass *class)
{
  G_OBJECT_CLASS (class)->finalize = sb_runner_finalize;
  signals[RESULT] = g_signal_new ("result", SB_TYPE_RUNNER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 1, G_TYPE_UINT);
  signals[PROGRESS] = g_signal_new ("progress", SB_TYPE_RUNNER, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                    NULL, G_TYPE_NONE, 0);
}

static void
sb_runner_init (SbRunner *self)
{
  self->pool = sb_pool_new ();
  self->operations = g_ptr_array_new ();
}

SbRunner *
sb_runner_new (void)
{
  return g_object_new (SB_TYPE_RUNNER, NULL);
}

/* The latest operation that has a phase, or NULL. */
static const SbOperation *
get_foreground (SbRunner *self)
{
  for (guint i = self->operations->len; i > 0; i--)
    {
      const SbOperation *operation = self->operations->pdata[i - 1];

      if (operation->class->phase != SB_PHASE_IDLE)
        return operation;
    }
  return NULL;
}

SbPhase
sb_runner_get_phase (SbRunner *self)
{
  const SbOperation *operation = get_foreground (self);

  return operation != NULL ? operation->class->phase : SB_PHASE_IDLE;
}

double
sb_runner_get_fraction (SbRunner *self)
{
  const SbOperation *operation = get_foreground (self);

  return operation != NULL ? operation->fraction : 0;
}

SbPool *
sb_runner_get_pool (SbRunner *self)
{
  return self->pool;
}

void
sb_runner_add_operation (SbRunner *self, SbOperation *operation)
{
  g_ptr_array_add (self->operations, operation);
}

void
sb_runner_remove_operation (SbRunner *self, SbOperation *operation)
{
  g_ptr_array_remove (self->operations, operation);
  if (operation->class->phase != SB_PHASE_IDLE)
    sb_runner_emit_progress (self);
}

guint
sb_runner_count_operations (SbRunner *self)
{
  return self->operations->len;
}

void
sb_runner_emit_result (SbRunner *self, guint position)
{
  g_signal_emit (self, signals[RESULT], 0, position);
}

void
sb_runner_emit_progress (SbRunner *self)
{
  g_signal_emit (self, signals[PROGRESS], 0);
}

static void
keep_result (GObject *source, GAsyncResult *result, gpointer data)
{
  *(GAsyncResult **) data = g_object_ref (result);
}

static GAsyncResult *
await (GAsyncResult **result)
{
  while (*result == NULL)
    g_main_context_iteration (g_main_context_get_thread_default (), TRUE);
  return *result;
}

SbRun *
sb_runner_load (SbRunner *self,
                const char *const *paths,
                const SbSettings *settings,
                GCancellable *cancellable,
                GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  sb_runner_load_async (self, paths, settings, cancellable, keep_result, &result);
  return sb_runner_load_finish (self, await (&result), error);
}

gboolean
sb_runner_search (
    SbRunner *self, SbRun *run, const GArray *targets, GCancellable *cancellable, GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  sb_runner_search_async (self, run, targets, cancellable, keep_result, &result);
  return sb_runner_search_finish (self, await (&result), error);
}

gboolean
sb_runner_make_tests (SbRunner *self, SbRun *run, GCancellable *cancellable, GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  sb_runner_make_tests_async (self, run, cancellable, keep_result, &result);
  return sb_runner_make_tests_finish (self, await (&result), error);
}

SbTrial *
sb_runner_try (SbRunner *self, SbRun *run, SbTargetRef target, const char *call, GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  sb_runner_try_async (self, run, target, call, NULL, keep_result, &result);
  return sb_runner_try_finish (self, await (&result), error);
}

gboolean
sb_runner_sample (SbRunner *self, SbRun *run, const SbSample *request, GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  sb_runner_sample_async (self, run, request, NULL, keep_result, &result);
  return sb_runner_sample_finish (self, await (&result), error);
}
