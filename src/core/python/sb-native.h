/* `native`: the functions that the Python helpers need from C. lib/native.pyi describes them. */
#pragma once

#include "python/sb-service.h"

/* A new module object, or NULL with an exception set. */
PyObject *sb_native_new_module (void);

/* Gives the functions that watch a replay the request that is being served. */
void sb_native_set_service (const SbService *current);

/* Counts for SbExecution. lib/world/quick_mock.py adds to it. */
extern guint sb_native_n_made_up;
