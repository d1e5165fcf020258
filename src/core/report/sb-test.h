/* One test of a suite. */
#pragma once

#include "model/sb-module.h"
#include "report/sb-observation.h"

typedef struct
{
  const SbObservation *seen; /* with only the checks that the test makes */
  int function;              /* the one that its last statement calls, or -1 */
  int goal;                  /* the SB_GOAL of a branch that sets it apart from the rest, or -1 */
  int seed;                  /* of `random` */
  const char *moment;        /* at which it stops the clock, or NULL… */
  const GPtrArray *readers;  /* …for the modules of these names */
  gboolean records_bug;
} SbTest;

/* A name for each SbTest in @tests, no two alike, after its function and its case. */
GPtrArray *sb_test_list_names (const GArray *tests, const SbModule *module);

/* Adds the lines (char *) of the test's function: indented, with the markers of names, and of any
 * length. */
void
sb_test_add_lines (const SbTest *self, const char *name, const SbModule *module, GPtrArray *lines);
