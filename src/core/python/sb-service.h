/* What the handler of a request has. It runs in a sandboxed process of its own, after the module
 * was imported, and the process ends when it returns.
 *
 * Standard input is empty, and what is written to standard output and error goes nowhere. A handler
 * that wants what a call prints replaces sys.stdout. */
#pragma once

#include "protocol/sb-request.h"
#include "python/sb-program.h"
#include "search/sb-job.h"

typedef struct
{
  const SbRequestKind *kind;
  SbProgram *program;
  SbModule *module; /* with its catalog */
  PyObject *module_object;
  const SbSettings *settings;
  SbProgress *progress;
  SbProbes probes; /* of the variant that was imported */
} SbService;

/* @request is a record of the kind's schema. @error goes to the caller of sb_pool_run(). */
typedef gboolean (*SbServeFunc) (SbService *service, gconstpointer request, GError **error);

/* Sends a record of the kind's schema at once, so it arrives even if the process dies next. */
void sb_service_reply (SbService *self, gconstpointer reply);

/* These two go around all that runs the user's code, repr() and == included.
 *
 * Beginning clears sb_misbehaved, makes an empty scratch folder the working directory, and
 * starts the watchdog. A call that outlasts `call_timeout`, exits or does what is forbidden is
 * noted with sb_misbehavior_note() and gets an exception; one that will not end loses the process.
 */
void sb_service_begin_call (SbService *self);
void sb_service_end_call (SbService *self);
