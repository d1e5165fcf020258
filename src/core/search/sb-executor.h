/* The one path by which any search calls the subject. It shows the supervisor each input, passes
 * over those that killed a worker, and reports misbehavior. */
#pragma once

#include <string.h>

#include "search/sb-job.h"
#include "search/sb-obstacles.h"

typedef struct
{
  const SbJobContext *context;
  SbSubject *subject;
  SbProgress *progress;
  SbObstacles *obstacles;
  gboolean has_avoided;
  GHashTable *findings;  /* place → complexity of the simplest input that was reported */
  GHashTable *trips;     /* place → how often a call tripped there */
  gboolean found_anew;   /* the last call that tripped or misbehaved was the first at its place */
  GArray *typed_nodes;   /* scratch space */
  SbExecution execution; /* of the last call */
  SbFindingKind misbehavior; /* of the last call that misbehaved */
  int misbehavior_line;
  /* That call only ran into a step limit that the search had lowered, so it is no finding. */
  gboolean cut_short;
  /* That call's misbehavior comes of our own made-up surroundings, so it is no finding either. */
  gboolean is_excused;
  gboolean searches_surroundings; /* set by the algorithm */
} SbExecutor;

void sb_executor_init (SbExecutor *self, const SbJobContext *context);
void sb_executor_clear (SbExecutor *self);

/* The slow paths of sb_executor_call(). */
gboolean sb_executor_skip (SbExecutor *self, const SbValue *input);
void sb_executor_report_finding (SbExecutor *self, const SbValue *input);
void sb_executor_report_trip (SbExecutor *self, const SbValue *input);

/* Calls @input, of at most SB_VALUE_MAX_NODES, without counting it in NFE. Returns FALSE if it
 * misbehaved: the trace then says how far it got, but covers nothing. */
static inline gboolean
sb_executor_call (SbExecutor *self, const SbValue *input)
{
  SbProgress *progress = self->progress;

  sb_trace_begin (self->subject->trace);
  if (G_UNLIKELY (self->has_avoided) && sb_executor_skip (self, input))
    return FALSE;

  memcpy (progress->input, input->nodes, input->len * sizeof (SbNode));
  progress->calls++;
  progress->calling = TRUE;
  self->subject->call (self->subject, input, &self->execution);
  progress->calling = FALSE;

  self->obstacles->returned[input->nodes->id] |= self->execution.end == SB_END_RETURNED;
  if (G_LIKELY (self->execution.end <= SB_END_RAISED))
    return TRUE;
  if (self->execution.end == SB_END_MISBEHAVED)
    sb_executor_report_finding (self, input);
  else
    sb_executor_report_trip (self, input);
  return self->execution.end != SB_END_MISBEHAVED;
}

/* Reports @input as a candidate for the exported tests. */
void sb_executor_report_case (SbExecutor *self, const SbValue *input);

/* Calls @input, and returns whether it can replace the input that is being shrunk. */
typedef gboolean (*SbKeepFunc) (const SbValue *input, gpointer user_data);

/* Makes @input as simple as @keep allows, within @max_tries calls of it. It stays within its types
 * and the user's ranges. */
void sb_executor_shrink (
    SbExecutor *executor, SbValue *input, guint max_tries, SbKeepFunc keep, gpointer user_data);

/* A shrunk input is mostly zeros, and `tax(0, 0) == 0` would pass with any formula. So if the call
 * of @input returns zero or something empty, this gives the input's zeros and empty parts small
 * distinct values, as far as @keep allows. If the result stays zero or empty, @input is left as it
 * was. */
void
sb_executor_flesh_out (SbExecutor *executor, SbValue *input, SbKeepFunc keep, gpointer user_data);
