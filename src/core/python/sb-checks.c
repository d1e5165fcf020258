#include "python/sb-checks.h"

#include <math.h>

#include "python/sb-literal.h"
#include "report/sb-token.h"

#define MAX_CHECKS 200
#define MAX_DEPTH 3
#define MAX_ITEMS 3
#define MAX_ITEM_LENGTH 160
#define MAX_SORTED 40
#define MIN_START_LENGTH 6
#define START_LENGTH 40
#define MAX_EVIDENCE (1 << 20) /* characters; hashing all of a huge text takes seconds */
#define MODULUS 1000003

typedef struct
{
  GPtrArray *checks;
  PyObject *module;
  SbLook look;
} Lister;

typedef enum
{
  PARTIAL,
  WHOLE,
  WEAK,
} Strength;

GPtrArray *
sb_checks_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify) sb_check_free);
}

G_GNUC_PRINTF (4, 5)
static SbCheck *
add (Lister *self, const char *subject, Strength strength, const char *format, ...)
{
  SbCheck *check = sb_check_new ();
  va_list arguments;

  g_free (check->subject);
  g_free (check->code);
  check->subject = g_strdup (subject);
  va_start (arguments, format);
  check->code = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  check->whole = strength == WHOLE;
  check->weak = strength == WEAK;
  g_ptr_array_add (self->checks, check);
  return check;
}

static char *
dup_literal (const Lister *self, PyObject *object, SbLiteralFlags flags)
{
  PyErr_Clear ();
  if (object == NULL)
    return NULL;
  return sb_literal_dup (object, self->module,
                         flags | (self->look & SB_LOOK_WARILY ? SB_LITERAL_WARY : 0));
}

static void describe (Lister *self, const char *subject, PyObject *object, int depth);

static gboolean
describe_whole (Lister *self, const char *subject, PyObject *object)
{
  g_autofree char *literal = dup_literal (self, object, 0);
  g_autofree char *sorted = NULL;

  /* An item of something too long to show is a sample, and should be short. */
  if (literal == NULL || (g_str_has_suffix (subject, "]") && strlen (literal) > MAX_ITEM_LENGTH))
    return FALSE;
  if (PyFloat_Check (object) && isnan (PyFloat_AS_DOUBLE (object)))
    add (self, subject, WHOLE, SB_CODE_TOOL ("math") ".isnan(%s)", subject);
  else
    add (self, subject, WHOLE, "%s %s %s", subject,
         sb_literal_is_singleton (object) ? "is" : "==", literal);

  /* The order of a dict may vary without making it another. */
  if (strstr (literal, ": ") != NULL
      && (sorted = dup_literal (self, object, SB_LITERAL_SORTED)) != NULL)
    add (self, subject, WHOLE, "%s == %s", subject, sorted);
  return TRUE;
}

static void
describe_type (Lister *self, const char *subject, PyObject *object)
{
  g_autofree char *class = sb_literal_dup_class ((PyObject *) Py_TYPE (object));
  g_autoptr (PyObject) name = PyType_GetName (Py_TYPE (object));
  g_autofree char *literal = dup_literal (self, name, 0);

  if (class != NULL)
    add (self, subject, WEAK, "isinstance(%s, %s)", subject, class);
  else if (PyFunction_Check (object) || PyCFunction_Check (object) || PyMethod_Check (object))
    add (self, subject, WEAK, "callable(%s)", subject);
  else if (literal != NULL && object != Py_None)
    add (self, subject, WEAK, "type(%s).__name__ == %s", subject, literal);
}

static char *
dup_evidence (PyObject *whole)
{
  g_autoptr (PyObject) text = PySequence_GetSlice (whole, 0, MAX_EVIDENCE);

  if (text == NULL)
    return NULL;

  g_autoptr (PyObject) bytes = PyBytes_Check (text)
                                   ? Py_NewRef (text)
                                   : PyUnicode_AsEncodedString (text, "utf-8", "surrogatepass");

  if (bytes == NULL)
    return NULL;
  return g_compute_checksum_for_data (G_CHECKSUM_MD5, (guchar *) PyBytes_AS_STRING (bytes),
                                      PyBytes_GET_SIZE (bytes));
}

/* Text that varies can have the same length and start in a few replays, so these checks stand only
 * if all of it was the same. @code is what gives the text. */
static void
describe_long_text (Lister *self, const char *subject, const char *code, PyObject *text)
{
  g_autoptr (PyObject) start = PySequence_GetSlice (text, 0, START_LENGTH);
  g_autofree char *literal = dup_literal (self, start, 0);

  if (literal == NULL)
    return;
  add (self, subject, PARTIAL, "%s.startswith(%s)", code, literal)->evidence = dup_evidence (text);
  add (self, subject, PARTIAL, "len(%s) == %zd", code, PyObject_Size (text))->evidence =
      dup_evidence (text);
}

/* The words before the first number, path or address, for text in which those vary. */
static void
describe_opening (Lister *self, const char *subject, PyObject *text)
{
  g_autofree char *words = sb_python_dup_text (text);
  g_autoptr (GString) literal = g_string_new (NULL);
  gsize length = strspn (words, G_CSET_a_2_z G_CSET_A_2_Z " .,:;!?'-_=");

  while (length > 0 && strchr (" :=", words[length - 1]) == NULL)
    length--;
  if (length < MIN_START_LENGTH)
    return;
  words[length] = '\0';
  sb_token_append_string (literal, words);
  add (self, subject, WHOLE, "%s.startswith(%s)", subject, literal->str);
}

static void
describe_huge_int (Lister *self, const char *subject, PyObject *number)
{
  g_autoptr (PyObject) modulus = PyLong_FromLong (MODULUS);
  g_autoptr (PyObject) rest = PyNumber_Remainder (number, modulus);
  g_autoptr (PyObject) bits =
      rest != NULL ? PyObject_CallMethod (number, "bit_length", NULL) : NULL;

  if (bits == NULL)
    return;
  add (self, subject, PARTIAL, "%s.bit_length() == %ld", subject, PyLong_AsLong (bits))->evidence =
      sb_python_dup_text (rest);
  add (self, subject, PARTIAL, "%s %% %d == %ld", subject, MODULUS, PyLong_AsLong (rest));
}

/* For a sequence that came from a set. */
static void
describe_sorted (Lister *self, const char *subject, PyObject *sequence)
{
  g_autoptr (PyObject) items = NULL;
  g_autofree char *literal = NULL;

  if ((self->look & SB_LOOK_WARILY) || PyObject_Size (sequence) > MAX_SORTED)
    return;
  items = PySequence_List (sequence);
  if (items == NULL || PyList_Sort (items) < 0)
    return;
  literal = dup_literal (self, items, 0);
  if (literal != NULL && (!g_str_has_suffix (subject, "]") || strlen (literal) <= MAX_ITEM_LENGTH))
    add (self, subject, WHOLE, "sorted(%s) == %s", subject, literal);
}

static void
describe_item (Lister *self, const char *subject, PyObject *container, PyObject *key, int depth)
{
  g_autofree char *index = dup_literal (self, key, SB_LITERAL_EXACT);
  g_autoptr (PyObject) item = index != NULL ? PyObject_GetItem (container, key) : NULL;
  g_autofree char *part = NULL;

  if (item == NULL || strlen (index) > START_LENGTH)
    return;
  part = g_strdup_printf ("%s[%s]", subject, index);
  describe (self, part, item, depth + 1);
}

static void
describe_items (Lister *self, const char *subject, PyObject *container, int depth)
{
  Py_ssize_t count = PyObject_Size (container);
  g_autoptr (PyObject) keys = PyDict_Check (container) ? PyDict_Keys (container) : NULL;
  int limit = keys != NULL ? 2 * MAX_ITEMS : MAX_ITEMS;

  if (keys == NULL && !PyAnySet_Check (container))
    describe_sorted (self, subject, container);
  add (self, subject, PARTIAL, "len(%s) == %zd", subject, count);
  for (Py_ssize_t i = 0; !PyAnySet_Check (container) && i < MIN (count, limit); i++)
    {
      g_autoptr (PyObject) key = keys != NULL ? Py_NewRef (PyList_GET_ITEM (keys, i))
                                              : PyLong_FromSsize_t (i + 1 < limit ? i : -1);

      describe_item (self, subject, container, key, depth);
    }
}

/* Adds to @names those of the descriptors of type @kind that the classes of @object have. */
static void
list_descriptors (PyObject *object, PyTypeObject *kind, PyObject *names)
{
  PyObject *classes = Py_TYPE (object)->tp_mro;

  for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE (classes); i++)
    {
      PyTypeObject *class = (PyTypeObject *) PyTuple_GET_ITEM (classes, i);
      PyObject *name, *value;
      Py_ssize_t at = 0;

      while (PyType_HasFeature (class, Py_TPFLAGS_HEAPTYPE)
             && PyDict_Next (class->tp_dict, &at, &name, &value))
        if (Py_IS_TYPE (value, kind) && PySequence_Contains (names, name) == 0)
          PyList_Append (names, name);
    }
}

static void
describe_attributes (
    Lister *self, const char *subject, PyObject *object, PyObject *names, SbLook look, int depth)
{
  for (Py_ssize_t i = 0; i < PyList_GET_SIZE (names); i++)
    {
      g_autofree char *name = sb_python_dup_text (PyList_GET_ITEM (names, i));
      g_autofree char *part = g_strconcat (subject, ".", name, NULL);
      g_autoptr (PyObject) value = NULL;

      if (!(look & (*name == '_' ? SB_LOOK_PRIVATE : SB_LOOK_PUBLIC))
          || g_str_has_prefix (name, "__") || strlen (name) > MAX_ITEM_LENGTH
          || !sb_token_is_identifier (name))
        continue;
      value = sb_python_dup_attribute (object, name);
      if (value != NULL && value != object && !PyCallable_Check (value))
        describe (self, part, value, depth + 1);
    }
}

static void
describe_stored (Lister *self, const char *subject, PyObject *object, int depth)
{
  g_autoptr (PyObject) dict = PyObject_GenericGetDict (object, NULL);
  g_autoptr (PyObject) names = NULL;

  PyErr_Clear ();
  names = dict != NULL ? PyDict_Keys (dict) : PyList_New (0);
  list_descriptors (object, &PyMemberDescr_Type, names);
  describe_attributes (self, subject, object, names, self->look, depth);
}

/* Returns whether the object has a text of its own. */
static gboolean
describe_text (Lister *self, const char *subject, PyObject *object)
{
  gboolean has_str = Py_TYPE (object)->tp_str != PyBaseObject_Type.tp_str;
  g_autofree char *code = g_strdup_printf ("%s(%s)", has_str ? "str" : "repr", subject);
  g_autoptr (PyObject) text = NULL;
  g_autofree char *literal = NULL;

  if (!has_str && Py_TYPE (object)->tp_repr == PyBaseObject_Type.tp_repr)
    return FALSE;
  text = PyObject_Str (object);
  literal = dup_literal (self, text, 0);
  if (literal != NULL && strstr (literal, " at 0x") != NULL)
    return FALSE;
  if (literal != NULL)
    add (self, subject, PARTIAL, "%s == %s", code, literal);
  else if (text != NULL)
    describe_long_text (self, subject, code, text);
  return text != NULL;
}

static void
describe_object (Lister *self, const char *subject, PyObject *object, int depth)
{
  g_autofree char *home =
      sb_python_dup_text_attribute ((PyObject *) Py_TYPE (object), "__module__");

  /* Loggers are shared with pytest and with every other test. */
  if (g_str_equal (home, "logging"))
    return;

  gboolean derives = (self->look & SB_LOOK_DERIVED) && !(self->look & SB_LOOK_WARILY);
  gboolean has_text = derives && describe_text (self, subject, object);
  guint n_before = self->checks->len;
  g_autoptr (PyObject) properties = NULL;
  Py_ssize_t size;

  if (!has_text || depth == 0)
    describe_stored (self, subject, object, depth);
  if (!derives || has_text || self->checks->len > n_before)
    return;

  size = PyObject_Size (object);
  PyErr_Clear ();
  if (size >= 0)
    add (self, subject, PARTIAL, "len(%s) == %zd", subject, size);
  properties = PyList_New (0);
  list_descriptors (object, &PyProperty_Type, properties);
  describe_attributes (self, subject, object, properties, SB_LOOK_PUBLIC, depth);
}

/* pytest puts its own in their place. */
static gboolean
is_standard_stream (PyObject *object)
{
  static const char *const names[] = { "stdin",     "stdout",     "stderr",
                                       "__stdin__", "__stdout__", "__stderr__" };

  for (gsize i = 0; object != Py_None && i < G_N_ELEMENTS (names); i++)
    if (PySys_GetObject (names[i]) == object)
      return TRUE;
  return FALSE;
}

static void
describe (Lister *self, const char *subject, PyObject *object, int depth)
{
  gboolean is_container = PyList_CheckExact (object) || PyTuple_CheckExact (object)
                          || PyDict_CheckExact (object) || PyAnySet_CheckExact (object);
  gboolean whole;

  if (self->checks->len > MAX_CHECKS || depth > MAX_DEPTH)
    return;
  if (Py_TYPE (object)->tp_iternext != NULL && is_standard_stream (object))
    {
      add (self, subject, WEAK, "%s is not None", subject);
      return;
    }

  whole = (depth > 0 || !(self->look & SB_LOOK_INSIDE)) && describe_whole (self, subject, object);
  if (PyUnicode_CheckExact (object) && whole && depth == 0)
    describe_opening (self, subject, object);
  if (is_container)
    describe_items (self, subject, object, depth);
  else if (!whole && (PyUnicode_CheckExact (object) || PyBytes_CheckExact (object)))
    describe_long_text (self, subject, subject, object);
  else if (!whole && PyLong_CheckExact (object))
    describe_huge_int (self, subject, object);
  else
    {
      describe_type (self, subject, object);
      if (!sb_literal_is_singleton (object) && !PyModule_Check (object)
          && (!whole || PyType_HasFeature (Py_TYPE (object), Py_TPFLAGS_HEAPTYPE)))
        describe_object (self, subject, object, depth);
      PyErr_Clear ();
      return;
    }
  PyErr_Clear ();
  if (depth == 0)
    describe_type (self, subject, object);
}

static GPtrArray *
list_once (const char *subject, PyObject *object, PyObject *module, SbLook look)
{
  Lister lister = { sb_checks_new (), module, look };

  describe (&lister, subject, object, 0);
  return lister.checks;
}

GPtrArray *
sb_checks_list (const char *subject, PyObject *object, PyObject *module, SbLook look)
{
  GPtrArray *checks = list_once (subject, object, module, look);
  g_autoptr (GPtrArray) again = NULL;

  /* If looking changes the object, one check may hold only after another that the test omits. */
  if (!(look & SB_LOOK_WARILY))
    again = list_once (subject, object, module, look);
  for (guint i = checks->len; again != NULL && i-- > 0;)
    if (!sb_check_is_among (checks->pdata[i], again))
      g_ptr_array_remove_index (checks, i);
  return checks;
}

GPtrArray *
sb_checks_list_state (const char *subject, PyObject *object, PyObject *module)
{
  return list_once (subject, object, module, SB_LOOK_PUBLIC | SB_LOOK_PRIVATE | SB_LOOK_WARILY);
}

static gboolean
shows_change (const SbCheck *check, const GPtrArray *changed)
{
  for (guint i = 0; i < changed->len; i++)
    {
      const SbCheck *change = changed->pdata[i];

      if (sb_check_is_within (check->subject, change->subject)
          || (check->whole && sb_check_is_within (change->subject, check->subject)))
        return TRUE;
    }
  return FALSE;
}

GPtrArray *
sb_checks_list_changes (
    const char *subject, PyObject *object, PyObject *module, const GPtrArray *before, SbLook look)
{
  static const SbLook turns[] = { SB_LOOK_PUBLIC, SB_LOOK_DERIVED, SB_LOOK_PRIVATE };
  g_autoptr (GPtrArray) changed = sb_checks_list_state (subject, object, module);
  /* What changes inside a value with a hash of its own is a cache. */
  gboolean is_value = Py_TYPE (object)->tp_hash != PyBaseObject_Type.tp_hash
                      && Py_TYPE (object)->tp_hash != PyObject_HashNotImplemented;

  for (guint i = changed->len; i-- > 0;)
    if (sb_check_is_among (changed->pdata[i], before)
        || (is_value && strstr (((SbCheck *) changed->pdata[i])->subject, "._") != NULL))
      g_ptr_array_remove_index (changed, i);

  for (gsize turn = 0; changed->len > 0 && turn < G_N_ELEMENTS (turns); turn++)
    {
      g_autoptr (GPtrArray) checks = NULL;

      if (!(look & turns[turn]))
        continue;
      checks = sb_checks_list (subject, object, module, turns[turn] | (look & SB_LOOK_WARILY));
      for (guint i = checks->len; i-- > 0;)
        if (turns[turn] == SB_LOOK_DERIVED ? sb_check_is_among (checks->pdata[i], before)
                                           : !shows_change (checks->pdata[i], changed))
          g_ptr_array_remove_index (checks, i);
      if (checks->len > 0)
        return g_steal_pointer (&checks);
    }
  return sb_checks_new ();
}
