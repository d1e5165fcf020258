/* A module in a scratch folder, and a runner with real workers to search it. */
#pragma once

#include "run/sb-runner.h"
#include "support/sb-scratch.h"

typedef struct
{
  SbScratch *scratch;
  SbSettings *settings; /* for loading: @algorithm, 2,000 evaluations and two jobs */
  SbRunner *runner;
  SbRun *run; /* once it is loaded */
} SbFixture;

SbFixture *sb_fixture_new (const char *algorithm);
void sb_fixture_free (SbFixture *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbFixture, sb_fixture_free)

/* Writes subject.py and loads it. Returns the module, which may have an error. */
const SbModule *sb_fixture_load (SbFixture *self, const char *source);

/* Searches the run; with a @source, loads that first. Nothing may fail. */
void sb_fixture_search (SbFixture *self, const char *source);

/* The best row of a target, named FUNCTION:ID:OUTCOME, which must have one. */
const SbResult *sb_fixture_get_row (const SbFixture *self, const char *target);

/* The first finding in a function, or NULL. */
const SbFinding *sb_fixture_get_finding (const SbFixture *self, const char *function);

/* Whether an input that calls @function may become a test. */
gboolean sb_fixture_has_case (const SbFixture *self, const char *function);
