#include "python/sb-interpreter.h"

#include <marshal.h>

#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "python/sb-helpers.h"
#include "python/sb-native.h"
#include "python/sb-swallow.h"
#include "sb-config.h"

#define PACKAGE "_shiftbench"

static PyObject *helper_code;     /* name, such as "tests.printer" → marshalled code */
static PyObject *helper_builtins; /* a copy, which the user's code cannot patch */
static PyObject *loaded;          /* name → module; "" is the top package */
static PyObject *shared_builtins;

static PyObject *
new_helper (const char *name)
{
  PyObject *bytes = PyDict_GetItemString (helper_code, name);
  g_autofree char *full_name = g_strconcat (PACKAGE, *name != '\0' ? "." : "", name, NULL);

  if (g_str_equal (name, "native"))
    return sb_native_new_module ();
  if (bytes == NULL)
    return PyErr_Format (PyExc_ImportError, "no built-in helper named %s", name);

  g_autoptr (PyObject) code =
      PyMarshal_ReadObjectFromString (PyBytes_AS_STRING (bytes), PyBytes_GET_SIZE (bytes));
  g_autoptr (PyObject) module = code != NULL ? PyModule_New (full_name) : NULL;

  /* It is listed before it runs, so that helpers can import each other in circles. */
  if (module == NULL || PyModule_AddObjectRef (module, "__builtins__", helper_builtins) < 0
      || PyDict_SetItemString (PyImport_GetModuleDict (), full_name, module) < 0
      || PyDict_SetItemString (loaded, name, module) < 0)
    return NULL;

  g_autoptr (PyObject) result =
      PyEval_EvalCode (code, PyModule_GetDict (module), PyModule_GetDict (module));
  if (result != NULL)
    return g_steal_pointer (&module);

  PyObject *type, *value, *traceback;

  PyErr_Fetch (&type, &value, &traceback);
  PyDict_DelItemString (loaded, name);
  PyErr_Restore (type, value, traceback);
  return NULL;
}

/* Borrowed. */
static PyObject *
load_helper (const char *name)
{
  PyObject *found = PyDict_GetItemString (loaded, name);
  g_autoptr (PyObject) module = found == NULL ? new_helper (name) : NULL;

  if (module != NULL && PyDict_SetItemString (loaded, name, module) == 0)
    return module;
  return found;
}

/* The helper that `from <level dots><name> import …` means in the helper with these @globals. */
static char *
dup_absolute_name (PyObject *globals, const char *name, int level)
{
  g_autofree char *importer =
      sb_python_dup_text (PyDict_GetItemString (globals, "__name__") ?: Py_None);
  g_autofree char *full_name = NULL;

  for (char *dot; level-- > 0 && (dot = strrchr (importer, '.')) != NULL;)
    *dot = '\0';
  full_name = g_strconcat (importer, *name != '\0' ? "." : "", name, NULL);
  return g_strdup (strchr (full_name, '.') != NULL ? strchr (full_name, '.') + 1 : "");
}

/* The helpers' __import__: a relative import means another helper. */
static PyObject *
import_for_helper (PyObject *self, PyObject *args)
{
  const char *name;
  PyObject *globals, *locals, *names = Py_None;
  int level = 0;

  if (!PyArg_ParseTuple (args, "s|OOOi", &name, &globals, &locals, &names, &level))
    return NULL;
  if (level == 0)
    {
      g_autoptr (PyObject) import = PyObject_GetAttrString (shared_builtins, "__import__");
      return import != NULL ? PyObject_CallObject (import, args) : NULL;
    }

  g_autofree char *source_name = dup_absolute_name (globals, name, level);
  PyObject *source = load_helper (source_name);

  /* What is taken from a package may be one of its modules. */
  for (Py_ssize_t i = 0; source != NULL && PyTuple_Check (names) && i < PyTuple_GET_SIZE (names);
       i++)
    {
      const char *attribute = PyUnicode_AsUTF8 (PyTuple_GET_ITEM (names, i));
      g_autofree char *member_name = NULL;
      PyObject *member;

      if (PyDict_GetItemString (PyModule_GetDict (source), attribute) != NULL)
        continue;
      member_name = g_strconcat (source_name, *source_name != '\0' ? "." : "", attribute, NULL);
      if ((member = load_helper (member_name)) == NULL
          || PyModule_AddObjectRef (source, attribute, member) < 0)
        return NULL;
    }
  return Py_XNewRef (source);
}

static gboolean
prepare_helpers (GError **error)
{
  static PyMethodDef import_method = { "__import__", import_for_helper, METH_VARARGS };
  g_autoptr (PyObject) import = PyCFunction_New (&import_method, NULL);

  helper_code = PyMarshal_ReadObjectFromString (sb_helpers_data, (Py_ssize_t) sb_helpers_size);
  loaded = PyDict_New ();
  shared_builtins = PyImport_ImportModule ("builtins");
  if (import == NULL || helper_code == NULL || loaded == NULL || shared_builtins == NULL)
    return sb_python_take_error (error);

  helper_builtins = PyDict_Copy (PyModule_GetDict (shared_builtins));
  if (helper_builtins == NULL || PyDict_SetItemString (helper_builtins, "__import__", import) < 0)
    return sb_python_take_error (error);
  return TRUE;
}

static PyStatus
initialize (guint hash_seed)
{
  PyPreConfig preconfig;
  PyConfig config;

  PyPreConfig_InitIsolatedConfig (&preconfig);
  preconfig.utf8_mode = 1;
#ifdef __SANITIZE_ADDRESS__
  /* The sanitizer cannot see into Python's own arenas: neither errors there, nor what they hold. */
  preconfig.allocator = PYMEM_ALLOCATOR_MALLOC;
#endif
  PyStatus status = Py_PreInitialize (&preconfig);
  if (PyStatus_Exception (status))
    return status;

  PyConfig_InitIsolatedConfig (&config);
  /* The environment stays ignored, but what `pip install --user` put there can be imported. */
  config.isolated = 0;
  config.user_site_directory = 1;
  config.write_bytecode = 0;
  config.use_hash_seed = 1;
  config.hash_seed = hash_seed;
  status = PyConfig_SetBytesString (&config, &config.program_name, SB_PYTHON_EXECUTABLE);
  if (!PyStatus_Exception (status))
    status = Py_InitializeFromConfig (&config);
  PyConfig_Clear (&config);
  return status;
}

gboolean
sb_python_start (guint hash_seed, GError **error)
{
  if (helper_builtins != NULL)
    return TRUE;

  PyStatus status = Py_IsInitialized () ? PyStatus_Ok () : initialize (hash_seed);
  if (PyStatus_Exception (status))
    {
      sb_reason_fail (
          &(SbReason){ "no-python", .detail = status.err_msg != NULL ? status.err_msg : "" },
          SB_ERROR_WORKER, error);
      return FALSE;
    }
  sb_swallow_prepare ();
  return prepare_helpers (error);
}

PyObject *
sb_python_get_helper (const char *name, GError **error)
{
  PyObject *module = load_helper (name);

  if (module == NULL)
    sb_python_take_error (error);
  return module;
}

PyObject *
sb_python_call_helper (
    const char *name, const char *function, GError **error, const char *format, ...)
{
  va_list values;

  va_start (values, format);
  g_autoptr (PyObject) args = Py_VaBuildValue (format, values);
  va_end (values);

  PyObject *module = args != NULL ? load_helper (name) : NULL;
  g_autoptr (PyObject) callable = module != NULL ? PyObject_GetAttrString (module, function) : NULL;
  PyObject *result = callable != NULL ? PyObject_CallObject (callable, args) : NULL;
  if (result == NULL)
    sb_python_take_error (error);
  return result;
}

char *
sb_python_dup_text (PyObject *object)
{
  if (PyUnicode_CheckExact (object) && PyUnicode_IS_ASCII (object)
      && strlen (PyUnicode_DATA (object)) == (gsize) PyUnicode_GET_LENGTH (object))
    return g_strdup (PyUnicode_DATA (object));

  g_autoptr (PyObject) text = PyObject_Str (object);
  g_autoptr (PyObject) bytes =
      text != NULL ? PyUnicode_AsEncodedString (text, "utf-8", "backslashreplace") : NULL;

  if (bytes == NULL)
    {
      PyErr_Clear ();
      return g_strdup ("");
    }
  return g_utf8_make_valid (PyBytes_AS_STRING (bytes), PyBytes_GET_SIZE (bytes));
}

PyObject *
sb_python_take_exception (void)
{
  g_autoptr (PyObject) type = NULL;
  g_autoptr (PyObject) traceback = NULL;
  PyObject *value;

  PyErr_Fetch (&type, &value, &traceback);
  PyErr_NormalizeException (&type, &value, &traceback);
  if (value != NULL && traceback != NULL)
    PyException_SetTraceback (value, traceback);
  return value;
}

gboolean
sb_python_take_error (GError **error)
{
  g_autoptr (PyObject) value = sb_python_take_exception ();

  g_return_val_if_fail (value != NULL, FALSE);

  g_autofree char *text = sb_python_dup_text (value);
  g_set_error (error, SB_ERROR, SB_ERROR_LOAD, "%s%s%s", Py_TYPE (value)->tp_name,
               *text != '\0' ? ": " : "", text);
  return FALSE;
}

PyObject *
sb_python_get_module (const char *name)
{
  return PyDict_GetItemString (PyImport_GetModuleDict (), name);
}

PyObject *
sb_python_dup_attribute (PyObject *object, const char *name)
{
  PyObject *value = object != NULL ? PyObject_GetAttrString (object, name) : NULL;

  PyErr_Clear ();
  return value;
}

char *
sb_python_dup_text_attribute (PyObject *object, const char *name)
{
  g_autoptr (PyObject) value = sb_python_dup_attribute (object, name);

  return value != NULL && PyUnicode_CheckExact (value) ? sb_python_dup_text (value) : g_strdup ("");
}

void
sb_python_add_strings (GPtrArray *strings, PyObject *list)
{
  for (Py_ssize_t i = 0; i < PyList_Size (list); i++)
    g_ptr_array_add (strings, sb_python_dup_text (PyList_GetItem (list, i)));
}

PyObject *
sb_python_list_strings (const GPtrArray *strings)
{
  g_autoptr (PyObject) list = PyList_New (0);

  for (guint i = 0; list != NULL && strings != NULL && i < strings->len; i++)
    {
      g_autoptr (PyObject) text = PyUnicode_DecodeFSDefault (strings->pdata[i]);

      if (text == NULL || PyList_Append (list, text) < 0)
        return NULL;
    }
  return g_steal_pointer (&list);
}

PyObject *
sb_python_list_ints (const GArray *numbers)
{
  g_autoptr (PyObject) list = PyList_New (numbers->len);

  for (guint i = 0; list != NULL && i < numbers->len; i++)
    if (PyList_SetItem (list, i, PyLong_FromLong (g_array_index (numbers, int, i))) < 0)
      return NULL;
  return g_steal_pointer (&list);
}
