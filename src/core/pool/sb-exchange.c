#include "pool/sb-exchange.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#include "model/sb-accident.h"
#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "pool/sb-watchdog.h"
#include "protocol/sb-error-log.h"
#include "protocol/sb-stack.h"
#include "sandbox/sb-broker.h"

/* Microseconds. */
#define REPORT_PERIOD 250000
#define TICK_PERIOD 20000
#define OVERTIME (60 * G_TIME_SPAN_SECOND) /* for a job to wind up when its time is over */
#define WIND_UP_TIME 500000                /* of that, for calls that take long */
#define CUTOFF_GRACE 1500000 /* lets a call run into the default time limit, and be a finding */
#define EXIT_TIME G_TIME_SPAN_SECOND
#define STOP_CUT_AFTER 30000
#define STOP_KILL_AFTER 80000
#define STOP_ABANDON_AFTER 120000 /* freeing gigabytes takes longer than Stop may */
#define STOP_PERIOD 5000

#define NEVER G_MAXINT64

typedef struct
{
  SbWorker *worker;
  const SbRequest *request;
  GByteArray *out;
  gsize sent;
  SbInbox control;
  SbInbox replies;
  SbWatchdog watchdog;

  GPid child; /* it stays a zombie until the next request, so this names no other process */
  gboolean done;
  gboolean exited;
  int status;
  gboolean garbled;
  gboolean broker_hung_up;
  gboolean overdue; /* we killed it, long after its deadline */
  gint64 calls_when_told_to_end;
  GError *failure;

  /* On the monotonic clock; 0 until it happens. */
  gint64 imported_at;
  gint64 ended_at;
  gint64 stopped_at;
  gint64 told_to_end_at;
  gint64 look_at;
  gint64 tick_at;
  gint64 report_at;
} Exchange;

/* Reads a counter in shared memory, where the child may write anything at any time. */
static gint64
read_count (const volatile gint64 *shared)
{
  gint64 count = *shared;

  return CLAMP (count, 0, SB_MAX_COUNT);
}

static void
kill_child (const Exchange *self)
{
  if (sb_worker_owns (self->worker, self->child))
    kill (self->child, SIGKILL);
}

static void
signal_job (Exchange *self, guint signal)
{
  g_atomic_int_or (&self->worker->shared->progress.signals, signal);
}

static gboolean
take_failure (Exchange *self, const SbFrame *frame)
{
  g_autoptr (SbFailure) failure = sb_frame_decode (frame, &sb_failure_schema, NULL);

  if (failure == NULL || failure->reason == NULL)
    return FALSE;
  sb_reason_fail (failure->reason, CLAMP (failure->code, SB_ERROR_USAGE, SB_ERROR_WORKER),
                  &self->failure);
  return TRUE;
}

static void
tick (const Exchange *self)
{
  const SbRequest *request = self->request;

  if (request->tick != NULL)
    request->tick (read_count (&self->worker->shared->progress.nfe), request->user_data);
}

static gboolean
take_reply (Exchange *self, const SbFrame *frame)
{
  const SbRequest *request = self->request;
  gpointer reply = sb_frame_decode (frame, request->kind->reply, NULL);

  if (reply == NULL)
    return FALSE;
  tick (self);
  request->reply (reply, request->user_data);
  return TRUE;
}

static gboolean
take_swallowed (const Exchange *self, const SbFrame *frame)
{
  g_autoptr (SbSwallowed) swallowed = sb_frame_decode (frame, &sb_swallowed_schema, NULL);

  if (swallowed != NULL)
    sb_error_log_add (swallowed, self->request->module->name);
  return swallowed != NULL;
}

/* Returns FALSE for a frame that makes no sense. */
static gboolean
take_child_frame (Exchange *self, const SbFrame *frame)
{
  switch (frame->type)
    {
    case SB_FRAME_IMPORTED:
      if (self->imported_at != 0)
        return FALSE;
      self->imported_at = g_get_monotonic_time ();
      self->report_at = self->imported_at + REPORT_PERIOD;
      sb_watchdog_feed (&self->watchdog);
      return TRUE;

    case SB_FRAME_REPLY:
      return take_reply (self, frame);

    case SB_FRAME_SWALLOWED:
      return take_swallowed (self, frame);

    case SB_FRAME_FAILED:
    case SB_FRAME_DONE:
      self->ended_at = g_get_monotonic_time ();
      self->done = frame->type == SB_FRAME_DONE || take_failure (self, frame);
      return self->done;

    default:
      return FALSE;
    }
}

/* Returns whether there may be more to read. */
static gboolean
read_replies (Exchange *self)
{
  gssize count = sb_inbox_fill (&self->replies, self->worker->replies);
  g_autoptr (GError) error = NULL;
  SbFrame frame;

  while (!self->garbled && !self->done && sb_inbox_next (&self->replies, &frame, &error))
    self->garbled = !take_child_frame (self, &frame);

  self->garbled |= error != NULL;
  if (self->garbled)
    kill_child (self);
  if (self->garbled || self->done)
    sb_inbox_clear (&self->replies);
  return count > 0;
}

static void
take_worker_frame (Exchange *self, const SbFrame *frame)
{
  if (frame->type == SB_FRAME_STARTED && frame->number > 1)
    {
      self->child = frame->number;
      sb_watchdog_init (&self->watchdog, self->worker, self->request, self->child);
      if (self->imported_at != 0)
        sb_watchdog_feed (&self->watchdog);
      if (self->garbled)
        kill_child (self);
    }
  else if (frame->type == SB_FRAME_EXITED)
    {
      self->exited = TRUE;
      self->status = frame->number;
    }
  else
    self->worker->broken = TRUE;
}

static void
read_control (Exchange *self)
{
  gssize count = sb_inbox_fill (&self->control, self->worker->control);
  g_autoptr (GError) error = NULL;
  SbFrame frame;

  if (count == 0 || (count < 0 && errno != EAGAIN))
    self->worker->broken = TRUE;
  while (sb_inbox_next (&self->control, &frame, &error))
    take_worker_frame (self, &frame);
  self->worker->broken |= error != NULL;
}

static void
write_control (Exchange *self)
{
  gssize count = send (self->worker->control, self->out->data + self->sent,
                       self->out->len - self->sent, MSG_NOSIGNAL);

  if (count > 0)
    self->sent += count;
  else if (errno != EAGAIN && errno != EINTR)
    self->worker->broken = TRUE;
}

/* Each of the three below does what is due, and returns when it next has something to do. */

static gint64
keep_stopping (Exchange *self, gint64 now)
{
  gint64 waited = now - self->stopped_at;
  gboolean has_results = self->request->kind == &sb_job_kind && self->imported_at != 0;

  signal_job (self, SB_SIGNAL_STOP);
  if (waited >= STOP_ABANDON_AFTER)
    {
      kill_child (self);
      sb_worker_kill (self->worker);
    }
  else if (waited >= STOP_KILL_AFTER || !has_results)
    kill_child (self);
  else if (waited >= STOP_CUT_AFTER && self->child > 0)
    sb_watchdog_interrupt (&self->watchdog);
  return now + STOP_PERIOD;
}

static void
tell_to_end (Exchange *self, gint64 now)
{
  signal_job (self, SB_SIGNAL_STOP);
  if (self->told_to_end_at != 0)
    return;
  self->told_to_end_at = now;
  self->calls_when_told_to_end = self->worker->shared->progress.calls;
}

static gint64
keep_deadline (Exchange *self, gint64 now)
{
  if (self->request->seconds <= 0 || self->imported_at == 0)
    return NEVER;

  const SbStall *stall = &self->watchdog.stall;
  gint64 calls = self->worker->shared->progress.calls;
  double seconds = MIN (self->request->seconds + self->watchdog.excused, 1e9);
  gint64 deadline = self->imported_at + (gint64) (seconds * G_TIME_SPAN_SECOND);
  gboolean is_cut_off = self->request->cutoff > 0
                        && (now - self->imported_at - CUTOFF_GRACE) * 1e-6 > self->request->cutoff;

  /* A job that is stuck in a call cannot see the stop signal, and the watchdog may yet give the
   * time of that call back to it. So the signal waits until the call ends. */
  if (is_cut_off
      || (now >= deadline && (!stall->calling || stall->seconds == 0 || stall->call != calls)))
    tell_to_end (self, now);

  /* A job makes more calls to report what it has, and they may each be slow. */
  if (is_cut_off
      || (self->told_to_end_at != 0 && now > self->told_to_end_at + WIND_UP_TIME
          && calls != self->calls_when_told_to_end))
    sb_watchdog_hurry (&self->watchdog);

  if ((now - deadline) * 1e-6 > OVERTIME * 1e-6 + 10 * self->request->settings->call_timeout)
    {
      self->overdue = TRUE;
      kill_child (self);
    }
  return now < deadline ? deadline : NEVER;
}

static gint64
keep_watch (Exchange *self, gint64 now)
{
  if (now >= self->tick_at)
    {
      self->tick_at = now + TICK_PERIOD;
      sb_worker_trim_log (self->worker);
      sb_worker_keep_running (self->worker, self->child);
      tick (self);
    }
  if (self->imported_at != 0 && now >= self->report_at)
    {
      self->report_at = now + REPORT_PERIOD;
      signal_job (self, SB_SIGNAL_REPORT);
    }
  if (self->done && now > self->ended_at + EXIT_TIME)
    kill_child (self);
  if (self->child == 0 || self->done)
    return self->tick_at;

  if (now >= self->look_at)
    self->look_at = sb_watchdog_look (&self->watchdog, now);
  return MIN (self->look_at, self->tick_at);
}

static void
turn (Exchange *self, GCancellable *cancellable, int cancel_fd)
{
  gint64 now = g_get_monotonic_time ();

  if (self->stopped_at == 0 && g_cancellable_is_cancelled (cancellable))
    self->stopped_at = now;

  gint64 wake = keep_watch (self, now);
  gint64 due = self->stopped_at != 0 ? keep_stopping (self, now) : keep_deadline (self, now);
  struct timespec timeout = { 0, 1000 * MAX (0, MIN (wake, due) - now) };
  struct pollfd fds[] = {
    { self->worker->control, POLLIN | (self->sent < self->out->len ? POLLOUT : 0) },
    { self->worker->replies, POLLIN },
    { self->broker_hung_up ? -1 : self->worker->broker, POLLIN | POLLRDHUP },
    { self->stopped_at == 0 ? cancel_fd : -1, POLLIN },
  };

  if (self->worker->broken || ppoll (fds, G_N_ELEMENTS (fds), &timeout, NULL) <= 0)
    return;
  if (fds[0].revents & POLLOUT)
    write_control (self);
  if (fds[0].revents & ~POLLOUT)
    read_control (self);
  if (fds[1].revents != 0)
    read_replies (self);
  if (fds[2].revents == POLLIN)
    sb_broker_answer (self->worker->broker, self->worker->scratch);
  else
    self->broker_hung_up |= fds[2].revents != 0;
}

static SbFinding *
dup_death (const Exchange *self)
{
  SbFinding *finding = sb_finding_new ();
  int line = sb_stack_take_line (self->worker->stack, self->request->module->path);
  int signal = -self->status;
  const char *name = signal > 0 ? sigabbrev_np (signal) : NULL;
  g_autofree char *number = g_strdup_printf ("%d", ABS (self->status));

  finding->kind = SB_FINDING_CRASH;
  finding->line = MAX (0, line);
  if (self->garbled)
    finding->reason = sb_reason_copy (&(SbReason){ "foreign-write" });
  else if (!self->exited)
    finding->reason = sb_reason_copy (&(SbReason){ "worker-ended" });
  else if (signal <= 0)
    {
      finding->kind = SB_FINDING_EXIT;
      finding->reason = sb_reason_copy (&(SbReason){ "status", .detail = number });
    }
  else if (signal == SIGSYS)
    {
      finding->kind = SB_FINDING_FORBIDDEN;
      finding->reason = sb_reason_copy (&(SbReason){ "forbidden-call" });
    }
  else if (name != NULL)
    finding->reason = sb_reason_copy (&(SbReason){ "signal", .name = name });
  else
    finding->reason = sb_reason_copy (&(SbReason){ "odd-signal", .detail = number });
  return finding;
}

/* Whether a signal that neither we nor the code under test sent ended the child or its worker. */
static gboolean
was_killed_from_outside (const Exchange *self)
{
  static const int signals[] = { SIGKILL, SB_ENDING_SIGNALS };
  const SbShared *shared = self->worker->shared;

  if (self->watchdog.killed || self->garbled || self->overdue
      || shared->signaling_call == 1 + read_count (&shared->progress.calls))
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS (signals); i++)
    if (self->status == -signals[i])
      return TRUE;
  return !self->exited;
}

static SbFinding *
dup_loss (const Exchange *self)
{
  return self->watchdog.killed ? sb_watchdog_dup_finding (&self->watchdog) : dup_death (self);
}

static SbValue *
dup_culprit (const Exchange *self)
{
  const SbProgress *progress = &self->worker->shared->progress;
  const SbCatalog *catalog = self->request->module->catalog;
  guint32 n_nodes = g_atomic_int_get (&progress->input[0].size);
  gsize size = MIN (n_nodes, SB_VALUE_MAX_NODES) * sizeof (SbNode);
  g_autofree SbNode *nodes = g_memdup2 (progress->input, size);
  g_autoptr (SbValue) input = size > 0 ? sb_value_new_from_data (nodes, size) : NULL;

  if (input == NULL || catalog == NULL || !sb_catalog_accepts_input (catalog, input))
    return NULL;
  return g_steal_pointer (&input);
}

static GArray *
dup_goals (const Exchange *self)
{
  const SbShared *shared = self->worker->shared;
  guint count = shared->n_seen;

  if (shared->seen_call != shared->progress.calls || count > SB_MAX_SEEN)
    return NULL;
  return g_array_append_vals (g_array_new (FALSE, FALSE, sizeof (int)), shared->seen, count);
}

static gboolean
fail_worker (const Exchange *self, GError **error)
{
  g_autofree char *words = sb_worker_dup_last_words (self->worker);

  if (words != NULL)
    g_set_error (error, SB_ERROR, SB_ERROR_WORKER, _ ("The worker ended unexpectedly: %s"), words);
  else
    g_set_error_literal (error, SB_ERROR, SB_ERROR_WORKER, _ ("The worker ended unexpectedly"));
  return FALSE;
}

/* If the last input is known, the search goes on in a new process. It skips that input, which may
 * be what drew the OOM killer. */
static gboolean
conclude_killed (const Exchange *self, SbRequestEnd *end, GError **error)
{
  if (self->imported_at == 0)
    return sb_reason_fail (
        &(SbReason){ "stopped", .cause = &(SbReason){ sb_accident_get_code (SB_ACCIDENT_KILLED) } },
        SB_ERROR_LOAD, error);

  end->accidents |= 1 << SB_ACCIDENT_KILLED;
  end->culprit = dup_culprit (self);
  return TRUE;
}

static gboolean
conclude (Exchange *self, SbRequestEnd *end, GError **error)
{
  const SbProgress *progress = &self->worker->shared->progress;
  gint64 ended_at = self->ended_at != 0 ? self->ended_at : g_get_monotonic_time ();

  end->stopped = self->stopped_at != 0;
  end->lost = !self->done;
  end->calls = read_count (&progress->calls);
  end->nfe = read_count (&progress->nfe);
  end->accidents = self->worker->shared->accidents;
  if (self->imported_at != 0)
    end->seconds = MAX (0, (ended_at - self->imported_at) * 1e-6 - self->watchdog.excused);

  if (end->stopped)
    return TRUE;
  if (self->failure != NULL)
    {
      g_propagate_error (error, g_steal_pointer (&self->failure));
      return FALSE;
    }
  if (self->done)
    return TRUE;
  if (self->child == 0)
    return fail_worker (self, error);
  if (was_killed_from_outside (self))
    return conclude_killed (self, end, error);
  if (self->imported_at == 0)
    {
      g_autoptr (SbFinding) finding = dup_loss (self);
      return sb_protocol_fail_import (finding, error);
    }

  if (progress->calling)
    {
      end->finding = dup_loss (self);
      end->culprit = dup_culprit (self);
      end->goals = dup_goals (self);
    }
  return TRUE;
}

gboolean
sb_exchange_run (SbWorker *worker,
                 const SbRequest *request,
                 SbRequestEnd *end,
                 GCancellable *cancellable,
                 GError **error)
{
  g_return_val_if_fail (worker != NULL && request != NULL && end != NULL, FALSE);

  g_autoptr (GByteArray) out = g_byte_array_new ();
  Exchange self = { .worker = worker, .request = request, .out = out };
  int cancel_fd = g_cancellable_get_fd (cancellable);

  sb_worker_prepare (worker, request, out);
  self.tick_at = g_get_monotonic_time () + TICK_PERIOD;
  write_control (&self);
  while (!self.exited && !worker->broken)
    turn (&self, cancellable, cancel_fd);

  if (worker->broken)
    sb_worker_kill (worker);
  while (read_replies (&self))
    ;
  if (cancel_fd >= 0)
    g_cancellable_release_fd (cancellable);

  gboolean succeeded = conclude (&self, end, error);
  g_clear_error (&self.failure);
  sb_inbox_clear (&self.control);
  sb_inbox_clear (&self.replies);
  return succeeded;
}
