#pragma once

#include <adwaita.h>

/* Shows a new window with an experiment page. Its spec starts with the programs that are open in
 * the active window, and its cells open in windows of their own. */
void sb_experiment_window_present (GtkApplication *application);
