#include "python/sb-literal.h"

#include <math.h>

#include "model/sb-spelling.h"
#include "report/sb-observation.h"
#include "report/sb-token.h"

#define MAX_LENGTH 600
#define MAX_ITEMS 40
#define MAX_DEPTH 6
#define APPROX SB_CODE_TOOL ("pytest") ".approx"

typedef struct
{
  PyObject *module;
  SbLiteralFlags flags;
  int depth;
} Context;

static gboolean
is_found_at (PyObject *class, const char *module, GStrv path)
{
  g_autoptr (PyObject) found = Py_XNewRef (sb_python_get_module (module));

  for (; *path != NULL; path++)
    Py_XSETREF (found,
                sb_token_is_identifier (*path) ? sb_python_dup_attribute (found, *path) : NULL);
  return found == class;
}

/* The standard library's classes name modules like `_csv` and `json.decoder`, but belong to `csv`
 * and `json`. */
static char *
dup_public_home (PyObject *class, const char *home, GStrv path)
{
  const char *name = home + strspn (home, "_");
  g_autofree char *package = g_strndup (name, strcspn (name, "."));

  if (sb_token_is_standard_module (home) && is_found_at (class, package, path))
    return g_steal_pointer (&package);
  return is_found_at (class, home, path) ? g_strdup (home) : NULL;
}

char *
sb_literal_dup_class (PyObject *class)
{
  g_autofree char *home = sb_python_dup_text_attribute (class, "__module__");
  g_autofree char *name = sb_python_dup_text_attribute (class, "__qualname__");
  g_auto (GStrv) path = g_strsplit (name, ".", -1);
  g_autofree char *module = path[0] != NULL ? dup_public_home (class, home, path) : NULL;

  if (module == NULL || strlen (name) > MAX_LENGTH
      || (*name == '_' && sb_token_is_standard_module (module)))
    return NULL;
  if (g_str_equal (module, "builtins"))
    return g_strdup (name);
  return g_strdup_printf (SB_CODE_NAME ("%s", "%s") "%s", module, path[0], name + strlen (path[0]));
}

char *
sb_literal_dup_nearest_class (PyTypeObject *class)
{
  char *code = NULL;

  for (; code == NULL && class != NULL; class = class->tp_base)
    code = sb_literal_dup_class ((PyObject *) class);
  return code;
}

static gboolean
is_enum_member (PyObject *object)
{
  g_autoptr (PyObject) base = sb_python_dup_attribute (sb_python_get_module ("enum"), "Enum");

  return base != NULL && PyType_Check (base) && PyObject_TypeCheck (object, (PyTypeObject *) base);
}

gboolean
sb_literal_is_singleton (PyObject *object)
{
  return object == Py_None || object == Py_NotImplemented || PyBool_Check (object)
         || PyType_Check (object) || is_enum_member (object);
}

static gboolean append (GString *out, PyObject *object, Context context);

static gboolean
append_taken (GString *out, char *code)
{
  g_autofree char *owned = code;

  if (owned != NULL)
    g_string_append (out, owned);
  return owned != NULL;
}

static gboolean
append_member (GString *out, PyObject *member, Context context)
{
  g_autofree char *name = sb_python_dup_text_attribute (member, "_name_");
  g_autoptr (PyObject) value = sb_python_dup_attribute (member, "_value_");

  if (!append_taken (out, sb_literal_dup_class ((PyObject *) Py_TYPE (member))))
    return FALSE;
  if (sb_token_is_identifier (name))
    return g_string_append_printf (out, ".%s", name), TRUE;

  context.flags |= SB_LITERAL_EXACT;
  return value != NULL && append (g_string_append_c (out, '('), value, context)
         && g_string_append_c (out, ')');
}

static gboolean
append_int (GString *out, PyObject *number)
{
  g_autoptr (PyObject) digits = PyLong_Type.tp_repr (number);

  return digits != NULL && PyUnicode_GetLength (digits) <= 200
         && append_taken (out, sb_python_dup_text (digits));
}

static gboolean
append_float (GString *out, double real, Context context)
{
  gboolean exact = (context.flags & SB_LITERAL_EXACT) || isinf (real);

  sb_spell_float (g_string_append (out, exact ? "" : APPROX "("), real);
  g_string_append (out, exact ? "" : isnan (real) ? ", nan_ok=True)" : ")");
  return !exact || !isnan (real);
}

static gboolean
append_complex (GString *out, Py_complex number, Context context)
{
  gboolean exact = context.flags & SB_LITERAL_EXACT;

  sb_spell_float (g_string_append (out, exact ? "complex(" : APPROX "(complex("), number.real);
  sb_spell_float (g_string_append (out, ", "), number.imag);
  g_string_append (out, exact ? ")" : "))");
  return fabs (number.real) < 1e150 && fabs (number.imag) < 1e150;
}

static gboolean
append_text (GString *out, PyObject *text)
{
  gboolean is_bytes = PyBytes_Check (text);
  Py_ssize_t count = is_bytes ? PyBytes_GET_SIZE (text) : PyUnicode_GetLength (text);
  gunichar units[MAX_LENGTH];

  if (count > MAX_LENGTH)
    return FALSE;
  for (Py_ssize_t i = 0; i < count; i++)
    units[i] = is_bytes ? (guchar) PyBytes_AS_STRING (text)[i] : PyUnicode_ReadChar (text, i);
  sb_spell_text (out, units, count, is_bytes);
  return TRUE;
}

/* Numbers come out in their order, as far as they are whole and positive. */
static int
compare_items (gconstpointer a, gconstpointer b)
{
  const char *x = *(char *const *) a, *y = *(char *const *) b;

  return (int) strspn (x, G_CSET_DIGITS) - (int) strspn (y, G_CSET_DIGITS) ?: strcmp (x, y);
}

static gboolean
append_item (GString *out, PyObject *item, gboolean is_entry, Context context)
{
  Context for_key = { context.module, context.flags | SB_LITERAL_EXACT, context.depth };

  if (!is_entry)
    return append (out, item, context);
  return append (out, PyTuple_GET_ITEM (item, 0), for_key)
         && append (g_string_append (out, ": "), PyTuple_GET_ITEM (item, 1), context);
}

static gboolean
append_items (GString *out, PyObject *container, PyObject *items, Context context)
{
  g_autoptr (GPtrArray) texts = g_ptr_array_new_with_free_func (g_free);
  gboolean is_dict = PyDict_Check (container);

  for (Py_ssize_t i = 0; i < PyList_GET_SIZE (items); i++)
    {
      g_autoptr (GString) text = g_string_new (NULL);

      if (!append_item (text, PyList_GET_ITEM (items, i), is_dict, context))
        return FALSE;
      g_ptr_array_add (texts, g_strdup (text->str));
    }
  if (PyAnySet_Check (container) || (is_dict && (context.flags & SB_LITERAL_SORTED)))
    g_ptr_array_sort (texts, compare_items);
  for (guint i = 0; i < texts->len; i++)
    g_string_append_printf (out, "%s%s", i > 0 ? ", " : "", (char *) texts->pdata[i]);
  return TRUE;
}

static gboolean
are_finite_floats (PyObject *items)
{
  for (Py_ssize_t i = 0; i < PyList_GET_SIZE (items); i++)
    if (!PyFloat_CheckExact (PyList_GET_ITEM (items, i))
        || !isfinite (PyFloat_AS_DOUBLE (PyList_GET_ITEM (items, i))))
      return FALSE;
  return PyList_GET_SIZE (items) > 1;
}

static gboolean
append_container (GString *out, PyObject *container, Context context)
{
  g_autoptr (PyObject) items = NULL;
  const char *open = "{", *close = "}";
  Py_ssize_t count = PyObject_Size (container);
  gboolean approximate;

  if (count < 0 || count > MAX_ITEMS)
    return FALSE;
  items = PyDict_Check (container) ? PyDict_Items (container) : PySequence_List (container);
  if (items == NULL)
    return FALSE;

  if (PyList_Check (container))
    open = "[", close = "]";
  else if (PyTuple_Check (container))
    open = "(", close = count == 1 ? ",)" : ")";
  else if (PyFrozenSet_Check (container))
    open = count > 0 ? "frozenset({" : "frozenset(", close = count > 0 ? "})" : ")";
  else if (PySet_Check (container) && count == 0)
    open = "set(", close = ")";

  if (PyAnySet_Check (container))
    context.flags |= SB_LITERAL_EXACT;
  approximate = !(context.flags & SB_LITERAL_EXACT) && are_finite_floats (items);
  if (approximate)
    context.flags |= SB_LITERAL_EXACT;

  g_string_append_printf (out, "%s%s", approximate ? APPROX "(" : "", open);
  if (!append_items (out, container, items, context))
    return FALSE;
  g_string_append_printf (out, "%s%s", close, approximate ? ")" : "");
  return TRUE;
}

/* The class that a name in the repr of @object stands for; @rest may go on to one in a module. */
static PyObject *
find_named_class (const char *name, const char **rest, PyObject *object, PyObject *module)
{
  g_autofree char *own_name =
      sb_python_dup_text_attribute ((PyObject *) Py_TYPE (object), "__name__");
  g_autofree char *home =
      sb_python_dup_text_attribute ((PyObject *) Py_TYPE (object), "__module__");
  PyObject *places[] = { sb_python_get_module (home), module, sb_python_get_module ("builtins") };
  g_autoptr (PyObject) found = NULL;

  if (**rest == '.' && sb_python_get_module (name) != NULL)
    {
      ++*rest;

      SbToken token = sb_token_next (rest);
      g_autofree char *attribute = g_strndup (token.text, token.length);

      found = sb_python_dup_attribute (sb_python_get_module (name), attribute);
    }
  else if (g_str_equal (name, own_name))
    found = Py_NewRef (Py_TYPE (object));
  else
    for (gsize i = 0; found == NULL && i < G_N_ELEMENTS (places); i++)
      found = sb_python_dup_attribute (places[i], name);
  return found != NULL && PyType_Check (found) ? g_steal_pointer (&found) : NULL;
}

/* Copies a repr that is made only of classes and literals to @out, with the usual spacing, and to
 * @plain in a form that runs in @globals. */
static gboolean
translate_repr (const char *repr,
                PyObject *object,
                PyObject *module,
                GString *out,
                GString *plain,
                PyObject *globals)
{
  static const char *const constants[] = { "None", "True", "False", NULL };

  for (SbToken token; (token = sb_token_next (&repr)).kind != SB_TOKEN_END;)
    {
      g_autofree char *text = g_strndup (token.text, token.length);
      const char *space = strchr (",:", *text) != NULL && *repr != ')' ? " " : "";

      if (token.kind == SB_TOKEN_SPACE)
        continue;
      if (token.kind == SB_TOKEN_SIGN
              ? token.length > 1 || strchr (",:=-.", *text) == NULL
              : g_ascii_tolower (*text) == 'f' && token.kind == SB_TOKEN_STRING)
        return FALSE;
      if (token.kind != SB_TOKEN_NAME || *repr == '=' || g_str_has_suffix (plain->str, ".")
          || g_strv_contains (constants, text))
        {
          g_string_append_printf (out, "%s%s", text, space);
          g_string_append (plain, text);
          continue;
        }

      g_autoptr (PyObject) class = find_named_class (text, &repr, object, module);
      g_autofree char *variable = g_strdup_printf ("class_%zd", PyDict_Size (globals));

      if (class == NULL || !append_taken (out, sb_literal_dup_class (class))
          || PyDict_SetItemString (globals, variable, class) < 0)
        return FALSE;
      g_string_append (plain, variable);
    }
  return TRUE;
}

static gboolean
is_one_line (const char *text)
{
  for (; *text != '\0'; text = g_utf8_next_char (text))
    if (!g_unichar_isprint (g_utf8_get_char (text)) || g_utf8_get_char (text) == 0x2028
        || g_utf8_get_char (text) == 0x2029)
      return FALSE;
  return TRUE;
}

/* By its repr, if that is a call that builds an equal object. */
static gboolean
append_rebuilt (GString *out, PyObject *object, Context context)
{
  if ((context.flags & SB_LITERAL_WARY)
      || Py_TYPE (object)->tp_richcompare == PyBaseObject_Type.tp_richcompare)
    return FALSE;

  g_autoptr (PyObject) repr = PyObject_Repr (object);
  g_autofree char *text = repr != NULL ? sb_python_dup_text (repr) : NULL;
  g_autoptr (GString) plain = g_string_new (NULL);
  g_autoptr (PyObject) globals = PyDict_New ();
  g_autoptr (PyObject) rebuilt = NULL;
  g_autoptr (PyObject) equal = NULL;

  if (text == NULL || strlen (text) > MAX_LENGTH || !g_str_has_suffix (text, ")")
      || !is_one_line (text) || g_regex_match_simple ("\\\\[^\\\\'\"nrtxuU]", text, 0, 0)
      || !translate_repr (text, object, context.module, out, plain, globals))
    return FALSE;
  rebuilt = PyRun_String (plain->str, Py_eval_input, globals, globals);
  if (rebuilt != NULL && Py_IS_TYPE (rebuilt, Py_TYPE (object)))
    equal = PyObject_RichCompare (object, rebuilt, Py_EQ);
  return equal == Py_True;
}

/* Whether @object is a @base that compares as one. */
static gboolean
acts_as (PyObject *object, PyTypeObject *base)
{
  return PyObject_TypeCheck (object, base)
         && Py_TYPE (object)->tp_richcompare == base->tp_richcompare
         && Py_TYPE (object)->tp_iter == base->tp_iter;
}

static gboolean
append_plain (GString *out, PyObject *object, Context context)
{
  if (acts_as (object, &PyLong_Type))
    return append_int (out, object);
  if (acts_as (object, &PyFloat_Type))
    return append_float (out, PyFloat_AS_DOUBLE (object), context);
  if (PyComplex_CheckExact (object))
    return append_complex (out, PyComplex_AsCComplex (object), context);
  if (acts_as (object, &PyUnicode_Type) || acts_as (object, &PyBytes_Type))
    return append_text (out, object);
  return (acts_as (object, &PyList_Type) || acts_as (object, &PyTuple_Type)
          || acts_as (object, &PyDict_Type) || PyAnySet_CheckExact (object))
         && append_container (out, object, context);
}

static gboolean
append (GString *out, PyObject *object, Context context)
{
  gboolean is_built_in = !PyType_HasFeature (Py_TYPE (object), Py_TPFLAGS_HEAPTYPE);
  gsize start = out->len;

  if (++context.depth > MAX_DEPTH)
    return FALSE;
  if (object == Py_None || object == Py_NotImplemented || PyBool_Check (object))
    return append_taken (out, sb_python_dup_text (object));
  if (PyType_Check (object))
    return append_taken (out, sb_literal_dup_class (object));
  if (!is_built_in && is_enum_member (object))
    return append_member (out, object, context);

  /* A named tuple reads better by its repr, and a built-in by its literal. */
  for (int attempt = 0; attempt < 2; attempt++)
    {
      gboolean done = attempt == is_built_in ? append_rebuilt (out, object, context)
                                             : append_plain (out, object, context);

      PyErr_Clear ();
      if (done)
        return out->len - start <= MAX_LENGTH;
      g_string_truncate (out, start);
    }
  return FALSE;
}

char *
sb_literal_dup (PyObject *object, PyObject *module, SbLiteralFlags flags)
{
  GString *out = g_string_new (NULL);

  return g_string_free (out, !append (out, object, (Context){ module, flags }));
}
