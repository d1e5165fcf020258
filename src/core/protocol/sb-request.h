/* A request is what a worker does with one freshly imported module: a record goes in, and a stream
 * of records comes out.
 *
 * To add a kind, define its SbRequestKind in protocol/, write its SbServeFunc in python/ (see
 * python/sb-service.h), and pair the two in the table in app/worker/sb-handlers.c. */
#pragma once

#include "model/sb-module.h"
#include "model/sb-probes.h"
#include "model/sb-result.h"
#include "model/sb-settings.h"
#include "protocol/sb-hangs.h"

typedef struct
{
  const char *name;
  const SbSchema *request; /* NULL if the module and the settings say it all */
  const SbSchema *reply;
} SbRequestKind;

/* Takes @reply, whose fields have the right types but are otherwise untrusted. */
typedef void (*SbReplyFunc) (gpointer reply, gpointer user_data);

/* Python's hash seeds. Searches use the first. Replays use both, so a worker with the second seed
 * is started early. */
#define SB_HASH_SEED 0
#define SB_OTHER_HASH_SEED 1

/* The request borrows all its members. Those that it does not need can be left zero. */
typedef struct
{
  const SbRequestKind *kind;
  gconstpointer record;
  const SbModule *module; /* as it was described, with its catalog */
  const SbSettings *settings;
  SbProbes probes;
  guint hash_seed;
  SbReplyFunc reply; /* called in the requesting thread, as replies arrive */
  gpointer user_data;

  /* For searches: */
  double seconds;  /* SB_SIGNAL_STOP is raised this long after the import; 0 for never */
  double cutoff;   /* soon after this long, whatever the excuse, calls are cut; 0 for never */
  int random_seed; /* of Python's `random` module; 0 leaves it to chance */
  SbHangs *hangs;  /* where calls are known to hang, so that they can be cut sooner */
  void (*tick) (gint64 nfe, gpointer user_data); /* now and then, and before each reply */
} SbRequest;

typedef struct
{
  gboolean stopped; /* it was cancelled, and may have ended early */
  gboolean lost;    /* the process hung or died before the handler returned */
  /* If it was lost during a call, and not merely stopped: the kind, line and message, and for a
   * search the input, if the catalog accepts it. */
  SbFinding *finding;
  SbValue *culprit;
  GArray *goals; /* int: some or all of the SB_GOALs that this call saw, unchecked; or NULL */
  gint64 calls;  /* calls begun, so the one that lost the process is number @calls, from 1 */
  gint64 nfe;
  double seconds;  /* since the import */
  guint accidents; /* the bit 1 << SbAccidentCause for each that a call met */
} SbRequestEnd;

void sb_request_end_clear (SbRequestEnd *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SbRequestEnd, sb_request_end_clear)
