#include "python/sb-arguments.h"

#define FEW 16 /* arguments that need no allocation */

/* A callable, ready for use. */
typedef struct
{
  PyObject *target;   /* what to call, or the name of the method */
  PyObject *keywords; /* a tuple with the name of each parameter */
  guint n_passed;     /* see sb_callable_count_passed() */
  /* For each other parameter, once it is used: the function that sets up the surroundings, or the
   * list of attributes that lead to what is assigned. */
  PyObject **uses;
  gboolean is_assigned;
  gboolean is_method;
  gboolean is_plain; /* a function with few parameters, all of them positional */
} Entry;

typedef struct
{
  SbCoord integer;
  PyObject *object;
} Integer;

struct _SbBuilder
{
  Integer integers[FEW]; /* the last at each position: most moves of a search change only one */
  const SbCatalog *catalog;
  PyObject *names;
  Entry *entries;
  PyObject **constants;
  const SbNode *failed;
  gboolean has_surroundings; /* the last call set some up */
};

static PyObject *build (SbBuilder *self, const SbNode *node, PyObject *object);

static PyObject *
evaluate (SbBuilder *self, const char *code)
{
  return PyRun_String (code, Py_eval_input, self->names, self->names);
}

/* `{0} < {1}` as a function of _0 and _1. */
static PyObject *
compile_snapshot (SbBuilder *self, const SbCallable *callable, guint n_params)
{
  g_autoptr (GString) source = g_string_new ("def snapshot(");
  g_autoptr (PyObject) locals = PyDict_New ();
  g_autoptr (PyObject) done = NULL;

  for (guint i = 0; i < n_params; i++)
    g_string_append_printf (source, "_%u, ", i);
  g_string_append (source,
                   callable->style == SB_STYLE_EXPRESSION || callable->style == SB_STYLE_ASSIGNED
                       ? "):\n return "
                       : "):\n ");

  for (const char *c = callable->code; *c != '\0'; c++)
    {
      gsize digits = *c == '{' ? strspn (c + 1, "0123456789") : 0;

      if (digits > 0 && c[digits + 1] == '}')
        {
          g_string_append_printf (source, "_%.*s", (int) digits, c + 1);
          c += digits + 1;
        }
      else if (*c == '\n')
        g_string_append (source, "\n ");
      else
        g_string_append_c (source, *c);
    }
  if (callable->style == SB_STYLE_DEFINITION)
    {
      gsize length;
      const char *name = sb_callable_find_name (callable, &length);

      g_string_append_printf (source, "\n return %.*s", (int) length, name);
    }

  done = locals != NULL ? PyRun_String (source->str, Py_file_input, self->names, locals) : NULL;
  return done != NULL ? Py_NewRef (PyDict_GetItemString (locals, "snapshot")) : NULL;
}

G_GNUC_NO_INLINE static gboolean
prepare_entry (SbBuilder *self, guint id)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, id);
  g_autoptr (PyObject) keywords = PyTuple_New (callable->params->len);
  Entry *entry = &self->entries[id];

  if (keywords == NULL)
    return FALSE;

  entry->n_passed = sb_callable_count_passed (callable);
  entry->uses = entry->uses ?: g_new0 (PyObject *, callable->params->len);
  entry->is_assigned = callable->style == SB_STYLE_ASSIGNED;
  entry->is_method = callable->style == SB_STYLE_METHOD;
  entry->is_plain = !entry->is_method && callable->params->len <= FEW;
  for (guint i = 0; i < callable->params->len; i++)
    {
      const SbParam *param = callable->params->pdata[i];
      PyObject *name = PyUnicode_InternFromString (param->name);

      if (name == NULL)
        return FALSE;
      PyTuple_SET_ITEM (keywords, i, name);
      entry->is_plain &= param->kind <= SB_PARAM_POSITIONAL;
    }

  Py_XSETREF (entry->keywords, g_steal_pointer (&keywords));
  if (entry->is_method)
    entry->target = PyUnicode_InternFromString (callable->code);
  else if (callable->style == SB_STYLE_FUNCTION)
    entry->target = evaluate (self, callable->code);
  else
    entry->target = compile_snapshot (self, callable, entry->n_passed);
  return entry->target != NULL;
}

static PyObject *
build_int (SbCoord integer)
{
  char text[SB_COORD_TEXT_SIZE];

  if (G_LIKELY (integer == (long) integer))
    return PyLong_FromLong ((long) integer);
  return PyLong_FromString (sb_coord_format (integer, text), NULL, 10);
}

static PyObject *
build_bytes (const SbNode *node)
{
  PyObject *bytes = PyBytes_FromStringAndSize (NULL, node->count);

  for (guint i = 0; bytes != NULL && i < node->count; i++)
    PyBytes_AS_STRING (bytes)[i] = (char) sb_node_text (node)[i];
  return bytes;
}

static PyObject *
build_big_int (const SbNode *node)
{
  g_autoptr (PyObject) text = build_bytes (node);

  return text != NULL ? PyLong_FromString (PyBytes_AS_STRING (text), NULL, 16) : NULL;
}

static PyObject *
build_sequence (SbBuilder *self, const SbNode *node)
{
  PyObject *sequence =
      node->kind == SB_NODE_LIST ? PyList_New (node->count) : PyTuple_New (node->count);
  guint i = 0;

  if (sequence == NULL)
    return NULL;

  SB_NODE_FOREACH (child, node)
    {
      PyObject *item = build (self, child, NULL);

      if (item == NULL)
        {
          Py_DECREF (sequence);
          return NULL;
        }
      PySequence_Fast_ITEMS (sequence)[i++] = item;
    }
  return sequence;
}

static PyObject *
build_hashed (SbBuilder *self, const SbNode *node)
{
  g_autoptr (PyObject) items = build_sequence (self, node);
  g_autoptr (PyObject) dict = NULL;

  if (items == NULL)
    return NULL;
  if (node->kind != SB_NODE_DICT)
    return node->kind == SB_NODE_SET ? PySet_New (items) : PyFrozenSet_New (items);

  dict = PyDict_New ();
  for (guint i = 0; dict != NULL && i + 1 < node->count; i += 2)
    if (PyDict_SetItem (dict, PyTuple_GET_ITEM (items, i), PyTuple_GET_ITEM (items, i + 1)) < 0)
      return NULL;
  return g_steal_pointer (&dict);
}

static PyObject *
build_object (SbBuilder *self, const SbNode *node)
{
  const SbNode *maker = node + 1;
  g_autoptr (PyObject) object = build (self, maker, NULL);

  if (object == NULL)
    return NULL;

  for (const SbNode *step = maker + maker->size; step < node + node->size; step += step->size)
    {
      g_autoptr (PyObject) result = build (self, step, object);

      if (result == NULL)
        return NULL;
    }
  return g_steal_pointer (&object);
}

/* The arguments of one call, in the layout of vectorcall. */
typedef struct
{
  PyObject **items; /* with a spare slot before them, which saves a bound method a copy */
  guint len;
  PyObject *keywords; /* a list of the names of the last few, or NULL */
  gboolean has_gap;   /* a positional argument was absent */
} Arguments;

static gboolean
push (
    SbBuilder *self, Arguments *arguments, PyObject *keyword, const SbNode *node, PyObject *object)
{
  PyObject *value = build (self, node, object);

  if (value == NULL)
    return FALSE;

  arguments->items[arguments->len++] = value;
  if (keyword == NULL)
    return TRUE;
  if (arguments->keywords == NULL)
    arguments->keywords = PyList_New (0);
  return arguments->keywords != NULL && PyList_Append (arguments->keywords, keyword) == 0;
}

static gboolean
push_keywords (SbBuilder *self, Arguments *arguments, const SbNode *node)
{
  g_autoptr (PyObject) dict = build (self, node, NULL);
  PyObject *key, *value;
  Py_ssize_t at = 0;

  if (arguments->keywords == NULL && dict != NULL)
    arguments->keywords = PyList_New (0);
  if (dict == NULL || arguments->keywords == NULL || !PyArg_ValidateKeywordArguments (dict))
    return FALSE;

  while (PyDict_Next (dict, &at, &key, &value))
    {
      if (PySequence_Contains (arguments->keywords, key))
        {
          PyErr_Format (PyExc_TypeError, "got multiple values for keyword argument %R", key);
          return FALSE;
        }
      arguments->items[arguments->len++] = Py_NewRef (value);
      if (PyList_Append (arguments->keywords, key) < 0)
        return FALSE;
    }
  return TRUE;
}

static gboolean
push_argument (SbBuilder *self,
               Arguments *arguments,
               SbParamKind kind,
               PyObject *name,
               const SbNode *node,
               PyObject *object)
{
  if (node->kind == SB_NODE_ABSENT)
    {
      arguments->has_gap |= kind <= SB_PARAM_POSITIONAL;
      return TRUE;
    }

  switch (kind)
    {
    case SB_PARAM_POSITIONAL_ONLY:
      return arguments->has_gap || push (self, arguments, NULL, node, object);
    case SB_PARAM_POSITIONAL:
      return push (self, arguments, arguments->has_gap ? name : NULL, node, object);
    case SB_PARAM_VAR_POSITIONAL:
      if (!arguments->has_gap)
        SB_NODE_FOREACH (item, node)
          if (!push (self, arguments, NULL, item, NULL))
            return FALSE;
      return TRUE;
    case SB_PARAM_VAR_KEYWORD:
      return node->kind != SB_NODE_DICT || node->count == 0
             || push_keywords (self, arguments, node);
    default:
      return push (self, arguments, name, node, object);
    }
}

static PyObject *
invoke (const Entry *entry, const Arguments *arguments)
{
  g_autoptr (PyObject) keywords = NULL;
  size_t n_positional = arguments->len;

  if (arguments->keywords != NULL)
    {
      keywords = PyList_AsTuple (arguments->keywords);
      if (keywords == NULL)
        return NULL;
      n_positional -= PyTuple_GET_SIZE (keywords);
    }

  if (entry->is_method && n_positional == 0)
    return PyErr_Format (PyExc_TypeError, "no object for the method %R", entry->target);

  n_positional |= PY_VECTORCALL_ARGUMENTS_OFFSET;
  return entry->is_method
             ? PyObject_VectorcallMethod (entry->target, arguments->items, n_positional, keywords)
             : PyObject_Vectorcall (entry->target, arguments->items, n_positional, keywords);
}

static gboolean
assign (
    SbBuilder *self, PyObject **path, const SbParam *param, const SbNode *node, PyObject *object)
{
  g_autoptr (PyObject) value = build (self, node, object);
  g_autoptr (PyObject) owner = Py_NewRef (object);
  Py_ssize_t last;

  if (value == NULL)
    return FALSE;
  if (*path == NULL)
    {
      g_autoptr (PyObject) name = PyUnicode_FromString (param->name);

      if (name == NULL || (*path = PyObject_CallMethod (name, "split", "s", ".")) == NULL)
        return FALSE;
    }
  last = PyList_GET_SIZE (*path) - 1;
  for (Py_ssize_t i = 0; owner != NULL && i < last; i++)
    Py_SETREF (owner, PyObject_GetAttr (owner, PyList_GET_ITEM (*path, i)));
  return owner != NULL && PyObject_SetAttr (owner, PyList_GET_ITEM (*path, last), value) == 0;
}

static gboolean
set_up (SbBuilder *self, PyObject **function, const SbParam *param, const SbNode *node)
{
  g_autoptr (PyObject) answer = build (self, node, NULL);
  g_autoptr (PyObject) result = NULL;

  if (answer != NULL && *function == NULL)
    *function = compile_snapshot (self, &(SbCallable){ SB_STYLE_STATEMENT, param->code }, 1);
  self->has_surroundings = TRUE;
  result = answer != NULL && *function != NULL ? PyObject_CallOneArg (*function, answer) : NULL;
  if (result == NULL && self->failed == NULL)
    self->failed = node;
  return result != NULL;
}

/* Uses the arguments of @call that are not passed: assigns them to @object, or if that is NULL sets
 * up the surroundings. */
static gboolean
use_rest (SbBuilder *self, const SbNode *call, PyObject *object)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, call->id);
  Entry *entry = &self->entries[call->id];
  guint i = 0;

  SB_NODE_FOREACH (child, call)
    {
      const SbParam *param = sb_callable_param (callable, i);

      if (i >= entry->n_passed && child->kind != SB_NODE_ABSENT
          && !(object != NULL ? assign (self, &entry->uses[i], param, child, object)
                              : set_up (self, &entry->uses[i], param, child)))
        return FALSE;
      i++;
    }
  return TRUE;
}

static PyObject *
build_call (SbBuilder *self, const SbNode *node, PyObject *object)
{
  SbParam *const *params =
      (SbParam **) sb_catalog_callable (self->catalog, node->id)->params->pdata;
  const Entry *entry = &self->entries[node->id];
  PyObject *few[4 * FEW];
  /* A call has fewer arguments than nodes, however many are spread. */
  g_autofree PyObject **many =
      node->size > G_N_ELEMENTS (few) ? g_new (PyObject *, node->size) : NULL;
  Arguments arguments = { .items = (many != NULL ? many : few) + 1 };
  gboolean ok = entry->target != NULL || prepare_entry (self, node->id);
  const SbNode *child = node + 1;
  PyObject *result;

  for (guint i = 0; ok && i < entry->n_passed; i++, child += child->size)
    ok = push_argument (self, &arguments, params[i]->kind, PyTuple_GET_ITEM (entry->keywords, i),
                        child, object);

  result = ok ? invoke (entry, &arguments) : NULL;
  for (guint i = 0; i < arguments.len; i++)
    Py_DECREF (arguments.items[i]);
  Py_XDECREF (arguments.keywords);
  if (G_UNLIKELY (entry->is_assigned) && result != NULL && !use_rest (self, node, result))
    Py_CLEAR (result);
  return result;
}

static PyObject *
build_constant (SbBuilder *self, guint id)
{
  if (self->constants[id] == NULL)
    self->constants[id] = evaluate (self, self->catalog->constants->pdata[id]);
  return Py_XNewRef (self->constants[id]);
}

static inline PyObject *
build_kind (SbBuilder *self, const SbNode *node, PyObject *object)
{
  switch (node->kind)
    {
    case SB_NODE_BOOL:
      return Py_NewRef (node->integer != 0 ? Py_True : Py_False);
    case SB_NODE_INT:
      return build_int (node->integer);
    case SB_NODE_FLOAT:
      return PyFloat_FromDouble (node->real);
    case SB_NODE_BIG_INT:
      return build_big_int (node);
    case SB_NODE_STR:
      return PyUnicode_FromKindAndData (PyUnicode_4BYTE_KIND, sb_node_text (node), node->count);
    case SB_NODE_BYTES:
      return build_bytes (node);
    case SB_NODE_LIST:
    case SB_NODE_TUPLE:
      return build_sequence (self, node);
    case SB_NODE_SET:
    case SB_NODE_FROZENSET:
    case SB_NODE_DICT:
      return build_hashed (self, node);
    case SB_NODE_CONSTANT:
      return build_constant (self, node->id);
    case SB_NODE_CALL:
      return build_call (self, node, object);
    case SB_NODE_OBJECT:
      return build_object (self, node);
    case SB_NODE_SELF:
      return Py_NewRef (object != NULL ? object : Py_None);
    default:
      Py_RETURN_NONE;
    }
}

/* @object is what SELF stands for, in @node or among its arguments. */
static PyObject *
build (SbBuilder *self, const SbNode *node, PyObject *object)
{
  PyObject *result = build_kind (self, node, object);

  if (G_UNLIKELY (result == NULL) && self->failed == NULL)
    self->failed = node;
  return result;
}

/* Borrows the objects for a call whose arguments are all integers. */
static inline gboolean
gather_integers (SbBuilder *self, const SbNode *call, PyObject **items)
{
  for (guint i = 0; i < call->count; i++)
    {
      const SbNode *node = call + 1 + i;
      Integer *last = &self->integers[i];

      if (node->kind != SB_NODE_INT)
        return FALSE;
      if (last->integer != node->integer)
        {
          PyObject *object = build_int (node->integer);

          if (G_UNLIKELY (object == NULL))
            {
              PyErr_Clear ();
              return FALSE;
            }
          Py_SETREF (last->object, object);
          last->integer = node->integer;
        }
      items[i] = last->object;
    }
  return TRUE;
}

PyObject *
sb_builder_call (SbBuilder *self, const SbNode *call, const SbNode **failed)
{
  const Entry *entry = &self->entries[call->id];
  PyObject *items[1 + FEW];
  PyObject *result;

  *failed = call;
  if (G_LIKELY (entry->is_plain && entry->target != NULL)
      && gather_integers (self, call, items + 1))
    return PyObject_Vectorcall (entry->target, items + 1,
                                call->count | PY_VECTORCALL_ARGUMENTS_OFFSET, NULL);

  self->failed = NULL;
  if (G_UNLIKELY (entry->target == NULL) && !prepare_entry (self, call->id))
    return NULL;
  result = entry->n_passed == call->count || entry->is_assigned || use_rest (self, call, NULL)
               ? build (self, call, NULL)
               : NULL;
  if (result == NULL)
    *failed = self->failed ?: call;
  return result;
}

void
sb_builder_undo (SbBuilder *self)
{
  if (G_LIKELY (!self->has_surroundings))
    return;

  g_autoptr (PyObject) result =
      PyObject_CallMethod (PyDict_GetItemString (self->names, "monkeypatch"), "undo", NULL);
  self->has_surroundings = FALSE;
  if (result == NULL)
    PyErr_Clear ();
}

SbBuilder *
sb_builder_new (const SbCatalog *catalog, PyObject *names)
{
  SbBuilder *self = g_new0 (SbBuilder, 1);

  self->catalog = catalog;
  self->names = Py_NewRef (names);
  self->entries = g_new0 (Entry, catalog->callables->len);
  self->constants = g_new0 (PyObject *, catalog->constants->len);
  for (guint i = 0; i < FEW; i++)
    self->integers[i].object = PyLong_FromLong (0);
  return self;
}

void
sb_builder_free (SbBuilder *self)
{
  for (guint i = 0; i < self->catalog->callables->len; i++)
    {
      Py_XDECREF (self->entries[i].target);
      Py_XDECREF (self->entries[i].keywords);
      for (guint j = 0;
           self->entries[i].uses != NULL && j < sb_catalog_callable (self->catalog, i)->params->len;
           j++)
        Py_XDECREF (self->entries[i].uses[j]);
      g_free (self->entries[i].uses);
    }
  for (guint i = 0; i < self->catalog->constants->len; i++)
    Py_XDECREF (self->constants[i]);
  for (guint i = 0; i < FEW; i++)
    Py_DECREF (self->integers[i].object);

  Py_DECREF (self->names);
  g_free (self->entries);
  g_free (self->constants);
  g_free (self);
}
