#include "run/sb-watchdog.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "run/sb-stack.h"

/* Microseconds between looks. */
#define CALM_PERIOD 20000
#define ALERT_PERIOD 1000

/* Seconds. */
#define BLOCKED_PATIENCE 0.002 /* at a line that is known to hang */
#define BUSY_PATIENCE 0.02
#define ANSWER_TIME 0.02
#define GRACE 0.1 /* for a cut call to unwind */
#define EARLY_GRACE 0.01
#define LONGEST_STEP 0.1 /* a longer one means that the supervisor itself was suspended */
#define IDLE_LIMIT 120.0 /* outside any call */

#define GROWTH (4 << 20) /* bytes, which mark a short stall as one that fills memory */

typedef struct
{
  gboolean runnable;
  gint64 resident;
} Vitals;

static Vitals
read_vitals (GPid pid)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/stat", pid);
  int fd = open (path, O_RDONLY | O_CLOEXEC);
  char text[1024] = { 0 };
  Vitals vitals = { 0 };

  if (fd < 0)
    return vitals;

  const char *name_end = read (fd, text, sizeof text - 1) > 0 ? strrchr (text, ')') : NULL;
  g_auto (GStrv) fields = g_strsplit (name_end != NULL ? name_end : "", " ", 24);
  close (fd);
  if (g_strv_length (fields) == 24)
    {
      vitals.runnable = *fields[1] == 'R';
      vitals.resident = g_ascii_strtoll (fields[22], NULL, 10) * sysconf (_SC_PAGESIZE);
    }
  return vitals;
}

static double
read_cpu_seconds (GPid pid)
{
  clockid_t clock;
  struct timespec time;

  if (clock_getcpuclockid (pid, &clock) != 0 || clock_gettime (clock, &time) != 0)
    return 0;
  return time.tv_sec + time.tv_nsec * 1e-9;
}

void
sb_watchdog_init (SbWatchdog *self, SbWorker *worker, const SbRequest *request, GPid child)
{
  *self = (SbWatchdog){
    .worker = worker,
    .request = request,
    .child = child,
    .importing = TRUE,
    .stall.call = -1,
  };
}

void
sb_watchdog_feed (SbWatchdog *self)
{
  self->importing = FALSE;
  if (!self->killed && !self->stall.calling)
    self->stall.call = -1;
}

static double
get_limit (const SbWatchdog *self)
{
  if (self->importing)
    return sb_protocol_get_import_seconds (self->request->settings);
  return self->stall.calling ? self->request->settings->call_timeout : IDLE_LIMIT;
}

static gboolean
knows_hangs (const SbWatchdog *self)
{
  return !self->importing && self->request->hangs != NULL
         && !sb_hangs_is_empty (self->request->hangs);
}

static void
send_cut (SbWatchdog *self, SbCut cut, gint64 call)
{
  self->worker->shared->cut_call = call;
  self->worker->shared->cut = cut;
  tgkill (self->child, self->child, SB_SIGCUT);
}

static void
cut_stall (SbWatchdog *self, SbCut cut)
{
  self->stall.cut = cut;
  self->stall.cut_at = self->stall.seconds;
  send_cut (self, cut, self->stall.call);
}

static void
cut_overdue (SbWatchdog *self, Vitals vitals)
{
  const SbStall *stall = &self->stall;
  gint64 cap = (gint64) self->request->settings->memory_limit << 20;
  gboolean filling = cap > 0 && vitals.resident - stall->first_resident > cap / 16;

  if (stall->calling && self->request->hangs != NULL
      && sb_hangs_add (self->request->hangs, stall->line, filling))
    self->excused += stall->seconds;
  cut_stall (self, filling ? SB_CUT_MEMORY : SB_CUT_TIME);
}

static void
take_answer (SbWatchdog *self, Vitals vitals)
{
  SbStall *stall = &self->stall;
  int line = sb_stack_take_line (self->worker->stack, self->request->module->path);

  if (line < 0 && stall->seconds < stall->asked_at + ANSWER_TIME)
    return;

  stall->awaits_answer = FALSE;
  stall->line = MAX (line, 0);
  if (stall->seconds >= get_limit (self))
    cut_overdue (self, vitals);
  else if (line >= 0 && knows_hangs (self)
           && sb_hangs_contains (self->request->hangs, line,
                                 vitals.resident - stall->first_resident > GROWTH))
    cut_stall (self, SB_CUT_EARLY);
}

static gboolean
should_ask (const SbWatchdog *self, Vitals vitals)
{
  const SbStall *stall = &self->stall;
  double patience = vitals.runnable ? BUSY_PATIENCE : BLOCKED_PATIENCE;

  if (stall->seconds >= get_limit (self))
    return TRUE;
  return stall->calling && knows_hangs (self)
         && stall->seconds >= MAX (patience, 2 * stall->asked_at);
}

static void
act (SbWatchdog *self, Vitals vitals)
{
  SbStall *stall = &self->stall;

  if (stall->cut != SB_CUT_NONE)
    {
      self->killed =
          stall->seconds >= stall->cut_at + (stall->cut == SB_CUT_EARLY ? EARLY_GRACE : GRACE);
      if (self->killed)
        kill (self->child, SIGKILL);
    }
  else if (stall->awaits_answer)
    take_answer (self, vitals);
  else if (should_ask (self, vitals))
    {
      sb_stack_take_line (self->worker->stack, "");
      stall->awaits_answer = TRUE;
      stall->asked_at = stall->seconds;
      tgkill (self->child, self->child, SB_SIGWHERE);
    }
}

gint64
sb_watchdog_look (SbWatchdog *self, gint64 now)
{
  const SbProgress *progress = &self->worker->shared->progress;
  gint64 call = progress->calls;
  gboolean calling = progress->calling != 0;
  double cpu_seconds = read_cpu_seconds (self->child);
  double step = MIN ((now - self->looked_at) * 1e-6, LONGEST_STEP);
  SbStall *stall = &self->stall;

  if (self->killed)
    return now + CALM_PERIOD;

  if (call != stall->call || calling != stall->calling)
    *stall = (SbStall){ .call = call, .calling = calling };
  else
    {
      Vitals vitals = read_vitals (self->child);

      if (stall->first_resident == 0)
        stall->first_resident = vitals.resident;
      stall->seconds += vitals.runnable ? CLAMP (cpu_seconds - self->cpu_seconds, 0, step) : step;
      act (self, vitals);
    }

  self->looked_at = now;
  self->cpu_seconds = cpu_seconds;
  gboolean alert = stall->awaits_answer || stall->cut != SB_CUT_NONE || knows_hangs (self);
  return now + (alert ? ALERT_PERIOD : CALM_PERIOD);
}

void
sb_watchdog_interrupt (SbWatchdog *self)
{
  if (self->stall.cut == SB_CUT_NONE)
    send_cut (self, SB_CUT_EARLY, self->worker->shared->progress.calls);
}

SbFinding *
sb_watchdog_dup_finding (const SbWatchdog *self)
{
  if (self->stall.cut == SB_CUT_EARLY)
    return NULL;

  SbFinding *finding = sb_protocol_dup_cut_finding (self->stall.cut, get_limit (self));
  finding->line = self->stall.line;
  return finding;
}
