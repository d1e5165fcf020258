/* Changes the modes and times of scratch files for a confined process.
 *
 * Landlock does not govern those calls, and a seccomp filter cannot see which file they are for. So
 * the process may never make them. It passes the open file to the supervisor, which sees where that
 * really is, whatever links led to it, and acts on the very same file. */
#pragma once

#include <glib.h>
#include <time.h>

typedef enum
{
  SB_RETOUCH_NOTHING, /* only asks whether the file may be changed */
  SB_RETOUCH_MODE,
  SB_RETOUCH_TIMES,
} SbRetouchKind;

typedef struct
{
  guint32 kind; /* SbRetouchKind */
  guint32 mode;
  struct timespec times[2];
} SbRetouch;

/* The errno for a file that is not the scratch folder's, or for a change that is not harmless. */
#define SB_BROKER_REFUSAL EXDEV

/* Has the process at the other end of @socket, of the type SOCK_SEQPACKET, change @file. Returns 0
 * or an errno. Safe in a signal handler. */
int sb_broker_ask (int socket, int file, const SbRetouch *change);

/* Answers one request, if there is any, without blocking. @scratch has its links resolved. */
void sb_broker_answer (int socket, const char *scratch);
