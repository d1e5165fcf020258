#include "model/sb-spelling.h"

#include <math.h>
#include <string.h>

#include "sb-config.h"

static const char *const keywords[] = {
  "False", "None",     "True",  "and",    "as",   "assert", "async",  "await",    "break",
  "class", "continue", "def",   "del",    "elif", "else",   "except", "finally",  "for",
  "from",  "global",   "if",    "import", "in",   "is",     "lambda", "nonlocal", "not",
  "or",    "pass",     "raise", "return", "try",  "while",  "with",   "yield",    NULL
};

gboolean
sb_is_keyword (const char *name)
{
  return g_strv_contains (keywords, name);
}

void
sb_spell_text (GString *out, const gunichar *units, gsize count, gboolean is_bytes)
{
  gboolean has_double = FALSE, has_single = FALSE;
  char quote;

  for (gsize i = 0; i < count; i++)
    {
      has_double |= units[i] == '"';
      has_single |= units[i] == '\'';
    }
  quote = has_double && !has_single ? '\'' : '"';

  if (is_bytes)
    g_string_append_c (out, 'b');
  g_string_append_c (out, quote);
  for (gsize i = 0; i < count; i++)
    {
      gunichar c = units[i];

      if (c == '\\' || c == (gunichar) quote)
        g_string_append_printf (out, "\\%c", (char) c);
      else if (c == '\n' || c == '\r' || c == '\t')
        g_string_append (out, c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t");
      else if (c >= ' ' && c <= '~')
        g_string_append_c (out, (char) c);
      else
        g_string_append_printf (out,
                                c <= 0xff     ? "\\x%02x"
                                : c <= 0xffff ? "\\u%04x"
                                              : "\\U%08x",
                                c);
    }
  g_string_append_c (out, quote);
}

char *
sb_format_double (double real, char buffer[G_ASCII_DTOSTR_BUF_SIZE])
{
  static const char *const formats[] = { "%.15g", "%.16g", "%.17g" };

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    if (g_ascii_strtod (g_ascii_formatd (buffer, G_ASCII_DTOSTR_BUF_SIZE, formats[i], real), NULL)
        == real)
      break;
  return buffer;
}

void
sb_spell_float (GString *out, double real)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  if (!isfinite (real))
    {
      g_string_append_printf (out, "float(\"%s\")",
                              isnan (real) ? "nan"
                              : real < 0   ? "-inf"
                                           : "inf");
      return;
    }

  g_string_append (out, sb_format_double (real, text));
  if (strpbrk (text, ".e") == NULL)
    g_string_append (out, ".0");
}

gboolean
sb_is_identifier (const char *name)
{
  g_return_val_if_fail (name != NULL, FALSE);

  if (!g_utf8_validate (name, -1, NULL))
    return FALSE;
  for (const char *at = name; *at != '\0'; at = g_utf8_next_char (at))
    if (*at != '_' && !g_unichar_isalnum (g_utf8_get_char (at)))
      return FALSE;
  return *name != '\0' && !g_ascii_isdigit (*name) && !sb_is_keyword (name);
}

gboolean
sb_is_standard_module (const char *name)
{
  g_return_val_if_fail (name != NULL, FALSE);

  g_autofree char *word = g_strconcat (" ", name, " ", NULL);

  return strstr (SB_PYTHON_STANDARD_MODULES, word) != NULL;
}
