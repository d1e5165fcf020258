/* Generates text from a regular expression in Python's syntax. Anchors and negative lookarounds are
 * ignored, so a sample of a pattern that has them is likely, not certain, to match. */
#pragma once

#include "search/auto/sb-text.h"
#include "search/sb-rng.h"

typedef struct _SbPattern SbPattern;

/* Any @source gives a pattern; what is malformed is read leniently. */
SbPattern *sb_pattern_new (const gunichar *source, guint length);
void sb_pattern_free (SbPattern *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbPattern, sb_pattern_free)

void sb_pattern_append_sample (SbPattern *self, SbRng *rng, SbText *text);
