/* Finds the Python files under a path, by their names alone. */
#pragma once

#include <glib.h>

typedef enum
{
  SB_ENTRY_MODULE,
  SB_ENTRY_PACKAGE,    /* an __init__.py in a folder: most of these only mark the package */
  SB_ENTRY_MAYBE_TEST, /* a file in a folder that is named like a test, such as load_test.py */
  SB_ENTRY_TESTS,      /* a folder of tests, or the test_x.py beside an x.py */
  SB_ENTRY_UNREADABLE, /* a folder */
} SbEntryKind;

typedef struct
{
  SbEntryKind kind;
  char *path; /* absolute, with links resolved */
} SbEntry;

/* The SbEntry of the file @argument, or those under that folder in order of their paths. It passes
 * over hidden entries, virtual environments, build folders, and what Git ignores unless that is
 * all there is. Fails with SB_ERROR_USAGE if @argument is missing, or is some other kind of file.
 */
GArray *sb_walk (const char *argument, GError **error);

gboolean sb_walk_has_entry (const char *folder, const char *name);

/* Whether @folder has an __init__.py. */
gboolean sb_walk_is_package (const char *folder);

/* Whether @folder has a pyproject.toml, setup.py or setup.cfg. */
gboolean sb_walk_is_project (const char *folder);
