/* Settings as command-line options. One table both reads and writes them. */
#pragma once

#include "model/sb-settings.h"

/* Adds to @context the options that fill in @settings, which must outlive it: all of them, or with
 * @loading_only those that bear on importing a module and listing its branches. */
void
sb_options_add_to_context (GOptionContext *context, SbSettings *settings, gboolean loading_only);

/* The algorithms and their hyperparameters, as text for --help. */
char *sb_options_dup_algorithms_help (void);

/* The `shiftbench-cli run` line, quoted for a POSIX shell, that searches @paths (char *) with
 * @settings and writes into @folder. Options that have their default value are left out. */
char *
sb_options_dup_command (const SbSettings *settings, const GPtrArray *paths, const char *folder);
