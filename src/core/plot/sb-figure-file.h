/* Figures as files. They are black on white, with text of 8 pt or more, and embed their fonts. */
#pragma once

#include "plot/sb-figure.h"

typedef enum
{
  SB_FORMAT_SVG,
  SB_FORMAT_PDF,
  SB_FORMAT_PNG, /* 300 pixels an inch */
  SB_FORMAT_CSV, /* the data */
} SbFigureFormat;

typedef enum
{
  SB_SIZE_ONE_COLUMN, /* 3⅓ inches wide; the height follows from the figure */
  SB_SIZE_TWO_COLUMN, /* 7 inches */
} SbFigureSize;

extern const char *const sb_figure_format_names[]; /* "svg", "pdf", "png", "csv" */
extern const char *const sb_figure_size_names[];   /* "one-column", "two-column" */

/* The format that the extension of @path names. Errors are SB_ERROR_USAGE. */
gboolean sb_figure_format_for_path (const char *path, SbFigureFormat *format, GError **error);

/* The data, with a row for each point. */
char *sb_figure_dup_csv (const SbFigure *self);

/* The contents of a file, with the figure's zoom. Errors are SB_ERROR_WRITE. */
GBytes *sb_figure_render (SbFigure *self, SbFigureFormat format, SbFigureSize size, GError **error);

/* Replaces @path atomically, in the format that its extension names. */
gboolean sb_figure_save (SbFigure *self, const char *path, SbFigureSize size, GError **error);
