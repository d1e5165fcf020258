/* Has workers replay cases. */
#pragma once

#include "pool/sb-pool.h"
#include "protocol/sb-test-requests.h"

/* What all replays of one module share. It borrows its members. */
typedef struct
{
  SbPool *pool;
  const SbModule *module;
  const SbSettings *settings;
  GPtrArray *setup; /* SbSetup, for all tests of the file */
  GCancellable *cancellable;
} SbReplayer;

/* One replay of some cases: how to run it, and what came of it. */
typedef struct
{
  gboolean wants_assertions;
  SbVariation variation;
  SbProbes probes;
  guint hash_seed;
  gboolean isolates;       /* each case gets a process of its own */
  GPtrArray *cases;        /* SbReplayCase; the array is owned, but not the cases */
  GPtrArray *observations; /* one for each case */
} SbPass;

void sb_pass_clear (SbPass *self);

/* The steps of the file's set-up, borrowed. Those for a stopped clock are left out unless a test
 * @stops_clock. */
GPtrArray *sb_replayer_list_setup (const SbReplayer *self, gboolean stops_clock);

/* Runs @passes side by side, as far as the settings allow, and fills in their observations. After a
 * case that loses its process, the rest of its pass goes on in a new one. */
gboolean sb_replayer_run (const SbReplayer *self, SbPass *passes, guint n_passes, GError **error);
