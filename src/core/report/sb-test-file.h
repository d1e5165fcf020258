/* What ties a suite's text to a file: the way from the file to the code under test, and the seal by
 * which an unedited file is known. */
#pragma once

#include <glib.h>

/* A suite's text has this line, which is right for a file that lies in the module's root. */
#define SB_TEST_FILE_ROOT_LINE "ROOT = Path(__file__).resolve().parent\n"

/* @text as the contents of a file in @folder that tests code under @root, sealed. */
char *sb_test_file_dup_contents (const char *text, const char *root, const char *folder);

/* Whether @contents came from that function. Line ends may have been converted since. */
gboolean sb_test_file_is_sealed (const char *contents, gsize length);
