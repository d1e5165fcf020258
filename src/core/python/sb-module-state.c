#include "python/sb-module-state.h"

#include <unistd.h>

#include "python/sb-hidden-state.h"
#include "python/sb-literal.h"
#include "report/sb-token.h"

/* Every holder is looked at after every case, so their number and size are bounded. */
#define MAX_HOLDERS 1000
#define MAX_DEPTH 3
#define MAX_COMPARED_ITEMS 2000
#define MAX_ENTERED_ITEMS 50

/* An object with attributes (SB_CHANGE_REBOUND), a container, or a cache. */
typedef struct
{
  SbChangeKind kind;
  char *code;
  int depth;
  PyObject *object;
  PyObject *copy;      /* of the container or of all the attributes */
  PyObject *variables; /* the attributes that are data */
  PyObject *counters;  /* for those that are an itertools.count, its repr */
  guint64 fingerprint; /* of a container */
} Holder;

struct _SbModuleState
{
  char *name;
  PyObject *module;
  PyObject *environment;
  GPtrArray *holders; /* each after the one that leads to it */
  GHashTable *seen;
  gboolean is_partial;
};

static void
holder_free (Holder *holder)
{
  g_free (holder->code);
  Py_DECREF (holder->object);
  Py_XDECREF (holder->copy);
  Py_XDECREF (holder->variables);
  Py_XDECREF (holder->counters);
  g_free (holder);
}

static guint64
mix (guint64 hash, gconstpointer item)
{
  return (hash ^ GPOINTER_TO_SIZE (item)) * 0x100000001b3;
}

/* By the addresses of the items, which the holder's copy keeps from being used again. */
static guint64
take_fingerprint (const SbModuleState *self, PyObject *container)
{
  guint64 hash = container != self->environment ? PyObject_Size (container) : 0;
  g_autoptr (PyObject) items = NULL;
  PyObject *key, *value;
  Py_ssize_t at = 0;

  if (container == self->environment)
    for (char **entry = environ; entry != NULL && *entry != NULL; entry++)
      hash += g_str_hash (*entry);
  else if (hash > MAX_COMPARED_ITEMS)
    return hash;
  else if (PyDict_Check (container))
    while (PyDict_Next (container, &at, &key, &value))
      hash = mix (mix (hash, key), value);
  else if ((items = PySequence_Fast (container, "")) != NULL)
    for (; at < PySequence_Fast_GET_SIZE (items); at++)
      hash = mix (hash, PySequence_Fast_GET_ITEM (items, at));
  return hash;
}

static void
add_holder (SbModuleState *self, SbChangeKind kind, const char *code, PyObject *object, int depth)
{
  Holder *holder;

  if (depth > MAX_DEPTH || self->holders->len >= MAX_HOLDERS
      || !g_hash_table_add (self->seen, object))
    return;
  holder = g_new0 (Holder, 1);
  *holder = (Holder){ kind, g_strdup (code), depth, Py_NewRef (object) };
  g_ptr_array_add (self->holders, holder);
}

/* Whether the class comes from the package of the module under test. */
static gboolean
is_ours (const SbModuleState *self, const char *home)
{
  gsize length = strcspn (self->name, ".");

  return strncmp (home, self->name, length) == 0 && strchr (".", home[length]) != NULL;
}

static char *
dup_folder (PyObject *module)
{
  g_autofree char *path = sb_python_dup_text_attribute (module, "__file__");

  return g_path_get_dirname (path);
}

/* Whether @module is in the same package or folder as the one under test. */
static gboolean
is_sibling (const SbModuleState *self, PyObject *module)
{
  g_autofree char *name = sb_python_dup_text_attribute (module, "__name__");
  g_autofree char *folder = dup_folder (module);
  g_autofree char *own_folder = dup_folder (self->module);

  return !sb_token_is_standard_module (name)
         && (is_ours (self, name) || g_str_equal (folder, own_folder));
}

static void
consider (SbModuleState *self, const char *code, PyObject *object, int depth)
{
  static const char *const namespaces[] = { "types.SimpleNamespace", "_thread._local", NULL };
  PyObject *class = PyType_Check (object) ? object : (PyObject *) Py_TYPE (object);
  const char *type_name = Py_TYPE (object)->tp_name;
  g_autofree char *home = sb_python_dup_text_attribute (class, "__module__");
  g_autoptr (PyObject) members = NULL;

  if (g_str_equal (type_name, "functools._lru_cache_wrapper"))
    add_holder (self, SB_CHANGE_CACHED, code, object, 0);
  else if (PyDict_CheckExact (object) || PySet_CheckExact (object)
           || (PyDict_Check (object) && g_str_equal (home, "collections")))
    add_holder (self, SB_CHANGE_UPDATED, code, object, depth);
  else if (PyList_CheckExact (object) || PyByteArray_CheckExact (object)
           || g_str_equal (type_name, "collections.deque"))
    add_holder (self, SB_CHANGE_EXTENDED, code, object, depth);
  /* Enumerations remember the combinations of flags, to no effect. */
  else if (g_strv_contains (namespaces, type_name)
           || (PyModule_Check (object) && is_sibling (self, object))
           || (is_ours (self, home)
               && (members = sb_python_dup_attribute (class, "_member_map_")) == NULL))
    add_holder (self, SB_CHANGE_REBOUND, code, object, depth);
  else if (members == NULL && !self->is_partial)
    self->is_partial = sb_hidden_state_is_in (object);
}

/* A mutable default lives as long as its function. */
static void
consider_function (SbModuleState *self, const char *code, PyObject *function)
{
  PyObject *defaults = PyFunction_GetDefaults (function);

  self->is_partial |= sb_hidden_state_is_in (function);
  for (Py_ssize_t i = 0; defaults != NULL && i < PyTuple_GET_SIZE (defaults); i++)
    {
      g_autofree char *part = g_strdup_printf ("%s.__defaults__[%zd]", code, i);

      consider (self, part, PyTuple_GET_ITEM (defaults, i), MAX_DEPTH);
    }
}

static gboolean
is_plain_name (const char *name)
{
  return !g_str_has_prefix (name, "__") && sb_token_is_identifier (name);
}

static gboolean
is_data (PyObject *value)
{
  return !PyType_Check (value) && !PyModule_Check (value) && Py_TYPE (value)->tp_descr_get == NULL;
}

static PyObject *
copy_attributes (PyObject *object)
{
  g_autoptr (PyObject) dict = sb_python_dup_attribute (object, "__dict__");
  PyObject *copy = PyDict_New ();

  if (dict != NULL && PyDict_Update (copy, dict) < 0)
    PyErr_Clear ();
  return copy;
}

/* The repr of an itertools.count of integers, which is a call that makes another; or NULL. */
static PyObject *
dup_counter_state (PyObject *object)
{
  g_autoptr (PyObject) state =
      g_str_equal (Py_TYPE (object)->tp_name, "itertools.count") ? PyObject_Repr (object) : NULL;
  g_autofree char *text = state != NULL ? sb_python_dup_text (state) : NULL;

  PyErr_Clear ();
  return text != NULL && g_regex_match_simple ("^count\\([-\\d, ]+\\)$", text, 0, 0)
             ? g_steal_pointer (&state)
             : NULL;
}

static void
enter_attributes (SbModuleState *self, Holder *holder)
{
  PyObject *key, *value;
  Py_ssize_t at = 0;

  holder->copy = copy_attributes (holder->object);
  holder->variables = PyDict_New ();
  holder->counters = PyDict_New ();
  while (PyDict_Next (holder->copy, &at, &key, &value))
    {
      g_autofree char *name = sb_python_dup_text (key);
      g_autofree char *code = g_strconcat (holder->code, ".", name, NULL);
      g_autoptr (PyObject) wrapped = NULL;
      g_autoptr (PyObject) counter = dup_counter_state (value);

      if (!is_plain_name (name))
        continue;
      if (counter != NULL)
        PyDict_SetItem (holder->counters, key, counter);
      else if (is_data (value))
        PyDict_SetItem (holder->variables, key, value);
      if (Py_IS_TYPE (value, &PyStaticMethod_Type) || Py_IS_TYPE (value, &PyClassMethod_Type))
        wrapped = sb_python_dup_attribute (value, "__func__");
      if (PyFunction_Check (wrapped ?: value))
        consider_function (self, code, wrapped ?: value);
      else
        consider (self, code, wrapped ?: value, holder->depth + 1);
    }
}

static void
enter_items (SbModuleState *self, Holder *holder)
{
  g_autoptr (PyObject) keys = PyDict_Check (holder->object) ? PyDict_Keys (holder->object) : NULL;
  Py_ssize_t count =
      keys != NULL || PyList_Check (holder->object) ? PyObject_Size (holder->object) : 0;

  holder->copy = PyObject_CallMethod (holder->object, "copy", NULL);
  PyErr_Clear ();
  holder->fingerprint = take_fingerprint (self, holder->object);
  for (Py_ssize_t i = 0; count <= MAX_ENTERED_ITEMS && i < count; i++)
    {
      g_autoptr (PyObject) key =
          keys != NULL ? Py_NewRef (PyList_GET_ITEM (keys, i)) : PyLong_FromSsize_t (i);
      g_autofree char *index =
          sb_literal_dup (key, self->module, SB_LITERAL_WARY | SB_LITERAL_EXACT);
      g_autoptr (PyObject) item = index != NULL ? PyObject_GetItem (holder->object, key) : NULL;
      g_autofree char *code = item != NULL ? g_strdup_printf ("%s[%s]", holder->code, index) : NULL;

      PyErr_Clear ();
      if (code != NULL)
        consider (self, code, item, holder->depth + 1);
    }
}

static void
call (PyObject *object, const char *method, PyObject *argument)
{
  Py_XDECREF (argument != NULL ? PyObject_CallMethod (object, method, "(O)", argument)
                               : PyObject_CallMethod (object, method, NULL));
  PyErr_Clear ();
}

SbModuleState *
sb_module_state_new (const char *name, PyObject *module)
{
  SbModuleState *self = g_new0 (SbModuleState, 1);
  g_autofree char *code = g_strdup_printf (SB_CODE_NAME ("%s", ""), name);
  PyObject *os = sb_python_get_module ("os");

  self->name = g_strdup (name);
  self->module = module;
  self->environment = sb_python_dup_attribute (os, "environ");
  self->holders = g_ptr_array_new_with_free_func ((GDestroyNotify) holder_free);
  self->seen = g_hash_table_new (NULL, NULL);

  /* A module may have imported these by name, but they are the interpreter's. */
  g_hash_table_add (self->seen, PyImport_GetModuleDict ());
  g_hash_table_add (self->seen, PySys_GetObject ("path"));
  g_hash_table_add (self->seen, PySys_GetObject ("argv"));

  add_holder (self, SB_CHANGE_REBOUND, code, module, 0);
  if (self->environment != NULL)
    add_holder (self, SB_CHANGE_UPDATED, SB_CODE_TOOL ("os") ".environ", self->environment, 0);
  for (guint i = 0; i < self->holders->len; i++)
    {
      Holder *holder = self->holders->pdata[i];

      if (holder->kind == SB_CHANGE_CACHED)
        call (holder->object, "cache_clear", NULL);
      else if (holder->kind == SB_CHANGE_REBOUND)
        enter_attributes (self, holder);
      else
        enter_items (self, holder);
    }
  return self;
}

gboolean
sb_module_state_is_partial (const SbModuleState *self)
{
  return self->is_partial;
}

void
sb_module_state_free (SbModuleState *self)
{
  g_ptr_array_unref (self->holders);
  g_hash_table_unref (self->seen);
  Py_XDECREF (self->environment);
  g_free (self->name);
  g_free (self);
}

typedef struct
{
  SbChangeFunc func;
  gpointer user_data;
  int order;
} Observer;

static void
report (const Observer *observer,
        const Holder *holder,
        SbChangeKind kind,
        PyObject *key,
        PyObject *value)
{
  g_autofree char *name = key != NULL ? sb_python_dup_text (key) : g_strdup ("");
  SbChange change = { kind, holder->code, name, observer->order };

  PyErr_Clear ();
  observer->func (&change, value, observer->user_data);
}

static void
remove_new_attributes (const Holder *holder, const Observer *observer)
{
  g_autoptr (PyObject) now = copy_attributes (holder->object);
  PyObject *key, *value;
  Py_ssize_t at = 0;

  while (PyDict_Next (now, &at, &key, &value))
    if (PyDict_Contains (holder->copy, key) == 0)
      {
        g_autofree char *name = sb_python_dup_text (key);

        if (!is_plain_name (name) || !is_data (value))
          PyDict_SetItem (holder->copy, key, value);
        else
          {
            report (observer, holder, SB_CHANGE_ADDED, key, value);
            PyObject_DelAttr (holder->object, key);
          }
        PyErr_Clear ();
      }
}

/* A counter cannot be set back, so a new one takes its place. */
static void
restore_counters (const Holder *holder, const Observer *observer)
{
  PyObject *key, *first;
  Py_ssize_t at = 0;

  while (PyDict_Next (holder->counters, &at, &key, &first))
    {
      g_autofree char *name = sb_python_dup_text (key);
      g_autofree char *call = sb_python_dup_text (first);
      g_autofree char *start = g_strconcat (SB_CODE_TOOL ("itertools") ".", call, NULL);
      g_autoptr (PyObject) counter = sb_python_dup_attribute (holder->object, name);
      g_autoptr (PyObject) now = counter != NULL ? dup_counter_state (counter) : NULL;

      if (now != NULL && PyUnicode_Compare (now, first) == 0)
        continue;

      g_autoptr (PyObject) names =
          Py_BuildValue ("{sO}", "count", Py_TYPE (PyDict_GetItem (holder->copy, key)));
      g_autoptr (PyObject) fresh = PyRun_String (call, Py_eval_input, names, names);

      /* A frozen object refuses, as it would refuse the fixture. */
      if (fresh != NULL && PyObject_SetAttr (holder->object, key, fresh) == 0)
        observer->func (
            &(SbChange){ SB_CHANGE_ADVANCED, holder->code, name, observer->order, start }, NULL,
            observer->user_data);
      PyErr_Clear ();
    }
}

static void
restore_attributes (const Holder *holder, const Observer *observer)
{
  g_autoptr (PyObject) dict = sb_python_dup_attribute (holder->object, "__dict__");
  PyObject *key, *value;
  Py_ssize_t at = 0;

  while (dict != NULL && PyDict_Next (holder->variables, &at, &key, &value))
    {
      g_autoptr (PyObject) now = PyObject_GetItem (dict, key);

      if (now == value)
        continue;
      report (observer, holder, SB_CHANGE_REBOUND, key, now);
      PyObject_SetAttr (holder->object, key, value);
      PyErr_Clear ();
    }
  restore_counters (holder, observer);
  if (dict != NULL && PyObject_Size (dict) != PyDict_Size (holder->copy))
    remove_new_attributes (holder, observer);
}

static void
restore_items (const SbModuleState *self, Holder *holder, const Observer *observer)
{
  if (holder->copy == NULL || take_fingerprint (self, holder->object) == holder->fingerprint)
    return;
  report (observer, holder, holder->kind, NULL,
          holder->object != self->environment ? holder->object : NULL);
  call (holder->object, "clear", NULL);
  call (holder->object, holder->kind == SB_CHANGE_UPDATED ? "update" : "extend", holder->copy);
  holder->fingerprint = take_fingerprint (self, holder->object);
}

static void
restore_cache (const Holder *holder, const Observer *observer)
{
  g_autoptr (PyObject) info = PyObject_CallMethod (holder->object, "cache_info", NULL);
  g_autoptr (PyObject) size = sb_python_dup_attribute (info, "currsize");

  if (size == NULL || PyObject_IsTrue (size) <= 0)
    return;
  report (observer, holder, SB_CHANGE_CACHED, NULL, NULL);
  call (holder->object, "cache_clear", NULL);
}

void
sb_module_state_restore (SbModuleState *self, SbChangeFunc func, gpointer user_data)
{
  for (guint i = 0; i < self->holders->len; i++)
    {
      Holder *holder = self->holders->pdata[i];
      Observer observer = { func, user_data, i };

      if (holder->kind == SB_CHANGE_CACHED)
        restore_cache (holder, &observer);
      else if (holder->kind == SB_CHANGE_REBOUND)
        restore_attributes (holder, &observer);
      else
        restore_items (self, holder, &observer);
    }
  PyErr_Clear ();
}
