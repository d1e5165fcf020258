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
  int broker;          /* the socket of sb-broker.h, or -1; not owned */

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

/* Told of an attempt that the kernel refused, by the @code of its SbReason, such as "process"; or,
 * with no @code, of a system call that failed by @accident. With neither, the call did something
 * whose outcome depends on who runs it. It runs in a signal handler. */
typedef void (*SbTrapFunc) (const char *code, SbAccidentCause accident);

/* Prepares the filter that leaves forks and signals to a listener (see sb-seccomp-notify.h).
 * Returns FALSE if this sandbox cannot have one. */
gboolean sb_sandbox_prepare_listener (SbSandbox *self);

/* Confines the calling process for good. The process must have one thread, and @self must last as
 * long as it does. Memory is capped even if all else is allowed. If @listener is not NULL, forks
 * and signals are left to a seccomp listener, whose descriptor is stored there; -1 is stored if
 * the listener of an outer sandbox decides on them. */
gboolean sb_sandbox_enter (
    SbSandbox *self, int memory_limit, SbTrapFunc trap, int *listener, GError **error);

/* For a copy of a snapshot, which inherits the filter with a listener. Adds the ordinary filter, so
 * that the copy is confined like any other child. */
gboolean sb_sandbox_tighten (SbSandbox *self, SbTrapFunc trap, GError **error);

/* Whether the file at @path may be changed. If @path names a symbolic link, @follow says whether
 * the question is about the link's target or the link itself. */
gboolean sb_sandbox_may_write (const SbSandbox *self, const char *path, gboolean follow);

/* Whether the working directory is in the scratch folder of the sandbox that this process entered.
 */
gboolean sb_sandbox_is_in_scratch (void);

/* The scratch folder of the sandbox that this process entered, or NULL. */
const char *sb_sandbox_get_scratch (void);

/* Set whenever the process may have changed a file or its working directory. */
extern volatile gint sb_sandbox_touched;
