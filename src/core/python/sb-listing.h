#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-module.h"

/* Replaces the functions, branches, targets, guards and marks of @module with those that
 * Program.describe() in lib/instrument/program.py returned. On failure an exception is set. */
gboolean sb_listing_read (SbModule *module, PyObject *description);
