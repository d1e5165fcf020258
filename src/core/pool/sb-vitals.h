/* What the kernel says about a process. */
#pragma once

#include <glib.h>

typedef struct
{
  gboolean runnable;
  gboolean stopped; /* by a signal such as SIGSTOP */
  GPid parent;
  int n_threads;
  gint64 resident; /* bytes */
} SbVitals;

/* All zero for a process that is gone. */
SbVitals sb_vitals_read (GPid pid);

/* The processor time that it has used, or 0. */
double sb_vitals_read_cpu_seconds (GPid pid);

/* For a stopped process: TRUE unless the signal is known to have come from another process. */
gboolean sb_vitals_may_have_stopped_itself (GPid pid, SbVitals vitals);
