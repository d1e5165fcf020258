/* The lines at which calls of one function have used up all their time. A later call that is stuck
 * at one of them is cut after milliseconds, or else a function in which half of all inputs block
 * would get two evaluations a second. Thread-safe. */
#pragma once

#include <glib.h>

typedef struct _SbHangs SbHangs;

SbHangs *sb_hangs_new (void);
void sb_hangs_free (SbHangs *self);

/* Returns whether @line is new. Line 0 stands for all outside the module. */
gboolean sb_hangs_add (SbHangs *self, int line);

gboolean sb_hangs_contains (SbHangs *self, int line);
gboolean sb_hangs_is_empty (SbHangs *self);
