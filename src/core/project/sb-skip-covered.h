/* What a project's own tests cover, read from the report that `coverage json` writes.
 *
 * A target counts as covered only if the report proves it (see SbProof), or excludes its lines.
 * So what coverage.py cannot see, such as the outcomes of a conditional expression, is searched. */
#pragma once

#include "model/sb-module.h"

typedef struct _SbSkipCovered SbSkipCovered;

/* Errors are SB_ERROR_USAGE. */
SbSkipCovered *sb_skip_covered_load (const char *path, GError **error);
void sb_skip_covered_free (SbSkipCovered *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbSkipCovered, sb_skip_covered_free)

/* Whether the report has @module, but was made from another version of its source. */
gboolean sb_skip_covered_is_stale (const SbSkipCovered *self, const SbModule *module);

/* A gboolean for each SB_GOAL of @module, TRUE for those of covered targets and of marks on lines
 * that ran. All are FALSE if the report is stale. NULL if the report does not have the module, or
 * the module was described without a line map. */
gboolean *sb_skip_covered_dup_goals (const SbSkipCovered *self, const SbModule *module);

/* Looks a target up in that array, which may be NULL. */
static inline gboolean
sb_skip_covered_has_target (const gboolean *goals, const SbModule *module, int target)
{
  const SbTarget *wanted = sb_module_target (module, target);

  return goals != NULL && goals[SB_GOAL (wanted->branch, wanted->outcome)];
}
