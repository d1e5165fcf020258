/* What ties a suite's text to a file: the way from the file to the code under test, and the seal by
 * which an unedited file is known. */
#pragma once

#include <glib.h>

/* A suite's text has this line, which is right for a file that lies in the module's root. */
#define SB_TEST_FILE_ROOT_LINE "ROOT = Path(__file__).resolve().parent\n"

/* @text as the contents of a file in @folder that tests code under @root, sealed. */
char *sb_test_file_dup_contents (const char *text, const char *root, const char *folder);

/* What follows the seal in the file at @path, if that came from the function above and has not been
 * edited; or else NULL. Line ends may have been converted since, and come back as \n. */
char *sb_test_file_dup_body (const char *path);

/* Whether the file at @path begins with a seal, even one that an edit has broken. */
gboolean sb_test_file_was_ours (const char *path);
