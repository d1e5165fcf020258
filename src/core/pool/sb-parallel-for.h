#pragma once

#include <glib.h>

typedef void (*SbIndexFunc) (guint index, gpointer user_data);

/* The cores that this process may use: those of its affinity mask, within its CPU quota. */
guint sb_count_cores (void);

/* Calls @func for each index below @count, on at most @n_threads threads, and waits for them. */
void sb_parallel_for (guint count, guint n_threads, SbIndexFunc func, gpointer user_data);
