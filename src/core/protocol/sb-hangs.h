/* The lines at which calls of one function have used up all their time. A later call that is stuck
 * at one of them is cut after milliseconds, or else a function in which half of all inputs block
 * would get two evaluations a second. Thread-safe. */
#pragma once

#include <glib.h>

typedef struct _SbHangs SbHangs;

SbHangs *sb_hangs_new (void);
void sb_hangs_free (SbHangs *self);

/* Returns whether this is news. Line 0 stands for all outside the module. A line that is known only
 * to fill memory has yet to show that it can also hang without doing so. */
gboolean sb_hangs_add (SbHangs *self, int line, gboolean fills_memory);

gboolean sb_hangs_contains (SbHangs *self, int line, gboolean fills_memory);
gboolean sb_hangs_is_empty (SbHangs *self);
