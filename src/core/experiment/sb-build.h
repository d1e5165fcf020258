#pragma once

#include <glib.h>

/* Twelve hexadecimal digits that change with the source of @algorithm, and with that of all that
 * runs its searches. The compiler, the window, the reports and the other algorithms make no
 * difference. build-aux/hash_algorithms.py writes this function. */
const char *sb_build_get_id (const char *algorithm);
