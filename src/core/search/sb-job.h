/* A job is what a worker does with one freshly imported module. A plan, in the supervisor, hands
 * jobs out; their reports flow back to it, and it publishes what belongs in the run. */
#pragma once

#include "model/sb-settings.h"
#include "search/sb-subject.h"

typedef struct
{
  char *algorithm;
  int module;
  int target;       /* for an algorithm that searches each target alone, else -1 */
  int unit;         /* for `auto`, else -1 */
  int serial;       /* the plan's own number for it */
  double seconds;   /* the supervisor raises SB_SIGNAL_STOP after this long; 0 for never */
  gint64 max_evals; /* 0 for no limit */
  GPtrArray *avoid; /* SbValue: inputs that killed a worker; they count, but are not called */
  SbSample *sample; /* if set, the job fills in its fitness instead of searching */
  SbValue *anchor;  /* if set, the input whose numbers are the sample's dimensions */
  GBytes *state;    /* for `auto`: what earlier jobs learned */
} SbJob;

/* One message from a job. Any of the parts may be NULL. */
typedef struct
{
  SbResult *result; /* replaces the job's earlier one for that target */
  SbFinding *finding;
  SbCase *test_case;
  SbSample *sample;
  GBytes *state; /* for `auto`: what it learned */
} SbReport;

SB_DECLARE_RECORD (SbJob, sb_job)
SB_DECLARE_RECORD (SbReport, sb_report)

/* Takes nothing: the receiver copies what it keeps. */
typedef void (*SbReportFunc) (const SbReport *report, gpointer user_data);

enum
{
  SB_SIGNAL_STOP = 1 << 0,   /* the job's time is up: report and end */
  SB_SIGNAL_REPORT = 1 << 1, /* send the result so far; the job clears this bit */
};

/* Memory that a job shares with its supervisor. The supervisor keeps the clock, so an evaluation
 * costs the job one look at @signals. */
typedef struct
{
  volatile gint signals;
  volatile gint calling; /* whether @input is being called */
  volatile gint64 nfe;   /* counted evaluations */
  volatile gint64 calls; /* all calls begun, counted or not; it stands still in a hang */
  SbNode input[SB_VALUE_MAX_NODES];
} SbProgress;

/* All that a running job has. */
typedef struct
{
  const SbJob *job;
  const SbModule *module; /* with its catalog */
  const SbSettings *settings;
  SbSubject *subject;
  SbProgress *progress;
  SbReportFunc report;
  gpointer report_data;
} SbJobContext;

/* Whether the module must be instrumented with marks and logged compares for @job, or branches will
 * do. */
gboolean sb_job_needs_marks (const SbJob *job);

/* Runs a job to its end. */
void sb_job_run (const SbJobContext *context);
