/* Decides which jobs one algorithm needs for one module. It keeps no clock and no lock: the
 * scheduler calls it from one thread at a time. */
#pragma once

#include "search/sb-job.h"

typedef struct
{
  gint64 nfe;
  double seconds;
  gboolean lost;          /* the process hung or died, so the job's last report may be old */
  const SbValue *culprit; /* the input that did it, accepted by the catalog; or NULL */
  gboolean stopped;       /* the user stopped the run */
} SbJobEnd;

typedef struct
{
  const SbModule *module; /* these two outlive the plan */
  const SbSettings *settings;
  int module_index;
  const char *algorithm;
  const GArray *targets; /* int: those to search, each counted and with a callable */
  int n_workers;
  SbReportFunc publish; /* receives results, findings and cases for the run */
  gpointer publish_data;
} SbPlanContext;

typedef struct _SbPlan SbPlan;

struct _SbPlan
{
  /* A job, which the caller owns; or NULL if there is none for now. The plan is over when that
   * happens with none of its jobs running. @elapsed is the wall time since its first job. */
  SbJob *(*next) (SbPlan *self, double elapsed);

  /* A report of a running job. Its indices are checked; its state is not. */
  void (*take) (SbPlan *self, const SbJob *job, const SbReport *report);

  /* Called once for each job that was handed out. */
  void (*end) (SbPlan *self, const SbJob *job, const SbJobEnd *end);

  /* Publishes a final row for every target that has none yet, and frees the plan. */
  void (*finish) (SbPlan *self, gboolean stopped);
};

SbPlan *sb_plan_new (const SbPlanContext *context);
