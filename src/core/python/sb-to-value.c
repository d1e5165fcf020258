#include "python/sb-to-value.h"

#define MAX_BITS 16384
#define LIKENESS_UNITS 256
#define LIKENESS_ITEMS 128

typedef struct
{
  SbValue *value;
  gboolean exact;
  guint end; /* the length that the value may grow to */
  int depth; /* levels left */
} Reader;

static gboolean add (Reader *self, PyObject *object);

static gboolean
add_int (Reader *self, PyObject *object)
{
  int overflow;
  long long small = PyLong_AsLongLongAndOverflow (object, &overflow);
  if (overflow == 0)
    {
      sb_value_add_int (self->value, small);
      return TRUE;
    }

  g_autoptr (PyObject) bits =
      PyObject_CallMethod ((PyObject *) &PyLong_Type, "bit_length", "O", object);
  if (bits == NULL || PyLong_AsLong (bits) > MAX_BITS)
    return FALSE;
  g_autoptr (PyObject) text = PyNumber_ToBase (object, 16);
  const char *hex = text != NULL ? PyUnicode_AsUTF8 (text) : NULL;
  if (hex == NULL)
    return FALSE;

  SbCoord magnitude = 0;
  for (const char *digit = strchr (hex, 'x') + 1; *digit && magnitude <= SB_COORD_MAX; digit++)
    magnitude = magnitude * 16 + g_ascii_xdigit_value (*digit);
  if (magnitude <= SB_COORD_MAX)
    sb_value_add_int (self->value, overflow * magnitude);
  else
    sb_value_add_utf8 (self->value, SB_NODE_BIG_INT, hex);
  return TRUE;
}

static gboolean
add_text (Reader *self, SbNodeKind kind, int width, const void *data, Py_ssize_t length)
{
  if (!self->exact)
    length = MIN (length, LIKENESS_UNITS);
  if (self->value->len + length / SB_UNITS_PER_NODE >= self->end)
    return FALSE;

  guint at = sb_value_add_text (self->value, kind, NULL, length);
  gunichar *units = sb_node_text (&self->value->nodes[at]);
  for (Py_ssize_t i = 0; i < length; i++)
    units[i] = PyUnicode_READ (width, data, i);
  return TRUE;
}

static gboolean
is_full (const Reader *self, int n_items)
{
  return !self->exact && (n_items >= LIKENESS_ITEMS || self->value->len >= self->end);
}

/* Iterates as the built-in class @base does, so that no __iter__ of a subclass runs. */
static gboolean
add_items (Reader *self, SbNodeKind kind, PyTypeObject *base, PyObject *object)
{
  g_autoptr (PyObject) iterator = base->tp_iter (object);
  if (iterator == NULL)
    return FALSE;

  guint at = sb_value_add (self->value, kind, 0);
  for (int i = 0; !is_full (self, i); i++)
    {
      g_autoptr (PyObject) item = PyIter_Next (iterator);
      if (item == NULL)
        break;
      if (!add (self, item))
        return FALSE;
    }
  sb_value_close (self->value, at);
  return !PyErr_Occurred ();
}

static gboolean
add_dict (Reader *self, PyObject *object)
{
  guint at = sb_value_add (self->value, SB_NODE_DICT, 0);
  Py_ssize_t position = 0;
  PyObject *key, *item;

  for (int i = 0; !is_full (self, i) && PyDict_Next (object, &position, &key, &item); i++)
    if (!add (self, key) || !add (self, item))
      return FALSE;
  sb_value_close (self->value, at);
  return TRUE;
}

static gboolean
add_range (Reader *self, PyObject *object)
{
  g_autoptr (PyObject) first = PySequence_GetItem (object, 0);
  g_autoptr (PyObject) last = first != NULL ? PySequence_GetItem (object, -1) : NULL;
  if (last == NULL)
    return FALSE;

  guint at = sb_value_add (self->value, SB_NODE_LIST, 0);
  add (self, first);
  add (self, last);
  sb_value_close (self->value, at);
  return TRUE;
}

static gboolean
is_a (const Reader *self, PyObject *object, PyTypeObject *type)
{
  return self->exact ? Py_IS_TYPE (object, type) : PyObject_TypeCheck (object, type);
}

static gboolean
add_compound (Reader *self, PyObject *object)
{
  if (is_a (self, object, &PyList_Type))
    return add_items (self, SB_NODE_LIST, &PyList_Type, object);
  if (is_a (self, object, &PyTuple_Type))
    return add_items (self, SB_NODE_TUPLE, &PyTuple_Type, object);
  if (is_a (self, object, &PyDict_Type))
    return add_dict (self, object);
  if (is_a (self, object, &PySet_Type))
    return add_items (self, SB_NODE_SET, &PySet_Type, object);
  if (is_a (self, object, &PyFrozenSet_Type))
    return add_items (self, SB_NODE_FROZENSET, &PyFrozenSet_Type, object);
  if (self->exact)
    return FALSE;
  if (Py_IS_TYPE (object, &PyDictKeys_Type) || Py_IS_TYPE (object, &PyDictValues_Type))
    return add_items (self, SB_NODE_LIST, Py_TYPE (object), object);
  return PyRange_Check (object) && add_range (self, object);
}

static gboolean
add_known (Reader *self, PyObject *object)
{
  if (object == Py_None)
    sb_value_add (self->value, SB_NODE_NONE, 0);
  else if (PyBool_Check (object))
    sb_value_add_bool (self->value, object == Py_True);
  else if (is_a (self, object, &PyLong_Type))
    return add_int (self, object);
  else if (is_a (self, object, &PyUnicode_Type))
    return add_text (self, SB_NODE_STR, PyUnicode_KIND (object), PyUnicode_DATA (object),
                     PyUnicode_GET_LENGTH (object));
  else if (is_a (self, object, &PyFloat_Type))
    sb_value_add_float (self->value, PyFloat_AS_DOUBLE (object));
  else if (is_a (self, object, &PyBytes_Type))
    return add_text (self, SB_NODE_BYTES, 1, PyBytes_AS_STRING (object), PyBytes_GET_SIZE (object));
  else if (!self->exact && PyByteArray_Check (object))
    return add_text (self, SB_NODE_BYTES, 1, PyByteArray_AS_STRING (object),
                     PyByteArray_GET_SIZE (object));
  else
    return self->depth > 0 && add_compound (self, object);
  return TRUE;
}

/* Leaves an ABSENT node for what it cannot read. Returns whether to go on. */
static gboolean
add (Reader *self, PyObject *object)
{
  guint at = self->value->len;

  self->depth--;
  gboolean known = at < self->end && add_known (self, object);
  self->depth++;
  if (known)
    return TRUE;

  PyErr_Clear ();
  self->value->len = at;
  sb_value_add (self->value, SB_NODE_ABSENT, 0);
  return !self->exact;
}

guint
sb_python_add_value (SbValue *value, PyObject *object)
{
  guint at = value->len;

  add (&(Reader){ .value = value, .exact = TRUE, .end = at + 4096, .depth = 16 }, object);
  return at;
}

guint
sb_python_add_likeness (SbValue *value, PyObject *object)
{
  guint at = value->len;

  add (&(Reader){ .value = value, .end = at + 1024, .depth = 4 }, object);
  return at;
}
