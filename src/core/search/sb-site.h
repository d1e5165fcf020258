/* Facts about a site, which is a probe in the module: a branch, or a mark on a statement or on a
 * condition. */
#pragma once

#include "model/sb-module.h"

/* The function that @site is in, or -1. */
int sb_site_get_function (const SbModule *module, guint site);
int sb_site_get_line (const SbModule *module, guint site);

/* Whether @site marks a comparison, or an operand of `and` or `or`. Such conditions guide the
 * search, but get no exported test of their own. */
gboolean sb_site_is_condition (const SbModule *module, guint site);
