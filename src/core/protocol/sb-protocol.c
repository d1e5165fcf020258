#include "protocol/sb-protocol.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "model/sb-error.h"
#include "model/sb-reason.h"

static const char *const probes_names[] = { "none", "branches", "all", NULL };

SB_DEFINE_RECORD (SbTask,
                  sb_task,
                  SB_FIELD (SbTask, kind, TEXT),
                  SB_FIELD (SbTask, slot, INT),
                  SB_FIELD (SbTask, probes, ENUM, .detail = probes_names),
                  SB_FIELD (SbTask, settings, RECORD, .detail = &sb_settings_schema))

SB_DEFINE_RECORD (SbFailure,
                  sb_failure,
                  SB_FIELD (SbFailure, code, INT),
                  SB_FIELD (SbFailure, reason, RECORD, .detail = &sb_reason_schema))

const SbRequestKind sb_describe_kind = { "describe", NULL, &sb_module_schema };
const SbRequestKind sb_job_kind = { "job", &sb_job_schema, &sb_report_schema };

void
sb_request_end_clear (SbRequestEnd *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->finding, sb_finding_free);
  g_clear_pointer (&self->culprit, sb_value_free);
  g_clear_pointer (&self->goals, g_array_unref);
}

void
sb_protocol_send_failure (int fd, const GError *error)
{
  g_return_if_fail (error != NULL);

  g_autoptr (SbReason) reason = sb_reason_new_from_error (error);
  SbFailure failure = { error->domain == SB_ERROR ? error->code : SB_ERROR_WORKER, reason };

  sb_frame_send (fd, SB_FRAME_FAILED, 0, &sb_failure_schema, &failure);
}

int
sb_protocol_await_exit (pid_t child)
{
  siginfo_t info = { 0 };

  TEMP_FAILURE_RETRY (waitid (P_PID, child, &info, WEXITED | WNOWAIT));
  return info.si_code == CLD_EXITED ? info.si_status : -info.si_status;
}

int
sb_protocol_hide_fd (int fd)
{
  g_return_val_if_fail (fd >= 0, -1);

  struct rlimit limit = { 0 };

  getrlimit (RLIMIT_NOFILE, &limit);

  int moved = fcntl (fd, F_DUPFD_CLOEXEC, (int) (MIN (limit.rlim_cur, 1024) * 0.9156));
  close (fd);
  return moved;
}

double
sb_protocol_get_import_seconds (const SbSettings *settings)
{
  g_return_val_if_fail (settings != NULL, 0);

  return MAX (3, 20 * settings->call_timeout);
}

SbFinding *
sb_protocol_dup_cut_finding (SbCut cut, double seconds)
{
  static const char *const codes[] = {
    [SB_CUT_NONE] = "slow",
    [SB_CUT_TIME] = "slow",
    [SB_CUT_MEMORY] = "filling",
    [SB_CUT_EARLY] = "slow",
    [SB_CUT_DISK] = "disk",
    [SB_CUT_TASKS] = "tasks",
    [SB_CUT_SHARED_MEMORY] = "memory",
  };
  /* The code under test can write any number into the shared memory. */
  const char *code = (guint) cut < G_N_ELEMENTS (codes) ? codes[cut] : "slow";
  SbFinding *finding = sb_finding_new ();
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  g_ascii_formatd (number, sizeof number, "%g", seconds);
  finding->kind = g_str_equal (code, "slow") ? SB_FINDING_HANG : SB_FINDING_MEMORY;
  finding->reason =
      sb_reason_copy (&(SbReason){ code, .detail = cut <= SB_CUT_EARLY ? number : NULL });
  return finding;
}

gboolean
sb_protocol_fail_import (const SbFinding *finding, GError **error)
{
  g_return_val_if_fail (finding != NULL, FALSE);

  SbReason reason = { "stopped-at", .line = finding->line, .cause = finding->reason };

  if (finding->line <= 0)
    reason.code = "stopped";
  else if (finding->kind == SB_FINDING_HANG)
    reason.code = "hang";
  else if (finding->kind == SB_FINDING_FORBIDDEN)
    reason.code = "forbidden";
  return sb_reason_fail (&reason, SB_ERROR_LOAD, error);
}
