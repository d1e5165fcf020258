/* The runner itself. Each operation is in a file of its own. */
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
