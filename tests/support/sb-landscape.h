/* A module with one function, f(x0, x1, …), and one branch, whose distance a C function gives. It
 * runs jobs in the test's own process. */
#pragma once

#include "search/sb-job.h"

/* Values of a landscape that make the call misbehave, after or before it covers the target, or
 * raise TypeError. */
#define SB_LANDSCAPE_COVERS_AND_HANGS (-1e300)
#define SB_LANDSCAPE_HANGS (-2e300)
#define SB_LANDSCAPE_MISTYPED (-3e300)

/* The distance to the target, or with `minimize` the return value. */
typedef double (*SbLandscapeFunc) (const SbNode *arguments);

typedef struct
{
  SbSubject subject;
  SbLandscapeFunc function;
  SbModule *module;
  SbSettings *settings;
  SbJob *job;
  SbProgress *progress;
  gint64 signal_at; /* the call during which @signal is raised */
  int signal;

  /* Of the last run. */
  GPtrArray *inputs;  /* SbValue: of every call, counted or not */
  GPtrArray *reports; /* SbReport */
  const SbResult *result;
} SbLandscape;

/* The parameters are annotated as the catalog's type 0, which is `int`. */
SbLandscape *sb_landscape_new (const char *algorithm, guint n_params, SbLandscapeFunc function);
void sb_landscape_free (SbLandscape *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbLandscape, sb_landscape_free)

SbParam *sb_landscape_get_param (const SbLandscape *self, guint index);

/* Adds a type with up to two members, -1 for none, and returns its index. */
int sb_landscape_add_type (SbLandscape *self, SbTypeKind kind, int first, int second);

/* Adds an integer constant to the function's clues. */
void sb_landscape_add_constant (SbLandscape *self, SbCoord constant);

/* Applies options, separated by spaces: `NAME=VALUE` as for --set, and ranges, which have a `:`. */
void sb_landscape_set (SbLandscape *self, const char *options);

/* Finds a seed with which the search starts at (@x0, @x1), or at @x0 for one parameter. */
void sb_landscape_start_at (SbLandscape *self, int x0, int x1);

/* Runs the job, and returns its last result, if any. */
const SbResult *sb_landscape_run (SbLandscape *self, gint64 max_evals);

/* An integer argument of a call of the last run, both from 0. */
gint64 sb_landscape_get_argument (const SbLandscape *self, guint call, guint param);
