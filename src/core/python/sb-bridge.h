/* Carries records between C and the Python helpers, by their schemas.
 *
 * In Python, a record is a dict or an object with an attribute for each field, and the value of an
 * enumeration is its name. lib/tests/records.py has the types of such objects. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-module.h"

/* A new object for @record, which may hold only Booleans, ints, enumerations, strings, records and
 * arrays of those. A string that is NULL becomes "". Returns NULL with an exception set. */
PyObject *sb_bridge_to_python (const SbSchema *schema, gconstpointer record);

/* The same for an array of records, as a list. */
PyObject *sb_bridge_list_to_python (const SbSchema *schema, const GPtrArray *records);

/* The same for the name, path, root, facts and fall-backs of @module. */
PyObject *sb_bridge_outline_module (const SbModule *module);

/* A new record from @object. Fields that it lacks, or has as None, keep their initial values. If a
 * value does not fit its field, returns NULL with an exception set. */
gpointer sb_bridge_from_python (const SbSchema *schema, PyObject *object);
