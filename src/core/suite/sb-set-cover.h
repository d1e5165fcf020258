/* Chooses few cases that keep the coverage of many. */
#pragma once

#include <glib.h>

typedef struct
{
  const GArray *goals; /* int, each once */
  int rank;            /* a case is chosen only for what none of a lower rank covers */
  int cost;            /* positive: how much there is to read */
  gboolean required;
  gboolean is_makeshift; /* it cannot stand in for a case that is not */

  /* Results: */
  gboolean chosen;
  GArray *own; /* int: if it is chosen, the goals that it is needed for. The caller frees it. */
} SbCoverSet;

/* Chooses a set of @candidates that covers every goal below @n_goals which any of them covers, and
 * from which none can be taken away. Ties go to the earlier candidate. */
void sb_set_cover_choose (SbCoverSet *candidates, guint n_candidates, guint n_goals);
