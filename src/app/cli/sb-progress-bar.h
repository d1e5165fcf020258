/* Progress on standard error: a bar on a terminal, and elsewhere a line every ten seconds. */
#pragma once

#include <glib.h>

/* @fraction runs from 0 to 1. Calls that come faster than the eye can follow are dropped. */
void sb_progress_bar_show (double fraction, const char *text);

/* Whether the next sb_progress_bar_show() would show anything, for callers whose text is costly. */
gboolean sb_progress_bar_is_due (void);

/* Takes the bar off the screen, so that something else can be printed. */
void sb_progress_bar_clear (void);
