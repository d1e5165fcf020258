#include "python/sb-hidden-state.h"

#define SETS_STATE \
  "\\bnonlocal\\b|\\b(asyncio|atexit|gc|mimetypes|signal)\\.\\w|\\bsys\\.(path|modules)\\b" \
  "|(?<!self)\\.(set(?!_?defaults?\\b)\\w+|register\\w*|install\\w*|\\w+Config|addHandler|" \
  "disable)\\("

static gboolean
is_changeable (PyObject *object)
{
  return PyDict_Check (object) || PyList_Check (object) || PySet_Check (object);
}

/* Instances of these modules' classes do not change, or only through calls that SETS_STATE finds.
 */
static gboolean
is_inert (PyObject *object)
{
  static const char *const homes[] = {
    "__future__",        "_abc",      "builtins",  "dataclasses", "datetime",
    "decimal",           "fractions", "functools", "logging",     "operator",
    "pathlib",           "re",        "string",    "types",       "typing",
    "typing_extensions", "_struct",   "_thread",   "uuid",        NULL,
  };
  g_autofree char *home =
      sb_python_dup_text_attribute ((PyObject *) Py_TYPE (object), "__module__");

  gboolean is_c_descriptor = Py_TYPE (object)->tp_descr_get != NULL
                             && PyType_HasFeature (Py_TYPE (object), Py_TPFLAGS_IMMUTABLETYPE);

  return is_c_descriptor || PyType_Check (object) || PyTuple_Check (object) || PyLong_Check (object)
         || PyUnicode_Check (object) || g_strv_contains (homes, home);
}

static gboolean
is_in_function (PyObject *function)
{
  PyObject *cells = PyFunction_GetClosure (function);

  for (Py_ssize_t i = 0; cells != NULL && i < PyTuple_GET_SIZE (cells); i++)
    {
      PyObject *value = PyCell_GET (PyTuple_GET_ITEM (cells, i));

      if (value != NULL && !PyFunction_Check (value)
          && (is_changeable (value) || sb_hidden_state_is_in (value)))
        return TRUE;
    }
  return FALSE;
}

gboolean
sb_hidden_state_is_in (PyObject *object)
{
  if (PyFunction_Check (object))
    return is_in_function (object);
  return PyIter_Check (object) || !is_inert (object);
}

gboolean
sb_hidden_state_is_named (const char *source)
{
  return g_regex_match_simple (SETS_STATE, source, 0, 0);
}
