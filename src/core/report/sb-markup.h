/* Writes plain text, which must be UTF-8, so that Markdown or LaTeX shows it as it is. Line ends
 * and other control characters become spaces. */
#pragma once

#include <glib.h>

/* For a cell of a table, or other text in the middle of a line. */
void sb_markdown_append (GString *out, const char *text);

/* For a heading, a paragraph or the text of a link, where more characters have a meaning. */
void sb_markdown_append_block (GString *out, const char *text);

/* Writes ASCII only. A character that LaTeX has no command for becomes SB_LATEX_UNICODE{CODE}, with
 * its code point in hexadecimal; the caller has to define that command. */
void sb_latex_append (GString *out, const char *text);

#define SB_LATEX_UNICODE "\\unicodechar"
