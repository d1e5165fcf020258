/* The lines at which calls of one function have used up all their time. A later call that is stuck
 * at one of them is cut after milliseconds, or else a function in which half of all inputs block
 * would get two evaluations a second. Thread-safe. */
#pragma once

#include <glib.h>

typedef struct _SbHangs SbHangs;

SbHangs *sb_hangs_new (void);
void sb_hangs_free (SbHangs *self);

/* Records a hang at @line, and returns whether it was not known yet. Line 0 stands for any place
 * outside the module. A hang that @fills_memory does not count as a plain hang at that line. */
gboolean sb_hangs_add (SbHangs *self, int line, gboolean fills_memory);

gboolean sb_hangs_contains (SbHangs *self, int line, gboolean fills_memory);
gboolean sb_hangs_is_empty (SbHangs *self);
