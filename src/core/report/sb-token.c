#include "report/sb-token.h"

#include "model/sb-spelling.h"
#include "sb-config.h"

static gboolean
is_name_part (const char *at)
{
  gunichar c = g_utf8_get_char (at);

  return c == '_' || g_unichar_isalnum (c) || g_unichar_ismark (c);
}

static const char *
skip_string (const char *at)
{
  char quote = *at;
  int n_quotes = at[1] == quote && at[2] == quote ? 3 : 1;
  const char *start = at;

  for (at += n_quotes; *at != '\0'; at++)
    if (*at == '\\' && at[1] != '\0')
      at++;
    else if (strncmp (at, start, n_quotes) == 0)
      return at + n_quotes;
  return at;
}

static const char *
skip_number (const char *at)
{
  gboolean is_hex = at[0] == '0' && g_ascii_tolower (at[1]) == 'x';

  while (g_ascii_isalnum (*at) || *at == '_' || *at == '.'
         || (!is_hex && (*at == '+' || *at == '-') && g_ascii_tolower (at[-1]) == 'e'))
    at++;
  return at;
}

SbToken
sb_token_next (const char **cursor)
{
  const char *start = *cursor, *at = start;
  SbTokenKind kind = SB_TOKEN_SIGN;
  gsize prefix = strspn (at, "bBfFrRuU");

  if (*at == '\0')
    kind = SB_TOKEN_END;
  else if (*at == ' ')
    {
      kind = SB_TOKEN_SPACE;
      at += strspn (at, " ");
    }
  else if (prefix <= 2 && (at[prefix] == '"' || at[prefix] == '\''))
    {
      kind = SB_TOKEN_STRING;
      at = skip_string (at + prefix);
    }
  else if (g_ascii_isdigit (*at))
    {
      kind = SB_TOKEN_NUMBER;
      at = skip_number (at);
    }
  else if (is_name_part (at))
    for (kind = SB_TOKEN_NAME; is_name_part (at);)
      at = g_utf8_next_char (at);
  else if (strchr ("([{)]}", *at) != NULL)
    kind = strchr ("([{", *at++) != NULL ? SB_TOKEN_OPEN : SB_TOKEN_CLOSE;
  else
    at = at[1] == '=' && strchr ("=!<>+-*/%&|^", *at) != NULL ? at + 2 : g_utf8_next_char (at);

  *cursor = at;
  return (SbToken){ kind, start, (int) (at - start) };
}

gboolean
sb_token_is (SbToken token, const char *text)
{
  return strncmp (token.text, text, token.length) == 0 && text[token.length] == '\0';
}

gboolean
sb_token_is_identifier (const char *name)
{
  const char *end = name;

  return sb_token_next (&end).kind == SB_TOKEN_NAME && *end == '\0' && !sb_is_keyword (name);
}

void
sb_token_append_string (GString *out, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  glong count;
  g_autofree gunichar *units = g_utf8_to_ucs4_fast (valid, -1, &count);

  sb_spell_text (out, units, count, FALSE);
}

char *
sb_token_dup_string (const char *text)
{
  GString *literal = g_string_new (NULL);

  sb_token_append_string (literal, text);
  return g_string_free (literal, FALSE);
}

gboolean
sb_token_is_standard_module (const char *name)
{
  g_autofree char *word = g_strdup_printf (" %.*s ", (int) strcspn (name, "."), name);

  return strstr (SB_PYTHON_STANDARD_MODULES, word) != NULL;
}
