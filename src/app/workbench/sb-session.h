/* What one window works on: the opened paths, the settings, the run, and the operation under way.
 * It has no widgets; they watch it and its SbRunModel.
 *
 * Signals:
 *   changed ()                       the answer of some getter below may be another
 *   settings-replaced ()             sb_session_get_settings() gives another record
 *   opened ()                        other paths were opened
 *   failed (const char *heading, const char *reason)
 *   message (const char *text)       something worth a toast */
#pragma once

#include "widgets/sb-run-model.h"

#define SB_TYPE_SESSION (sb_session_get_type ())
G_DECLARE_FINAL_TYPE (SbSession, sb_session, SB, SESSION, GObject)

/* Takes @settings. */
SbSession *sb_session_new (SbSettings *settings);

/* All borrowed. The settings are for the forms to edit; each search takes a copy. */
SbRunModel *sb_session_get_model (SbSession *self);
SbRunner *sb_session_get_runner (SbSession *self);
SbSettings *sb_session_get_settings (SbSession *self);
SbRun *sb_session_get_run (SbSession *self);

/* As they were opened, or NULL. */
const char *const *sb_session_get_paths (SbSession *self);

SbPhase sb_session_get_phase (SbSession *self);

/* Whether there is a run, and an operation on it may begin. */
gboolean sb_session_is_ready (SbSession *self);

/* Whether the run came from a file. Its source is then executed only on request. */
gboolean sb_session_is_from_file (SbSession *self);

gboolean sb_session_has_unsaved_results (SbSession *self);

/* The path of a source that has changed since the run was loaded, or NULL. */
const char *sb_session_get_stale_path (SbSession *self);

/* Opens Python files and folders, or one run.json, after stopping what is under way. If that
 * fails, all stays as it was. */
void sb_session_open (SbSession *self, const char *const *paths);

/* Loads the run's sources again, which drops its results. */
void sb_session_reload (SbSession *self);

/* Searches the ticked targets afresh, and then writes the tests. It loads the sources again first
 * if they, or the settings that bear on loading, have changed. The user's own inputs stay. */
void sb_session_run (SbSession *self);

/* Continues the run on @targets (SbTargetRef), with the budgets of the present settings. */
void sb_session_search_longer (SbSession *self, const GArray *targets);

void sb_session_write_tests (SbSession *self);

/* A search that is stopped keeps its results, and goes on to write the tests. */
void sb_session_stop (SbSession *self);

/* Stops everything for good. */
void sb_session_close (SbSession *self);

/* Runs @call on the selected target; if it covers that, it is kept as the user's. */
void sb_session_try_input (SbSession *self, const char *call);

/* For the plots, which sample on their own. */
void sb_session_set_sampling (SbSession *self, gboolean sampling);
void sb_session_mark_unsaved (SbSession *self);

/* The `shiftbench-cli` line for what sb_session_run() would do. @exact tells whether it can say
 * all the ticks: the command line chooses only whole functions. */
char *sb_session_dup_command (SbSession *self, gboolean *exact);

/* Runs on another thread, with a copy of the run. It adds to @notes what the user must be told. */
typedef gboolean (*SbWriteFunc) (
    SbRun *run, int module, const char *path, GPtrArray *notes, GError **error);

/* Calls @write, for the selected module, as soon as no operation is under way. With @saves, success
 * means that the results are no longer unsaved. */
void sb_session_write_async (SbSession *self,
                             SbWriteFunc write,
                             const char *path,
                             gboolean saves,
                             GAsyncReadyCallback callback,
                             gpointer user_data);

/* The path that was written, or NULL. Either way, @notes (char *) is borrowed from @result. */
char *sb_session_write_finish (SbSession *self,
                               GAsyncResult *result,
                               const GPtrArray **notes,
                               GError **error);
