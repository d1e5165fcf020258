/* A temporary folder for one test. */
#pragma once

#include <glib.h>

typedef char SbScratch; /* its path */

SbScratch *sb_scratch_new (void);

/* Removes the folder and all in it. */
void sb_scratch_free (SbScratch *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbScratch, sb_scratch_free)

/* Writes a file, making the folders in @name, and returns its path. */
char *sb_scratch_write (const SbScratch *self, const char *name, const char *contents);

/* The contents of a file that must exist. */
char *sb_scratch_read (const SbScratch *self, const char *name);
