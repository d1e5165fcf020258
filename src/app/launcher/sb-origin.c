#include "app/launcher/sb-origin.h"

#include <stdlib.h>
#include <string.h>

#include "model/sb-file.h"
#include "sandbox/sb-folder.h"

static gboolean
has_entry (const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

/* Replaces @path with its parent. FALSE if it has none. */
static gboolean
go_up (char *path)
{
  char *slash = strrchr (path, '/');

  if (slash == NULL || slash == path)
    return FALSE;
  *slash = '\0';
  return TRUE;
}

/* The checkout that @venv is in, or else the folder that holds it; with a slash at the end. */
static char *
dup_project (const char *venv)
{
  g_autofree char *parent = g_path_get_dirname (venv);
  g_autofree char *holder = realpath (parent, NULL);
  g_autofree char *folder = g_strdup (holder ?: "");

  do
    if (has_entry (folder, ".git") || has_entry (folder, ".hg"))
      return g_build_filename (folder, "/", NULL);
  while (go_up (folder));
  return g_build_filename (holder ?: "/", "/", NULL);
}

static gboolean
is_elsewhere (const char *path, const char *project)
{
  g_autofree char *real = realpath (path, NULL);
  g_autofree char *ended = real != NULL ? g_strconcat (real, "/", NULL) : NULL;

  return ended != NULL && !g_str_has_prefix (ended, project);
}

/* Python looks for its standard library from `home` upwards, without resolving links. */
static gboolean
is_home_elsewhere (char *home, const char *project)
{
  if (!g_path_is_absolute (home))
    return FALSE;
  do
    if (!is_elsewhere (home, project))
      return FALSE;
  while (go_up (home));
  return TRUE;
}

static gboolean
is_config_harmless (const char *folder, const char *project)
{
  g_autofree char *path = g_build_filename (folder, "pyvenv.cfg", NULL);
  gsize size = 0;
  g_autofree char *text = sb_file_read (path, SB_FILE_MAX_TEXT, &size, NULL);

  if (text == NULL || strlen (text) != size)
    return !g_file_test (path, G_FILE_TEST_EXISTS);

  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  for (char **line = lines; *line != NULL; line++)
    {
      char *equals = strchr (*line, '=');
      g_autofree char *key = equals != NULL ? g_ascii_strdown (*line, equals - *line) : NULL;

      /* Python strips more kinds of space from a key than GLib does. */
      if (key != NULL && strstr (key, "home") != NULL
          && !is_home_elsewhere (g_strstrip (equals + 1), project))
        return FALSE;
    }
  return TRUE;
}

/* Such a file sets sys.path, even under -S. */
static gboolean
has_path_file (const char *folder)
{
  g_auto (GStrv) names = sb_folder_list (folder);

  for (char **name = names; *name != NULL; name++)
    if (g_str_has_suffix (*name, "._pth"))
      return TRUE;
  return FALSE;
}

gboolean
sb_origin_may_be_project (const char *interpreter)
{
  g_autofree char *bin = g_path_get_dirname (interpreter);
  g_autofree char *venv = g_path_get_dirname (bin);

  if (!g_str_has_suffix (venv, "/.venv"))
    return FALSE;

  g_autofree char *project = dup_project (venv);
  g_autofree char *real = realpath (interpreter, NULL);

  /* A link to some other program could make that run the project's files. */
  return real == NULL || !g_str_has_prefix (strrchr (real, '/'), "/python")
         || !is_elsewhere (real, project) || !is_config_harmless (venv, project)
         || !is_config_harmless (bin, project) || has_path_file (bin);
}
