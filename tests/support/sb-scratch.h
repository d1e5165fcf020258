/* A temporary folder for one test. */
#pragma once

#include "model/sb-reason.h"

typedef char SbScratch; /* its path */

SbScratch *sb_scratch_new (void);

/* Removes the folder and all in it. */
void sb_scratch_free (SbScratch *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbScratch, sb_scratch_free)

/* Writes a file, making the folders in @name, and returns its path. */
char *sb_scratch_write (const SbScratch *self, const char *name, const char *contents);

/* The contents of a file that must exist. */
char *sb_scratch_read (const SbScratch *self, const char *name);

/* The English wording of @reason, or NULL. It lasts as long as the test program. */
static inline const char *
sb_english (const SbReason *reason)
{
  g_autofree char *text = sb_reason_dup_text (reason);

  return g_intern_string (text);
}

/* A CSV of the first release as it is written now: with an empty last column `reason`. */
char *sb_add_reason_column (const char *csv);
