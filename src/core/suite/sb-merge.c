#include "suite/sb-merge.h"

#include <glib/gi18n.h>

#include "model/sb-error.h"

typedef struct
{
  const SbRequestKind *kind;
  gpointer reply;
} Answer;

static void
take_reply (gpointer reply, gpointer user_data)
{
  Answer *answer = user_data;

  g_clear_pointer (&answer->reply, answer->kind->reply->free);
  answer->reply = reply;
}

/* A test file may use the syntax of the Python that runs @module, which may be NULL. */
static gpointer
ask (SbPool *pool,
     const SbRun *run,
     const SbModule *module,
     const SbRequestKind *kind,
     gconstpointer record,
     GError **error)
{
  g_autoptr (SbSettings) settings = sb_settings_new ();
  g_autoptr (SbModule) empty = sb_module_new ();
  g_auto (SbRequestEnd) end = { 0 };
  Answer answer = { kind };
  SbRequest request = { kind, record, empty, settings, .reply = take_reply, .user_data = &answer };

  /* Every request names a module. The worker reads no file for one that has a hash. */
  sb_set_text (&empty->path, "<empty>");
  sb_set_text (&empty->sha256, "empty");
  sb_set_text (&empty->interpreter, module != NULL ? module->interpreter : NULL);
  settings->sandbox = run->settings->sandbox;

  if (!sb_pool_run (pool, &request, &end, NULL, error))
    g_clear_pointer (&answer.reply, kind->reply->free);
  else if (answer.reply == NULL)
    g_set_error_literal (error, SB_ERROR, SB_ERROR_WORKER, _ ("The worker gave no answer"));
  return answer.reply;
}

/* How far the search of a target or a function went. A function has the flags of all its targets.
 */
typedef enum
{
  ENDED = 1 << 0,       /* it was covered, or the search gave up */
  TRIED = 1 << 1,       /* at least one input was */
  OPEN = 1 << 2,        /* it was not chosen, or the search was stopped */
  UNSUPPORTED = 1 << 3, /* it cannot be searched */
} Progress;

static Progress *
dup_target_progress (const SbRun *run, int index)
{
  const SbModule *module = sb_run_module (run, index);
  Progress *progress = g_new0 (Progress, module->targets->len);
  g_autofree gboolean *covered = g_new0 (gboolean, module->targets->len);

  /* The rows of `minimize` say nothing of branches. */
  for (guint i = 0; run->settings->minimize == NULL && i < run->results->len; i++)
    {
      const SbResult *row = run->results->pdata[i];

      if (row->module != index)
        continue;
      covered[row->target] |= row->status == SB_STATUS_COVERED;
      if (row->status == SB_STATUS_STOPPED || row->status == SB_STATUS_SEARCHING)
        progress[row->target] |= OPEN;
      else if (row->status == SB_STATUS_UNSUPPORTED)
        progress[row->target] |= UNSUPPORTED;
      else
        progress[row->target] |= ENDED | (row->nfe > 0 ? TRIED : 0);
    }
  for (guint i = 0; i < module->targets->len; i++)
    if (covered[i])
      progress[i] = ENDED | TRIED;
    else if (progress[i] == 0 && sb_module_target (module, (int) i)->left_out == NULL)
      progress[i] = OPEN;
  return progress;
}

static void
list_functions (SbMerge *merge, const SbRun *run, int index)
{
  const SbModule *module = sb_run_module (run, index);
  g_autofree Progress *of_target = dup_target_progress (run, index);
  g_autofree Progress *progress = g_new0 (Progress, module->functions->len);

  /* A nested function is tested through the one around it. */
  for (guint i = 0; i < module->targets->len; i++)
    for (int function = sb_module_target_branch (module, (int) i)->function; function >= 0;
         function = ((const SbFunction *) module->functions->pdata[function])->parent)
      progress[function] |= of_target[i];

  for (guint i = 0; i < module->functions->len; i++)
    {
      const char *name = ((const SbFunction *) module->functions->pdata[i])->name;

      g_ptr_array_add (merge->functions, g_strdup (name));
      if ((progress[i] & TRIED) && !(progress[i] & OPEN))
        g_ptr_array_add (merge->finished, g_strdup (name));
      else if (progress[i] & (OPEN | ENDED))
        merge->is_partial = TRUE;
    }
}

SbMerged *
sb_merge_run (SbPool *pool,
              const SbRun *run,
              const SbSuite *suite,
              const char *path,
              const char *earlier,
              GError **error)
{
  g_return_val_if_fail (pool != NULL && run != NULL && suite != NULL, NULL);
  g_return_val_if_fail (path != NULL && earlier != NULL, NULL);

  const SbModule *module = sb_run_module (run, suite->module);
  g_autoptr (SbMerge) merge = sb_merge_new ();
  g_autofree char *folder = g_get_current_dir ();
  g_autofree char *absolute =
      g_path_is_absolute (path) ? g_strdup (path) : g_build_filename (folder, path, NULL);

  sb_set_text (&merge->path, absolute);
  sb_set_text (&merge->earlier, earlier);
  sb_set_text (&merge->text, suite->text);
  sb_set_text (&merge->module_name, module->name);
  sb_set_text (&merge->module_path, module->path);
  sb_set_text (&merge->module_root, module->root);
  sb_set_text (&merge->module_source, module->source);
  list_functions (merge, run, suite->module);
  return ask (pool, run, module, &sb_merge_kind, merge, error);
}

SbFileList *
sb_merge_list_orphans (SbPool *pool, const SbRun *run, const SbFileList *files, GError **error)
{
  g_return_val_if_fail (pool != NULL && run != NULL && files != NULL, NULL);

  const SbModule *module =
      run->suites->len > 0 ? sb_run_module (run, ((const SbSuite *) run->suites->pdata[0])->module)
                           : NULL;

  return ask (pool, run, module, &sb_orphans_kind, files, error);
}
