/* Opens a file in the real window, presses Run, Stop and Run again, and reports how long the main
 * loop was held and how much memory the process used.
 *
 * Usage: bench-window FILE TAB
 *
 * The search's settings are the remembered ones. Each line of output is a name and numbers. */
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "app/workbench/sb-application.h"
#include "app/workbench/sb-window.h"

#define SETTLE_SECONDS 2
#define FIRST_RUN_SECONDS 5
#define MEMORY_INTERVAL_SECONDS 5

typedef struct
{
  double wall; /* milliseconds */
  double cpu;
} Clock;

static SbWindow *window;
static const char *tab;
static gboolean measuring;
static int n_runs;
static Clock woke;

static double
read_clock (clockid_t id)
{
  struct timespec now;

  clock_gettime (id, &now);
  return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static Clock
now (void)
{
  return (Clock){ read_clock (CLOCK_MONOTONIC), read_clock (CLOCK_THREAD_CPUTIME_ID) };
}

/* All that happens between two polls holds the loop: input waits until the next. */
static int
timed_poll (GPollFD *fds, guint n_fds, int timeout)
{
  Clock end = now ();
  int ready;

  if (measuring)
    printf ("hold %.3f %.3f\n", end.wall - woke.wall, end.cpu - woke.cpu);
  ready = g_poll (fds, n_fds, timeout);
  woke = now ();
  return ready;
}

static gboolean
report_memory (gpointer data)
{
  g_autofree char *statm = NULL;

  if (g_file_get_contents ("/proc/self/statm", &statm, NULL, NULL))
    printf ("memory %.2f\n",
            g_ascii_strtod (strchr (statm, ' '), NULL) * getpagesize () / (1 << 20));
  return G_SOURCE_CONTINUE;
}

/* The evaluations a second of the searches that did not end early. */
static void
report_rate (const SbRun *run)
{
  double nfe = 0, seconds = 0;

  for (guint i = 0; i < run->results->len; i++)
    {
      const SbResult *row = run->results->pdata[i];

      if (row->status != SB_STATUS_COVERED)
        {
          nfe += (double) row->nfe;
          seconds += row->total_time;
        }
    }
  printf ("rate %.0f\n", seconds > 0 ? nfe / seconds : 0);
}

static gboolean
finish (gpointer data)
{
  SbCounts counts =
      sb_run_model_count (sb_session_get_model (sb_window_get_session (window)), SB_EVERYWHERE);

  measuring = FALSE;
  printf ("targets %d %d\n", counts.targets, counts.covered);
  report_rate (sb_session_get_run (sb_window_get_session (window)));
  gtk_window_destroy (GTK_WINDOW (window));
  return G_SOURCE_REMOVE;
}

static gboolean
press_stop (gpointer data)
{
  g_action_group_activate_action (G_ACTION_GROUP (window), "stop", NULL);
  return G_SOURCE_REMOVE;
}

static gboolean
press_run (gpointer data)
{
  measuring = TRUE;
  if (++n_runs == 1)
    g_timeout_add_seconds (FIRST_RUN_SECONDS, press_stop, NULL);
  else
    g_timeout_add_seconds (MEMORY_INTERVAL_SECONDS, report_memory, NULL);
  g_action_group_activate_action (G_ACTION_GROUP (window), "run", NULL);
  return G_SOURCE_REMOVE;
}

static void
on_session_changed (SbSession *session)
{
  if (sb_session_get_phase (session) != SB_PHASE_IDLE)
    return;

  g_action_group_activate_action (G_ACTION_GROUP (window), "tab", g_variant_new_string (tab));
  g_timeout_add_seconds (SETTLE_SECONDS, n_runs == 2 ? finish : press_run, NULL);
}

static void
on_failed (SbSession *session, const char *heading, const char *reason)
{
  g_error ("%s: %s", heading, reason);
}

static void
on_window_added (GtkApplication *application, GtkWindow *added)
{
  window = SB_WINDOW (added);
  g_signal_connect (sb_window_get_session (window), "changed", G_CALLBACK (on_session_changed),
                    NULL);
  g_signal_connect (sb_window_get_session (window), "failed", G_CALLBACK (on_failed), NULL);
}

int
main (int argc, char **argv)
{
  g_autoptr (SbApplication) application = sb_application_new ();

  g_return_val_if_fail (argc == 3, 2);
  tab = argv[2];
  g_main_context_set_poll_func (NULL, timed_poll);
  g_signal_connect (application, "window-added", G_CALLBACK (on_window_added), NULL);
  return g_application_run (G_APPLICATION (application), 2, argv);
}
