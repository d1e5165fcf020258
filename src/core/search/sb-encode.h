/* Encodes the parameters of a callable as the dimensions of a vector. */
#pragma once

#include "search/sb-decode.h"
#include "search/sb-domain.h"

/* For a parameter of unknown type, how many types there are to try in turn, starting with `int`.
 * For any other parameter, 1. */
guint sb_encode_count_guesses (const SbCatalog *catalog, const SbParam *param);

/* The decoder of a call of @callable. Appends its dimensions to @axes, a GArray of SbAxis. @guesses
 * says, for each parameter, which of its types to take. */
SbDecoder *sb_encode_call (const SbModule *module,
                           const SbSettings *settings,
                           const SbDomain *domain,
                           int callable,
                           const guint *guesses,
                           GArray *axes);
