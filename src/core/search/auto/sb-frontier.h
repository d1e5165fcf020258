/* The goals that a job could work on next, in the functions that it has entered. A goal is "owed"
 * if it is a target or a statement that no job has covered yet. */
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
  GArray *owed;  /* int: the goals that were owed when their function was entered */
  guint n_paid;  /* the first so many of @owed have been covered since */
  GArray *goals; /* int: @owed, and all outcomes of reached sites that this job has not seen */
} SbFrontier;

void sb_frontier_init (SbFrontier *self, SbArchive *archive, GByteArray *messages);
void sb_frontier_clear (SbFrontier *self);

/* Adds the goals that are owed in @function. */
void sb_frontier_enter (SbFrontier *self, int function);

/* Adds the goals of the sites that the archive has newly reached. Returns whether any goal is still
 * owed. */
gboolean sb_frontier_update (SbFrontier *self);

/* A random goal that this job has not covered, or -1. */
int sb_frontier_draw (SbFrontier *self, SbRng *rng);

/* How much effort @goal deserves: one of the WORTH constants. */
guint sb_frontier_get_worth (const SbFrontier *self, int goal);

/* The input to build on for @goal: usually its nearest input, otherwise an input that reached a
 * site close to it. NULL if there is none. */
const SbEntry *sb_frontier_get_base (const SbFrontier *self, int goal, SbRng *rng);

gboolean sb_frontier_owes_in (const SbFrontier *self, int function);
