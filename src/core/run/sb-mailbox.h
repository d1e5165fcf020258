/* Carries work from background threads to a main context, in order, and runs it there in slices so
 * short that a window stays responsive. */
#pragma once

#include <glib.h>

typedef struct _SbMailbox SbMailbox;

/* Delivers to the thread-default main context. */
SbMailbox *sb_mailbox_new (void);

/* May be called by the last letter. None may be waiting. */
void sb_mailbox_free (SbMailbox *self);

/* Has `func (data, user_data)` called. Thread-safe. */
void sb_mailbox_post (SbMailbox *self, GFunc func, gpointer data, gpointer user_data);
