/* Without Landlock, nothing protects files from an interpreter while it starts. So there, one that
 * may have come with a cloned project is not executed. */
#pragma once

#include <glib.h>

/* Whether starting @interpreter could run files of the project around its `.venv`. That is the only
 * kind of interpreter that is chosen without the user's word. An ordinary `.venv`, which links to a
 * Python that is installed elsewhere, runs none. */
gboolean sb_origin_may_be_project (const char *interpreter);
