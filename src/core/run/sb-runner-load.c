#include "model/sb-run-python.h"
#include "pool/sb-parallel-for.h"
#include "project/sb-environment.h"
#include "project/sb-loader.h"
#include "project/sb-project.h"
#include "run/sb-operation.h"
#include "sandbox/sb-sandbox.h"
#include "search/sb-algorithm.h"

/* One file may have a single target, so more than this start only when a search needs them. */
#define EAGER_WORKERS 2

typedef struct
{
  SbOperation operation;
  GStrv paths;
  GPtrArray *modules;
  GPtrArray *passed_over;
} Load;

static void
describe_module (guint index, gpointer data)
{
  Load *self = data;
  SbOperation *operation = data;
  SbModule *outline = self->modules->pdata[index];
  GError *error = NULL;

  if (outline->error == NULL)
    {
      SbModule *module = sb_loader_describe (operation->pool, outline, operation->settings,
                                             operation->cancellable, &error);

      if (module == NULL)
        sb_operation_fail (operation, error);
      else
        {
          self->modules->pdata[index] = module;
          sb_module_free (outline);
        }
    }
  g_atomic_int_inc (&operation->n_done);
}

static SbRun *
make_run (Load *self)
{
  const SbSettings *settings = self->operation.settings;
  SbRun *run = sb_run_new (settings);

  sb_set_text (&run->sandbox, sb_sandbox_get_name (settings));
  for (char **path = self->paths; *path != NULL; path++)
    {
      g_autofree char *absolute = g_canonicalize_filename (*path, NULL);

      g_ptr_array_add (run->paths, g_utf8_make_valid (absolute, -1));
    }
  g_ptr_array_extend_and_steal (run->modules, g_steal_pointer (&self->modules));
  sb_run_record_python (run);
  g_ptr_array_unref (run->passed_over);
  run->passed_over = g_ptr_array_ref (self->passed_over);
  return run;
}

/* Most runs use one Python, so that of the first path is worth starting early. */
static void
warm_workers (Load *self, guint n_jobs)
{
  SbOperation *operation = &self->operation;
  g_autofree char *absolute = g_canonicalize_filename (self->paths[0] ?: ".", NULL);
  /* With the slash, a folder's own .venv counts. */
  g_autofree char *inside = g_strconcat (absolute, "/", NULL);
  g_autoptr (SbEnvironment) environment = sb_environment_choose (inside, operation->settings, NULL);

  if (environment == NULL)
    return;
  sb_pool_warm (operation->pool, environment->interpreter, operation->settings, SB_HASH_SEED,
                MIN (n_jobs, EAGER_WORKERS));
  if (n_jobs > 1)
    sb_pool_warm (operation->pool, environment->interpreter, operation->settings,
                  SB_OTHER_HASH_SEED, 1);
}

static gboolean
work (SbOperation *operation, GError **error)
{
  Load *self = (Load *) operation;
  guint n_jobs = sb_pool_count_jobs (operation->settings);

  if (!sb_algorithm_check_settings (operation->settings, error))
    return FALSE;

  warm_workers (self, n_jobs);
  self->modules = sb_project_find_modules (operation->pool, (const char *const *) self->paths,
                                           operation->settings, self->passed_over,
                                           operation->cancellable, error);
  if (self->modules == NULL)
    return FALSE;

  g_atomic_int_set (&operation->n_steps, self->modules->len);
  sb_parallel_for (self->modules->len, n_jobs, describe_module, self);
  operation->value = make_run (self);
  return TRUE;
}

static void
clear (SbOperation *operation)
{
  g_strfreev (((Load *) operation)->paths);
  g_ptr_array_unref (((Load *) operation)->passed_over);
}

void
sb_runner_load_async (SbRunner *self,
                      const char *const *paths,
                      const SbSettings *settings,
                      GCancellable *cancellable,
                      GAsyncReadyCallback callback,
                      gpointer user_data)
{
  static const SbOperationClass class = { sizeof (Load), SB_PHASE_LOADING, work, .clear = clear };
  Load *load = sb_operation_new (&class, g_task_new (self, cancellable, callback, user_data), NULL,
                                 settings);

  load->paths = g_strdupv ((char **) paths);
  load->passed_over = g_ptr_array_new_with_free_func (g_free);
  load->operation.free_value = (GDestroyNotify) sb_run_free;
  sb_operation_start (&load->operation);
}

SbRun *
sb_runner_load_finish (SbRunner *self, GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer (G_TASK (result), error);
}

SbRun *
sb_runner_load (SbRunner *self,
                const char *const *paths,
                const SbSettings *settings,
                GCancellable *cancellable,
                GError **error)
{
  g_autoptr (GAsyncResult) result = NULL;

  sb_runner_load_async (self, paths, settings, cancellable, sb_operation_keep_result, &result);
  return sb_runner_load_finish (self, sb_operation_await (&result), error);
}
