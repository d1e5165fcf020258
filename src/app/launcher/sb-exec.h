/* Replaces this process with an interpreter that runs bootstrap.py. */
#pragma once

#include "protocol/sb-protocol.h"

/* A socket to the keeper, on which bootstrap.py says whether the worker has loaded. */
#define SB_FD_VERDICT SB_FD_END

/* Returns only if that fails, with errno set. */
void sb_exec_interpreter (const char *interpreter, const char *hash_seed, const char *scratch);
