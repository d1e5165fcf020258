/* What differs in the C API between Python 3.11 and 3.15, by the version that changed it.
 * lib/versions.py does the same for the Python half of the worker. */
#pragma once

#include "python/sb-interpreter.h"

/* Python 3.13 fills a list from a set without the set's iterator. */
#define SB_VERSIONS_LISTS_READ_SETS_DIRECTLY (PY_VERSION_HEX >= 0x030d0000)

/* Python 3.14 measures the C stack itself, and has words of its own for running out of it. */
static inline gboolean
sb_versions_is_overflow_message (const char *message)
{
  return g_str_has_prefix (message, "maximum recursion depth")
         || (PY_VERSION_HEX >= 0x030e0000 && g_str_has_prefix (message, "Stack overflow (used "));
}

/* Python 3.15 has frozendict. It is no subclass of dict, but the functions that read a dict take
 * it. */
#if PY_VERSION_HEX < 0x030f0000
#define PyAnyDict_Check(object) PyDict_Check (object)
#endif
