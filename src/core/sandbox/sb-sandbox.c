#include "sandbox/sb-sandbox.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <linux/capability.h>
#include <linux/landlock.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "sandbox/sb-syscalls.h"

/* Newer than the oldest kernel headers that we build with. */
#define ACCESS_FS_REFER (1ULL << 13)    /* ABI 2 */
#define ACCESS_FS_TRUNCATE (1ULL << 14) /* ABI 3 */
#define SCOPE_SIGNAL (1ULL << 1)        /* ABI 6 */

typedef struct
{
  guint64 handled_access_fs;
  guint64 handled_access_net;
  guint64 scoped;
} RulesetAttributes;

#define ACCESS_FS_DEVICES (LANDLOCK_ACCESS_FS_MAKE_CHAR | LANDLOCK_ACCESS_FS_MAKE_BLOCK)
#define ACCESS_FS_CHANGES \
  (LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_REMOVE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE \
   | LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_MAKE_SOCK \
   | LANDLOCK_ACCESS_FS_MAKE_FIFO | LANDLOCK_ACCESS_FS_MAKE_SYM | ACCESS_FS_DEVICES)

#define MAX_FILE_SIZE ((rlim_t) 1 << 30)

/* Each pipe holds memory that no other limit counts. */
#define MAX_DESCRIPTORS 4096

/* As many as the kernel follows in one path. */
#define MAX_LINKS 40

volatile gint sb_sandbox_touched;

static const SbSandbox *entered;

static int
get_landlock_abi (void)
{
  /* Lets the fallbacks for older kernels be tried on a new one. */
  const char *cap = g_getenv ("SHIFTBENCH_LANDLOCK_ABI");
  long abi = syscall (SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);

  if (cap != NULL && g_ascii_isdigit (*cap))
    abi = MIN (abi, g_ascii_strtoll (cap, NULL, 10));
  return MAX (abi, 0);
}

const char *
sb_sandbox_get_name (const SbSettings *settings)
{
  g_return_val_if_fail (settings != NULL, NULL);

  return !settings->sandbox ? "none" : get_landlock_abi () > 0 ? "landlock" : "audit";
}

const char *
sb_sandbox_get_warning (const SbSettings *settings)
{
  g_return_val_if_fail (settings != NULL, NULL);

  if (!settings->sandbox || get_landlock_abi () > 0)
    return NULL;
  return _ ("Warning: this kernel has no Landlock, so only Shiftbench’s own checks "
            "protect your files, and other programs or hostile code can get past them");
}

static gboolean
fail (GError **error, const char *step)
{
  return sb_reason_fail (&(SbReason){ "no-sandbox", .name = step, .detail = g_strerror (errno) },
                         SB_ERROR_WORKER, error);
}

static gboolean
allow_beneath (int ruleset, const char *path, guint64 access)
{
  struct landlock_path_beneath_attr rule = { access, open (path, O_PATH | O_CLOEXEC) };

  if (rule.parent_fd < 0)
    return FALSE;

  long status = syscall (SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
  close (rule.parent_fd);
  return status == 0;
}

static gboolean
make_ruleset (SbSandbox *self)
{
  int abi = self->landlock_abi;
  guint64 changes =
      ACCESS_FS_CHANGES | (abi >= 2 ? ACCESS_FS_REFER : 0) | (abi >= 3 ? ACCESS_FS_TRUNCATE : 0);
  RulesetAttributes attributes = { changes, 0, abi >= 6 ? SCOPE_SIGNAL : 0 };

  self->ruleset = syscall (SYS_landlock_create_ruleset, &attributes, sizeof attributes, 0);
  if (self->ruleset < 0
      || !allow_beneath (self->ruleset, "/dev/null", LANDLOCK_ACCESS_FS_WRITE_FILE))
    return FALSE;

  for (guint i = 0; i < self->writable->len; i++)
    if (!allow_beneath (self->ruleset, self->writable->pdata[i], changes & ~ACCESS_FS_DEVICES))
      return FALSE;
  return TRUE;
}

static gboolean
add_writable (SbSandbox *self, const char *folder, GError **error)
{
  g_autofree char *resolved = realpath (folder, NULL);

  if (resolved == NULL || !g_file_test (resolved, G_FILE_TEST_IS_DIR))
    {
      sb_reason_fail (&(SbReason){ "no-folder", .name = folder }, SB_ERROR_USAGE, error);
      return FALSE;
    }
  g_ptr_array_add (self->writable, g_steal_pointer (&resolved));
  return TRUE;
}

char *
sb_sandbox_dup_key (const SbSettings *settings)
{
  GString *key = g_string_new (settings->sandbox ? "on" : "off");

  for (guint i = 0; i < settings->allow->len; i++)
    g_string_append_printf (key, "\n%s", (const char *) settings->allow->pdata[i]);
  return g_string_free (key, FALSE);
}

static SbSandbox *
new_sandbox (const SbSettings *settings, const char *scratch, gboolean outer, GError **error)
{
  g_return_val_if_fail (settings != NULL && scratch != NULL, NULL);

  g_autoptr (SbSandbox) self = g_new0 (SbSandbox, 1);

  self->ruleset = self->broker = -1;
  self->outer = outer;
  self->confined = settings->sandbox;
  self->network = self->processes = !self->confined;
  self->writable = g_ptr_array_new_with_free_func (g_free);
  if (!add_writable (self, scratch, error))
    return NULL;
  if (!self->confined)
    return g_steal_pointer (&self);

  for (guint i = 0; i < settings->allow->len; i++)
    {
      const char *allowed = settings->allow->pdata[i];

      self->network |= g_str_equal (allowed, "network");
      self->processes |= g_str_equal (allowed, "processes");
      if (g_str_has_prefix (allowed, "write=")
          && !add_writable (self, allowed + strlen ("write="), error))
        return NULL;
    }

  self->landlock_abi = get_landlock_abi ();
  if (self->landlock_abi > 0 && !make_ruleset (self))
    fail (error, "Landlock");
  else if ((self->filter = sb_syscalls_compile (self, FALSE)) == NULL)
    fail (error, "libseccomp");
  return self->filter != NULL ? g_steal_pointer (&self) : NULL;
}

SbSandbox *
sb_sandbox_new (const SbSettings *settings, const char *scratch, GError **error)
{
  return new_sandbox (settings, scratch, FALSE, error);
}

SbSandbox *
sb_sandbox_new_outer (const SbSettings *settings, const char *scratch, GError **error)
{
  g_autoptr (SbSandbox) self = new_sandbox (settings, scratch, TRUE, error);

  if (self != NULL && sb_sandbox_needs_listener (self)
      && (self->notifying_filter = sb_syscalls_compile (self, TRUE)) == NULL)
    {
      fail (error, "libseccomp");
      return NULL;
    }
  return g_steal_pointer (&self);
}

gboolean
sb_sandbox_needs_listener (const SbSandbox *self)
{
  return self->outer && self->landlock_abi > 0 && self->landlock_abi < 6;
}

void
sb_sandbox_free (SbSandbox *self)
{
  g_return_if_fail (self != NULL);

  if (self->ruleset >= 0)
    close (self->ruleset);
  g_clear_pointer (&self->filter, g_bytes_unref);
  g_clear_pointer (&self->notifying_filter, g_bytes_unref);
  g_ptr_array_unref (self->writable);
  g_free (self);
}

/* Every kernel with Landlock is new enough for a listener to allow a paused system call. */
gboolean
sb_sandbox_prepare_listener (SbSandbox *self)
{
  g_return_val_if_fail (self != NULL, FALSE);

  if (self->notifying_filter == NULL && self->landlock_abi > 0 && !self->processes)
    {
      self->defers_to_outer = sb_syscalls_has_outer_listener ();
      self->notifying_filter = sb_syscalls_compile (self, TRUE);
    }
  return self->notifying_filter != NULL;
}

static void
lower_limit (int resource, rlim_t value)
{
  struct rlimit limit;

  if (getrlimit (resource, &limit) != 0)
    return;
  limit.rlim_cur = MIN (limit.rlim_cur, value);
  limit.rlim_max = MIN (limit.rlim_max, value);
  setrlimit (resource, &limit);
}

/* The cap is on top of what the process has now, so that it does not depend on how many modules
 * this worker holds. Address space gets a looser cap: libraries reserve far more than they use. */
static void
cap_memory (int mebibytes)
{
  g_autofree char *text = NULL;

  if (mebibytes <= 0 || !g_file_get_contents ("/proc/self/statm", &text, NULL, NULL))
    return;

  g_auto (GStrv) pages = g_strsplit (text, " ", -1);
  rlim_t page_size = sysconf (_SC_PAGESIZE);
  rlim_t cap = (rlim_t) mebibytes << 20;

  if (g_strv_length (pages) < 6)
    return;
  lower_limit (RLIMIT_DATA, g_ascii_strtoull (pages[5], NULL, 10) * page_size + cap);
  lower_limit (RLIMIT_AS, g_ascii_strtoull (pages[0], NULL, 10) * page_size + 4 * cap);
}

/* Root may need to override the permissions of the user's files. It keeps that right for writing
 * only if Landlock is there to limit where it writes, and it may do more than write to its scratch
 * folder. There, a read-only file must stop it as it stops any other user. */
static gboolean
drop_capabilities (const SbSandbox *self)
{
  gboolean overrides =
      self->ruleset >= 0 && (self->outer || self->processes || self->writable->len > 1);
  struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3, 0 };
  struct __user_cap_data_struct had[2], kept[2] = { 0 };

  if (syscall (SYS_capget, &header, had) != 0)
    return FALSE;
  kept[0].permitted = kept[0].effective =
      had[0].effective
      & (CAP_TO_MASK (CAP_DAC_READ_SEARCH) | (overrides ? CAP_TO_MASK (CAP_DAC_OVERRIDE) : 0));
  return syscall (SYS_capset, &header, kept) == 0;
}

gboolean
sb_sandbox_enter (SbSandbox *self, int memory_limit, SbTrapFunc trap, int *listener, GError **error)
{
  g_return_val_if_fail (self != NULL, FALSE);

  entered = self;
  cap_memory (memory_limit);
  lower_limit (RLIMIT_NOFILE, MAX_DESCRIPTORS);
  /* A limit of 1, unlike 0, also stops the dump from being piped to a crash reporter. */
  setrlimit (RLIMIT_CORE, &(struct rlimit){ 1, 1 });
  if (!self->confined)
    return TRUE;

  lower_limit (RLIMIT_FSIZE, MAX_FILE_SIZE);
  if (prctl (PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 || !drop_capabilities (self))
    return fail (error, "capabilities");
  if (self->ruleset >= 0)
    {
      if (syscall (SYS_landlock_restrict_self, self->ruleset, 0) != 0)
        return fail (error, "Landlock");
      close (self->ruleset);
      self->ruleset = -1;
    }
  return sb_syscalls_install (self, trap, listener) || fail (error, "seccomp");
}

gboolean
sb_sandbox_tighten (SbSandbox *self, SbTrapFunc trap, GError **error)
{
  g_return_val_if_fail (self != NULL, FALSE);

  return sb_syscalls_install (self, trap, NULL) || fail (error, "seccomp");
}

/* Like realpath(), for a path whose end need not exist. @links counts the links followed. */
static char *
resolve (const char *path, gboolean follow, int *links)
{
  char *resolved = follow ? realpath (path, NULL) : NULL;

  if (resolved != NULL)
    return resolved;

  g_autofree char *trimmed = g_strdup (path);
  for (gsize end = strlen (trimmed); end > 1 && trimmed[end - 1] == '/'; end--)
    trimmed[end - 1] = '\0';

  g_autofree char *parent = g_path_get_dirname (trimmed);
  g_autofree char *name = g_path_get_basename (trimmed);
  if (g_str_equal (parent, trimmed))
    return g_canonicalize_filename (trimmed, NULL);

  g_autofree char *resolved_parent = resolve (parent, TRUE, links);
  g_autofree char *target = follow ? g_file_read_link (trimmed, NULL) : NULL;

  /* Writing to a link whose target is missing creates the target. */
  if (target != NULL && ++*links <= MAX_LINKS)
    {
      g_autofree char *onward = g_path_is_absolute (target)
                                    ? g_strdup (target)
                                    : g_build_filename (resolved_parent, target, NULL);

      return resolve (onward, TRUE, links);
    }
  return g_canonicalize_filename (name, resolved_parent);
}

/* What follows @folder in @path, which is "" or begins with a slash; NULL if @path lies elsewhere.
 */
static const char *
skip_folder (const char *path, const char *folder)
{
  gsize length = g_str_equal (folder, "/") ? 0 : strlen (folder);

  if (strncmp (path, folder, length) != 0 || (path[length] != '/' && path[length] != '\0'))
    return NULL;
  return path + length;
}

gboolean
sb_sandbox_is_in_scratch (void)
{
  g_autofree char *here = getcwd (NULL, 0);

  return entered != NULL && here != NULL && skip_folder (here, entered->writable->pdata[0]) != NULL;
}

const char *
sb_sandbox_get_scratch (void)
{
  return entered != NULL ? entered->writable->pdata[0] : NULL;
}

gboolean
sb_sandbox_may_write (const SbSandbox *self, const char *path, gboolean follow)
{
  static const char *const harmless[] = { "/dev/null", "/dev/stdout", "/dev/stderr", NULL };

  /* The kernel takes neither an empty path nor one as long as this. */
  if (!self->confined || *path == '\0' || strlen (path) >= PATH_MAX)
    return TRUE;

  int links = 0;
  g_autofree char *resolved = resolve (path, follow, &links);
  if (follow && (g_strv_contains (harmless, path) || g_strv_contains (harmless, resolved)))
    return TRUE;

  for (guint i = 0; i < self->writable->len; i++)
    {
      const char *rest = skip_folder (resolved, self->writable->pdata[i]);

      /* The folder itself may be opened, for a temporary file, but not removed or renamed. */
      if (rest != NULL && (follow || *rest != '\0'))
        return TRUE;
    }
  return FALSE;
}
