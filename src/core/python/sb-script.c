#include "python/sb-script.h"

#include <glib/gi18n.h>

#include "model/sb-error.h"
#include "python/sb-caller.h"
#include "python/sb-traceback.h"
#include "report/sb-observation.h"

/* Among the names, a dict of the marked code for each of the catalog's imports. */
#define IMPORTS "<imports>"

static gboolean
add_imports (PyObject *names, const GPtrArray *imports)
{
  g_autoptr (PyObject) codes = PyDict_New ();

  for (guint i = 0; codes != NULL && i < imports->len; i++)
    {
      const SbImport *import = imports->pdata[i];
      g_autoptr (PyObject) code =
          PyUnicode_FromFormat (SB_CODE_NAME ("%s", "%s"), import->module, import->attribute ?: "");

      if (code == NULL || PyDict_SetItemString (codes, import->name, code) < 0)
        return FALSE;
    }
  return codes != NULL && PyDict_SetItemString (names, IMPORTS, codes) == 0;
}

PyObject *
sb_script_new_names (const SbService *service, GError **error)
{
  g_autoptr (PyObject) names = sb_namespace_new (service->module, service->module_object, error);

  if (names == NULL)
    return NULL;
  if (PyDict_Merge (names, PyEval_GetBuiltins (), FALSE) == 0
      && add_imports (names, service->module->catalog->imports))
    return g_steal_pointer (&names);
  sb_python_take_error (error);
  return NULL;
}

PyObject *
sb_script_new_globals (PyObject *names)
{
  return Py_BuildValue ("{sOss}", "__builtins__", names, "__name__", "__test__");
}

static GPtrArray *
to_strings (PyObject *list)
{
  GPtrArray *strings = g_ptr_array_new_with_free_func (g_free);

  sb_python_add_strings (strings, list);
  return strings;
}

static GPtrArray *
split_typed (const char *source, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (PyObject) list = sb_python_call_helper ("scripts", "split", &cause, "(s)", source);

  if (list != NULL && PyList_Size (list) > 0)
    return to_strings (list);
  g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE,
                       cause != NULL ? cause->message : N_ ("The input is empty"));
  return NULL;
}

GPtrArray *
sb_script_split (const char *source, gboolean by_user, GError **error)
{
  GPtrArray *statements;
  const char *start = source, *body;

  if (by_user)
    return split_typed (source, error);

  statements = g_ptr_array_new_with_free_func (g_free);
  for (const char *end = source; (end = strchr (end, '\n')) != NULL; end++)
    if (end[1] != ' ')
      {
        g_ptr_array_add (statements, g_strndup (start, end - start));
        start = end + 1;
      }
  if (g_str_has_prefix (start, "with ") && (body = strstr (start, ":\n")) != NULL)
    g_ptr_array_add (statements, g_strdup_printf ("%.*s as " SB_CODE_ENTERED "%s",
                                                  (int) (body - start), start, body));
  else
    g_ptr_array_add (statements, g_strdup (start));
  return statements;
}

static void
append_name (GString *code, const char *name, const SbModule *module, PyObject *names)
{
  PyObject *imported = PyDict_GetItemString (PyDict_GetItemString (names, IMPORTS), name);

  if (imported != NULL)
    g_string_append (code, PyUnicode_AsUTF8 (imported));
  else if (PyDict_GetItemString (names, name) == PyDict_GetItemString (PyEval_GetBuiltins (), name))
    g_string_append (code, name);
  else
    g_string_append_printf (code, SB_CODE_NAME ("%s", "%s"), module->name, name);
}

/* The helper marks a name without its module. */
static char *
dup_with_modules (const char *marked, const SbModule *module, PyObject *names)
{
  GString *code = g_string_new (NULL);

  for (const char *start; (start = strchr (marked, '\1')) != NULL;)
    {
      g_autofree char *name = g_strndup (start + 1, strcspn (start + 1, "\3"));

      append_name (g_string_append_len (code, marked, start - marked), name, module, names);
      marked = start + strlen (name) + 2;
    }
  return g_string_free (g_string_append (code, marked), FALSE);
}

GPtrArray *
sb_script_mark (const GPtrArray *statements, const SbModule *module, PyObject *names)
{
  g_autoptr (PyObject) marked =
      sb_python_call_helper ("scripts", "mark", NULL, "(N)", sb_python_list_strings (statements));
  GPtrArray *codes;

  if (marked == NULL)
    return NULL;

  codes = to_strings (marked);
  for (guint i = 0; i < codes->len; i++)
    {
      g_autofree char *code = codes->pdata[i];

      codes->pdata[i] = dup_with_modules (code, module, names);
    }
  return codes;
}

/* In a test they are local, and their qualified names start with the test's. */
static void
qualify_functions (PyObject *globals)
{
  PyObject *name, *value;
  Py_ssize_t at = 0;

  while (PyDict_Next (globals, &at, &name, &value))
    if (PyFunction_Check (value) && PyFunction_GetGlobals (value) == globals)
      {
        g_autoptr (PyObject) qualified = PyUnicode_FromFormat ("__test__.<locals>.%S", name);

        if (qualified == NULL || PyObject_SetAttrString (value, "__qualname__", qualified) < 0)
          PyErr_Clear ();
      }
}

PyObject *
sb_script_run (const char *statement, PyObject *globals, gboolean *is_expression)
{
  g_autoptr (PyObject) code = NULL;

  qualify_functions (globals);
  code = Py_CompileString (statement, "<input>", Py_eval_input);
  if (is_expression != NULL)
    *is_expression = code != NULL;
  if (code == NULL)
    {
      PyErr_Clear ();
      code = Py_CompileString (statement, "<input>", Py_file_input);
    }
  return code != NULL ? PyEval_EvalCode (code, globals, globals) : NULL;
}

void
sb_script_list_goals (const SbTrace *trace, GArray *goals)
{
  for (guint i = 0; i < trace->n_touched; i++)
    for (int slot = 0; slot < SB_SLOTS; slot++)
      {
        int goal = SB_GOAL (trace->touched[i], slot);

        if (sb_trace_saw (trace, goal))
          g_array_append_val (goals, goal);
      }
}

PyObject *
sb_script_take_exception (const SbModule *module, SbEnd *end, int *line, int *entry_line)
{
  g_autoptr (PyObject) type = NULL;
  g_autoptr (PyObject) traceback = NULL;
  g_autoptr (PyObject) filename = NULL;
  PyObject *value;

  PyErr_Fetch (&type, &value, &traceback);
  PyErr_NormalizeException (&type, &value, &traceback);
  filename = PyUnicode_DecodeFSDefault (module->path);
  *end = sb_traceback_read (type, traceback, &filename, line, entry_line);
  return value;
}
