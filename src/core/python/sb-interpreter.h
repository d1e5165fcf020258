/* The interpreter, and our own Python modules in it. */
#pragma once

#include <Python.h>

#include <glib.h>

/* Such as "3.13". */
#define SB_WORKER_VERSION G_STRINGIFY (PY_MAJOR_VERSION) "." G_STRINGIFY (PY_MINOR_VERSION)

static inline void
sb_python_unref (PyObject *object)
{
  Py_DECREF (object);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (PyObject, sb_python_unref)

/* Makes the helpers ready. If no interpreter is running, it first starts the embedded one, isolated
 * from the environment and with the given hash seed. A second call does nothing. */
gboolean sb_python_start (guint hash_seed, GError **error);

/* One of our own Python modules, which are built in, by its dotted name in
 * `src/core/python/lib/`. Borrowed. A user's module that shadows a standard one does not disturb
 * them. */
PyObject *sb_python_get_helper (const char *name, GError **error);

/* Calls a function of a helper, with arguments as for Py_BuildValue(); @format must make a tuple.
 * Returns a new reference. */
PyObject *sb_python_call_helper (
    const char *name, const char *function, GError **error, const char *format, ...);

/* The pending exception, with its traceback; it is then no longer pending. */
PyObject *sb_python_take_exception (void);

/* Moves the pending exception into @error, as SB_ERROR_LOAD. Returns FALSE. */
gboolean sb_python_take_error (GError **error);

/* str(@object) as valid UTF-8, with escapes for lone surrogates. Never NULL, and never raises. */
char *sb_python_dup_text (PyObject *object);

/* A module that has been imported, borrowed; or NULL. */
PyObject *sb_python_get_module (const char *name);

/* An attribute of @object, which may be NULL; or NULL. It clears any exception. */
PyObject *sb_python_dup_attribute (PyObject *object, const char *name);

/* The same for one that is a string; or else an empty one. */
char *sb_python_dup_text_attribute (PyObject *object, const char *name);

/* Appends the text of each item of @list to @strings (char *). */
void sb_python_add_strings (GPtrArray *strings, PyObject *list);

/* A new list of @strings (char *, UTF-8), which may be NULL. */
PyObject *sb_python_list_strings (const GPtrArray *strings);

/* A new list of @numbers (int). */
PyObject *sb_python_list_ints (const GArray *numbers);
