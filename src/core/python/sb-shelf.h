/* The modules that a warm interpreter keeps open and compiled. */
#pragma once

#include "python/sb-program.h"
#include "run/sb-protocol.h"

typedef struct
{
  SbModule *module;
  SbProgram *program; /* NULL if it could not be opened… */
  GError *error;      /* …for this reason */
  guint slow;         /* a bit for each variant whose jobs want a template */
} SbShelfSlot;

typedef struct
{
  SbShelfSlot slots[SB_N_SLOTS];
  gboolean has_garbage;
} SbShelf;

/* Takes @outline: a module to describe, or a described one without its branches. */
void sb_shelf_put (SbShelf *self, int index, SbModule *outline);

/* Makes a variant ready for a child to import. */
gboolean sb_shelf_prepare (SbShelf *self, int index, SbProbes probes, GError **error);
