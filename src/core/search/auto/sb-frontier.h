/* The goals that a job could work on next, in the functions that it has entered. */
#pragma once

#include "search/auto/sb-messages.h"
#include "search/sb-rng.h"

typedef struct
{
  SbArchive *archive;
  GByteArray *messages; /* receives SB_MESSAGE_ENTERED */

  int *first_site; /* of each function, the module's own last; -1 for none */
  int *next_site;  /* of each site, in its function */
  gboolean *entered;
  GArray *owed;  /* int: the targets and statements there that were open in the whole module */
  guint n_paid;  /* how many of the first of them are known to be open no more */
  GArray *goals; /* int: those, and all outcomes of reached sites that this job has not seen */
} SbFrontier;

void sb_frontier_init (SbFrontier *self, SbArchive *archive, GByteArray *messages);
void sb_frontier_clear (SbFrontier *self);

void sb_frontier_enter (SbFrontier *self, int function);

/* Takes the archive's new sites in. Returns whether any goal is still owed. */
gboolean sb_frontier_update (SbFrontier *self);

/* Any of the goals, or -1. */
int sb_frontier_draw (SbFrontier *self, SbRng *rng);

/* How much @goal matters: 1 if it could only lead on, up to 16 for an open target within reach. */
guint sb_frontier_get_worth (const SbFrontier *self, int goal);

/* The input to build on for @goal: its nearest, or one that got as far as a site before it. */
const SbEntry *sb_frontier_get_base (const SbFrontier *self, int goal, SbRng *rng);

gboolean sb_frontier_owes_in (const SbFrontier *self, int function);
