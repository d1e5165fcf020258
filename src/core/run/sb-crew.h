#pragma once

#include <glib.h>

typedef void (*SbCrewFunc) (guint index, gpointer user_data);

/* The cores that this process may use: those of its affinity mask, within its CPU quota. */
guint sb_crew_count_cores (void);

/* Calls @func for each index below @count, on at most @n_threads threads, and waits for them. */
void sb_crew_run (guint count, guint n_threads, SbCrewFunc func, gpointer user_data);
