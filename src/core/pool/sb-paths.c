#include "pool/sb-paths.h"

#include <glib/gi18n.h>
#include <stdlib.h>
#include <string.h>

#include "sb-config.h"

#define WORKER "shiftbench-worker"
#define LAUNCHER "shiftbench-launcher"

typedef struct
{
  char *worker;
  char *launcher;
  char *python;
  char *data;
  char *experiments;
  char *schemas;
  char *locale;
} Paths;

static gboolean
holds (const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);

  return g_file_test (path, G_FILE_TEST_EXISTS);
}

/* Tests and benchmarks lie in folders below the top of the build. */
static char *
find_build_folder (const char *program_folder)
{
  g_autofree char *folder = g_strdup (program_folder);

  for (int depth = 0; depth < 3; depth++)
    {
      if (holds (folder, "meson-info") && holds (folder, "sb-config.h"))
        return g_steal_pointer (&folder);

      char *parent = g_path_get_dirname (folder);
      g_free (folder);
      folder = parent;
    }
  return NULL;
}

/* The part of a configured folder after the prefix, or NULL if it lies elsewhere. */
static const char *
after_prefix (const char *folder)
{
  return g_str_has_prefix (folder, SB_PREFIX) ? folder + strlen (SB_PREFIX) : NULL;
}

static char *
find_prefix (const char *program_folder)
{
  const char *tails[] = { after_prefix (SB_BINDIR), after_prefix (SB_LIBEXECDIR) };

  for (gsize i = 0; i < G_N_ELEMENTS (tails); i++)
    if (tails[i] != NULL && g_str_has_suffix (program_folder, tails[i]))
      return g_strndup (program_folder, strlen (program_folder) - strlen (tails[i]));
  return g_strdup (SB_PREFIX);
}

static char *
relocate (const char *prefix, const char *folder, const char *name)
{
  const char *tail = after_prefix (folder);

  return tail != NULL ? g_build_filename ("/", prefix, tail, name, NULL)
                      : g_build_filename (folder, name, NULL);
}

static void
find_in_build (Paths *paths, const char *build)
{
  g_autofree char *source = g_canonicalize_filename (SB_SOURCE_FROM_BUILD, build);

  paths->worker = g_build_filename (build, WORKER, NULL);
  paths->launcher = g_build_filename (build, LAUNCHER, NULL);
  paths->data = g_build_filename (source, "data", NULL);
  paths->experiments = g_build_filename (source, "benchmarks", "experiments", NULL);
  paths->schemas = g_build_filename (build, "data", NULL);
  paths->locale = g_build_filename (build, "po", NULL);
}

static void
find_installed (Paths *paths, const char *program_folder)
{
  g_autofree char *prefix = find_prefix (program_folder);

  paths->worker = relocate (prefix, SB_LIBEXECDIR, WORKER);
  paths->launcher = relocate (prefix, SB_LIBEXECDIR, LAUNCHER);
  paths->data = relocate (prefix, SB_DATADIR, "shiftbench");
  paths->experiments = relocate (prefix, SB_DATADIR, "shiftbench/benchmarks/experiments");
  paths->schemas = relocate (prefix, SB_DATADIR, "glib-2.0/schemas");
  paths->locale = relocate (prefix, SB_LOCALEDIR, NULL);
}

/* Goes by the real name of the program, such as python3.12, since nothing may run it unconfined. */
static gboolean
has_worker (const Paths *paths, const char *python)
{
  const char *name = strrchr (python, '/') + 1;

  if (!g_str_has_prefix (name, "python3."))
    return FALSE;

  g_autofree char *folder = g_path_get_dirname (paths->launcher);
  g_autofree char *start = g_strdup_printf (WORKER ".cpython-3%s-", name + strlen ("python3."));
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);

  for (const char *entry; dir != NULL && (entry = g_dir_read_name (dir)) != NULL;)
    if (g_str_has_prefix (entry, start))
      return TRUE;
  return FALSE;
}

/* pip puts the command beside its interpreter, or beside a virtual environment's link to that. */
static char *
find_python (const Paths *paths, const char *program_folder)
{
  g_autofree char *system = realpath (SB_PYTHON_EXECUTABLE, NULL);
  g_autofree char *link = g_build_filename (program_folder, "python3", NULL);
  char *beside = NULL;

  if (system == NULL || !has_worker (paths, system))
    beside = realpath (link, NULL);
  return beside ?: g_strdup (SB_PYTHON_EXECUTABLE);
}

static const Paths *
get_paths (void)
{
  static Paths paths;
  static gsize found;

  if (g_once_init_enter (&found))
    {
      g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
      g_autofree char *folder = program ? g_path_get_dirname (program) : g_strdup (SB_BINDIR);
      g_autofree char *build = find_build_folder (folder);

      if (build != NULL)
        find_in_build (&paths, build);
      else
        find_installed (&paths, folder);
      paths.python = SB_EMBEDS_PYTHON ? SB_PYTHON_EXECUTABLE : find_python (&paths, folder);
      g_once_init_leave (&found, 1);
    }
  return &paths;
}

const char *
sb_paths_get_worker (void)
{
  return get_paths ()->worker;
}

const char *
sb_paths_get_launcher (void)
{
  return get_paths ()->launcher;
}

const char *
sb_paths_get_python (void)
{
  return get_paths ()->python;
}

const char *
sb_paths_get_data (void)
{
  return get_paths ()->data;
}

const char *
sb_paths_get_experiments (void)
{
  return get_paths ()->experiments;
}

const char *
sb_paths_get_schemas (void)
{
  return get_paths ()->schemas;
}

void
sb_paths_bind_text_domain (void)
{
  bindtextdomain (GETTEXT_PACKAGE, get_paths ()->locale);
  bind_textdomain_codeset (GETTEXT_PACKAGE, "UTF-8");
  textdomain (GETTEXT_PACKAGE);
}
