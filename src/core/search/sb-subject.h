/* The code under test, as a search sees it. */
#pragma once

#include "model/sb-end.h"
#include "model/sb-result.h"
#include "search/sb-trace.h"

typedef struct
{
  SbEnd end;
  guint at;      /* unless it returned: the offset of the node whose call or construction raised */
  guint32 class; /* repeatable hash of the exception's class; or of the result's, and its truth */
  int line;      /* unless it returned: the module's innermost line in the traceback, or 0 */
  double number; /* if the subject wants_number: the return value, or NAN if it is no number */
  gboolean is_hollow; /* if the subject wants_hollow: it returned zero, or something empty */
  gboolean is_opaque; /* likewise: it returned what may be a framework's response, empty or not */
  /* The mocks that other mocks made up, for what the input left unassigned. */
  guint n_made_up;
} SbExecution;

typedef struct _SbSubject SbSubject;

struct _SbSubject
{
  /* Builds fresh arguments, makes the call, and drives a generator or coroutine to its end. */
  void (*call) (SbSubject *self, const SbValue *input, SbExecution *execution);

  /* After a call that tripped or misbehaved: its kind, line and message. The caller owns it. */
  SbFinding *(*dup_finding) (SbSubject *self);

  SbTrace *trace;
  gboolean wants_number;
  gboolean wants_hollow;
};
