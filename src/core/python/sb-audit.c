#include "python/sb-audit.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "model/sb-reason.h"
#include "python/sb-interrupt.h"
#include "sandbox/sb-harmless.h"
#include "sandbox/sb-syscalls.h"

#define NONE (-1)
#define MAX_QUOTED_LENGTH 150

typedef enum
{
  OPENS,
  MAKES_FOLDER,
  CHANGES_ENTRY, /* of a folder */
  CHANGES_FILE,  /* through any link */
  OPENS_DATABASE,
  RETOUCHES_PATH, /* which may turn out to be harmless */
  RETOUCHES,
  MOVES_AWAY,
  CONNECTS,
  SPAWNS,
  SIGNALS,
  SIGNALS_THREAD,
} Deed;

/* The numbers are positions among the event's arguments. */
typedef struct
{
  const char *event;
  Deed deed;
  const char *complaint; /* the code of an SbReason */
  int path;
  int folder; /* the descriptor that the path is relative to */
} Rule;

static const Rule rules[] = {
  { "open", OPENS, "write", 0, NONE },
  { "os.mkdir", MAKES_FOLDER, "create", 0, 2 },
  { "os.remove", CHANGES_ENTRY, "remove", 0, 1 },
  { "os.rmdir", CHANGES_ENTRY, "remove", 0, 1 },
  { "shutil.rmtree", CHANGES_ENTRY, "remove", 0, 1 },
  { "os.rename", CHANGES_ENTRY, "move", 0, 2 },
  { "os.rename", CHANGES_ENTRY, "replace", 1, 3 },
  { "os.link", CHANGES_FILE, "link", 0, 2 },
  { "os.link", CHANGES_ENTRY, "create", 1, 3 },
  { "os.symlink", CHANGES_ENTRY, "create", 1, 2 },
  { "os.truncate", CHANGES_FILE, "truncate", 0, NONE },
  { "sqlite3.connect", OPENS_DATABASE, "database", 0, NONE },
  { "os.chmod", RETOUCHES_PATH, "mode", 0, 2 },
  { "os.chown", RETOUCHES_PATH, "owner", 0, 3 },
  { "os.utime", RETOUCHES_PATH, "times", 0, 3 },
  { "os.setxattr", RETOUCHES_PATH, "attributes", 0, NONE },
  { "os.removexattr", RETOUCHES, "attributes" },
  { "os.chdir", MOVES_AWAY },
  { "socket.__new__", CONNECTS, "network" },
  { "socket.bind", CONNECTS, "network" },
  { "socket.connect", CONNECTS, "network" },
  { "socket.getaddrinfo", CONNECTS, "network" },
  { "socket.gethostbyname", CONNECTS, "network" },
  { "socket.gethostbyaddr", CONNECTS, "network" },
  { "subprocess.Popen", SPAWNS, "process" },
  { "os.system", SPAWNS, "process" },
  { "os.exec", SPAWNS, "process" },
  { "os.fork", SPAWNS, "process" },
  { "os.forkpty", SPAWNS, "process" },
  { "os.posix_spawn", SPAWNS, "process" },
  { "os.kill", SIGNALS, "kill" },
  { "os.killpg", SIGNALS, "kill" },
  { "signal.pthread_kill", SIGNALS_THREAD },
};

static PyObject *recorded;

static PyObject *
get_argument (PyObject *args, int index)
{
  return index >= 0 && index < PyTuple_GET_SIZE (args) ? PyTuple_GET_ITEM (args, index) : Py_None;
}

static long
get_number (PyObject *args, int index)
{
  PyObject *number = get_argument (args, index);
  int overflow;

  return PyLong_Check (number) ? PyLong_AsLongAndOverflow (number, &overflow) : NONE;
}

/* NULL for a descriptor, which was checked when it was opened, and for what is no path. */
static char *
dup_path (const Rule *rule, PyObject *args)
{
  g_autoptr (PyObject) bytes = NULL;
  long folder = get_number (args, rule->folder);

  if (!PyUnicode_FSConverter (get_argument (args, rule->path), &bytes))
    {
      PyErr_Clear ();
      return NULL;
    }
  if (folder >= 0 && !g_path_is_absolute (PyBytes_AS_STRING (bytes)))
    return g_strdup_printf ("/proc/self/fd/%ld/%s", folder, PyBytes_AS_STRING (bytes));
  return g_strdup (PyBytes_AS_STRING (bytes));
}

static gboolean
may_change (const SbSandbox *sandbox, Deed deed, const char *path)
{
  /* Making a folder that is there fails by itself, and a database may only be read. If it is
   * written to, the kernel's rules refuse. */
  gboolean is_harmless_if_there =
      deed == MAKES_FOLDER
      || (deed == OPENS_DATABASE
          && (sandbox->landlock_abi > 0 || sb_syscalls_watches_files (sandbox)));

  sb_sandbox_touched = TRUE;
  return (is_harmless_if_there && access (path, F_OK) == 0)
         || (sb_syscalls_watches_files (sandbox) && sb_harmless_is_shared_memory (path))
         || sb_sandbox_may_write (sandbox, path, deed != MAKES_FOLDER && deed != CHANGES_ENTRY);
}

static SbReason *
check_change (const SbSandbox *sandbox, const Rule *rule, PyObject *args)
{
  g_autofree char *path = dup_path (rule, args);

  /* A database in memory leaves nothing to tidy, and a snapshot can hold it. */
  if (rule->deed == OPENS_DATABASE && g_strcmp0 (path, ":memory:") == 0)
    return NULL;
  if (path == NULL || may_change (sandbox, rule->deed, path))
    return NULL;

  g_autofree char *name = g_utf8_make_valid (path, MIN (strlen (path), MAX_QUOTED_LENGTH));
  return sb_reason_copy (&(SbReason){ rule->complaint, .name = name });
}

static gboolean
is_allowed (const SbSandbox *sandbox, const Rule *rule, PyObject *args)
{
  g_autofree char *path = NULL;
  long family;

  switch (rule->deed)
    {
    case MOVES_AWAY:
      sb_sandbox_touched = TRUE;
      return TRUE;

    /* A socket pair is wrapped in objects too; the kernel's filter tells it from other sockets. */
    case CONNECTS:
      family = g_str_equal (rule->event, "socket.__new__") ? get_number (args, 1) : NONE;
      return sandbox->network || family == AF_UNIX;

    case SPAWNS:
      sb_sandbox_touched = TRUE;
      return sandbox->processes;

    /* Whose process it is, is for the kernel to say. */
    case SIGNALS:
      if (!sandbox->processes && get_number (args, 0) != getpid ())
        return FALSE;
      if (get_number (args, 1) != 0)
        sb_interrupt_note_signaling ();
      return TRUE;

    case SIGNALS_THREAD:
      sb_interrupt_note_signaling ();
      return TRUE;

    /* The kernel's filter refuses it too, and has the broker look at the file. */
    case RETOUCHES_PATH:
      path = dup_path (rule, args);
      return !sandbox->confined
             || (sb_syscalls_watches_files (sandbox)
                 && (path == NULL || sb_sandbox_may_write (sandbox, path, TRUE)
                     || sb_sandbox_may_write (sandbox, path, FALSE)));

    default:
      return !sandbox->confined;
    }
}

/* What is wrong with the event, or NULL. */
static SbReason *
check (const SbSandbox *sandbox, const Rule *rule, PyObject *args)
{
  if (rule->deed == OPENS && sb_interrupt_is_foreign_descriptor (get_number (args, 0)))
    return sb_reason_copy (&(SbReason){ "foreign-open" });
  if (rule->deed == OPENS && !(get_number (args, 2) & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)))
    return NULL;
  if (rule->deed <= OPENS_DATABASE)
    return check_change (sandbox, rule, args);
  return is_allowed (sandbox, rule, args) ? NULL : sb_reason_copy (&(SbReason){ rule->complaint });
}

/* Events such as builtins.id, object.__getattr__ and sys._getframe come in inner loops, and must
 * not be compared with every rule. */
static gboolean
may_have_rule (const char *event)
{
#define BEGINS_WITH(prefix) (strncmp (event, prefix, strlen (prefix)) == 0)
  return BEGINS_WITH ("open") || BEGINS_WITH ("os.") || BEGINS_WITH ("shutil.")
         || BEGINS_WITH ("signal.") || BEGINS_WITH ("socket.") || BEGINS_WITH ("sqlite3.")
         || BEGINS_WITH ("subprocess.");
#undef BEGINS_WITH
}

static void
record (const char *event, PyObject *args, gboolean is_blamed)
{
  g_autoptr (PyObject) entry = Py_BuildValue ("(sON)", event, args, PyBool_FromLong (is_blamed));

  if (entry == NULL || PyList_Append (recorded, entry) < 0)
    PyErr_Clear ();
}

void
sb_audit_record (PyObject *list)
{
  Py_XSETREF (recorded, Py_XNewRef (list));
}

static int
audit (const char *event, PyObject *args, void *sandbox)
{
  if (recorded != NULL && g_str_has_prefix (event, "tempfile."))
    record (event, args, FALSE);
  if (!may_have_rule (event))
    return 0;

  for (gsize i = 0; i < G_N_ELEMENTS (rules); i++)
    {
      g_autoptr (SbReason) reason =
          g_str_equal (event, rules[i].event) ? check (sandbox, &rules[i], args) : NULL;

      if (reason == NULL)
        continue;

      gboolean is_blamed = sb_interrupt_note_forbidden (reason);
      if (recorded != NULL)
        record (event, args, is_blamed);

      g_autofree char *message = sb_reason_dup_text (reason);
      g_autoptr (PyObject) details = Py_BuildValue ("(is)", EACCES, message);
      if (details != NULL)
        PyErr_SetObject (PyExc_PermissionError, details);
      return -1;
    }
  return 0;
}

gboolean
sb_audit_install (const SbSandbox *sandbox, GError **error)
{
  return PySys_AddAuditHook (audit, (void *) sandbox) == 0 || sb_python_take_error (error);
}
