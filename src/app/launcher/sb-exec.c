#include "app/launcher/sb-exec.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <string.h>
#include <unistd.h>

#include "protocol/sb-launch.h"

/* bootstrap.py reads these, to give the code under test the environment that the user has. */
#define SAVED "SHIFTBENCH_SAVED_"
#define ADDED "SHIFTBENCH_ADDED"

static void
hide_variable (const char *name)
{
  g_autofree char *saved = g_strconcat (SAVED, name, NULL);

  if (g_getenv (name) != NULL)
    g_setenv (saved, g_getenv (name), TRUE);
  g_unsetenv (name);
}

static void
override_variable (const char *name, const char *value)
{
  g_autofree char *added = g_strconcat (g_getenv (ADDED) ?: "", " ", name, NULL);

  hide_variable (name);
  g_setenv (name, value, TRUE);
  g_setenv (ADDED, added, TRUE);
}

/* Puts @first before what the list in the variable has. */
static void
extend_variable (const char *name, const char *first)
{
  g_autofree char *value = g_strjoin (":", first, g_getenv (name), NULL);

  override_variable (name, value);
}

/* Python's -E and -I would do this, but they also ignore PYTHONHASHSEED. PYTHONPATH above all must
 * wait for the child, or a project's module could take the place of a standard one here. */
static void
hide_python_variables (void)
{
  static const char *const kept[] = { "PYTHONHOME", "PYTHONPLATLIBDIR", "PYTHONNOUSERSITE", NULL };
  g_auto (GStrv) names = g_listenv ();

  for (char **name = names; *name != NULL; name++)
    if (g_str_has_prefix (*name, "PYTHON") && !g_strv_contains (kept, *name))
      hide_variable (*name);
}

static char *
dup_preload (const char *folder)
{
  g_autofree char *shim = g_build_filename (folder, "shiftbench-clock.so", NULL);

  /* LD_PRELOAD has no way to quote its separators. The worker closes the descriptor. */
  if (strpbrk (shim, " :") != NULL)
    {
      int fd = open (shim, O_RDONLY);

      g_free (shim);
      shim = g_strdup_printf ("/proc/self/fd/%d", fd);
    }

#ifdef __SANITIZE_ADDRESS__
  /* The worker was built with the sanitizer too, whose library must be the first in a process. */
  Dl_info sanitizer;

  extend_variable ("ASAN_OPTIONS", SB_WORKER_ASAN_OPTIONS ":detect_leaks=0");
  override_variable ("PYTHONMALLOC", "malloc");
  if (dladdr (dlsym (RTLD_DEFAULT, "__asan_init"), &sanitizer) != 0)
    return g_strconcat (sanitizer.dli_fname, ":", shim, NULL);
#endif
  return g_steal_pointer (&shim);
}

void
sb_exec_interpreter (const char *interpreter, const char *hash_seed, const char *scratch)
{
  g_autofree char *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree char *folder = g_path_get_dirname (program ?: "");
  g_autofree char *verdict = g_strdup_printf ("%d", SB_FD_VERDICT);
  g_autoptr (GBytes) script =
      g_resources_lookup_data ("/io/github/shiftbench/launcher/bootstrap.py", 0, NULL);
  const char *argv[] = { interpreter, "-S",    "-B",    "-c", g_bytes_get_data (script, NULL),
                         folder,      scratch, verdict, NULL };

  hide_python_variables ();
  override_variable ("PYTHONHASHSEED", hash_seed);
  override_variable ("PYTHONSAFEPATH", "1");
  override_variable ("PYTHONUTF8", "1");
  override_variable ("PYTHONCOERCECLOCALE", "0");

  g_autofree char *preload = dup_preload (folder);
  extend_variable ("LD_PRELOAD", preload);
  execv (interpreter, (char **) argv);
}
