/* Lays the parameters of a callable out as dimensions. */
#pragma once

#include "search/sb-decode.h"
#include "search/sb-domain.h"

/* How many types there are to try in turn for @param, of which the first is `int`; or 1 if its
 * type is not a guess of that sort. */
guint sb_encode_count_guesses (const SbCatalog *catalog, const SbParam *param);

/* The decoder of a call of @callable. Appends its dimensions to @axes, a GArray of SbAxis. @guesses
 * says, for each parameter, which of its types to take. */
SbDecoder *sb_encode_call (const SbModule *module,
                           const SbSettings *settings,
                           const SbDomain *domain,
                           int callable,
                           const guint *guesses,
                           GArray *axes);
