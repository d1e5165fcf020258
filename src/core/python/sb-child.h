/* The life of the process that a worker forks for one request. */
#pragma once

#include "protocol/sb-protocol.h"
#include "python/sb-fork-server.h"
#include "sandbox/sb-sandbox.h"

typedef struct
{
  const SbHandler *handler;
  const SbTask *task;
  const SbFrame *request;
  SbProgram *program;
  SbSandbox *sandbox;
  const char *scratch;
  SbShared *shared;
  int replies;
  int orders; /* the socket that makes it a snapshot, or -1 */
  pid_t parent;
} SbChild;

/* Call it right after the fork. It enters the sandbox, imports the module unless the handler
 * skips that, and serves. */
G_GNUC_NORETURN void sb_child_run (SbChild *self);

/* Makes an empty scratch folder the working directory, but for what the import put there. */
void sb_child_tidy (void);

/* From now on, tidying leaves the files as they are. */
void sb_child_keep_files (void);
