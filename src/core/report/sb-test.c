#include "report/sb-test.h"

#include "report/sb-imports.h"
#include "report/sb-stopped-clock.h"
#include "report/sb-token.h"
#include "report/sb-wrap.h"

#define STEP 4
#define MIN_UNANCHORED 4

typedef struct
{
  const SbTest *test;
  const SbObservation *seen;
  const SbModule *module;
  GPtrArray *lines;
  int indent;
  GPtrArray *checks; /* GString: their code, as it is being filled in */
  GString *names;    /* all the code in which a new variable could collide with a name */
} Writer;

/* @format may give several lines. */
G_GNUC_PRINTF (2, 3)
static void
add (Writer *self, const char *format, ...)
{
  g_autofree char *text = NULL;
  g_auto (GStrv) lines = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  lines = g_strsplit (text, "\n", -1);
  for (guint i = 0; lines[i] != NULL; i++)
    if (*lines[i] != '\0')
      g_ptr_array_add (self->lines, g_strdup_printf ("%*s%s", self->indent, "", lines[i]));
}

/* Whether @code uses a variable called @name. */
static gboolean
mentions (const char *code, const char *name)
{
  for (SbToken token, last = { 0, "" }; (token = sb_token_next (&code)).kind != SB_TOKEN_END;
       last = token)
    if (sb_token_is (token, name) && *last.text != '.' && *code != '=')
      return TRUE;
  return FALSE;
}

static char *
dup_new_variable (Writer *self, const char *wish)
{
  static const char *const ambiguous[] = { "l",           "I",    "O",      "capsys", "caplog",
                                           "monkeypatch", "list", "sorted", NULL };
  char *name = g_strdup (wish);

  for (int i = 1; mentions (self->names->str, name) || g_strv_contains (ambiguous, name); i++)
    {
      g_free (name);
      name = i == 1 ? g_strconcat ("the_", wish, NULL) : g_strdup_printf ("%s_%d", wish, i);
    }
  g_string_append_printf (self->names, " %s", name);
  return name;
}

static guint
count_in_checks (const Writer *self, const char *marker)
{
  guint count = 0;

  for (guint i = 0; i < self->checks->len; i++)
    count += strstr (((GString *) self->checks->pdata[i])->str, marker) != NULL;
  return count;
}

static void
fill_in (Writer *self, const char *marker, const char *code)
{
  for (guint i = 0; i < self->checks->len; i++)
    g_string_replace (self->checks->pdata[i], marker, code, 0);
}

/* The parameter that takes the argument which follows @before, the start of a call. */
static char *
dup_parameter_name (const Writer *self, const char *before)
{
  const SbFunction *function =
      self->test->function >= 0 ? self->module->functions->pdata[self->test->function] : NULL;
  SbToken token, last = { 0, "" };
  guint position = 0, depth = 0;

  while ((token = sb_token_next (&before)).kind != SB_TOKEN_END)
    {
      depth += (token.kind == SB_TOKEN_OPEN) - (token.kind == SB_TOKEN_CLOSE);
      position = depth == 0 ? 0 : position + (depth == 1 && sb_token_is (token, ","));
      if (sb_token_is (token, "=") && *before == '\0')
        return g_strndup (last.text, last.length);
      last = token;
    }
  for (guint i = 0; function != NULL && i < function->parameters->len; i++)
    {
      const char *name = ((const SbParameter *) function->parameters->pdata[i])->name;

      if (!g_str_equal (name, "self") && !g_str_equal (name, "cls") && position-- == 0
          && sb_token_is_identifier (name))
        return g_strdup (name);
    }
  return g_strdup ("argument");
}

/* Returns @statement without the markers of arguments, having put those that are checked into
 * variables. */
static GString *
add_arguments (Writer *self, const char *statement)
{
  GString *call = g_string_new (NULL);
  const char *open;

  for (int i = 0; (open = strstr (statement, SB_CODE_ARGUMENT_OPEN)) != NULL; i++)
    {
      g_autofree char *argument = g_strndup (open + 1, strcspn (open + 1, SB_CODE_ARGUMENT_CLOSE));
      g_autofree char *marker =
          g_strdup_printf (SB_CODE_ARGUMENT_OPEN "%d" SB_CODE_ARGUMENT_CLOSE, i);
      g_autofree char *variable = NULL;

      g_string_append_len (call, statement, open - statement);
      statement = open + 1 + strlen (argument);
      statement += *statement != '\0';
      if (count_in_checks (self, marker) > 0)
        {
          g_autofree char *parameter = dup_parameter_name (self, call->str);

          variable = dup_new_variable (self, parameter);
          add (self, "%s = %s", variable, argument);
          fill_in (self, marker, variable);
        }
      g_string_append (call, variable ?: argument);
    }
  return g_string_append (call, statement);
}

static void
apply_driver (GString *call, SbDriver driver)
{
  static const char *const around[][2] = {
    [SB_DRIVER_NONE] = { "", "" },
    [SB_DRIVER_LIST] = { "list(", ")" },
    [SB_DRIVER_SLICE] = { "list(" SB_CODE_TOOL ("itertools") ".islice(",
                          ", " G_STRINGIFY (SB_DRIVER_LIMIT) "))" },
    [SB_DRIVER_AWAIT] = { SB_CODE_TOOL ("asyncio") ".run(", ")" },
    [SB_DRIVER_COLLECT] = { SB_CODE_TOOL ("asyncio") ".run(collect(", "))" },
    [SB_DRIVER_LISTS] = { "list(map(list, ", "))" },
    [SB_DRIVER_SLICES] = { "[list(" SB_CODE_TOOL ("itertools") ".islice(part, " G_STRINGIFY (
                               SB_DRIVER_LIMIT) ")) for part in ",
                           "]" },
  };

  g_string_append (g_string_prepend (call, around[driver][0]), around[driver][1]);
}

/* Drops the variable that statement @index assigns, if nothing after it uses that. */
static const char *
skip_unused_variable (const Writer *self, guint index, const char *statement)
{
  const char *rest = statement;
  SbToken token = sb_token_next (&rest);
  g_autofree char *name = g_strndup (token.text, token.length);

  if (token.kind != SB_TOKEN_NAME || !g_str_has_prefix (rest, " = "))
    return statement;
  for (guint i = index + 1; i < self->seen->statements->len; i++)
    if (mentions (self->seen->statements->pdata[i], name))
      return statement;
  for (guint i = 0; i < self->checks->len; i++)
    if (mentions (((GString *) self->checks->pdata[i])->str, name))
      return statement;
  return rest + strlen (" = ");
}

static void
add_raises (Writer *self)
{
  const char *message = self->seen->message;
  g_autoptr (GString) match = g_string_new (*message != '\0' ? ", match=" : "");
  g_autofree char *anchored = g_strdup_printf ("^%s", message);

  if (strpbrk (message, "\\^$*+?{}[]|()") != NULL)
    {
      sb_token_append_string (g_string_append (match, SB_CODE_TOOL ("re") ".escape("), message);
      g_string_append_c (match, ')');
    }
  else if (*message != '\0')
    sb_token_append_string (match, strlen (message) < MIN_UNANCHORED ? anchored : message);
  add (self, "with " SB_CODE_TOOL ("pytest") ".raises(%s%s):", self->seen->exception, match->str);
  self->indent += STEP;
}

/* Whether @code has one of the characters @signs outside its brackets and strings. */
static gboolean
has_bare (const char *code, const char *signs)
{
  int depth = 0;

  for (SbToken token; (token = sb_token_next (&code)).kind != SB_TOKEN_END;)
    {
      depth += (token.kind == SB_TOKEN_OPEN) - (token.kind == SB_TOKEN_CLOSE);
      if (depth == 0 && strchr (signs, *token.text) != NULL)
        return TRUE;
    }
  return FALSE;
}

/* @call as it can stand for the result in the first check. */
static char *
dup_operand (const Writer *self, const char *call)
{
  const char *first = ((GString *) self->checks->pdata[0])->str;
  gboolean is_argument = strstr (first, "(" SB_CODE_RESULT ")") != NULL
                         || strstr (first, "(" SB_CODE_RESULT ",") != NULL;

  return g_strdup_printf (has_bare (call, is_argument ? "," : " +-~") ? "(%s)" : "%s", call);
}

/* Whether the call can stand in the first check, as in `assert double(2) == 4`. */
static gboolean
fits_in_check (const Writer *self, const char *call)
{
  const char *first = ((GString *) self->checks->pdata[0])->str;
  g_autofree char *line = g_strconcat ("assert ", call, first + 1, NULL);
  g_autofree char *likely = sb_imports_dup_likely (line);

  return self->seen->warning == NULL && count_in_checks (self, SB_CODE_RESULT) == 1
         && strstr (first, SB_CODE_RESULT) != NULL
         && self->indent + g_utf8_strlen (likely, -1) <= SB_WRAP_WIDTH;
}

static void
add_call (Writer *self, const char *statement)
{
  g_autoptr (GString) call = add_arguments (self, statement);
  g_autofree char *result = NULL;
  g_autofree char *operand = NULL;
  int indent = self->indent;

  if (count_in_checks (self, SB_CODE_ENTERED) == 0)
    g_string_replace (call, " as " SB_CODE_ENTERED ":\n", ":\n", 1);
  apply_driver (call, self->seen->driver);
  if (self->seen->warning != NULL)
    {
      add (self, "with " SB_CODE_TOOL ("pytest") ".warns(%s):", self->seen->warning);
      self->indent += STEP;
    }
  if (self->seen->exception != NULL)
    add_raises (self);

  if (count_in_checks (self, SB_CODE_RESULT) > 0)
    operand = dup_operand (self, call->str);
  if (operand == NULL)
    add (self, "%s", call->str);
  else if (fits_in_check (self, operand))
    fill_in (self, SB_CODE_RESULT, operand);
  else
    {
      result = dup_new_variable (self, "result");
      add (self, "%s = %s", result, call->str);
      fill_in (self, SB_CODE_RESULT, result);
    }
  self->indent = indent;
}

static void
add_heading (Writer *self, const char *name)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  g_auto (GStrv) fixtures = NULL;
  g_autofree char *parameters = NULL;

  if (count_in_checks (self, SB_CODE_LOG) > 0)
    g_strv_builder_add (builder, "caplog");
  if (count_in_checks (self, SB_CODE_OUTPUT) > 0)
    g_strv_builder_add (builder, "capsys");
  if ((self->seen->uses & (SB_USES_STDIN | SB_USES_LOCALE)) || self->test->moment != NULL)
    g_strv_builder_add (builder, "monkeypatch");
  fixtures = g_strv_builder_end (builder);
  parameters = g_strjoinv (", ", fixtures);

  add (self, "def %s(%s):", name, parameters);
  self->indent = STEP;
  if (self->test->records_bug)
    add (self, "# Records a probable bug: the code does not raise this on purpose.");
  if (self->test->moment != NULL)
    add (self, SB_STOP_CLOCK "(monkeypatch, \"%s\")", self->test->moment);
  if (self->seen->uses & SB_USES_LOCALE)
    add (self, "monkeypatch.setenv(\"LC_ALL\", \"C\")");
  if (self->seen->uses & SB_USES_STDIN)
    add (self, "monkeypatch.setattr(\"sys.stdin\", " SB_CODE_TOOL ("io") ".%s)",
         self->seen->uses & SB_USES_STDIN_BUFFER
             ? "TextIOWrapper(" SB_CODE_TOOL ("io") ".BytesIO())"
             : "StringIO()");
  if (self->seen->uses & SB_USES_RANDOM)
    add (self, SB_CODE_TOOL ("random") ".seed(%d)", self->test->seed);
}

static void
free_string (gpointer string)
{
  g_string_free (string, TRUE);
}

static gboolean
is_definition (const char *statement)
{
  return g_str_has_prefix (statement, "def ") || g_str_has_prefix (statement, "async def ");
}

void
sb_test_add_lines (const SbTest *self, const char *name, const SbModule *module, GPtrArray *lines)
{
  const SbObservation *seen = self->seen;
  g_autoptr (GPtrArray) checks = g_ptr_array_new_with_free_func (free_string);
  g_autoptr (GString) names = g_string_new (NULL);
  Writer writer = { self, seen, module, lines, 0, checks, names };
  guint body_start = lines->len + 1;

  for (guint i = 0; i < seen->checks->len; i++)
    {
      g_ptr_array_add (checks, g_string_new (((const SbCheck *) seen->checks->pdata[i])->code));
      g_string_append_printf (names, "%s ", ((GString *) checks->pdata[i])->str);
    }
  for (guint i = 0; i < seen->statements->len; i++)
    g_string_append_printf (names, "%s ", (char *) seen->statements->pdata[i]);

  add_heading (&writer, name);
  for (guint i = 0; i < seen->statements->len; i++)
    {
      const char *statement = skip_unused_variable (&writer, i, seen->statements->pdata[i]);

      if ((is_definition (statement) && lines->len > body_start)
          || (i > 0 && is_definition (seen->statements->pdata[i - 1])))
        g_ptr_array_add (lines, g_strdup (""));
      if (i + 1 == seen->statements->len)
        add_call (&writer, statement);
      else
        add (&writer, "%s", statement);
    }
  for (guint i = 0; i < checks->len; i++)
    add (&writer, "assert %s", ((GString *) checks->pdata[i])->str);
}
