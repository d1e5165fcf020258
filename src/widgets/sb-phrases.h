/* Numbers, code and paths as the window writes them for people. */
#pragma once

#include "model/sb-module.h"

/* "4.1 M evaluations", "2.3 s", "while a < b" */
char *sb_dup_evaluations (gint64 count);
char *sb_dup_duration (double seconds);
char *sb_dup_branch_text (const SbBranch *branch);

/* @text with semicolons for its line ends, and cut off where no one would read on. */
char *sb_dup_one_line (const char *text);

/* Laying out a line takes a time that grows faster than its length, up to many seconds. So all
 * text from the user's code goes through one of these before a widget gets it. The first cuts the
 * whole of @text, and gives NULL for NULL. The second cuts each long line, saying how much is left
 * out, and gives NULL if no line is too long; @length is in bytes. */
char *sb_dup_shortened (const char *text);
char *sb_dup_shortened_lines (const char *text, gsize length);

/* The folder that holds @path, with ~ for the home folder. */
char *sb_dup_folder_name (const char *path);

/* Whether @text, which may be NULL, holds @needle, which went through g_utf8_casefold(). */
gboolean sb_text_matches (const char *text, const char *needle);
