/* How things look. Colors are named by their role, and a theme gives them their values. */
#pragma once

#include <glib.h>

typedef enum
{
  SB_THEME_PRINT, /* black on white; every export has it */
  SB_THEME_LIGHT, /* these two paint no ground */
  SB_THEME_DARK,
} SbTheme;

#define SB_N_SERIES 8

typedef enum
{
  SB_INK_SERIES, /* the first of SB_N_SERIES */
  SB_INK_TEXT = SB_N_SERIES,
  SB_INK_MUTED,
  SB_INK_GRID,
  SB_INK_GROUND,
  SB_INK_BASIN,
  SB_INK_GOAL,
  SB_INK_ON_HEAT, /* stands out on a heat map, in every theme */
} SbInk;

typedef enum
{
  SB_MARKER_NONE,
  SB_MARKER_CIRCLE,
  SB_MARKER_SQUARE,
  SB_MARKER_TRIANGLE,
  SB_MARKER_DIAMOND,
  SB_MARKER_WEDGE,
  SB_MARKER_PENTAGON,
  SB_MARKER_LEFT,
  SB_MARKER_RIGHT,
  SB_MARKER_CROSS,
  SB_MARKER_TICK,
  SB_MARKER_STAR,
} SbMarker;

typedef struct
{
  SbInk ink;
  int pattern; /* the dashes of a line and the hatching of a bar or box; 0 is solid */
  SbMarker marker;
  gboolean hollow;
  double weight; /* scales lines and markers; 0 stands for 1 */
} SbPen;

typedef struct
{
  double red;
  double green;
  double blue;
} SbColor;

/* Series differ in color, dashes and marker at once, so that any one of these tells them apart. */
SbPen sb_pen_for_series (guint index);

/* An algorithm has the same pen in every figure. */
SbPen sb_pen_for_algorithm (const char *id);

/* For the variants of one algorithm, from 0: its color, with other dashes and another marker. */
SbPen sb_pen_for_variant (const char *id, guint variant);

/* The name of an algorithm for people, or @id for an unknown one. Borrowed. */
const char *sb_algorithm_label (const char *id);

SbColor sb_ink_get_color (SbInk ink, SbTheme theme);

/* The colors of a heat map, for @fraction from 0 to 1. Their lightness falls steadily. */
SbColor sb_heat_color (double fraction);
