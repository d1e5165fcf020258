/* The audit hook. It sees what Python code attempts before the kernel does, so it can say what and
 * where, even of a file that does not exist. */
#pragma once

#include "python/sb-interpreter.h"
#include "sandbox/sb-sandbox.h"

/* @sandbox must last for ever. */
gboolean sb_audit_install (const SbSandbox *sandbox, GError **error);

/* Appends to @list each event that is refused, or that names a new temporary file: its name, its
 * arguments, and whether it counts against the module. NULL ends that. */
void sb_audit_record (PyObject *list);
