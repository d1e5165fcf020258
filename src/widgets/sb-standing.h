/* How one module stands: each target's verdict, each branch's tick, and counts that stay current,
 * so that a row of the tree never has to add anything up. */
#pragma once

#include "widgets/sb-verdict.h"

typedef struct
{
  int targets; /* all but those left out */
  int covered;
  int missed;
  int branches;
  int ticked; /* branches */
} SbCounts;

typedef struct
{
  int targets[SB_SLOTS]; /* by outcome modulo SB_SLOTS, or -1 */
  gboolean ticked;
} SbBranchStanding;

typedef struct
{
  GArray *branches; /* int, in source order */
  SbCounts counts;
} SbFunctionStanding;

/* To be read, and changed only through the functions below. */
typedef struct
{
  const SbModule *module;
  SbVerdict *verdicts;
  SbBranchStanding *branches;
  SbFunctionStanding *functions;
  SbCounts counts;
} SbStanding;

/* Borrows @module. At first every branch is ticked, and every target left out. */
SbStanding *sb_standing_new (const SbModule *module);
void sb_standing_free (SbStanding *self);

void sb_standing_set_verdict (SbStanding *self, int target, SbVerdict verdict);
void sb_standing_set_ticked (SbStanding *self, int index, gboolean ticked);
SbCounts sb_standing_count_branch (const SbStanding *self, int index);

/* Unticks in @to the branches whose namesakes are unticked in @from. Both hold SbStanding. */
void sb_standing_carry_ticks (const GPtrArray *from, GPtrArray *to);
