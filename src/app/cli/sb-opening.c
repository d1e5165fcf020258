#include "app/cli/sb-opening.h"

#include <glib/gi18n.h>

#include "app/cli/sb-cli.h"
#include "app/cli/sb-progress-bar.h"
#include "model/sb-error.h"
#include "model/sb-reason.h"

static void
on_progress (SbRunner *runner)
{
  sb_progress_bar_show (sb_runner_get_fraction (runner), _ ("Loading"));
}

static gboolean
check_function (const SbRun *run, const char *name, GError **error)
{
  g_autoptr (SbSettings) only = sb_settings_new ();
  g_autoptr (GPtrArray) known = g_ptr_array_new ();
  const char *nearest;

  g_ptr_array_add (only->functions, g_strdup (name));
  for (guint i = 0; i < run->modules->len; i++)
    for (guint j = 0; j < sb_run_module (run, i)->functions->len; j++)
      {
        const SbFunction *function = sb_run_module (run, i)->functions->pdata[j];

        if (sb_settings_selects (only, function->name))
          return TRUE;
        g_ptr_array_add (known, function->name);
      }
  g_ptr_array_add (known, NULL);

  nearest = sb_nearest_name (name, (const char *const *) known->pdata);
  if (nearest != NULL)
    return sb_error_unknown_name (error, SB_ERROR_USAGE, _ ("function"), name,
                                  (const char *[]){ nearest, NULL });
  g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
               _ ("There is no function “%s”; “shiftbench-cli branches” lists them"), name);
  return FALSE;
}

static gboolean
check_functions (const SbRun *run, GError **error)
{
  const SbSettings *settings = run->settings;

  for (guint i = 0; i < settings->functions->len; i++)
    if (!check_function (run, settings->functions->pdata[i], error))
      return FALSE;
  return settings->minimize == NULL || check_function (run, settings->minimize, error);
}

static void
complain_of_module (const SbModule *module)
{
  g_autofree char *name = g_path_get_basename (module->path);
  g_autofree char *reason = sb_reason_translate (module->error);

  if (strstr (reason, name) != NULL)
    sb_cli_complain ("%s", reason);
  else
    sb_cli_complain ("%s: %s", sb_opening_get_short_path (module->path), reason);
}

SbRun *
sb_opening_load (SbRunner *runner,
                 const char *const *paths,
                 const SbSettings *settings,
                 GCancellable *cancellable,
                 GError **error)
{
  gulong handler = g_signal_connect (runner, "progress", G_CALLBACK (on_progress), NULL);
  g_autoptr (SbRun) run = sb_runner_load (runner, paths, settings, cancellable, error);

  g_signal_handler_disconnect (runner, handler);
  sb_progress_bar_clear ();
  if (run == NULL || g_cancellable_set_error_if_cancelled (cancellable, error))
    return NULL;

  if (g_strcmp0 (run->sandbox, "audit") == 0)
    sb_cli_complain ("%s", _ ("Warning: this kernel has no Landlock, so only Python’s audit hook "
                              "protects your files, and C code can get past it"));
  for (guint i = 0; i < run->modules->len; i++)
    if (sb_run_module (run, i)->error != NULL)
      complain_of_module (sb_run_module (run, i));

  /* A function may well be in a module that did not load. */
  if (sb_opening_count_failures (run) == 0 && !check_functions (run, error))
    return NULL;
  return g_steal_pointer (&run);
}

guint
sb_opening_count_failures (const SbRun *run)
{
  guint count = 0;

  for (guint i = 0; i < run->modules->len; i++)
    count += sb_run_module (run, i)->error != NULL;
  return count;
}

const char *
sb_opening_get_short_path (const char *path)
{
  g_autofree char *here = g_get_current_dir ();
  gsize length = strlen (here);

  return g_str_has_prefix (path, here) && path[length] == '/' ? path + length + 1 : path;
}
