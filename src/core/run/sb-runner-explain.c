#include "run/sb-explain.h"
#include "run/sb-operation.h"

typedef struct
{
  SbOperation operation;
  SbTargetRef target;
  char *call;
} Trying;

static gboolean
work (SbOperation *operation, GError **error)
{
  const Trying *self = (Trying *) operation;
  SbTargetRef ref = self->target;

  if (!sb_operation_check_target (operation, ref, error))
    return FALSE;

  const SbModule *module = sb_operation_get_module (operation, ref.module, error);
  SbExplanation *explanation =
      module != NULL ? sb_explain_run (operation->pool, module, operation->settings, ref.target,
                                       self->call, operation->cancellable, error)
                     : NULL;

  if (explanation != NULL && explanation->finding != NULL)
    explanation->finding->module = ref.module;
  operation->value = explanation;
  return explanation != NULL;
}

static void
clear (SbOperation *operation)
{
  g_free (((Trying *) operation)->call);
}

void
sb_runner_explain_async (SbRunner *self,
                         SbRun *run,
                         SbTargetRef target,
                         const char *call,
                         GCancellable *cancellable,
                         GAsyncReadyCallback callback,
                         gpointer user_data)
{
  static const SbOperationClass class = { sizeof (Trying), SB_PHASE_IDLE, work, .clear = clear };
  Trying *trying = sb_operation_new (&class, g_task_new (self, cancellable, callback, user_data),
                                     run, run->settings);

  trying->target = target;
  trying->call = g_strdup (call);
  trying->operation.free_value = (GDestroyNotify) sb_explanation_free;
  sb_operation_start (&trying->operation);
}

SbExplanation *
sb_runner_explain_finish (SbRunner *self, GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer (G_TASK (result), error);
}
