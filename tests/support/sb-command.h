/* Runs programs as a user would: shiftbench-cli, and the Python tools that judge its tests. */
#pragma once

#include <gio/gio.h>

typedef struct
{
  int status; /* the exit status, or 128 and the signal */
  char *out;
  char *err;
} SbCommand;

void sb_command_free (SbCommand *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbCommand, sb_command_free)

/* Starts @line, split as a shell would, in @folder. The program, even after `env`, may be
 * `shiftbench-cli`, the built program; `system-python`, the interpreter that it embeds; or
 * `python`, the one under test, which is the same unless SB_TEST_INTERPRETER names another. */
GSubprocess *sb_command_start (const char *folder, const char *line);
SbCommand *sb_command_wait (GSubprocess *process);

/* Both, failing the test unless it ends with @status. */
SbCommand *sb_command_run (const char *folder, const char *line, int status);

/* Fails the test unless pytest, run from @folder, passes the tests in @tests, and flake8 finds
 * nothing in them. */
void sb_command_check_tests (const char *folder, const char *tests);

#define sb_assert_contains(text, part) \
  G_STMT_START \
  { \
    if (strstr ((text), (part)) == NULL) \
      g_error ("%s: “%s” is not in:\n%s", G_STRLOC, (part), (text)); \
  } \
  G_STMT_END

#define sb_assert_lacks(text, part) \
  G_STMT_START \
  { \
    if (strstr ((text), (part)) != NULL) \
      g_error ("%s: “%s” is in:\n%s", G_STRLOC, (part), (text)); \
  } \
  G_STMT_END
