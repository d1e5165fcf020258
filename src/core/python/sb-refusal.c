#include "python/sb-refusal.h"

#include <glib/gi18n.h>

#include "model/sb-error.h"
#include "sb-config.h"

static const struct
{
  const char *cause;
  const char *sentence;
} sentences[] = {
  /* Translators: in these messages, keep {line}, {column}, {detail} and {version} as they are. */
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
};

static void
fill_in_number (GString *text, const char *name, int number)
{
  g_autofree char *digits = g_strdup_printf ("%d", number);

  g_string_replace (text, name, digits, 0);
}

static char *
dup_sentence (PyObject *refusal)
{
  g_autoptr (PyObject) args = PyObject_GetAttrString (refusal, "args");
  const char *cause;
  int line, column;
  PyObject *detail;

  if (args == NULL || !PyArg_ParseTuple (args, "siiU", &cause, &line, &column, &detail))
    return NULL;
  for (guint i = 0; i < G_N_ELEMENTS (sentences); i++)
    if (g_str_equal (cause, sentences[i].cause))
      {
        GString *text = g_string_new (_ (sentences[i].sentence));
        g_autofree char *detail_text = sb_python_dup_text (detail);

        fill_in_number (text, "{line}", line);
        fill_in_number (text, "{column}", column);
        g_string_replace (text, "{version}", SB_PYTHON_VERSION, 0);
        g_string_replace (text, "{detail}", detail_text, 0);
        return g_string_free (text, FALSE);
      }
  return NULL;
}

gboolean
sb_refusal_take_error (GError **error)
{
  PyObject *type, *value, *traceback;
  g_autofree char *sentence = NULL;

  PyErr_Fetch (&type, &value, &traceback);
  PyErr_NormalizeException (&type, &value, &traceback);
  if (value != NULL && g_str_equal (Py_TYPE (value)->tp_name, "Refusal"))
    sentence = dup_sentence (value);
  PyErr_Restore (type, value, traceback);
  if (sentence == NULL)
    return sb_python_take_error (error);

  PyErr_Clear ();
  g_set_error_literal (error, SB_ERROR, SB_ERROR_LOAD, sentence);
  return FALSE;
}
