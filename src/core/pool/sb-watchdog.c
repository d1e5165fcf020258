#include "pool/sb-watchdog.h"

#include <unistd.h>

#include "model/sb-check.h"
#include "pool/sb-footprint.h"
#include "pool/sb-vitals.h"
#include "protocol/sb-stack.h"

/* Microseconds between looks. */
#define CALM_PERIOD 20000
#define ALERT_PERIOD 1000
#define FOOTPRINT_PERIOD 40000

/* With many files, measuring takes at most one part in so many of the time. */
#define FOOTPRINT_SHARE 4

/* Seconds. */
#define BLOCKED_PATIENCE 0.002 /* at a line that is known to hang */
#define BUSY_PATIENCE 0.02
#define HURRIED_PATIENCE 0.005
#define STOPPED_PATIENCE 0.5 /* for a child that another process has stopped */
#define ANSWER_TIME 0.02
#define GRACE 0.1 /* for a cut call to unwind */
#define EARLY_GRACE 0.01
#define LONGEST_STEP 0.1 /* a longer one means that the supervisor itself was suspended */
#define IDLE_LIMIT 120.0 /* outside any call */

#define GROWTH (4 << 20) /* bytes, which mark a short stall as one that fills memory */

/* A call that has used this share of its time could well use all of it in another run. */
#define NEAR_LIMIT 0.5

/* Aims at the main thread, which runs the calls. SIGKILL and SIGCONT act on the others too. */
static void
signal_child (const SbWatchdog *self, int signal)
{
  if (sb_worker_owns (self->worker, self->child))
    tgkill (self->child, self->child, signal);
}

void
sb_watchdog_init (SbWatchdog *self, SbWorker *worker, const SbRequest *request, GPid child)
{
  g_return_if_fail (self != NULL && worker != NULL && request != NULL);
  g_return_if_fail (child > 0);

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
  g_return_if_fail (self != NULL);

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
  signal_child (self, SB_SIGCUT);
}

/* A search puts its current input in shared memory, and that names the function. For any other
 * request, at best the line is known. */
static int
find_function (const SbWatchdog *self)
{
  const SbModule *module = self->request->module;

  if (self->request->kind != &sb_job_kind)
    return sb_module_function_at (module, self->stall.line);

  int callable = (int) g_atomic_int_get (&self->worker->shared->progress.input[0].id);
  return sb_check_index (callable, module->catalog->callables->len)
             ? sb_catalog_callable (module->catalog, callable)->function
             : -1;
}

/* Notes the call as near the time limit. A later note on the same call replaces the earlier one. */
static void
note_near_limit (SbWatchdog *self)
{
  GArray *functions = self->worker->near_limit;

  if (!self->stall.calling)
    return;
  if (!self->stall.is_noted)
    g_array_set_size (functions, functions->len + 1);
  else if (g_array_index (functions, int, functions->len - 1) >= 0)
    return;
  g_array_index (functions, int, functions->len - 1) = find_function (self);
  self->stall.is_noted = TRUE;
}

static void
cut_stall (SbWatchdog *self, SbCut cut)
{
  note_near_limit (self);
  self->stall.cut = cut;
  self->stall.cut_at = self->stall.seconds;
  send_cut (self, cut, self->stall.call);
}

static void
cut_overdue (SbWatchdog *self, SbVitals vitals)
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
take_answer (SbWatchdog *self, SbVitals vitals)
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
should_ask (const SbWatchdog *self, SbVitals vitals)
{
  const SbStall *stall = &self->stall;
  double patience = vitals.runnable ? BUSY_PATIENCE : BLOCKED_PATIENCE;

  if (stall->seconds >= get_limit (self))
    return TRUE;
  return stall->calling && knows_hangs (self)
         && stall->seconds >= MAX (patience, 2 * stall->asked_at);
}

static void
act (SbWatchdog *self, SbVitals vitals)
{
  SbStall *stall = &self->stall;

  if (stall->cut != SB_CUT_NONE)
    {
      /* A job that is finishing gets more time, since killing it would lose its results. */
      double grace = stall->cut == SB_CUT_EARLY && !self->hurried ? EARLY_GRACE : GRACE;

      self->killed = stall->seconds >= stall->cut_at + grace;
      if (self->killed)
        signal_child (self, SIGKILL);
    }
  else if (stall->awaits_answer)
    take_answer (self, vitals);
  else if (self->hurried && stall->calling && stall->seconds >= HURRIED_PATIENCE)
    cut_stall (self, SB_CUT_EARLY);
  else if (should_ask (self, vitals))
    {
      sb_stack_take_line (self->worker->stack, "");
      stall->awaits_answer = TRUE;
      stall->asked_at = stall->seconds;
      signal_child (self, SB_SIGWHERE);
    }
}

/* Code that stops its own process hangs. A stop from outside is not the code's fault. */
static gboolean
was_stopped_from_outside (const SbWatchdog *self, SbVitals vitals)
{
  gboolean runs_user_code = self->importing || self->stall.calling;

  return vitals.stopped
         && !(runs_user_code && sb_vitals_may_have_stopped_itself (self->child, vitals));
}

static void
watch_stall (SbWatchdog *self, double step, double cpu_step)
{
  SbVitals vitals = sb_vitals_read (self->child);
  SbStall *stall = &self->stall;

  if (was_stopped_from_outside (self, vitals))
    {
      stall->stopped_seconds += step;
      self->excused += self->importing ? 0 : step;
      if (stall->stopped_seconds >= STOPPED_PATIENCE)
        signal_child (self, SIGCONT);
      return;
    }

  if (stall->first_resident == 0)
    stall->first_resident = vitals.resident;
  stall->stopped_seconds = 0;
  stall->seconds += vitals.runnable ? CLAMP (cpu_step, 0, step) : step;
  if (stall->seconds >= NEAR_LIMIT * get_limit (self))
    note_near_limit (self);
  act (self, vitals);
}

static void
watch_footprint (SbWatchdog *self, gint64 now)
{
  SbCut cut = sb_footprint_check (self->worker, self->child, self->request->settings);
  int line = -1;

  self->measure_at =
      now + MAX (FOOTPRINT_PERIOD, FOOTPRINT_SHARE * (g_get_monotonic_time () - now));
  if (cut == SB_CUT_NONE)
    return;

  sb_stack_take_line (self->worker->stack, "");
  signal_child (self, SB_SIGWHERE);
  for (int i = 0; line < 0 && i * ALERT_PERIOD * 1e-6 < ANSWER_TIME; i++)
    {
      g_usleep (ALERT_PERIOD);
      line = sb_stack_take_line (self->worker->stack, self->request->module->path);
    }
  signal_child (self, SIGKILL);
  self->killed = TRUE;
  self->stall.cut = cut;
  self->stall.line = MAX (line, 0);
}

gint64
sb_watchdog_look (SbWatchdog *self, gint64 now)
{
  g_return_val_if_fail (self != NULL, 0);

  const SbProgress *progress = &self->worker->shared->progress;
  gint64 call = progress->calls;
  gboolean calling = progress->calling != 0;
  double cpu_seconds = sb_vitals_read_cpu_seconds (self->child);
  double step = MIN ((now - self->looked_at) * 1e-6, LONGEST_STEP);
  SbStall *stall = &self->stall;

  if (self->measure_at == 0)
    self->measure_at = now + FOOTPRINT_PERIOD;
  if (!self->killed && now >= self->measure_at)
    watch_footprint (self, now);
  if (self->killed)
    return now + CALM_PERIOD;

  if (call != stall->call || calling != stall->calling)
    *stall = (SbStall){ .call = call, .calling = calling };
  else
    watch_stall (self, step, cpu_seconds - self->cpu_seconds);

  self->looked_at = now;
  self->cpu_seconds = cpu_seconds;
  gboolean alert =
      stall->awaits_answer || stall->cut != SB_CUT_NONE || self->hurried || knows_hangs (self);
  return now + (alert ? ALERT_PERIOD : CALM_PERIOD);
}

void
sb_watchdog_hurry (SbWatchdog *self)
{
  g_return_if_fail (self != NULL);

  self->hurried = TRUE;
}

void
sb_watchdog_interrupt (SbWatchdog *self)
{
  g_return_if_fail (self != NULL);

  if (self->stall.cut == SB_CUT_NONE)
    send_cut (self, SB_CUT_EARLY, self->worker->shared->progress.calls);
}

SbFinding *
sb_watchdog_dup_finding (const SbWatchdog *self)
{
  g_return_val_if_fail (self != NULL, NULL);

  if (self->stall.cut == SB_CUT_EARLY)
    return NULL;

  SbFinding *finding = sb_protocol_dup_cut_finding (self->stall.cut, get_limit (self));
  finding->line = self->stall.line;
  return finding;
}
