/* What the launcher does while its interpreter lives. It stays outside the sandbox, as the
 * interpreter's parent, and believes nothing that it is told. */
#pragma once

#include <glib.h>
#include <sys/types.h>

typedef struct
{
  const char *interpreter;
  pid_t pid;
  int child_ended; /* a signalfd for SIGCHLD */
  int verdict;     /* the other end of SB_FD_VERDICT */
  int listener;    /* of the outer sandbox, or -1 */
} SbKeeper;

/* Returns when the interpreter or the supervisor has ended; or with @error as soon as it is clear
 * that the interpreter will not become a worker. */
gboolean sb_keeper_watch (SbKeeper *self, GError **error);
