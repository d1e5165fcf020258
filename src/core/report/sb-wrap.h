/* Breaks Python code into lines, in the manner of Black and within flake8's default width. */
#pragma once

#include <glib.h>

#define SB_WRAP_WIDTH 79

/* Appends @statement, a line without a comment, indented by @indent spaces and broken as needed. A
 * line that no break can shorten enough gets a `noqa` comment. */
void sb_wrap_statement (GString *out, const char *statement, int indent);
