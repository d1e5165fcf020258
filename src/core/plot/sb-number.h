/* Numbers as a figure writes them, the same in every locale. */
#pragma once

#include "model/sb-coord.h"

/* −1,234,567 */
char *sb_number_format_coord (SbCoord x);

/* At most @digits significant digits: 1,200 or 0.25 or 3×10⁻⁷. */
char *sb_number_format (double x, int digits);

/* A multiple of @step on an axis that reaches @largest. All labels of one axis get the same form:
 * 0.50, 250k, 1.5M or 2×10¹². */
char *sb_number_format_tick (double x, double step, double largest);

/* 10ⁿ */
char *sb_number_format_power (int exponent);

/* The shortest text that reads back as @x, in ASCII. */
char *sb_number_format_exact (double x);

double sb_number_round (double x, int digits);

/* For sorting an array of double. */
int sb_number_compare (gconstpointer a, gconstpointer b);
