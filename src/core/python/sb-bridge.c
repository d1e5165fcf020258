#include "python/sb-bridge.h"

#include "model/sb-field.h"
#include "python/sb-to-value.h"

/* The key of @field as a string object, borrowed. */
static PyObject *
get_key (const SbField *field)
{
  static GHashTable *keys;
  PyObject *key;

  if (keys == NULL)
    keys = g_hash_table_new (NULL, NULL);
  if ((key = g_hash_table_lookup (keys, field->key)) == NULL)
    g_hash_table_insert (keys, (gpointer) field->key,
                         key = PyUnicode_InternFromString (field->key));
  return key;
}

/* Takes @fields, a dict or NULL. */
static PyObject *
new_namespace (PyObject *fields)
{
  G_GNUC_UNUSED g_autoptr (PyObject) owned = fields;
  PyObject *class = (PyObject *) Py_TYPE (PySys_GetObject ("implementation")); /* SimpleNamespace */

  return fields != NULL ? PyObject_VectorcallDict (class, NULL, 0, fields) : NULL;
}

static PyObject *
write_field (const SbField *field, gconstpointer member)
{
  gconstpointer held = field->kind >= SB_FIELD_STRING ? *(const gconstpointer *) member : NULL;

  switch (field->kind)
    {
    case SB_FIELD_BOOLEAN:
      return PyBool_FromLong (*(const gboolean *) member);
    case SB_FIELD_INT:
      return PyLong_FromLong (*(const int *) member);
    case SB_FIELD_ENUM:
      return PyUnicode_FromString (((const char *const *) field->detail)[*(const int *) member]);
    case SB_FIELD_STRING:
    case SB_FIELD_TEXT:
      return PyUnicode_FromString (held ?: "");
    case SB_FIELD_RECORD:
      return held != NULL ? sb_bridge_to_python (field->detail, held) : Py_NewRef (Py_None);
    case SB_FIELD_INTS:
      return sb_python_list_ints (held);
    case SB_FIELD_STRINGS:
      return sb_python_list_strings (held);
    case SB_FIELD_RECORDS:
      return sb_bridge_list_to_python (field->detail, held);
    default:
      return PyErr_Format (PyExc_TypeError, "the field %s cannot go to Python", field->key);
    }
}

PyObject *
sb_bridge_to_python (const SbSchema *schema, gconstpointer record)
{
  g_return_val_if_fail (schema != NULL && record != NULL, NULL);

  g_autoptr (PyObject) fields = PyDict_New ();

  for (const SbField *field = schema->fields; fields != NULL && field->key != NULL; field++)
    {
      g_autoptr (PyObject) value = write_field (field, (const char *) record + field->offset);

      if (value == NULL || PyDict_SetItem (fields, get_key (field), value) < 0)
        return NULL;
    }
  return new_namespace (g_steal_pointer (&fields));
}

PyObject *
sb_bridge_list_to_python (const SbSchema *schema, const GPtrArray *records)
{
  g_return_val_if_fail (schema != NULL && records != NULL, NULL);

  g_autoptr (PyObject) list = PyList_New (0);

  for (guint i = 0; list != NULL && i < records->len; i++)
    {
      g_autoptr (PyObject) item = sb_bridge_to_python (schema, records->pdata[i]);

      if (item == NULL || PyList_Append (list, item) < 0)
        return NULL;
    }
  return g_steal_pointer (&list);
}

PyObject *
sb_bridge_outline_module (const SbModule *module)
{
  g_return_val_if_fail (module != NULL, NULL);

  return new_namespace (Py_BuildValue (
      "{sssssssNsN}", "name", module->name, "path", module->path, "root", module->root, "facts",
      module->facts != NULL ? sb_bridge_to_python (&sb_facts_schema, module->facts)
                            : Py_NewRef (Py_None),
      "fallbacks", sb_bridge_list_to_python (&sb_setup_schema, module->fallbacks)));
}

static SbNodeKind
container_kind (PyObject *object)
{
  if (PyList_CheckExact (object))
    return SB_NODE_LIST;
  if (PyTuple_CheckExact (object))
    return SB_NODE_TUPLE;
  return PyDict_CheckExact (object) ? SB_NODE_DICT : SB_NODE_NONE;
}

/* A subclass of tuple is a Node of lib/infer/terms.py: its kind, its id and then its children. */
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

static int
read_enum (const SbField *field, PyObject *object)
{
  const char *const *names = field->detail;

  if (!PyUnicode_Check (object))
    return (int) PyLong_AsLong (object);
  for (int i = 0; names[i] != NULL; i++)
    if (PyUnicode_CompareWithASCIIString (object, names[i]) == 0)
      return i;
  PyErr_Format (PyExc_ValueError, "%R is no value of the field %s", object, field->key);
  return 0;
}

static void
append_item (const SbField *field, gpointer array, PyObject *item)
{
  gpointer record;

  if (field->kind == SB_FIELD_INTS)
    g_array_append_vals (array, &(int){ (int) PyLong_AsLong (item) }, 1);
  else if (field->kind == SB_FIELD_COORDS)
    g_array_append_vals (array, &(SbCoord){ read_coord (item) }, 1);
  else if (field->kind == SB_FIELD_STRINGS)
    g_ptr_array_add (array, sb_python_dup_text (item));
  else if (field->kind != SB_FIELD_RECORDS)
    {
      SbValue *value = sb_value_new ();

      add_tree (value, item);
      g_ptr_array_add (array, value);
    }
  else if ((record = sb_bridge_from_python (field->detail, item)) != NULL)
    g_ptr_array_add (array, record);
}

static void
read_field (const SbField *field, gpointer member, PyObject *object)
{
  switch (field->kind)
    {
    case SB_FIELD_BOOLEAN:
    case SB_FIELD_INT:
      *(int *) member = (int) PyLong_AsLong (object);
      break;
    case SB_FIELD_ENUM:
      *(int *) member = read_enum (field, object);
      break;
    case SB_FIELD_COORD:
      *(SbCoord *) member = read_coord (object);
      break;
    case SB_FIELD_STRING:
    case SB_FIELD_TEXT:
      g_free (*(char **) member);
      *(char **) member = sb_python_dup_text (object);
      break;
    case SB_FIELD_RECORD:
      sb_record_free (field->detail, *(gpointer *) member);
      *(gpointer *) member = sb_bridge_from_python (field->detail, object);
      break;
    default:
      if (!sb_field_is_array (field) || !PyList_Check (object))
        PyErr_Format (PyExc_TypeError, "the field %s cannot take a %s", field->key,
                      Py_TYPE (object)->tp_name);
      for (Py_ssize_t i = 0; PyErr_Occurred () == NULL && i < PyList_GET_SIZE (object); i++)
        append_item (field, *(gpointer *) member, PyList_GET_ITEM (object, i));
    }
}

gpointer
sb_bridge_from_python (const SbSchema *schema, PyObject *object)
{
  g_return_val_if_fail (schema != NULL && object != NULL, NULL);

  g_autoptr (PyObject) fields =
      PyDict_Check (object) ? Py_NewRef (object) : PyObject_GenericGetDict (object, NULL);
  gpointer record = sb_record_new (schema);

  for (const SbField *field = schema->fields; PyErr_Occurred () == NULL && field->key != NULL;
       field++)
    {
      PyObject *value = PyDict_GetItem (fields, get_key (field));

      if (value != NULL && value != Py_None)
        read_field (field, G_STRUCT_MEMBER_P (record, field->offset), value);
    }
  if (PyErr_Occurred () == NULL)
    return record;
  sb_record_free (schema, record);
  return NULL;
}
