/* Generates text from a regular expression in Python's syntax. Anchors and negative lookarounds are
 * ignored, so a sample of a pattern that has them is likely, not certain, to match. */
#pragma once

#include "search/operators/sb-text-buffer.h"
#include "search/sb-rng.h"

typedef struct _SbRegexSampler SbRegexSampler;

/* Any @source gives a pattern; what is malformed is read leniently. */
SbRegexSampler *sb_regex_sampler_new (const gunichar *source, guint length);
void sb_regex_sampler_free (SbRegexSampler *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbRegexSampler, sb_regex_sampler_free)

void sb_regex_sampler_append_sample (SbRegexSampler *self, SbRng *rng, SbTextBuffer *text);
