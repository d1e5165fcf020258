/* The modules that a warm interpreter keeps open and compiled. */
#pragma once

#include "protocol/sb-protocol.h"
#include "python/sb-program.h"

typedef struct
{
  SbModule *module;
  SbProgram *program;  /* NULL if it could not be opened… */
  GError *error;       /* …for this reason */
  gboolean is_outline; /* it has no branches yet, and its program is NULL or has no probes */
  guint slow;          /* a bit for each variant whose jobs want a snapshot */
} SbCachedModule;

typedef struct
{
  SbCachedModule slots[SB_N_SLOTS];
  gboolean has_garbage;
} SbModuleCache;

/* Puts @outline into slot @index, and takes ownership of it. It is either a module that is yet to
 * be described, or a described one without its branches. */
void sb_module_cache_put (SbModuleCache *self, int index, SbModule *outline);

/* Compiles the module in slot @index with @probes, if that is not done, for a child to import. */
gboolean sb_module_cache_prepare (SbModuleCache *self, int index, SbProbes probes, GError **error);
