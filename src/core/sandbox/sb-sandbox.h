/* What the code under test may do, and the kernel's part in holding it to that. */
#pragma once

#include "model/sb-accident.h"
#include "model/sb-settings.h"

typedef struct
{
  gboolean confined; /* if not, all is allowed */
  gboolean network;
  gboolean processes;
  gboolean outer;      /* see sb_sandbox_new_outer() */
  GPtrArray *writable; /* char *: folders, with links resolved; the scratch folder is the first */
  int landlock_abi;    /* 0 without Landlock */

  int ruleset; /* private */
  GBytes *filter;
  GBytes *notifying_filter;
  gboolean defers_to_outer; /* an outer sandbox has the one listener that a process can have */
} SbSandbox;

/* What would confine workers under @settings here: "landlock", "audit" or "none". */
const char *sb_sandbox_get_name (const SbSettings *settings);

/* What the user should be told if that is weaker than @settings ask for, translated; or NULL. */
const char *sb_sandbox_get_warning (const SbSettings *settings);

/* A text that is equal for settings that ask for the same sandbox. */
char *sb_sandbox_dup_key (const SbSettings *settings);

/* Prepares the rules, so that entering is quick. */
SbSandbox *sb_sandbox_new (const SbSettings *settings, const char *scratch, GError **error);

/* The sandbox for a whole interpreter, which lasts through execve(). It has the same rules for
 * files and the network, but lets the interpreter run programs, fork, signal its own descendants,
 * and put its children in the ordinary sandbox. It refuses without reporting. */
SbSandbox *sb_sandbox_new_outer (const SbSettings *settings, const char *scratch, GError **error);

/* Whether an outer sandbox needs a listener to keep signals inside, since Landlock cannot. */
gboolean sb_sandbox_needs_listener (const SbSandbox *self);

void sb_sandbox_free (SbSandbox *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbSandbox, sb_sandbox_free)

/* Told of an attempt that the kernel refused, as in "Tried to start a process"; or, with no
 * @message, of a system call that failed by @accident. It runs in a signal handler. */
typedef void (*SbTrapFunc) (const char *message, SbAccidentCause accident);

/* Whether a process can be confined behind a listener (see sb-seccomp-notify.h). */
gboolean sb_sandbox_prepare_listener (SbSandbox *self);

/* Confines the calling process, which must have one thread, for good; @self must last as long. Its
 * memory is capped even if all else is allowed. If @listener is not NULL, it receives the listener
 * for its forks and signals, or -1 if that of an outer sandbox decides on them. */
gboolean sb_sandbox_enter (
    SbSandbox *self, int memory_limit, SbTrapFunc trap, int *listener, GError **error);

/* Confines a copy of a process that is behind a listener as if there were none. */
gboolean sb_sandbox_tighten (SbSandbox *self, SbTrapFunc trap, GError **error);

/* Whether the file that @path names may be changed. A link at its end counts only if @follow. */
gboolean sb_sandbox_may_write (const SbSandbox *self, const char *path, gboolean follow);

/* Whether the working directory is in the scratch folder of the sandbox that this process entered.
 */
gboolean sb_sandbox_is_in_scratch (void);

/* Set whenever the process may have changed a file or its working directory. */
extern volatile gint sb_sandbox_touched;
