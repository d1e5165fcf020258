/* The date and the time of day, as all code in this process reads them from the C library. */
#pragma once

#include <glib.h>

/* Whether Python reads the clock through the shim, without which the rest cannot work. */
gboolean sb_calendar_can_move (void);

/* Makes it @seconds after the epoch. The clock runs on from there. */
void sb_calendar_move (gint64 seconds);

/* Calls @func, with the GIL, whenever Python code reads the clock. NULL ends that. */
void sb_calendar_watch (void (*func) (void));
