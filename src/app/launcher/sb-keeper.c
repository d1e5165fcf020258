#include "app/launcher/sb-keeper.h"

#include <poll.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "model/sb-reason.h"
#include "protocol/sb-protocol.h"
#include "sandbox/sb-seccomp-notify.h"

#define MAX_DETAIL_SIZE 300

/* Counted in single seconds of waiting, so that a time for which we were suspended counts as one.
 */
#define START_SECONDS 60

static gboolean
refuse (const SbKeeper *self, const char *cause, const char *detail, GError **error)
{
  g_autofree char *name = g_filename_display_name (self->interpreter);
  g_autofree char *shown = g_utf8_make_valid (detail, -1);

  /* The text goes to the user's terminal. */
  for (char *at = shown; *at != '\0'; at++)
    if (g_ascii_iscntrl (*at))
      *at = ' ';
  return sb_reason_fail (&(SbReason){ cause, .name = name, .detail = shown }, SB_ERROR_WORKER,
                         error);
}

static gboolean
take_verdict (const SbKeeper *self, const char *text, GError **error)
{
  static const char *const causes[] = { "unsupported", "no-worker", "no-start", NULL };
  g_auto (GStrv) words = g_strsplit (text, " ", 2);

  if (g_str_equal (text, "ready"))
    return TRUE;
  if (g_strv_length (words) == 2 && g_strv_contains (causes, words[0]))
    return refuse (self, words[0], words[1], error);
  return refuse (self, "no-start", text, error);
}

/* Quotes the last line of standard error, which is a file that we share with the interpreter. */
static gboolean
explain_end (const SbKeeper *self, int status, GError **error)
{
  char text[MAX_DETAIL_SIZE + 1] = { 0 };
  struct stat log;

  if (fstat (STDERR_FILENO, &log) != 0
      || pread (STDERR_FILENO, text, MAX_DETAIL_SIZE, MAX (0, log.st_size - MAX_DETAIL_SIZE)) <= 0
      || *g_strchomp (text) == '\0')
    g_snprintf (text, sizeof text, WIFEXITED (status) ? "exit status %d" : "signal %d",
                WIFEXITED (status) ? WEXITSTATUS (status) : WTERMSIG (status));

  const char *newline = strrchr (text, '\n');
  return refuse (self, "no-start", newline != NULL ? newline + 1 : text, error);
}

/* Reaps the orphans that have come to us too. */
static gboolean
has_ended (const SbKeeper *self, int *status)
{
  struct signalfd_siginfo news;
  pid_t pid;

  while (read (self->child_ended, &news, sizeof news) > 0)
    ;
  while ((pid = waitpid (-1, status, WNOHANG)) > 0)
    if (pid == self->pid)
      return TRUE;
  return FALSE;
}

gboolean
sb_keeper_watch (SbKeeper *self, GError **error)
{
  enum
  {
    CONTROL,
    CHILD_ENDED,
    VERDICT,
    LISTENER,
  };
  struct pollfd fds[] = {
    [CONTROL] = { SB_FD_CONTROL, POLLRDHUP },
    [CHILD_ENDED] = { self->child_ended, POLLIN },
    [VERDICT] = { self->verdict, POLLIN },
    [LISTENER] = { self->listener, POLLIN },
  };
  gboolean is_ready = FALSE;
  int waited = 0, status;
  pid_t forker = 0;

  while (fds[CONTROL].revents == 0)
    {
      char text[MAX_DETAIL_SIZE + 1] = { 0 };

      if (poll (fds, G_N_ELEMENTS (fds), is_ready ? -1 : 1000) == 0 && ++waited == START_SECONDS)
        return refuse (self, "no-start", "no answer in " G_STRINGIFY (START_SECONDS) " s", error);

      if (fds[LISTENER].revents & POLLIN)
        sb_seccomp_notify_answer_outer (self->listener, &forker);
      else if (fds[LISTENER].revents != 0)
        fds[LISTENER].fd = -1;

      if (fds[VERDICT].revents != 0)
        {
          fds[VERDICT].fd = -1;
          is_ready = recv (self->verdict, text, MAX_DETAIL_SIZE, MSG_DONTWAIT) > 0;
          if (is_ready && !take_verdict (self, text, error))
            return FALSE;
        }
      else if (fds[CHILD_ENDED].revents != 0 && has_ended (self, &status))
        return is_ready || explain_end (self, status, error);
    }
  return TRUE;
}
