/* The window's actions for opening and searching, and when each action is enabled. */
#include <glib/gi18n.h>

#include "app/workbench/sb-preferences.h"
#include "app/workbench/sb-window-private.h"
#include "widgets/sb-file-dialog.h"
#include "widgets/sb-util.h"

/* Run asks before it replaces unsaved results that took longer than this. Asking every time would
 * get in the way of trying out settings. */
#define LONG_SEARCH_SECONDS 120

static SbSession *
get_session (gpointer window)
{
  return SB_WINDOW (window)->session;
}

static void
on_path_chosen (GtkWidget *window, const char *path, gpointer data)
{
  sb_window_open (SB_WINDOW (window), path);
}

static void
open_file (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  SbFileRequest request = {
    .action = GTK_FILE_CHOOSER_ACTION_OPEN,
    .title = _ ("Open a Python File or a Saved Run"),
    .filter = _ ("Python Files and Saved Runs"),
    .suffixes = (const char *const[]){ "py", "json", NULL },
  };

  sb_choose_file (window, &request, on_path_chosen, NULL);
}

static void
open_folder (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  SbFileRequest request = { GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, _ ("Open a Folder") };

  sb_choose_file (window, &request, on_path_chosen, NULL);
}

static void
open_path (GSimpleAction *action, GVariant *path, gpointer window)
{
  sb_window_open (window, g_variant_get_bytestring (path));
}

static void
reload_now (SbWindow *self)
{
  sb_session_reload (self->session);
}

static void
reload (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  /* The notice of stale results has said already that they will go. */
  if (sb_session_get_stale_path (get_session (window)) != NULL)
    reload_now (window);
  else
    sb_window_guard_results (window, reload_now);
}

static gboolean
check_fields (SbWindow *self)
{
  if (sb_workspace_check_fields (self->workspace))
    return TRUE;
  sb_window_toast (self, _ ("Correct the marked setting first"));
  return FALSE;
}

static void
run_now (SbWindow *self)
{
  sb_preferences_store_search (sb_session_get_settings (self->session));
  sb_session_run (self->session);
}

static void
run (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  SbSession *session = get_session (window);

  if (!check_fields (window))
    return;
  if (sb_session_get_run (session)->seconds > LONG_SEARCH_SECONDS
      && sb_session_get_stale_path (session) == NULL)
    sb_window_guard_results (window, run_now);
  else
    run_now (window);
}

static void
stop (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  sb_session_stop (get_session (window));
}

static void
search_longer (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  g_autoptr (GArray) targets =
      sb_run_model_list_targets (sb_session_get_model (get_session (window)), TRUE);

  if (targets->len == 0)
    sb_window_toast (window, _ ("No missed target is checked"));
  else if (check_fields (window))
    sb_session_search_longer (get_session (window), targets);
}

static void
search_target (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  SbTargetRef ref = sb_run_model_get_selection (sb_session_get_model (get_session (window)));
  g_autoptr (GArray) targets = g_array_new (FALSE, FALSE, sizeof ref);

  g_array_append_val (targets, ref);
  if (ref.target >= 0 && check_fields (window))
    sb_session_search_longer (get_session (window), targets);
}

static void
next_missed (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  SbRunModel *model = sb_session_get_model (get_session (window));
  g_autoptr (GArray) missed = sb_run_model_list_targets (model, TRUE);
  SbTargetRef now = sb_run_model_get_selection (model);
  SbTargetRef next;

  if (missed->len == 0)
    return;

  next = g_array_index (missed, SbTargetRef, 0);
  for (guint i = missed->len; i > 0; i--)
    {
      SbTargetRef ref = g_array_index (missed, SbTargetRef, i - 1);

      if (ref.module > now.module || (ref.module == now.module && ref.target > now.target))
        next = ref;
    }
  sb_run_model_select_target (model, next.module, next.target);
  g_action_group_change_action_state (window, "show-sidebar", g_variant_new_boolean (TRUE));
  g_action_group_activate_action (window, "side-page", g_variant_new_string ("target"));
}

static void
try_input (GSimpleAction *action, GVariant *call, gpointer window)
{
  sb_session_try_input (get_session (window), g_variant_get_string (call, NULL));
}

static void
write_tests (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  sb_session_write_tests (get_session (window));
}

static void
copy_command (GSimpleAction *action, GVariant *parameter, gpointer window)
{
  g_autofree char *command = NULL;
  gboolean exact;

  if (!check_fields (window))
    return;
  command = sb_session_dup_command (get_session (window), &exact);
  if (sb_preferences_get_for_excel ())
    {
      g_autofree char *plain = command;

      command = g_strconcat (plain, " --excel", NULL);
    }
  sb_copy_text (window, command);
  if (!exact)
    sb_window_toast (window, _ ("Copied. The command searches whole functions, not just the "
                                "branches that are checked."));
}

static void
toast (GSimpleAction *action, GVariant *text, gpointer window)
{
  sb_window_toast (window, g_variant_get_string (text, NULL));
}

void
sb_window_update_actions (SbWindow *self)
{
  const SbRun *current = sb_session_get_run (self->session);
  SbCounts counts = sb_run_model_count (sb_session_get_model (self->session), SB_EVERYWHERE);
  SbPhase phase = sb_session_get_phase (self->session);
  gboolean ready = sb_session_is_ready (self->session);
  gboolean stale = sb_session_get_stale_path (self->session) != NULL;
  gboolean has_results = current != NULL && current->results->len > 0
                         && (phase == SB_PHASE_IDLE || phase == SB_PHASE_WRITING_TESTS);
  const struct
  {
    const char *name;
    gboolean enabled;
  } states[] = {
    { "reload", ready },
    { "run", ready && (counts.targets > 0 || stale) },
    { "stop", phase != SB_PHASE_IDLE },
    { "search-longer", ready && !stale && counts.missed > 0 },
    { "search-target", ready && !stale },
    { "next-missed", counts.missed > 0 },
    { "try-input", ready && !stale },
    { "write-tests", ready && !stale },
    { "copy-command", current != NULL },
    { "find", current != NULL },
    { "save", has_results },
    { "export-csv", has_results },
    { "export-all", has_results },
    { "export-tests", has_results && (current->suites->len > 0 || phase != SB_PHASE_IDLE) },
    { "export-plot", sb_tabs_get_plot (sb_workspace_get_tabs (self->workspace)) != NULL },
  };

  for (guint i = 0; i < G_N_ELEMENTS (states); i++)
    g_simple_action_set_enabled (
        G_SIMPLE_ACTION (g_action_map_lookup_action (G_ACTION_MAP (self), states[i].name)),
        states[i].enabled);
}

static void
on_state_changed (SbWindow *self, const char *action)
{
  sb_window_update_actions (self);
}

void
sb_window_add_actions (SbWindow *self)
{
  static const GActionEntry entries[] = {
    { "open", open_file },
    { "open-folder", open_folder },
    { "open-path", open_path, "ay" },
    { "reload", reload },
    { "run", run },
    { "stop", stop },
    { "search-longer", search_longer },
    { "search-target", search_target },
    { "next-missed", next_missed },
    { "try-input", try_input, "s" },
    { "write-tests", write_tests },
    { "copy-command", copy_command },
    { "toast", toast, "s" },
  };

  g_action_map_add_action_entries (G_ACTION_MAP (self), entries, G_N_ELEMENTS (entries), self);
  sb_window_add_export_actions (self);
  sb_workspace_add_actions (self->workspace, G_ACTION_MAP (self));
  g_signal_connect (self, "action-state-changed::tab", G_CALLBACK (on_state_changed), NULL);
  sb_follow (sb_session_get_model (self->session), "changed", sb_window_update_actions, self);
}
