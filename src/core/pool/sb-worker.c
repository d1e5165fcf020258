#include "pool/sb-worker.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <spawn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "model/sb-error.h"
#include "pool/sb-paths.h"
#include "pool/sb-vitals.h"
#include "sandbox/sb-folder.h"
#include "sandbox/sb-process.h"
#include "sandbox/sb-sandbox.h"
#include "sb-config.h"

#define MAX_LOG_SIZE (256 << 10)
#define LAST_WORDS_SIZE 300
#define PIPE_SIZE (512 << 10)

/* How many checks in a row must find a worker stopped before we continue it. A batch system
 * suspends a job's processes one by one, and needs that time to stop the supervisor too. */
#define STOPPED_LOOKS 25

/* Between a child and its launcher: a snapshot, the interpreter, and scripts that start that. */
#define MAX_DEPTH 8

/* The worker's ends of the channels. The supervisor closes them once the worker has started. */
typedef struct
{
  int control;
  int replies;
  int shared;
  int broker;
} FarEnds;

static void
close_if_open (int fd)
{
  if (fd >= 0)
    close (fd);
}

/* Moves @fd above the numbers that the worker's descriptors get, so that none overwrites another
 * while they are put in place. */
static int
lift (int fd)
{
  if (fd < 0 || fd >= SB_FD_END)
    return fd;

  int lifted = fcntl (fd, F_DUPFD_CLOEXEC, SB_FD_END);
  close (fd);
  return lifted;
}

static int
open_log (const char *name)
{
  int fd = lift (memfd_create (name, MFD_CLOEXEC));

  /* Appending lets the supervisor empty the file under the writer. */
  if (fd >= 0)
    fcntl (fd, F_SETFL, O_APPEND);
  return fd;
}

static gboolean
open_shared (SbWorker *self, FarEnds *far)
{
  far->shared = lift (memfd_create ("shiftbench-progress", MFD_CLOEXEC | MFD_ALLOW_SEALING));

  /* Reading a mapping whose file has shrunk would kill the supervisor with SIGBUS. */
  if (far->shared < 0 || ftruncate (far->shared, sizeof (SbShared)) != 0
      || fcntl (far->shared, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0)
    return FALSE;

  void *memory = mmap (NULL, sizeof (SbShared), PROT_READ | PROT_WRITE, MAP_SHARED, far->shared, 0);
  self->shared = memory != MAP_FAILED ? memory : NULL;
  return self->shared != NULL;
}

static gboolean
open_channels (SbWorker *self, FarEnds *far)
{
  int pair[2];

  if (socketpair (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) != 0)
    return FALSE;
  self->control = pair[0];
  far->control = lift (pair[1]);

  if (socketpair (AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) != 0)
    return FALSE;
  self->broker = pair[0];
  far->broker = lift (pair[1]);

  if (pipe2 (pair, O_CLOEXEC) != 0)
    return FALSE;
  self->replies = pair[0];
  far->replies = lift (pair[1]);
  fcntl (self->replies, F_SETPIPE_SZ, PIPE_SIZE);

  self->stack = open_log ("shiftbench-stack");
  self->log = open_log ("shiftbench-log");
  return self->stack >= 0 && self->log >= 0 && fcntl (self->control, F_SETFL, O_NONBLOCK) == 0
         && fcntl (self->replies, F_SETFL, O_NONBLOCK) == 0 && open_shared (self, far);
}

static GStrv
make_environment (const SbWorker *self)
{
  /* Each core has a worker already, and thread pools reserve memory that counts against its cap. */
  static const char *const pools[] = { "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS",
                                       "MKL_NUM_THREADS" };
  GStrv environment = g_get_environ ();

  for (gsize i = 0; i < G_N_ELEMENTS (pools); i++)
    environment = g_environ_setenv (environment, pools[i], "1", FALSE);
  environment = g_environ_setenv (environment, "TMPDIR", self->scratch, TRUE);
  return g_environ_setenv (environment, "PWD", self->scratch, TRUE);
}

static const char *
get_program (const SbWorker *self)
{
  return self->interpreter != NULL ? sb_paths_get_launcher () : sb_paths_get_worker ();
}

/* See protocol/sb-launch.h. */
static GStrv
make_arguments (const SbWorker *self, const SbSettings *settings)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_autofree char *seed = g_strdup_printf ("%u", self->hash_seed);

  g_strv_builder_add_many (builder, get_program (self), seed, self->scratch, NULL);
  if (self->interpreter != NULL)
    {
      g_strv_builder_add_many (builder, self->interpreter, settings->sandbox ? "on" : "off", NULL);
      for (guint i = 0; i < settings->allow->len; i++)
        g_strv_builder_add (builder, settings->allow->pdata[i]);
    }
  return g_strv_builder_end (builder);
}

/* GLib would fork the whole window to give the worker a session of its own, which it needs so that
 * it has no terminal and Ctrl-C reaches only the supervisor. Returns an errno. */
static int
spawn (SbWorker *self, const SbSettings *settings, const FarEnds *far)
{
  g_auto (GStrv) environment = make_environment (self);
  g_auto (GStrv) argv = make_arguments (self, settings);
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  sigset_t signals;

  posix_spawn_file_actions_init (&actions);
  posix_spawn_file_actions_addopen (&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen (&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2 (&actions, self->log, STDERR_FILENO);
  posix_spawn_file_actions_adddup2 (&actions, far->control, SB_FD_CONTROL);
  posix_spawn_file_actions_adddup2 (&actions, far->replies, SB_FD_REPLIES);
  posix_spawn_file_actions_adddup2 (&actions, far->shared, SB_FD_SHARED);
  posix_spawn_file_actions_adddup2 (&actions, self->stack, SB_FD_STACK);
  posix_spawn_file_actions_adddup2 (&actions, far->broker, SB_FD_BROKER);

  posix_spawnattr_init (&attributes);
  sigfillset (&signals);
  posix_spawnattr_setsigdefault (&attributes, &signals);
  sigemptyset (&signals);
  posix_spawnattr_setsigmask (&attributes, &signals);
  posix_spawnattr_setflags (&attributes,
                            POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);

  int code = posix_spawn (&self->pid, argv[0], &actions, &attributes, argv, environment);
  posix_spawnattr_destroy (&attributes);
  posix_spawn_file_actions_destroy (&actions);
  return code;
}

static gboolean
start (SbWorker *self, const SbSettings *settings, GError **error)
{
  g_autofree char *scratch = g_build_filename (g_get_tmp_dir (), "shiftbench-XXXXXX", NULL);

  if (g_mkdtemp (scratch) == NULL || (self->scratch = realpath (scratch, NULL)) == NULL)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_WORKER, _ ("Cannot make a scratch folder in %s: %s"),
                   g_get_tmp_dir (), g_strerror (errno));
      return FALSE;
    }

  FarEnds far = { -1, -1, -1, -1 };
  int code = open_channels (self, &far) ? spawn (self, settings, &far) : errno;

  close_if_open (far.control);
  close_if_open (far.replies);
  close_if_open (far.shared);
  close_if_open (far.broker);
  if (code != 0)
    g_set_error (error, SB_ERROR, SB_ERROR_WORKER, _ ("Cannot start %s: %s"), get_program (self),
                 g_strerror (code));
  return code == 0;
}

/* NULL asks for the embedded Python. Where there is none, the system's is launched like any other.
 */
static const char *
resolve (const char *interpreter)
{
  return interpreter != NULL || SB_EMBEDS_PYTHON ? interpreter : sb_paths_get_python ();
}

/* An environment can be made anew, with another Python, while the window stays open. */
static char *
dup_launch_key (const char *interpreter, const SbSettings *settings)
{
  struct stat file;

  if (interpreter == NULL || stat (interpreter, &file) != 0)
    return NULL;

  g_autofree char *sandbox = sb_sandbox_dup_key (settings);
  return g_strdup_printf ("%ju %ju %jd %s", (uintmax_t) file.st_dev, (uintmax_t) file.st_ino,
                          (intmax_t) file.st_mtime, sandbox);
}

SbWorker *
sb_worker_new (const char *interpreter, const SbSettings *settings, guint hash_seed, GError **error)
{
  SbWorker *self = g_new0 (SbWorker, 1);

  self->interpreter = g_strdup (resolve (interpreter));
  self->launch_key = dup_launch_key (self->interpreter, settings);
  self->hash_seed = hash_seed;
  self->near_limit = g_array_new (FALSE, FALSE, sizeof (int));
  self->control = self->replies = self->broker = self->stack = self->log = -1;
  if (!start (self, settings, error))
    g_clear_pointer (&self, sb_worker_free);
  return self;
}

gboolean
sb_worker_matches (const SbWorker *self,
                   const char *interpreter,
                   const SbSettings *settings,
                   guint hash_seed)
{
  if (self->hash_seed != hash_seed || g_strcmp0 (self->interpreter, resolve (interpreter)) != 0)
    return FALSE;

  g_autofree char *key = dup_launch_key (self->interpreter, settings);
  return g_strcmp0 (self->launch_key, key) == 0;
}

gboolean
sb_worker_owns (const SbWorker *self, GPid pid)
{
  return pid > 0 && (self->interpreter == NULL || sb_process_descends_from (pid, self->pid));
}

/* The whole process group, which holds the launcher's interpreter and whatever that has started. */
void
sb_worker_kill (SbWorker *self)
{
  g_return_if_fail (self != NULL);

  if (self->pid > 0)
    kill (-self->pid, SIGKILL);
  self->broken = TRUE;
}

void
sb_worker_free (SbWorker *self)
{
  g_return_if_fail (self != NULL);

  sb_worker_kill (self);
  if (self->pid > 0)
    TEMP_FAILURE_RETRY (waitpid (self->pid, NULL, 0));
  if (self->scratch != NULL)
    sb_folder_remove (self->scratch);
  if (self->shared != NULL)
    munmap (self->shared, sizeof (SbShared));
  close_if_open (self->control);
  close_if_open (self->replies);
  close_if_open (self->broker);
  close_if_open (self->stack);
  close_if_open (self->log);
  for (int i = 0; i < SB_N_SLOTS; i++)
    {
      g_free (self->slots[i].path);
      g_free (self->slots[i].stamp);
    }
  g_array_unref (self->near_limit);
  free (self->scratch);
  g_free (self->interpreter);
  g_free (self->launch_key);
  g_free (self);
}

/* The slot that has the module's file, or else the one that was used longest ago. */
static int
choose_slot (const SbWorker *self, const SbModule *module)
{
  int oldest = 0;

  for (int i = 0; i < SB_N_SLOTS; i++)
    {
      if (g_strcmp0 (self->slots[i].path, module->path) == 0)
        return i;
      if (self->slots[i].used < self->slots[oldest].used)
        oldest = i;
    }
  return oldest;
}

gboolean
sb_worker_has_module (const SbWorker *self, const SbModule *module)
{
  g_return_val_if_fail (self != NULL && module != NULL, FALSE);

  return g_strcmp0 (self->slots[choose_slot (self, module)].path, module->path) == 0;
}

static int
send_module (SbWorker *self, const SbModule *module, GByteArray *out)
{
  int index = choose_slot (self, module);
  SbOpenModule *slot = &self->slots[index];

  slot->used = ++self->n_requests;
  if (module->stamp != NULL && g_strcmp0 (slot->stamp, module->stamp) == 0)
    return index;

  /* The worker finds the branches, targets, guards and marks in the source, so they are not
   * sent. */
  g_autoptr (GPtrArray) none = g_ptr_array_new ();
  SbModule outline = *module;
  outline.branches = outline.targets = outline.guards = outline.marks = none;
  sb_frame_append (out, SB_FRAME_MODULE, index, &sb_module_schema, &outline);

  sb_set_text (&slot->path, module->path);
  sb_set_text (&slot->stamp, module->stamp);
  return index;
}

static void
trim (int fd, off_t limit)
{
  struct stat status;

  if (fstat (fd, &status) == 0 && status.st_size > limit && ftruncate (fd, 0) != 0)
    g_debug ("Cannot empty a worker's log: %s", g_strerror (errno));
}

void
sb_worker_prepare (SbWorker *self, const SbRequest *request, GByteArray *out)
{
  g_return_if_fail (self != NULL && request != NULL && out != NULL);

  SbTask task = {
    .kind = (char *) request->kind->name,
    .slot = send_module (self, request->module, out),
    .probes = request->probes,
    .settings = (SbSettings *) request->settings,
  };

  memset (self->shared, 0, G_STRUCT_OFFSET (SbShared, progress.input) + sizeof (SbNode));
  g_array_set_size (self->near_limit, 0);
  trim (self->stack, 0);
  /* A confined interpreter may not change modes, so it cannot clear a folder that forbids that. */
  if (self->interpreter != NULL && self->n_requests > 1)
    sb_folder_empty (self->scratch, NULL);
  if (self->n_requests > 1)
    trim (self->log, 0);
  sb_frame_append (out, SB_FRAME_TASK, 0, &sb_task_schema, &task);
  sb_frame_append (out, SB_FRAME_REQUEST, request->random_seed, request->kind->request,
                   request->record);
}

/* A process above @child, which may be 0, that a signal has stopped; or 0. */
static GPid
find_stopped (const SbWorker *self, GPid child)
{
  GPid pid = child > 0 ? sb_vitals_read (child).parent : 0;

  if (child == 0 && self->interpreter != NULL)
    pid = sb_process_get_first_child (self->pid);
  if (sb_vitals_read (self->pid).stopped)
    return self->pid;
  for (int i = 0; i < MAX_DEPTH && pid > 1 && pid != self->pid; i++)
    {
      SbVitals vitals = sb_vitals_read (pid);

      if (vitals.stopped)
        return sb_process_descends_from (pid, self->pid) ? pid : 0;
      pid = vitals.parent;
    }
  return 0;
}

void
sb_worker_keep_running (SbWorker *self, GPid child)
{
  g_return_if_fail (self != NULL);

  GPid stopped = find_stopped (self, child);

  self->n_stopped_looks = stopped > 0 ? self->n_stopped_looks + 1 : 0;
  if (self->n_stopped_looks >= STOPPED_LOOKS)
    kill (stopped, SIGCONT);
}

void
sb_worker_trim_log (SbWorker *self)
{
  g_return_if_fail (self != NULL);

  trim (self->log, MAX_LOG_SIZE);
}

char *
sb_worker_dup_last_words (const SbWorker *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  char text[LAST_WORDS_SIZE + 1] = { 0 };
  struct stat status;

  if (fstat (self->log, &status) != 0
      || pread (self->log, text, LAST_WORDS_SIZE, MAX (0, status.st_size - LAST_WORDS_SIZE)) <= 0
      || *g_strchomp (text) == '\0')
    return NULL;

  const char *newline = strrchr (text, '\n');
  return g_utf8_make_valid (newline != NULL ? newline + 1 : text, -1);
}
