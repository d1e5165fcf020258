#include "sandbox/sb-process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Process IDs can be reused during a walk up the tree, which could then go round in a circle. */
#define MAX_GENERATIONS 256

void
sb_process_volunteer_for_oom_kill (void)
{
  int fd = open ("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);

  if (fd >= 0 && write (fd, "1000", 4) < 0)
    g_debug ("Cannot raise the OOM score: %s", g_strerror (errno));
  if (fd >= 0)
    close (fd);
}

/* Each that dies hands its own children to us, so this goes on until there are none. */
void
sb_process_end_children (pid_t spared)
{
  gboolean found = TRUE;

  while (found)
    {
      g_autofree char *list = NULL;
      char *rest;
      pid_t pid;

      found = FALSE;
      if (!g_file_get_contents ("/proc/thread-self/children", &list, NULL, NULL))
        return;
      for (rest = list; (pid = (pid_t) strtol (rest, &rest, 10)) > 0;)
        if (pid != spared && kill (pid, SIGKILL) == 0)
          found |= waitpid (pid, NULL, 0) == pid;
    }
}

pid_t
sb_process_get_parent (pid_t pid)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/stat", pid);
  g_autofree char *text = NULL;
  const char *name_end = g_file_get_contents (path, &text, NULL, NULL) ? strrchr (text, ')') : NULL;

  if (name_end == NULL || strlen (name_end) <= strlen (") S "))
    return 0;
  return (pid_t) g_ascii_strtoll (name_end + strlen (") S "), NULL, 10);
}

gboolean
sb_process_descends_from (pid_t pid, pid_t ancestor)
{
  for (int i = 0; i < MAX_GENERATIONS && pid > 1; i++)
    if ((pid = sb_process_get_parent (pid)) == ancestor)
      return TRUE;
  return FALSE;
}

pid_t
sb_process_get_first_child (pid_t pid)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/task/%d/children", pid, pid);
  g_autofree char *list = NULL;

  return g_file_get_contents (path, &list, NULL, NULL) ? (pid_t) strtol (list, NULL, 10) : 0;
}
