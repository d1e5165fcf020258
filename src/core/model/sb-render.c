#include "model/sb-render.h"

#include <math.h>
#include <string.h>

#include "model/sb-spelling.h"

typedef struct
{
  const SbCatalog *catalog;
  GString *lines;       /* the statements before the one being written */
  GPtrArray *variables; /* the names in use */
  const char *self;     /* the object whose steps are being written */
} Renderer;

/* What a variable must not hide: the built-ins that calls and tests use, pytest's names, and
 * those that a callback binds. */
static const char *const reserved[] = {
  "all",    "any",         "bool",   "bytearray", "bytes",  "complex",  "dict", "filter", "float",
  "format", "frozenset",   "hash",   "int",       "iter",   "len",      "list", "map",    "next",
  "object", "pytest",      "range",  "repr",      "result", "reversed", "set",  "slice",  "sorted",
  "str",    "tuple",       "type",   "l",         "x",      "y",        "z",    "args",   "kwargs",
  "item",   "monkeypatch", "capsys", "caplog",    NULL
};

static gboolean
name_is_taken (const Renderer *self, const char *name)
{
  for (guint i = 0; i < self->catalog->imports->len; i++)
    if (g_str_equal (((const SbImport *) self->catalog->imports->pdata[i])->name, name))
      return TRUE;
  return sb_is_keyword (name) || g_strv_contains (reserved, name)
         || g_ptr_array_find_with_equal_func (self->variables, name, g_str_equal, NULL);
}

/* `HTTPServer.open` gives `http_server`. */
static GString *
name_after_class (const char *code)
{
  GString *name = g_string_new (NULL);

  for (code += strspn (code, "_"); g_ascii_isalnum (*code) || *code == '_'; code++)
    {
      if (g_ascii_isupper (*code) && name->len > 1 && code[-1] != '_'
          && (!g_ascii_isupper (code[-1]) || (g_ascii_islower (code[1]) && name->len > 2)))
        g_string_append_c (name, '_');
      g_string_append_c (name, g_ascii_tolower (*code));
    }
  if (name->len == 0 || g_ascii_isdigit (name->str[0]))
    g_string_assign (name, "instance");
  return name;
}

/* The name of the class that @maker makes, as its type knows it. */
static const char *
find_class (const SbCatalog *catalog, guint maker)
{
  const char *code = sb_catalog_callable (catalog, maker)->code;

  for (guint i = 0; !g_ascii_isupper (code[strspn (code, "_")]) && i < catalog->types->len; i++)
    {
      const SbType *type = sb_catalog_type (catalog, (int) i);

      for (guint j = 0; j < type->makers->len; j++)
        if (g_array_index (type->makers, guint, j) == maker)
          return strchr (type->name, '.') != NULL ? strrchr (type->name, '.') + 1 : type->name;
    }
  return code;
}

static const char *
add_variable (Renderer *self, const char *class)
{
  g_autoptr (GString) stem = name_after_class (class);
  gboolean second =
      g_ptr_array_find_with_equal_func (self->variables, stem->str, g_str_equal, NULL);
  char *name = g_strdup (stem->str);

  for (int i = 1; name_is_taken (self, name); i++)
    {
      g_free (name);
      name = i > 1    ? g_strdup_printf ("%s_%d", stem->str, i)
             : second ? g_strconcat ("other_", stem->str, NULL)
                      : g_strconcat ("the_", stem->str, NULL);
    }
  g_ptr_array_add (self->variables, name);
  return name;
}

static void write_node (Renderer *self, GString *out, const SbNode *node);
static const char *write_assigned (Renderer *self, const SbNode *call);

/* Writes the statements that make the object, and returns its variable. */
static const char *
write_object (Renderer *self, const SbNode *node)
{
  gboolean is_assigned =
      sb_catalog_callable (self->catalog, node[1].id)->style == SB_STYLE_ASSIGNED;
  const char *name = is_assigned ? write_assigned (self, node + 1)
                                 : add_variable (self, find_class (self->catalog, node[1].id));
  const char *outer = self->self;

  SB_NODE_FOREACH (call, node)
    {
      g_autoptr (GString) line = g_string_new (NULL);

      if (call == node + 1 && is_assigned)
        continue;
      if (call == node + 1)
        g_string_append_printf (line, "%s = ", name);
      else
        self->self = name;
      write_node (self, line, call);
      g_string_append_printf (self->lines, "%s\n", line->str);
    }
  self->self = outer;
  return name;
}

/* For a place next to an operator or a dot. */
static void
write_operand (Renderer *self, GString *out, const SbNode *node, gboolean before_dot)
{
  const SbNode *inner = node->kind == SB_NODE_OBJECT && node->count == 1 ? node + 1 : node;
  gsize start = out->len;
  gboolean loose;

  write_node (self, out, node);
  if (inner->kind == SB_NODE_CONSTANT)
    loose = strchr (out->str + start, ' ') != NULL;
  else if (inner->kind == SB_NODE_CALL)
    loose = sb_catalog_callable (self->catalog, inner->id)->style == SB_STYLE_EXPRESSION
            && strchr (sb_catalog_callable (self->catalog, inner->id)->code, ' ') != NULL;
  else
    loose = out->str[start] == '-' || (before_dot && g_ascii_isdigit (out->str[start]));

  if (loose)
    g_string_append_c (g_string_insert_c (out, (gssize) start, '('), ')');
}

static void
write_items (Renderer *self, GString *out, const SbNode *node, const char *open, const char *close)
{
  guint i = 0;

  g_string_append (out, open);
  SB_NODE_FOREACH (child, node)
    {
      if (i > 0)
        g_string_append (out, node->kind == SB_NODE_DICT && i % 2 == 1 ? ": " : ", ");
      write_node (self, out, child);
      i++;
    }
  g_string_append (out, close);
}

/* NULL unless @key can be written as `key=`. */
static char *
dup_keyword (const SbNode *key)
{
  g_autoptr (GString) name = g_string_new (NULL);

  for (guint i = 0; key->kind == SB_NODE_STR && i < key->count; i++)
    {
      gunichar c = sb_node_text (key)[i];

      if (c > '~' || !(g_ascii_isalpha (c) || c == '_' || (i > 0 && g_ascii_isdigit (c))))
        return NULL;
      g_string_append_c (name, (char) c);
    }
  if (name->len == 0 || sb_is_keyword (name->str) || g_str_equal (name->str, "__debug__"))
    return NULL;
  return g_strdup (name->str);
}

static void
separate (GString *out)
{
  if (out->str[out->len - 1] != '(')
    g_string_append (out, ", ");
}

static void
write_keywords (Renderer *self, GString *out, const SbCallable *callable, const SbNode *dict)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  gboolean plain = dict->kind == SB_NODE_DICT;

  for (guint i = 0; plain && i < dict->count; i += 2)
    {
      char *name = dup_keyword (sb_node_child (dict, i));

      plain = name != NULL && !g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL);
      for (guint j = 0; plain && j < callable->params->len; j++)
        plain = !g_str_equal (((const SbParam *) callable->params->pdata[j])->name, name);
      g_ptr_array_add (names, name);
    }

  if (!plain)
    {
      separate (out);
      write_node (self, g_string_append (out, "**"), dict);
      return;
    }
  for (guint i = 0; i < names->len; i++)
    {
      separate (out);
      g_string_append_printf (out, "%s=", (const char *) names->pdata[i]);
      write_node (self, out, sb_node_child (dict, 2 * i + 1));
    }
}

static void
write_arguments (Renderer *self, GString *out, const SbCallable *callable, const SbNode *call)
{
  gboolean by_keyword = FALSE;
  guint i = 0;

  g_string_append_c (out, '(');
  SB_NODE_FOREACH (argument, call)
    {
      const SbParam *param = callable->params->pdata[i++];

      if ((i == 1 && callable->style == SB_STYLE_METHOD) || param->kind == SB_PARAM_SURROUNDINGS)
        continue;
      if (argument->kind == SB_NODE_ABSENT)
        by_keyword = TRUE;
      else if (param->kind == SB_PARAM_VAR_KEYWORD)
        write_keywords (self, out, callable, argument);
      else if (param->kind == SB_PARAM_VAR_POSITIONAL)
        {
          SB_NODE_FOREACH (item, argument)
            if (!by_keyword)
              {
                separate (out);
                write_node (self, out, item);
              }
        }
      else if (!by_keyword || param->kind != SB_PARAM_POSITIONAL_ONLY)
        {
          separate (out);
          if (by_keyword || param->kind == SB_PARAM_KEYWORD_ONLY)
            g_string_append_printf (out, "%s=", param->name);
          write_node (self, out, argument);
        }
    }
  g_string_append_c (out, ')');
}

static gboolean
is_lambda (const SbCallable *callable)
{
  return g_str_has_prefix (callable->code, "lambda ")
         || g_str_has_prefix (callable->code, "lambda:");
}

static gboolean
is_changeable (const SbCatalog *catalog, const SbNode *node)
{
  if (node->kind == SB_NODE_OBJECT)
    {
      const SbCallable *maker = sb_catalog_callable (catalog, node[1].id);

      return maker->style != SB_STYLE_DEFINITION && !is_lambda (maker);
    }
  SB_NODE_FOREACH (item, node)
    if (is_changeable (catalog, item))
      return TRUE;
  return node->kind == SB_NODE_LIST || node->kind == SB_NODE_SET || node->kind == SB_NODE_DICT;
}

/* The search makes a callback's result once, however often it is asked for, and so must a test. */
static void
write_shared (Renderer *self, GString *out, const SbNode *node)
{
  g_autoptr (GString) value = g_string_new (NULL);
  const char *name;

  if (node->kind == SB_NODE_OBJECT)
    name = write_object (self, node);
  else
    {
      write_node (self, value, node);
      name = add_variable (self, "reply");
      g_string_append_printf (self->lines, "%s = %s\n", name, value->str);
    }
  g_string_append (out, name);
}

/* Whether no operator binds what is written between @out and @next. */
static gboolean
is_enclosed (const GString *out, char next)
{
  static const char *const starts[] = { "(", "[", ", ", ": ", "return ", "raise " };

  for (guint i = 0; i < G_N_ELEMENTS (starts); i++)
    if (g_str_has_suffix (out->str, starts[i]))
      return strchr (")]},\n", next) != NULL;
  return FALSE;
}

/* The first argument of the call under test gets a variable, so that a test can look at it. */
static void
write_argument (Renderer *self, GString *out, const SbNode *argument, gboolean named, char next)
{
  if (named && argument->kind == SB_NODE_OBJECT && is_changeable (self->catalog, argument))
    g_string_append (out, write_object (self, argument));
  else if (is_enclosed (out, next))
    write_node (self, out, argument);
  else
    write_operand (self, out, argument, next == '.');
}

/* Whether @argument, between @out and @rest, is in `(str(0.5))`, which reads better as `("0.5")`.
 */
static gboolean
is_spelled_float (const GString *out, const SbNode *argument, const char *rest)
{
  double size = argument->kind == SB_NODE_FLOAT ? fabs (argument->real) : NAN;

  return (size == 0 || (size >= 1e-4 && size < 1e15)) && *rest == ')'
         && g_str_has_suffix (out->str, "(str(");
}

/* `"--size=" + "3"` reads better as `"--size=3"`. The second text is at @start. */
static void
join_texts (GString *out, gsize start)
{
  static const char seam[] = "\" + \"";
  gsize before = strlen (seam) - 1;

  if (start > before && g_str_has_prefix (out->str + start - before, seam))
    g_string_erase (out, (gssize) (start - before), (gssize) strlen (seam));
}

/* Writes @code, which is all or the rest of the code of @call, with the arguments in it. */
static void
write_template (
    Renderer *self, GString *out, const char *code, const SbNode *call, gboolean is_root)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, call->id);
  gboolean is_callback = is_lambda (callable) || strstr (callable->code, "\n    return ") != NULL;

  for (const char *c = code; *c != '\0'; c++)
    {
      char *end = NULL;
      guint64 index = *c == '{' && g_ascii_isdigit (c[1]) ? g_ascii_strtoull (c + 1, &end, 10) : 0;
      const SbNode *argument;
      gsize start = out->len;

      if (end == NULL || *end != '}' || index >= call->count)
        {
          g_string_append_c (out, *c);
          continue;
        }

      argument = sb_node_child (call, index);
      c = end;
      if (is_spelled_float (out, argument, end + 1))
        {
          g_string_append_c (g_string_truncate (out, out->len - strlen ("str(")), '"');
          sb_spell_float (out, argument->real);
          g_string_append_c (out, '"');
          c++;
        }
      else if (is_callback && is_changeable (self->catalog, argument))
        write_shared (self, out, argument);
      else
        write_argument (self, out, argument, is_root && index == 0, end[1]);
      if (argument->kind == SB_NODE_STR && !is_root)
        join_texts (out, start);
    }
}

/* Writes the `def` among the statements, under a name that is free, and that name in @out. */
static void
write_definition (Renderer *self, GString *out, const SbNode *call)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, call->id);
  gsize length;
  const char *stem = sb_callable_find_name (callable, &length);
  const char *name = add_variable (self, stem);
  g_autoptr (GString) text = g_string_new_len (callable->code, stem - callable->code);

  write_template (self, g_string_append (text, name), stem + length, call, FALSE);
  g_string_append_printf (self->lines, "%s\n", text->str);
  g_string_append (out, name);
}

/* Writes the statements of an ASSIGNED call, and returns the variable of its object. */
static const char *
write_assigned (Renderer *self, const SbNode *call)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, call->id);
  g_autoptr (GString) line = g_string_new (NULL);
  const char *outer = self->self;
  const char *name;

  if (g_str_equal (callable->code, "{0}") && call->count > 0 && call[1].kind == SB_NODE_OBJECT)
    name = write_object (self, call + 1);
  else
    {
      name = add_variable (self, find_class (self->catalog, call->id));
      g_string_printf (line, "%s = ", name);
      write_template (self, line, callable->code, call, FALSE);
      g_string_append_printf (self->lines, "%s\n", line->str);
    }

  for (guint i = sb_callable_count_passed (callable); i < call->count; i++)
    if (sb_node_child (call, i)->kind != SB_NODE_ABSENT)
      {
        self->self = name;
        g_string_printf (line, "%s.%s = ", name, sb_callable_param (callable, i)->name);
        write_node (self, line, sb_node_child (call, i));
        g_string_append_printf (self->lines, "%s\n", line->str);
      }
  self->self = outer;
  return name;
}

static void
write_surroundings (Renderer *self, const SbNode *call)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, call->id);

  for (guint i = 0; i < call->count; i++)
    {
      const SbParam *param = sb_callable_param (callable, i);

      if (param->kind != SB_PARAM_SURROUNDINGS || sb_node_child (call, i)->kind == SB_NODE_ABSENT)
        continue;

      g_autoptr (GString) statement = g_string_new (param->code);
      g_autoptr (GString) answer = g_string_new (NULL);

      write_node (self, answer, sb_node_child (call, i));
      /* `["program", *["-v"]]` reads better as one list. */
      if (sb_node_child (call, i)->kind == SB_NODE_LIST
          && g_string_replace (statement, ", *{0}]", answer->len > 2 ? ", {0}" : "]", 1) > 0)
        g_string_erase (answer, 0, 1);
      g_string_replace (statement, "{0}", answer->str, 1);
      g_string_append_printf (self->lines, "%s\n", statement->str);
    }
}

static void
write_call (Renderer *self, GString *out, const SbNode *call, gboolean is_root)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, call->id);

  if (callable->style == SB_STYLE_METHOD)
    {
      write_argument (self, out, call + 1, is_root, '.');
      g_string_append_c (out, '.');
    }
  if (callable->style == SB_STYLE_FUNCTION || callable->style == SB_STYLE_METHOD)
    write_arguments (self, g_string_append (out, callable->code), callable, call);
  else if (callable->style == SB_STYLE_DEFINITION)
    write_definition (self, out, call);
  else if (callable->style == SB_STYLE_ASSIGNED)
    g_string_append (out, write_assigned (self, call));
  else
    write_template (self, out, callable->code, call, is_root);
}

static void
write_node (Renderer *self, GString *out, const SbNode *node)
{
  char number[SB_COORD_TEXT_SIZE];

  switch (node->kind)
    {
    case SB_NODE_BOOL:
      g_string_append (out, node->integer ? "True" : "False");
      break;
    case SB_NODE_INT:
      g_string_append (out, sb_coord_format (node->integer, number));
      break;
    case SB_NODE_FLOAT:
      sb_spell_float (out, node->real);
      break;
    case SB_NODE_BIG_INT:
      for (guint i = 0; i < node->count; i++)
        g_string_append_c (out, (char) sb_node_text (node)[i]);
      break;
    case SB_NODE_STR:
    case SB_NODE_BYTES:
      sb_spell_text (out, sb_node_text (node), node->count, node->kind == SB_NODE_BYTES);
      break;
    case SB_NODE_LIST:
      write_items (self, out, node, "[", "]");
      break;
    case SB_NODE_TUPLE:
      write_items (self, out, node, "(", node->count == 1 ? ",)" : ")");
      break;
    case SB_NODE_SET:
      write_items (self, out, node, node->count > 0 ? "{" : "set(", node->count > 0 ? "}" : ")");
      break;
    case SB_NODE_FROZENSET:
      write_items (self, out, node, node->count > 0 ? "frozenset({" : "frozenset(",
                   node->count > 0 ? "})" : ")");
      break;
    case SB_NODE_DICT:
      write_items (self, out, node, "{", "}");
      break;
    case SB_NODE_CONSTANT:
      g_string_append (out, self->catalog->constants->pdata[node->id]);
      break;
    case SB_NODE_CALL:
      write_call (self, out, node, FALSE);
      break;
    case SB_NODE_OBJECT:
      if (node->count == 1)
        write_node (self, out, node + 1);
      else
        g_string_append (out, write_object (self, node));
      break;
    default:
      g_string_append (out, node->kind == SB_NODE_SELF && self->self != NULL ? self->self : "None");
    }
}

char *
sb_render_call (const SbCatalog *catalog, const SbNode *call)
{
  g_autoptr (GPtrArray) variables = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GString) last = g_string_new (NULL);
  Renderer self = { catalog, g_string_new (NULL), variables, NULL };

  if (call->kind == SB_NODE_CALL)
    {
      write_surroundings (&self, call);
      write_call (&self, last, call, TRUE);
    }
  else
    write_node (&self, last, call);
  return g_string_free (g_string_append (self.lines, last->str), FALSE);
}

static gboolean
is_literal (const SbNode *node)
{
  SB_NODE_FOREACH (child, node)
    if (!is_literal (child))
      return FALSE;
  return node->kind <= SB_NODE_DICT && node->kind != SB_NODE_FROZENSET
         && (node->kind != SB_NODE_FLOAT || isfinite (node->real));
}

char *
sb_render_arguments (const SbCatalog *catalog, const SbNode *call)
{
  const SbCallable *callable = sb_catalog_callable (catalog, call->id);
  g_autoptr (GString) out = g_string_new ("[");
  Renderer self = { .catalog = catalog };
  gboolean ended = FALSE;
  guint i = 0;

  SB_NODE_FOREACH (argument, call)
    {
      SbParamKind kind = ((const SbParam *) callable->params->pdata[i++])->kind;
      gboolean spread = kind == SB_PARAM_VAR_POSITIONAL || kind == SB_PARAM_VAR_KEYWORD;

      if (argument->kind == SB_NODE_ABSENT || (spread && argument->count == 0))
        {
          ended = TRUE;
          continue;
        }
      if (ended || kind > SB_PARAM_POSITIONAL || !is_literal (argument))
        return NULL;
      write_node (&self, i > 1 ? g_string_append (out, ", ") : out, argument);
    }
  return g_string_free (g_string_append_c (g_steal_pointer (&out), ']'), FALSE);
}
