#include "python/sb-describe.h"

#include <glib/gi18n.h>

#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "python/sb-plain.h"

static SbNodeKind
container_kind (PyObject *object)
{
  if (PyList_CheckExact (object))
    return SB_NODE_LIST;
  if (PyTuple_CheckExact (object))
    return SB_NODE_TUPLE;
  return PyDict_CheckExact (object) ? SB_NODE_DICT : SB_NODE_NONE;
}

/* A subclass of tuple is a Node of lib/shapes.py: its kind, its id and then its children. */
static void
add_tree (SbValue *value, PyObject *object)
{
  SbNodeKind kind = container_kind (object);
  gboolean is_node = kind == SB_NODE_NONE && PyTuple_Check (object);
  PyObject *key, *item;
  Py_ssize_t at = 0;
  guint parent;

  if (kind == SB_NODE_NONE && !is_node)
    {
      sb_python_add_value (value, object);
      return;
    }

  parent = is_node ? sb_value_add (value, PyLong_AsLong (PyTuple_GET_ITEM (object, 0)),
                                   PyLong_AsLong (PyTuple_GET_ITEM (object, 1)))
                   : sb_value_add (value, kind, 0);
  if (kind == SB_NODE_DICT)
    while (PyDict_Next (object, &at, &key, &item))
      {
        add_tree (value, key);
        add_tree (value, item);
      }
  else
    for (at = is_node ? 2 : 0; at < PySequence_Fast_GET_SIZE (object); at++)
      add_tree (value, PySequence_Fast_GET_ITEM (object, at));
  sb_value_close (value, parent);
}

static SbCoord
read_coord (PyObject *object)
{
  g_autofree char *text = sb_python_dup_text (object);
  SbCoord coord = 0;

  sb_coord_parse (text, &coord);
  return coord;
}

static void
append_item (const SbField *field, gpointer array, PyObject *item)
{
  if (field->kind == SB_FIELD_INTS)
    g_array_append_vals (array, &(int){ (int) PyLong_AsLong (item) }, 1);
  else if (field->kind == SB_FIELD_COORDS)
    g_array_append_vals (array, &(SbCoord){ read_coord (item) }, 1);
  else if (field->kind == SB_FIELD_STRINGS)
    g_ptr_array_add (array, sb_python_dup_text (item));
  else if (field->kind == SB_FIELD_RECORDS)
    g_ptr_array_add (array, sb_describe_read_record (field->detail, item));
  else
    {
      SbValue *value = sb_value_new ();

      add_tree (value, item);
      g_ptr_array_add (array, value);
    }
}

static void
read_field (const SbField *field, gpointer member, PyObject *object)
{
  switch (field->kind)
    {
    case SB_FIELD_BOOLEAN:
    case SB_FIELD_INT:
    case SB_FIELD_ENUM:
      *(int *) member = (int) PyLong_AsLong (object);
      break;
    case SB_FIELD_COORD:
      *(SbCoord *) member = read_coord (object);
      break;
    case SB_FIELD_STRING:
    case SB_FIELD_TEXT:
      g_free (*(char **) member);
      *(char **) member = sb_python_dup_text (object);
      break;
    default:
      for (Py_ssize_t i = 0; PyList_Check (object) && i < PyList_GET_SIZE (object); i++)
        append_item (field, *(gpointer *) member, PyList_GET_ITEM (object, i));
    }
}

gpointer
sb_describe_read_record (const SbSchema *schema, PyObject *dict)
{
  gpointer record = sb_record_new (schema);

  for (const SbField *field = schema->fields; field->key != NULL; field++)
    {
      PyObject *object = PyDict_GetItemString (dict, field->key);

      if (object != NULL && object != Py_None)
        read_field (field, G_STRUCT_MEMBER_P (record, field->offset), object);
    }
  return record;
}

static void
update_function (SbFunction *function, PyObject *dict)
{
  g_autoptr (SbFunction) described = sb_describe_read_record (&sb_function_schema, dict);

  g_ptr_array_unref (function->parameters);
  g_free (function->unsupported);
  function->parameters = g_ptr_array_ref (described->parameters);
  function->unsupported = g_steal_pointer (&described->unsupported);
  function->callable = described->callable;
}

/* Why a function has no callable, in the order of the constants in lib/catalog.py. */
static const char *const reasons[] = {
  N_ ("It does not exist once the module is imported, or another definition replaces it"),
  N_ ("No way was found to make an instance of its class"),
};

gboolean
sb_describe (SbProgram *program,
             PyObject *module_object,
             const SbSettings *settings,
             GError **error)
{
  SbModule *module = sb_program_get_module (program);
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autoptr (GPtrArray) texts = g_ptr_array_new ();
  g_autoptr (PyObject) result = NULL;
  gboolean was_collecting;
  PyObject *functions;

  for (guint i = 0; i < module->functions->len; i++)
    g_ptr_array_add (names, ((SbFunction *) module->functions->pdata[i])->name);
  for (guint i = 0; i < G_N_ELEMENTS (reasons); i++)
    g_ptr_array_add (texts, (char *) reasons[i]);

  /* The graph of a module is all live until the end, so collecting meanwhile only takes time. */
  was_collecting = PyGC_Disable ();
  result = sb_python_call_helper (
      "catalog", "describe", error, "(OssOONNN)", module_object, module->name, module->path,
      sb_program_get_tree (program), sb_program_get_function_nodes (program),
      sb_python_list_strings (names), sb_python_list_strings (settings->types),
      sb_python_list_strings (texts));
  if (was_collecting)
    PyGC_Enable ();
  if (result == NULL)
    return FALSE;

  if (PyUnicode_Check (result))
    {
      g_autofree char *setting = sb_python_dup_text (result);

      return sb_reason_fail (&(SbReason){ "type", .name = module->name, .detail = setting },
                             SB_ERROR_USAGE, error);
    }

  g_clear_pointer (&module->catalog, sb_catalog_free);
  module->catalog = sb_describe_read_record (&sb_catalog_schema, result);
  functions = PyDict_GetItemString (result, "functions");
  for (guint i = 0; i < module->functions->len; i++)
    update_function (module->functions->pdata[i], PyList_GET_ITEM (functions, i));

  g_clear_pointer (&module->line_map, sb_line_map_free);
  if (settings->skip_covered != NULL && PyErr_Occurred () == NULL)
    {
      g_autoptr (PyObject) line_map = sb_program_dup_line_map (program);

      if (line_map != NULL)
        module->line_map = sb_describe_read_record (&sb_line_map_schema, line_map);
    }

  if (PyErr_Occurred () != NULL)
    return sb_python_take_error (error);
  return sb_catalog_validate (module->catalog, module->functions->len, error);
}
