#include "report/sb-wrap.h"

#include "report/sb-token.h"

#define STEP 4
#define MAX_DIGITS 50
#define MIN_BROKEN_STRING 16
#define MIN_FILLED_ITEMS 6

typedef struct
{
  SbToken token;
  int start; /* its column if all were on one line */
  int next;  /* the token after it, or after the bracket that closes it */
} Piece;

typedef struct
{
  GString *out;
  const Piece *pieces; /* ended by SB_TOKEN_END */
  GString *line;
} Layout;

static int
get_column (const Layout *self)
{
  return (int) g_utf8_strlen (self->line->str, -1);
}

static int
measure (const Layout *self, int from, int to)
{
  return self->pieces[to].start - self->pieces[from].start;
}

static void
put (Layout *self, int from, int to)
{
  const char *start = self->pieces[from].token.text;

  g_string_append_len (self->line, start, self->pieces[to].token.text - start);
}

static void
new_line (Layout *self, int indent)
{
  /* A test of __eq__ has good reason to compare with None. */
  gboolean compares = strstr (self->line->str, "= ") != NULL
                      && g_regex_match_simple ("[=!]= (None|True|False)\\b", self->line->str, 0, 0);

  g_string_append (self->out, self->line->str);
  g_string_append (self->out, compares                            ? "  # noqa\n"
                              : get_column (self) > SB_WRAP_WIDTH ? "  # noqa: E501\n"
                                                                  : "\n");
  g_string_printf (self->line, "%*s", indent, "");
}

/* The length of the character or the escape at @at. */
static int
measure_unit (const char *at, gboolean raw)
{
  if (*at != '\\')
    return g_utf8_next_char (at) - at;
  if (!raw && strchr ("xuU", at[1]) != NULL)
    return at[1] == 'x' ? 4 : at[1] == 'u' ? 6 : 10;
  return g_utf8_next_char (at + 1) - at;
}

/* Where the part of a string that starts at @at should end: after a newline, or else after a space,
 * or else where @room runs out. */
static const char *
find_cut (const char *at, const char *end, int room, gboolean raw)
{
  const char *start = at, *after_space = NULL;

  while (at < end && (at == start || at + measure_unit (at, raw) - start <= room))
    {
      gboolean is_newline = !raw && g_str_has_prefix (at, "\\n");

      if (*at == ' ' && at - start > room / 2)
        after_space = at + 1;
      at = MIN (at + measure_unit (at, raw), end);
      if (is_newline && at - start > 8 && !g_str_has_prefix (at, "\\n"))
        return at;
    }
  return at < end && after_space != NULL ? after_space : at;
}

static void
put_string (Layout *self, SbToken string, int indent, int tail)
{
  int opening = strcspn (string.text, "\"'") + 1;
  const char *end = string.text + string.length - 1;
  gboolean raw = strcspn (string.text, "rR") < (gsize) opening;
  int room = MAX (SB_WRAP_WIDTH - indent - opening - 1 - tail, MIN_BROKEN_STRING);

  if (string.length - opening - 1 <= room)
    {
      g_string_append_len (self->line, string.text, string.length);
      return;
    }
  for (const char *at = string.text + opening; at < end;)
    {
      const char *cut = find_cut (at, end, room, raw);

      g_string_append_len (self->line, string.text, opening);
      g_string_append_len (self->line, at, cut - at);
      g_string_append_c (self->line, *end);
      at = cut;
      if (at < end)
        new_line (self, indent);
    }
}

static gboolean
is_breakable (const Layout *self, int at)
{
  SbToken token = self->pieces[at].token;

  if (token.kind == SB_TOKEN_OPEN)
    return self->pieces[at].next > at + 2;
  if (token.kind != SB_TOKEN_STRING || token.length < MIN_BROKEN_STRING)
    return FALSE;

  /* Formatted and triple-quoted strings stay whole. */
  gsize prefix = strcspn (token.text, "\"'");

  return strcspn (token.text, "fF") > prefix && token.text[prefix + 1] != token.text[prefix];
}

static int
find_comma (const Layout *self, int at, int to)
{
  /* The commas between a lambda and its colon are its own. */
  for (int lambdas = 0; at < to && (lambdas > 0 || !sb_token_is (self->pieces[at].token, ","));
       at = self->pieces[at].next)
    lambdas += sb_token_is (self->pieces[at].token, "lambda")
               - (lambdas > 0 && sb_token_is (self->pieces[at].token, ":"));
  return MIN (at, to);
}

static int
skip_comma (const Layout *self, int comma, int to)
{
  return MIN (comma + 1 + (self->pieces[comma + 1].token.kind == SB_TOKEN_SPACE), to);
}

static void put_sequence (Layout *self, int from, int to, int indent, int tail);

/* What stands between a pair of brackets, from the start of a line. */
static void
put_items (Layout *self, int from, int to, int indent)
{
  gboolean takes_comma = find_comma (self, from, to) < to;
  gboolean fills = TRUE;
  int n_items = 0;

  for (int at = from; at < to; at = self->pieces[at].next)
    takes_comma &= !sb_token_is (self->pieces[at].token, "for");
  for (int at = from; at < to; at = skip_comma (self, find_comma (self, at, to), to), n_items++)
    fills &= measure (self, at, find_comma (self, at, to)) <= 12;

  if (!takes_comma || indent + measure (self, from, to) <= SB_WRAP_WIDTH)
    {
      put_sequence (self, from, to, indent, 0);
      return;
    }
  for (int at = from; at < to;)
    {
      int comma = find_comma (self, at, to);

      if (at > from && fills && n_items >= MIN_FILLED_ITEMS
          && get_column (self) + measure (self, at, comma) + 2 <= SB_WRAP_WIDTH)
        g_string_append_c (self->line, ' ');
      else if (at > from)
        new_line (self, indent);
      put_sequence (self, at, comma, indent, 1);
      g_string_append_c (self->line, ',');
      at = skip_comma (self, comma, to);
    }
}

static void
put_broken (Layout *self, int at, int indent)
{
  const Piece *piece = &self->pieces[at];
  gboolean is_string = piece->token.kind == SB_TOKEN_STRING;

  g_string_append_c (self->line, is_string ? '(' : *piece->token.text);
  new_line (self, indent + STEP);
  if (is_string)
    put_string (self, piece->token, indent + STEP, 0);
  else
    put_items (self, at + 1, piece->next - 1, indent + STEP);
  new_line (self, indent);
  g_string_append_c (self->line, is_string ? ')' : *self->pieces[piece->next - 1].token.text);
}

/* Breaks each bracket or string that would not fit along with what follows it up to the next chance
 * of a break. @tail columns follow the last token. */
static void
put_sequence (Layout *self, int from, int to, int indent, int tail)
{
  if (to == from + 1 && is_breakable (self, from))
    {
      put_string (self, self->pieces[from].token, indent, tail);
      return;
    }
  for (int at = from; at < to; at = self->pieces[at].next)
    {
      int chance = self->pieces[at].next;

      while (is_breakable (self, at) && chance < to && !is_breakable (self, chance))
        chance = self->pieces[chance].next;
      if (is_breakable (self, at)
          && get_column (self) + measure (self, at, chance) + (chance < to ? 1 : tail)
                 > SB_WRAP_WIDTH)
        put_broken (self, at, indent);
      else
        put (self, at, self->pieces[at].next);
    }
}

/* Letters that read as themselves: none that runs right to left or is a copy of another. */
static gboolean
is_legible (gunichar c)
{
  return g_unichar_isalpha (c) && c >= 0xc0 && (c < 0x530 || (c >= 0x3041 && c < 0xd7a4));
}

/* Appends a string literal with its escaped letters spelled out. */
static void
append_legible (GString *out, const char *literal)
{
  for (const char *at = literal; *at != '\0';)
    {
      int length = MIN (measure_unit (at, FALSE), (int) strnlen (at, 10));
      g_autofree char *digits = *at == '\\' && length > 2 ? g_strndup (at + 2, length - 2) : NULL;
      gunichar c = digits != NULL ? g_ascii_strtoull (digits, NULL, 16) : 0;

      if (is_legible (c))
        g_string_append_unichar (out, c);
      else
        g_string_append_len (out, at, length);
      at += length;
    }
}

/* Prefers double quotes, and turns numbers too long for a line into strings, which can be broken.
 */
static char *
dup_normalized (const char *statement)
{
  GString *out = g_string_new (NULL);

  for (SbToken token; (token = sb_token_next (&statement)).kind != SB_TOKEN_END;)
    {
      g_autofree char *text = g_strndup (token.text, token.length);
      char *quote = token.kind == SB_TOKEN_STRING ? strchr (text, '\'') : NULL;

      if (quote != NULL && strchr (text, '"') == NULL
          && strchr (quote + 1, '\'') == text + token.length - 1)
        g_strdelimit (text, "'", '"');
      if (token.kind == SB_TOKEN_NUMBER && token.length > MAX_DIGITS && !strchr (text, '.'))
        g_string_append_printf (out, text[1] == 'x' ? "int(\"%s\", 16)" : "int(\"%s\")", text);
      else if (*text == '"')
        append_legible (out, text);
      else
        g_string_append (out, text);
    }
  return g_string_free (out, FALSE);
}

static GArray *
split (const char *statement)
{
  GArray *pieces = g_array_new (FALSE, FALSE, sizeof (Piece));
  g_autoptr (GArray) open = g_array_new (FALSE, FALSE, sizeof (int));
  Piece piece = { 0 };

  do
    {
      int index = pieces->len;

      piece.token = sb_token_next (&statement);
      piece.next = index + 1;
      g_array_append_val (pieces, piece);
      piece.start += g_utf8_strlen (piece.token.text, piece.token.length);
      if (piece.token.kind == SB_TOKEN_OPEN)
        g_array_append_val (open, index);
      else if (piece.token.kind == SB_TOKEN_CLOSE && open->len > 0)
        {
          g_array_index (pieces, Piece, g_array_index (open, int, open->len - 1)).next = index + 1;
          g_array_set_size (open, open->len - 1);
        }
    }
  while (piece.token.kind != SB_TOKEN_END);
  return pieces;
}

/* The right side of the last comparison or assignment, if nothing in it can be broken; else @end.
 */
static int
find_rigid_side (const Layout *self, int end)
{
  int side = end;

  for (int at = 0; at < end; at = self->pieces[at].next)
    if (is_breakable (self, at) || sb_token_is (self->pieces[at].token, ":"))
      side = end;
    else if (sb_token_is (self->pieces[at].token, "==") || sb_token_is (self->pieces[at].token, "=")
             || (sb_token_is (self->pieces[at].token, "is") && at + 2 < end
                 && !sb_token_is (self->pieces[at + 2].token, "not")))
      side = MIN (at + 2, end);
  return side;
}

void
sb_wrap_statement (GString *out, const char *statement, int indent)
{
  g_autofree char *text = dup_normalized (statement);
  g_autoptr (GArray) pieces = split (text);
  g_autoptr (GString) line = g_string_new (NULL);
  Layout self = { out, (const Piece *) pieces->data, line };
  int end = pieces->len - 1;
  int side = find_rigid_side (&self, end);

  g_string_printf (line, "%*s", indent, "");
  put_sequence (&self, 0, side, indent, MIN (measure (&self, side, end), 8));
  if (side < end && get_column (&self) + measure (&self, side, end) > SB_WRAP_WIDTH)
    {
      g_string_append_c (line, '(');
      new_line (&self, indent + STEP);
      put (&self, side, end);
      new_line (&self, indent);
      g_string_append_c (line, ')');
    }
  else
    put (&self, side, end);
  new_line (&self, 0);
}
