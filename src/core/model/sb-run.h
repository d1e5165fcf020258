/* The one model behind the table, the plots and the exports; `run.json` is its file. It belongs to
 * one thread, whose main context the runner delivers to. */
#pragma once

#include "model/sb-module.h"
#include "model/sb-result.h"
#include "model/sb-settings.h"

#define SB_RUN_FORMAT 1

/* One algorithm's coverage as it grew, by its own time and count. The last point is the present. */
typedef struct
{
  char *algorithm;
  GArray *seconds; /* double */
  GArray *nfe;     /* gint64 */
  GArray *covered; /* int */
} SbCurve;

/* A target that an input of the search reached, but that no exported test covers. */
typedef struct
{
  int target;
  SbReason *reason;
} SbDropped;

/* The pytest file of one module. */
typedef struct
{
  int module;
  char *text;
  int n_tests;
  int covered; /* targets that these tests were seen to cover, run in order in a fresh process */
  GPtrArray *dropped; /* SbDropped; empty in runs of the first release, which did not record it */
  /* What @text was printed from. The first release did not record these either. */
  GPtrArray *setup; /* SbSetup, for all the tests */
  GPtrArray *tests; /* SbTest */
} SbSuite;

typedef struct
{
  int format;
  char *version;
  char *build;  /* in an experiment's cell, what identifies its algorithm's code; or NULL */
  char *python; /* these two are of the first module that loaded; see sb-run-python.h */
  char *python_version;
  char *sandbox;          /* what confined the workers: "landlock", "audit" or "none" */
  GPtrArray *paths;       /* as they were opened, made absolute */
  GPtrArray *passed_over; /* the files and folders under them that were taken for tests */
  SbSettings *settings;
  double seconds; /* of searching, by the wall clock */
  GPtrArray *modules;
  GPtrArray *results; /* in order of arrival; none is ever removed, except by sb_run_clear() */
  GPtrArray *findings;
  GPtrArray *cases;
  GPtrArray *curves;
  GPtrArray *samples;
  GPtrArray *suites;
  GPtrArray *near_limit; /* SbNearLimit */
  GPtrArray *accidents;  /* SbAccident */

  GHashTable *rows; /* these two are private */
  GHashTable *known_cases;
} SbRun;

SB_DECLARE_RECORD (SbCurve, sb_curve)
SB_DECLARE_RECORD (SbDropped, sb_dropped)
SB_DECLARE_RECORD (SbSuite, sb_suite)

SbRun *sb_run_new (const SbSettings *settings);
SbRun *sb_run_copy (const SbRun *self);
void sb_run_free (SbRun *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbRun, sb_run_free)

static inline SbModule *
sb_run_module (const SbRun *self, int module)
{
  return self->modules->pdata[module];
}

/* Forgets all that searches found, and keeps the modules. */
void sb_run_clear (SbRun *self);

/* Takes @result. If the run has a row for its target and algorithm, that row takes its contents and
 * keeps its address. Returns the row's position. */
guint sb_run_take_result (SbRun *self, SbResult *result);
SbResult *sb_run_get_result (const SbRun *self, int module, int target, const char *algorithm);

/* A row that covers the target, or else its closest row, or NULL. */
SbResult *sb_run_get_best_result (const SbRun *self, int module, int target);

/* The rows of @module, or of all for -1, in source order. The array borrows them. */
GPtrArray *sb_run_list_results (const SbRun *self, int module);

/* Takes @finding; of two at one place, the one with the shorter input stays. */
void sb_run_take_finding (SbRun *self, SbFinding *finding);

/* Takes @test_case, unless the run has the same one. */
void sb_run_take_case (SbRun *self, SbCase *test_case);

/* Moves the present of @algorithm's curve, which stays at about a thousand points. */
void
sb_run_extend_curve (SbRun *self, const char *algorithm, double seconds, gint64 nfe, int covered);

/* The algorithms that have rows, in the order of the settings. The array borrows the names. */
GPtrArray *sb_run_list_algorithms (const SbRun *self);

typedef struct
{
  int targets; /* that have a row */
  int covered;
  gint64 nfe;     /* from the curves, so for all modules */
  double seconds; /* likewise */
} SbTally;

/* For one module or all (-1), and one algorithm or all pooled (NULL). */
SbTally sb_run_tally (const SbRun *self, int module, const char *algorithm);

/* Of the targets that sb_run_tally() counts as covered, in one module or all (-1), the number that
 * the exported tests cover. A module without a suite has none. */
int sb_run_count_tested (const SbRun *self, int module);

/* The entries of @suite's `dropped` whose targets count as covered. The array borrows them. */
GPtrArray *sb_run_list_dropped (const SbRun *self, const SbSuite *suite);

/* Finds a target by the text of sb_module_dup_target_id(). Errors are SB_ERROR_USAGE. */
gboolean
sb_run_find_target (const SbRun *self, const char *id, int *module, int *target, GError **error);

/* Whether a result from outside fits this run. */
gboolean sb_run_accepts_result (const SbRun *self, const SbResult *result);

/* Reading checks the format version and every index, and runs no Python. */
SbRun *sb_run_from_json (JsonNode *node, GError **error);
SbRun *sb_run_load (const char *path, GError **error);
gboolean sb_run_save (const SbRun *self, const char *path, GError **error);
