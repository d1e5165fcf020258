#pragma once

#include "app/workbench/sb-session.h"
#include "app/workbench/sb-watcher.h"

struct _SbSession
{
  GObject parent_instance;
  SbRunner *runner;
  SbRunModel *model;
  SbSettings *settings;
  SbWatcher *watcher;
  GStrv paths;
  SbRun *run;
  SbSettings *loaded_with; /* NULL for a run from a file */
  guint revision;          /* counts the changes to the results */
  guint saved_revision;
  gboolean sampling;
  gboolean closed;

  /* The one operation that changes the run, and what waits for its end. */
  SbPhase phase;
  GCancellable *cancellable;
  GStrv next_paths;
  GQueue writes;

  /* Trials run beside it, and an old one may outlast its run. */
  GCancellable *explain_cancellable;
  guint n_explanations;
  GPtrArray *retired_runs;
};

/* sb-session.c */
void sb_session_emit_changed (SbSession *self);
void sb_session_emit_message (SbSession *self, const char *text);
/* Says nothing of a cancellation. */
void sb_session_fail (SbSession *self, const char *heading, const GError *error);
/* Returns a reference to @self for the operation's callback. */
gpointer sb_session_begin (SbSession *self, SbPhase phase);
void sb_session_end (SbSession *self);

/* sb-session-open.c */
void sb_session_load_again (SbSession *self, gboolean then_search);

/* sb-session-search.c */
void sb_session_search_afresh (SbSession *self);
/* Must come before anything executes the source. */
void sb_session_apply_sandbox (SbSession *self);

/* sb-session-explain.c */
void sb_session_explain (SbSession *self);
void sb_session_cancel_explanation (SbSession *self);
/* Copies of the rows (SbResult) that hold the user's inputs, for the sources that @to has too. */
GPtrArray *sb_session_dup_user_rows (const SbRun *from, const SbRun *to);
void sb_session_keep_user_rows (SbSession *self, const GPtrArray *rows);

/* sb-session-write.c */
void sb_session_start_writes (SbSession *self);
