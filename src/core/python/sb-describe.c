#include "python/sb-describe.h"

#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "python/sb-bridge.h"

static gboolean
update_function (SbFunction *function, PyObject *dict)
{
  g_autoptr (SbFunction) described = sb_bridge_from_python (&sb_function_schema, dict);

  if (described == NULL)
    return FALSE;
  SB_SWAP (function->parameters, described->parameters);
  SB_SWAP (function->unsupported, described->unsupported);
  function->callable = described->callable;
  return TRUE;
}

static gboolean
allows (const SbSettings *settings, const char *what)
{
  return !settings->sandbox
         || g_ptr_array_find_with_equal_func (settings->allow, what, g_str_equal, NULL);
}

/* Tests that rely on a patch must fail, and not reach outside, if the code gets past it one day. */
static void
guard_tests (SbModule *module, const SbSettings *settings)
{
  gboolean has_guard = FALSE;

  for (guint i = 0; i < module->catalog->callables->len; i++)
    for (guint j = 0; j < sb_catalog_callable (module->catalog, i)->params->len; j++)
      has_guard |= sb_callable_param (sb_catalog_callable (module->catalog, i), j)->is_guard;
  if (has_guard && module->facts != NULL && !allows (settings, "processes"))
    sb_setup_add (module->facts->setup, SB_SETUP_NO_PROCESSES, NULL, NULL);
  if (has_guard && module->facts != NULL && !allows (settings, "network"))
    sb_setup_add (module->facts->setup, SB_SETUP_NO_NETWORK, NULL, NULL);
}

gboolean
sb_describe (SbProgram *program,
             PyObject *module_object,
             const SbSettings *settings,
             GError **error)
{
  SbModule *module = sb_program_get_module (program);
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autoptr (PyObject) result = NULL;
  gboolean was_collecting;
  PyObject *functions;

  for (guint i = 0; i < module->functions->len; i++)
    g_ptr_array_add (names, ((SbFunction *) module->functions->pdata[i])->name);

  /* The graph of a module is all live until the end, so collecting meanwhile only takes time. */
  was_collecting = PyGC_Disable ();
  result = sb_python_call_helper (
      "catalog.describe", "describe", error, "(OssOONNNNiii)", module_object, module->name,
      module->path, sb_program_get_tree (program), sb_program_get_function_nodes (program),
      sb_python_list_strings (names), sb_python_list_strings (settings->types),
      sb_python_list_strings (settings->factories),
      settings->from_tests != NULL ? PyUnicode_DecodeFSDefault (settings->from_tests)
                                   : Py_NewRef (Py_None),
      settings->mock, allows (settings, "processes"), allows (settings, "network"));
  if (was_collecting)
    PyGC_Enable ();
  if (result == NULL)
    return FALSE;

  if (PyTuple_Check (result))
    {
      g_autofree char *code = sb_python_dup_text (PyTuple_GetItem (result, 0));
      g_autofree char *setting = sb_python_dup_text (PyTuple_GetItem (result, 1));

      return sb_reason_fail (&(SbReason){ code, .name = module->name, .detail = setting },
                             SB_ERROR_USAGE, error);
    }

  g_clear_pointer (&module->catalog, sb_catalog_free);
  module->catalog = sb_bridge_from_python (&sb_catalog_schema, result);
  if (module->catalog == NULL)
    return sb_python_take_error (error);
  guard_tests (module, settings);
  functions = PyDict_GetItemString (result, "functions");
  for (guint i = 0; i < module->functions->len; i++)
    if (!update_function (module->functions->pdata[i], PyList_GET_ITEM (functions, i)))
      break;

  g_clear_pointer (&module->line_map, sb_line_map_free);
  if (settings->skip_covered != NULL && PyErr_Occurred () == NULL)
    {
      g_autoptr (PyObject) line_map = sb_program_dup_line_map (program);

      if (line_map != NULL)
        module->line_map = sb_bridge_from_python (&sb_line_map_schema, line_map);
    }

  if (PyErr_Occurred () != NULL)
    return sb_python_take_error (error);
  return sb_catalog_validate (module->catalog, module->functions->len, error);
}
