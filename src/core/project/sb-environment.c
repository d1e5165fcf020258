#include "project/sb-environment.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "pool/sb-paths.h"
#include "project/sb-walk.h"
#include "sb-config.h"

#define PROJECT_VENV ".venv"

static const char *const library_folders[] = { "lib", "lib64" };

void
sb_environment_free (SbEnvironment *self)
{
  g_free (self->interpreter);
  g_ptr_array_unref (self->search_path);
  g_clear_pointer (&self->origin, sb_reason_free);
  g_clear_pointer (&self->notice, sb_reason_free);
  g_free (self);
}

static gboolean
is_executable (const char *path)
{
  return g_file_test (path, G_FILE_TEST_IS_REGULAR)
         && g_file_test (path, G_FILE_TEST_IS_EXECUTABLE);
}

static SbReason *
new_reason (const char *code, const char *path, const char *detail)
{
  g_autofree char *shown = g_filename_display_name (path);

  return sb_reason_copy (&(SbReason){ code, .name = shown, .detail = detail });
}

static gboolean
is_same_file (const char *a, const char *b)
{
  struct stat x, y;

  return stat (a, &x) == 0 && stat (b, &y) == 0 && x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

/* A virtual environment's link to the system's Python does not count. Python looks for the
 * pyvenv.cfg of one beside the executable, and one folder up. */
static gboolean
is_system_python (const char *executable)
{
  g_autofree char *bin = g_path_get_dirname (executable);
  g_autofree char *prefix = g_path_get_dirname (bin);

  return SB_EMBEDS_PYTHON && is_same_file (executable, SB_PYTHON_EXECUTABLE)
         && !sb_walk_has_entry (bin, "pyvenv.cfg") && !sb_walk_has_entry (prefix, "pyvenv.cfg");
}

gboolean
sb_environment_is_other_python (const char *path)
{
  return is_executable (path) && !is_system_python (path);
}

/* The X.Y of some lib/pythonX.Y/site-packages in @folder, or NULL. */
static char *
find_version (const char *folder)
{
  g_autofree char *lib = g_build_filename (folder, "lib", NULL);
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

/* The interpreter that sees the packages of the environment in @folder, or NULL. */
static char *
find_interpreter (const char *folder)
{
  static const char *const names[] = { "python", "python3" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    {
      g_autofree char *path = g_build_filename (folder, "bin", names[i], NULL);

      if (sb_environment_is_other_python (path))
        return g_steal_pointer (&path);
    }
  return NULL;
}

/* An environment that was copied from another machine has often lost its interpreter. If it is of
 * the system's version, the system's Python can still import its packages. */
static gboolean
borrow_packages (SbEnvironment *self, const char *folder)
{
  /* Both the real executable and its folder of packages have a name such as python3.11. */
  g_autofree char *python = realpath (sb_paths_get_python (), NULL);
  const char *name = SB_EMBEDS_PYTHON ? "python" SB_PYTHON_VERSION
                     : python != NULL ? strrchr (python, '/') + 1
                                      : NULL;

  for (guint i = 0; name != NULL && i < G_N_ELEMENTS (library_folders); i++)
    {
      g_autofree char *site =
          g_build_filename (folder, library_folders[i], name, "site-packages", NULL);

      /* lib64 is often a link to lib. */
      if (g_file_test (site, G_FILE_TEST_IS_DIR)
          && (self->search_path->len == 0 || !is_same_file (site, self->search_path->pdata[0])))
        g_ptr_array_add (self->search_path, g_steal_pointer (&site));
    }
  return self->search_path->len > 0;
}

/* This and use_program() return the reason why they cannot, or NULL. */
static SbReason *
use_folder (SbEnvironment *self, const char *given)
{
  g_autofree char *folder = g_canonicalize_filename (given, NULL);
  g_autofree char *version = NULL;

  if (!g_utf8_validate (folder, -1, NULL))
    return new_reason ("python-path", folder, NULL);
  self->interpreter = find_interpreter (folder);
  if (self->interpreter != NULL || borrow_packages (self, folder))
    return NULL;

  version = find_version (folder);
  return new_reason (version != NULL ? "other-python" : "no-venv", given, version);
}

/* @given is a path, or a name to look up in $PATH. */
static SbReason *
use_program (SbEnvironment *self, const char *given)
{
  g_autofree char *found =
      strchr (given, '/') != NULL ? g_strdup (given) : g_find_program_in_path (given);
  g_autofree char *path = found != NULL ? g_canonicalize_filename (found, NULL) : NULL;

  if (path != NULL && g_file_test (path, G_FILE_TEST_IS_DIR))
    return use_folder (self, path);
  if (path == NULL || !is_executable (path))
    return new_reason ("no-interpreter", given, NULL);
  if (!g_utf8_validate (path, -1, NULL))
    return new_reason ("python-path", path, NULL);
  if (!is_system_python (path))
    self->interpreter = g_steal_pointer (&path);
  return NULL;
}

static char *
find_project_venv (const char *path)
{
  g_autofree char *folder = g_strdup (path);

  for (char *slash = strrchr (folder, '/'); slash != NULL; slash = strrchr (folder, '/'))
    {
      g_autofree char *venv = NULL;

      *slash = '\0';
      venv = g_strconcat (folder, "/" PROJECT_VENV, NULL);
      if (g_file_test (venv, G_FILE_TEST_IS_DIR))
        return g_steal_pointer (&venv);
    }
  return NULL;
}

/* @code names the sentence that says how @folder was found. */
static gboolean
try_folder (SbEnvironment *self, const char *folder, const char *code)
{
  g_autoptr (SbReason) problem = NULL;

  if (folder == NULL || *folder == '\0')
    return FALSE;
  problem = use_folder (self, folder);
  if (problem == NULL)
    {
      self->origin = new_reason (code, folder, NULL);
      return TRUE;
    }
  if (self->notice == NULL)
    self->notice = g_steal_pointer (&problem);
  return FALSE;
}

static void
discover (SbEnvironment *self, const char *path)
{
  g_autofree char *venv = NULL;

  if (try_folder (self, g_getenv ("VIRTUAL_ENV"), "active-environment")
      || try_folder (self, g_getenv ("CONDA_PREFIX"), "active-environment"))
    return;
  venv = find_project_venv (path);
  try_folder (self, venv, "project-environment");
}

SbEnvironment *
sb_environment_choose (const char *path, const SbSettings *settings, GError **error)
{
  g_autoptr (SbEnvironment) self = g_new0 (SbEnvironment, 1);
  g_autoptr (SbReason) problem = NULL;

  self->search_path = g_ptr_array_new_with_free_func (g_free);
  if (settings->python != NULL)
    problem = use_program (self, settings->python);
  else if (settings->venv != NULL)
    problem = use_folder (self, settings->venv);
  else
    discover (self, path);
  if (problem == NULL)
    return g_steal_pointer (&self);

  sb_reason_fail (problem, SB_ERROR_USAGE, error);
  return NULL;
}

void
sb_environment_apply (const SbEnvironment *self, SbModule *module)
{
  sb_set_text (&module->interpreter, self->interpreter);
  sb_set_text (&module->python, self->interpreter ?: sb_paths_get_python ());
  g_ptr_array_set_size (module->search_path, 0);
  for (guint i = 0; i < self->search_path->len; i++)
    g_ptr_array_add (module->search_path, g_strdup (self->search_path->pdata[i]));
}

char *
sb_environment_dup_identity (const SbModule *module)
{
  g_autofree char *venv = find_project_venv (module->path);
  g_autofree char *inside = venv != NULL ? g_strconcat (venv, "/", NULL) : NULL;
  const char *place = module->interpreter ?: "system";

  if (inside != NULL && g_str_has_prefix (place, inside))
    place = PROJECT_VENV;
  return g_strjoin (" ", module->python_version ?: "", place, NULL);
}
