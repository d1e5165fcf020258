/* Tells whether a program's source, with all of its project that it imports, is still the same. */
#pragma once

#include "experiment/sb-dependencies.h"

typedef struct
{
  char *hash;        /* a SHA-256 of the files' contents; where they lie makes no difference */
  char *legacy_hash; /* the same as the first release computed it, from a guess at the files */

  char *module_hash; /* the rest is private */
  GPtrArray *paths;
  char *stamp;
} SbFingerprint;

SbFingerprint *sb_fingerprint_new (const SbModule *module, const SbDependencies *dependencies);
void sb_fingerprint_free (SbFingerprint *self);

/* A text that changes whenever one of the imported files is written, even with what it held before.
 * It reads none of them. */
char *sb_fingerprint_dup_stamp (const SbFingerprint *self);

/* Whether the imported files still hold what was hashed. The module's own file does not matter,
 * since workers are given the source that was loaded. */
gboolean sb_fingerprint_is_current (const SbFingerprint *self);
