/* Virtual environments, read the way Python's `site` module reads them, but without running code.
 */
#include "project/sb-project.h"

#include <string.h>

#include "model/sb-error.h"
#include "model/sb-file.h"
#include "model/sb-reason.h"
#include "sandbox/sb-folder.h"
#include "sb-config.h"

static void
add_folder (GPtrArray *search_path, const char *folder)
{
  if (g_utf8_validate (folder, -1, NULL) && g_file_test (folder, G_FILE_TEST_EXISTS)
      && !g_ptr_array_find_with_equal_func (search_path, folder, g_str_equal, NULL))
    g_ptr_array_add (search_path, g_strdup (folder));
}

/* Some editable installs are an import hook, whose source maps packages to absolute paths. */
static void
add_editable (GPtrArray *search_path, const char *site, const char *statement)
{
  g_autofree char *hook = g_strndup (statement, strcspn (statement, "; \t"));
  g_autofree char *path = g_strconcat (site, "/", hook, ".py", NULL);
  g_autofree char *text = sb_file_read (path, SB_FILE_MAX_TEXT, NULL, NULL);
  g_autoptr (GRegex) pair = NULL;
  g_autoptr (GMatchInfo) match = NULL;

  if (text == NULL || !g_utf8_validate (text, -1, NULL) || strstr (text, "ditable") == NULL)
    return;

  pair = g_regex_new ("(['\"])([\\w.]+)\\1[:,] *(['\"])(/.*?)(/__init__\\.py)?\\3", 0, 0, NULL);
  for (g_regex_match (pair, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL))
    {
      g_autofree char *name = g_match_info_fetch (match, 2);
      g_autofree char *place = g_match_info_fetch (match, 4);
      g_auto (GStrv) parts = g_strsplit (name, ".", -1);

      for (char **part = parts; *part != NULL && strrchr (place, '/') != NULL; part++)
        *strrchr (place, '/') = '\0';
      add_folder (search_path, place);
    }
}

static void
add_path_file (GPtrArray *search_path, const char *site, const char *name)
{
  g_autofree char *path = g_build_filename (site, name, NULL);
  g_autofree char *text = sb_file_read (path, SB_FILE_MAX_TEXT, NULL, NULL);
  g_auto (GStrv) lines = NULL;

  if (text == NULL)
    return;

  lines = g_strsplit_set (text + (g_str_has_prefix (text, "\xef\xbb\xbf") ? 3 : 0), "\r\n", -1);
  for (char **line = lines; *line != NULL; line++)
    if (g_str_has_prefix (*line, "import ") || g_str_has_prefix (*line, "import\t"))
      add_editable (search_path, site, *line + strlen ("import "));
    else if (*g_strchomp (*line) != '\0' && **line != '#')
      {
        g_autofree char *folder = g_canonicalize_filename (*line, site);

        add_folder (search_path, folder);
      }
}

static void
add_site (GPtrArray *search_path, const char *site)
{
  g_auto (GStrv) names = sb_folder_list (site);

  add_folder (search_path, site);
  for (char **name = names; *name != NULL; name++)
    if (**name != '.' && g_str_has_suffix (*name, ".pth"))
      add_path_file (search_path, site, *name);
}

/* The X.Y of some lib/pythonX.Y/site-packages in @venv, or NULL. */
static char *
find_version (const char *venv)
{
  g_autofree char *lib = g_build_filename (venv, "lib", NULL);
  g_autoptr (GDir) dir = g_dir_open (lib, 0, NULL);
  const char *name;

  while (dir != NULL && (name = g_dir_read_name (dir)) != NULL)
    {
      g_autofree char *site = g_build_filename (lib, name, "site-packages", NULL);

      if (g_str_has_prefix (name, "python") && g_file_test (site, G_FILE_TEST_IS_DIR))
        return g_utf8_make_valid (name + strlen ("python"), -1);
    }
  return NULL;
}

/* Adds the folders of the virtual environment. Returns NULL, or the reason why it cannot be
 * used. */
static SbReason *
add_venv (GPtrArray *search_path, const char *venv)
{
  g_autofree char *shown = g_filename_display_name (venv);
  g_autofree char *folder = g_canonicalize_filename (venv, NULL);
  g_autofree char *site =
      g_build_filename (folder, "lib", "python" SB_PYTHON_VERSION, "site-packages", NULL);
  g_autofree char *version = NULL;

  if (g_file_test (site, G_FILE_TEST_IS_DIR))
    {
      add_site (search_path, site);
      return NULL;
    }

  version = find_version (folder);
  return sb_reason_copy (&(SbReason){ version != NULL ? "other-python" : "no-venv", .name = shown,
                                      .detail = version, .version = SB_PYTHON_VERSION,
                                      .python = SB_PYTHON_EXECUTABLE });
}

static char *
find_venv (const char *module_path)
{
  const char *active = g_getenv ("VIRTUAL_ENV");
  g_autofree char *folder = g_strdup (module_path);

  if (active != NULL && *active != '\0')
    return g_strdup (active);

  for (char *slash = strrchr (folder, '/'); slash != NULL; slash = strrchr (folder, '/'))
    {
      g_autofree char *venv = NULL;

      *slash = '\0';
      venv = g_strconcat (folder, "/.venv", NULL);
      if (g_file_test (venv, G_FILE_TEST_IS_DIR))
        return g_steal_pointer (&venv);
    }
  return NULL;
}

GPtrArray *
sb_project_find_search_path (const char *module_path,
                             const char *venv,
                             SbReason **notice,
                             GError **error)
{
  g_return_val_if_fail (module_path != NULL, NULL);

  g_autoptr (GPtrArray) search_path = g_ptr_array_new_with_free_func (g_free);
  g_autofree char *folder = venv != NULL ? g_strdup (venv) : find_venv (module_path);
  g_autoptr (SbReason) problem = folder != NULL ? add_venv (search_path, folder) : NULL;

  if (problem != NULL && venv != NULL)
    {
      sb_reason_fail (problem, SB_ERROR_USAGE, error);
      return NULL;
    }
  if (problem != NULL && notice != NULL)
    *notice = g_steal_pointer (&problem);
  return g_steal_pointer (&search_path);
}
