#include "model/sb-reason.h"

#include <glib/gi18n.h>

#include "sb-config.h"

/* Matching is not linear in the length, and a saved run may hold anything. */
#define MAX_TRANSLATED 2000

static const struct
{
  const char *cause;
  const char *sentence;
} sentences[] = {
  /* Translators: in these messages, keep the words in braces, such as {line}, as they are. */
  { "wide", N_ ("The file is saved as {detail}, which Python cannot read. Save it as UTF-8.") },
  { "null", N_ ("There is a null byte at line {line}, so this is not Python source text") },
  { "two-encodings", N_ ("The file begins with a UTF-8 byte-order mark, but its coding line says "
                         "{detail}. Remove one of the two.") },
  { "unknown-encoding", N_ ("The coding line names an unknown encoding, “{detail}”") },
  { "misencoded", N_ ("The text at line {line} is not valid {detail}. Save the file as UTF-8, or "
                      "name its encoding in a first line such as “# coding: cp1252”.") },
  { "syntax", N_ ("Syntax error at line {line}, column {column}: {detail}") },
  { "python-2", N_ ("Syntax error at line {line}, column {column}: {detail}. This looks like "
                    "Python 2, and Shiftbench runs Python {version}.") },
  { "newer", N_ ("Syntax error at line {line}, column {column}. This looks like syntax of Python "
                 "{detail} or later, and Shiftbench was built with Python {version}.") },
  { "nesting", N_ ("The code is nested too deeply at line {line}, column {column}: {detail}") },
  { "depth", N_ ("The code is nested too deeply for Python to compile. Look for a very long "
                 "expression or chain of elif.") },
  { "parameters", N_ ("The function at line {line} has more than {detail} parameters") },
  { "package", N_ ("Importing the module’s package failed: {detail}") },
  { "missing", N_ ("The import failed at line {line}: {detail}. If that package is in a virtual "
                   "environment, choose it with --venv.") },
  { "raised", N_ ("The import failed at line {line}: {detail}") },
  { "arguments", N_ ("The module reads the command line (sys.argv) at line {line} when it is "
                     "imported. Move that code under “if __name__ == \"__main__\":”.") },
  { "input", N_ ("The module reads input at line {line} when it is imported. Move that code "
                 "under “if __name__ == \"__main__\":”.") },
  { "exit", N_ ("The module exits at line {line} when it is imported ({detail}). Move that code "
                "under “if __name__ == \"__main__\":”.") },
  { "unreadable", N_ ("The file cannot be read: {detail}") },
  { "large", N_ ("The file is larger than the limit of {detail} MB for a module") },
  { "stopped", N_ ("The import was stopped: {detail}") },
  { "stopped-at", N_ ("The import was stopped at line {line}: {detail}") },
  { "hang", N_ ("The module loops or waits at line {line} when it is imported ({detail}). Move "
                "that code under “if __name__ == \"__main__\":”.") },
  { "forbidden", N_ ("The sandbox stopped the import at line {line}: {detail}. If that is "
                     "harmless, permit it with --allow.") },
  { "other-python", N_ ("The virtual environment “{name}” was made for Python {detail}, but has no "
                        "working bin/python. Make the environment again.") },
  { "no-interpreter", N_ ("Cannot run “{name}” as Python: there is no such executable file") },
  { "python-path", N_ ("Cannot use “{name}”, since its path is not valid UTF-8") },
  { "active-environment", N_ ("That Python belongs to the active environment, “{name}”.") },
  { "project-environment", N_ ("That Python belongs to the project’s environment, “{name}”.") },
  { "no-venv", N_ ("“{name}” is not a virtual environment") },
  { "type", N_ ("Cannot read the type in “{detail}”. Write it as an annotation, such as "
                "“list[int]” or “str | None”, with names that {name} knows.") },
  { "no-python", N_ ("Python could not start: {detail}") },
  { "unsupported", N_ ("“{name}” is {detail}. Shiftbench needs CPython 3.11 or later, in a build "
                       "that is not free-threaded. Choose one with --python.") },
  { "no-worker",
    N_ ("“{name}” is Python {detail}, and this copy of Shiftbench has no worker for it. "
        "Install Shiftbench’s wheel, or build Shiftbench with that Python and its "
        "headers on PATH, or choose another with --python.") },
  { "no-start", N_ ("“{name}” could not start as a Python interpreter ({detail}). Choose another "
                    "with --python.") },
  { "unconfinable", N_ ("“{name}” may have come with the project, and this kernel has no Landlock "
                        "to confine it. Choose another interpreter with --python, or if you trust "
                        "the project, use --no-sandbox.") },
  { "no-sandbox", N_ ("The sandbox cannot be set up ({name}: {detail}). If you trust the code, run "
                      "it with --no-sandbox.") },
  { "no-folder", N_ ("Cannot allow writing to “{name}”: there is no such folder") },
  { "namesake", N_ ("It is left out, since its tests and those of {detail} would share one "
                    "file. Search it in a run of its own, with another --out.") },
  { "imports-namesake", N_ ("It is left out, since it imports a module “{name}”, and pytest could "
                            "not tell that from {detail}. Search it in a run of its own, with "
                            "another --out.") },
  { "mismatch", N_ ("{name} does not match its description") },

  /* The messages of findings, which are also the {detail} of an import that was stopped. */
  { "steps", N_ ("Still running after {detail} loop iterations and calls") },
  { "deep-steps", N_ ("Still recursing after {detail} calls and loop iterations") },
  { "slow", N_ ("Did not finish within {detail} s") },
  { "filling", N_ ("Was still filling memory after {detail} s") },
  { "status", N_ ("Ended the process with status {detail}") },
  { "signal", N_ ("Crashed with SIG{name}") },
  { "odd-signal", N_ ("Crashed with signal {detail}") },
  { "write", N_ ("Tried to write to {name}") },
  { "create", N_ ("Tried to create {name}") },
  { "remove", N_ ("Tried to remove {name}") },
  { "move", N_ ("Tried to move {name}") },
  { "replace", N_ ("Tried to replace {name}") },
  { "link", N_ ("Tried to link to {name}") },
  { "truncate", N_ ("Tried to truncate {name}") },
  { "database", N_ ("Tried to create the database {name}") },
};

static const char *python_version = SB_PYTHON_VERSION;

void
sb_reason_set_python_version (const char *version)
{
  python_version = version;
}

/* Replaces each blank of @sentence, such as {line}, with what @fill appends for it. */
static char *
fill_in (const char *sentence, GRegexEvalCallback fill, gconstpointer data)
{
  g_autoptr (GRegex) blank = g_regex_new ("\\\\?{([a-z]+)\\\\?}", 0, 0, NULL);

  return g_regex_replace_eval (blank, sentence, -1, 0, 0, fill, (gpointer) data, NULL);
}

static gboolean
append_field (const GMatchInfo *blank, GString *text, gpointer data)
{
  const SbReason *self = data;
  g_autofree char *name = g_match_info_fetch (blank, 1);

  if (g_str_equal (name, "line"))
    g_string_append_printf (text, "%d", self->line);
  else if (g_str_equal (name, "column"))
    g_string_append_printf (text, "%d", self->column);
  else if (g_str_equal (name, "version"))
    g_string_append (text, python_version);
  else
    g_string_append (text, g_str_equal (name, "name") ? self->name : self->detail);
  return FALSE;
}

char *
sb_reason_dup_text (const SbReason *self)
{
  for (guint i = 0; i < G_N_ELEMENTS (sentences); i++)
    if (g_str_equal (self->cause, sentences[i].cause))
      return fill_in (sentences[i].sentence, append_field, self);
  return NULL;
}

gboolean
sb_reason_fail (const SbReason *self, SbError code, GError **error)
{
  g_autofree char *text = sb_reason_dup_text (self);

  g_set_error_literal (error, SB_ERROR, code, text);
  return FALSE;
}

static gboolean
append_group (const GMatchInfo *blank, GString *pattern, gpointer data)
{
  g_autofree char *name = g_match_info_fetch (blank, 1);

  g_string_append_printf (pattern, "(?<%s>.*?)", name);
  return FALSE;
}

static char *translate_line (const char *line);

static gboolean
append_captured (const GMatchInfo *blank, GString *text, gpointer match)
{
  g_autofree char *name = g_match_info_fetch (blank, 1);
  g_autofree char *captured = g_match_info_fetch_named (match, name);
  g_autofree char *translated =
      captured != NULL && g_str_equal (name, "detail") ? translate_line (captured) : NULL;

  g_string_append (text, translated ?: captured ?: "");
  return FALSE;
}

/* What fills the blanks of @sentence to give @line, or NULL. */
static GMatchInfo *
match_sentence (const char *line, const char *sentence)
{
  if (strncmp (line, sentence, strcspn (sentence, "{")) != 0)
    return NULL;

  g_autofree char *escaped = g_regex_escape_string (sentence, -1);
  g_autofree char *groups = fill_in (escaped, append_group, NULL);
  g_autofree char *pattern = g_strconcat ("^", groups, "$", NULL);
  g_autoptr (GRegex) regex = g_regex_new (pattern, 0, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  return g_regex_match (regex, line, 0, &match) ? g_steal_pointer (&match) : NULL;
}

static char *
translate_line (const char *line)
{
  g_autoptr (GMatchInfo) best = NULL;
  const char *longest = "";

  /* To gettext, the empty message stands for the header of the catalog. */
  if (*line == '\0' || strlen (line) > MAX_TRANSLATED || !g_utf8_validate (line, -1, NULL))
    return g_strdup (line);

  /* Some sentences are others with advice added, so the longest that fits is the one. */
  for (guint i = 0; i < G_N_ELEMENTS (sentences); i++)
    {
      const char *sentence = sentences[i].sentence;
      GMatchInfo *match =
          strlen (sentence) > strlen (longest) ? match_sentence (line, sentence) : NULL;

      if (match != NULL)
        {
          g_match_info_free (best);
          best = match;
          longest = sentence;
        }
    }
  return best != NULL ? fill_in (_ (longest), append_captured, best) : g_strdup (_ (line));
}

char *
sb_reason_translate (const char *text)
{
  g_auto (GStrv) lines = NULL;

  if (text == NULL)
    return NULL;
  lines = g_strsplit (text, "\n", -1);
  for (char **line = lines; *line != NULL; line++)
    {
      g_autofree char *english = *line;

      *line = translate_line (english);
    }
  return g_strjoinv ("\n", lines);
}

void
sb_reason_set_error (GError **error, const char *text)
{
  g_autofree char *message = sb_reason_translate (text);

  g_set_error_literal (error, SB_ERROR, SB_ERROR_LOAD, message);
}
