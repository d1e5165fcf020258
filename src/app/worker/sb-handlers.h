/* The worker itself, whether it is a program (main.c) or an extension module (module.c). */
#pragma once

#include "python/sb-fork-server.h"

/* Serves every kind of request until the supervisor hangs up, and then ends the process. */
G_GNUC_NORETURN void sb_handlers_serve (guint hash_seed, const char *scratch);
