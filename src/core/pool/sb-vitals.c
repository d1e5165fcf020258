#include "pool/sb-vitals.h"

#include <fcntl.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* Fields of /proc/PID/stat, counted from the end of the process's name. */
enum
{
  FIELD_STATE = 1,
  FIELD_PARENT = 2,
  FIELD_THREADS = 18,
  FIELD_RESIDENT = 22,
  N_FIELDS = 24,
};

/* Reads the start of /proc/PID/@name into @text, which must be zeroed. */
static gboolean
read_proc (GPid pid, const char *name, char *text, gsize size)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/%s", pid, name);
  int fd = open (path, O_RDONLY | O_CLOEXEC);

  if (fd < 0)
    return FALSE;

  gssize count = read (fd, text, size - 1);
  close (fd);
  return count > 0;
}

SbVitals
sb_vitals_read (GPid pid)
{
  char text[1024] = { 0 };
  const char *name_end = read_proc (pid, "stat", text, sizeof text) ? strrchr (text, ')') : NULL;
  g_auto (GStrv) fields = g_strsplit (name_end != NULL ? name_end : "", " ", N_FIELDS);

  if (g_strv_length (fields) < N_FIELDS)
    return (SbVitals){ 0 };
  return (SbVitals){
    .runnable = *fields[FIELD_STATE] == 'R',
    .stopped = *fields[FIELD_STATE] == 'T',
    .parent = (GPid) g_ascii_strtoll (fields[FIELD_PARENT], NULL, 10),
    .n_threads = (int) g_ascii_strtoll (fields[FIELD_THREADS], NULL, 10),
    .resident = g_ascii_strtoll (fields[FIELD_RESIDENT], NULL, 10) * sysconf (_SC_PAGESIZE),
  };
}

double
sb_vitals_read_cpu_seconds (GPid pid)
{
  clockid_t clock;
  struct timespec time;

  if (clock_getcpuclockid (pid, &clock) != 0 || clock_gettime (clock, &time) != 0)
    return 0;
  return time.tv_sec + time.tv_nsec * 1e-9;
}

/* A thread that signals its own process stops on its way out of that system call, whose number is
 * the first word of /proc/PID/syscall. Another thread may have got further by then. */
gboolean
sb_vitals_may_have_stopped_itself (GPid pid, SbVitals vitals)
{
  char text[32] = { 0 };

  if (vitals.n_threads > 1 || !read_proc (pid, "syscall", text, sizeof text))
    return TRUE;

  gint64 number = g_ascii_strtoll (text, NULL, 10);
  return number == SYS_kill || number == SYS_tkill || number == SYS_tgkill
         || number == SYS_rt_sigqueueinfo || number == SYS_rt_tgsigqueueinfo
         || number == SYS_pidfd_send_signal;
}
