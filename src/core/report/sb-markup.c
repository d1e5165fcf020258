#include "report/sb-markup.h"

#include <string.h>

static gboolean
is_markdown_syntax (const char *text, const char *c)
{
  switch (*c)
    {
    case '_': /* inside a word, it starts no emphasis */
      return !(c > text && g_ascii_isalnum (c[-1]) && g_ascii_isalnum (c[1]));
    case '&': /* as in &amp; */
      return g_ascii_isalpha (c[1]) || c[1] == '#';
    case '~':
    case '$': /* a pair of these encloses deleted text, or a formula */
      return strchr (text, *c) != strrchr (text, *c);
    default:
      return strchr ("\\|*`<[", *c) != NULL;
    }
}

/* Whether @c would make a paragraph an item of a list, a rule or a quotation. */
static gboolean
opens_block (const char *text, const char *c)
{
  if (c == text)
    return strchr ("-+>", *c) != NULL;
  return (*c == '.' || *c == ')') && c == text + strspn (text, "0123456789");
}

static void
append_markdown (GString *out, const char *text, gboolean is_block)
{
  for (const char *c = text; *c; c++)
    {
      if (is_markdown_syntax (text, c)
          || (is_block && (*c == '#' || *c == ']' || opens_block (text, c))))
        g_string_append_c (out, '\\');
      g_string_append_c (out, g_ascii_iscntrl (*c) ? ' ' : *c);
    }
}

void
sb_markdown_append (GString *out, const char *text)
{
  append_markdown (out, text, FALSE);
}

void
sb_markdown_append_block (GString *out, const char *text)
{
  /* An indented paragraph would be code. */
  while (g_ascii_isspace (*text))
    text++;
  append_markdown (out, text, TRUE);
}

typedef struct
{
  gunichar character;
  const char *latex;
} Spelling;

/* Both tables hold only what LaTeX can print without a package. */
/* clang-format off */
static const Spelling symbols[] = {
  { '\\', "\\textbackslash{}" }, { '~', "\\textasciitilde{}" }, { '^', "\\textasciicircum{}" },
  { '<', "\\textless{}" }, { '>', "\\textgreater{}" }, { '|', "\\textbar{}" },
  { '&', "\\&" }, { '%', "\\%" }, { '$', "\\$" }, { '#', "\\#" },
  { '_', "\\_" }, { '{', "\\{" }, { '}', "\\}" },
  /* At the start of a row, these two would be read as arguments of the \\ before it. */
  { '[', "{[}" }, { '*', "{*}" },
  { U'ß', "\\ss{}" }, { U'æ', "\\ae{}" }, { U'Æ', "\\AE{}" }, { U'œ', "\\oe{}" },
  { U'Œ', "\\OE{}" }, { U'ø', "\\o{}" }, { U'Ø', "\\O{}" }, { U'ł', "\\l{}" },
  { U'Ł', "\\L{}" }, { U'ı', "\\i{}" }, { U'–', "--" }, { U'—', "---" },
  { U'‘', "`" }, { U'’', "'" }, { U'“', "``" }, { U'”', "''" },
  { U'×', "$\\times$" }, { U'±', "$\\pm$" },
  { U'α', "$\\alpha$" }, { U'β', "$\\beta$" }, { U'γ', "$\\gamma$" }, { U'δ', "$\\delta$" },
  { U'ε', "$\\varepsilon$" }, { U'ζ', "$\\zeta$" }, { U'η', "$\\eta$" }, { U'θ', "$\\theta$" },
  { U'ι', "$\\iota$" }, { U'κ', "$\\kappa$" }, { U'λ', "$\\lambda$" }, { U'μ', "$\\mu$" },
  { U'ν', "$\\nu$" }, { U'ξ', "$\\xi$" }, { U'ο', "$o$" }, { U'π', "$\\pi$" },
  { U'ρ', "$\\rho$" }, { U'σ', "$\\sigma$" }, { U'τ', "$\\tau$" }, { U'υ', "$\\upsilon$" },
  { U'φ', "$\\varphi$" }, { U'χ', "$\\chi$" }, { U'ψ', "$\\psi$" }, { U'ω', "$\\omega$" },
  { 0 },
};

/* By Unicode's combining marks. */
static const Spelling accents[] = {
  { 0x300, "\\`" }, { 0x301, "\\'" }, { 0x302, "\\^" }, { 0x303, "\\~" }, { 0x304, "\\=" },
  { 0x306, "\\u" }, { 0x307, "\\." }, { 0x308, "\\\"" }, { 0x30a, "\\r" }, { 0x30b, "\\H" },
  { 0x30c, "\\v" }, { 0x323, "\\d" }, { 0x327, "\\c" }, { 0x331, "\\b" },
  { 0 },
};
/* clang-format on */

static const char *
find_spelling (const Spelling *table, gunichar character)
{
  while (table->latex != NULL && table->character != character)
    table++;
  return table->latex;
}

static void
append_latex_character (GString *out, gunichar character)
{
  const char *symbol = find_spelling (symbols, character);
  gunichar letter, mark;

  if (symbol != NULL)
    g_string_append (out, symbol);
  else if (g_unichar_iscntrl (character))
    g_string_append_c (out, ' ');
  else if (character < 128)
    g_string_append_c (out, (char) character);
  else if (g_unichar_decompose (character, &letter, &mark) && letter < 128
           && g_ascii_isalpha (letter) && find_spelling (accents, mark) != NULL)
    g_string_append_printf (out, "%s{%c}", find_spelling (accents, mark), (char) letter);
  else
    g_string_append_printf (out, SB_LATEX_UNICODE "{%04X}", character);
}

void
sb_latex_append (GString *out, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  /* In a file's name, an accent may follow its letter as a character of its own. */
  g_autofree char *composed = g_utf8_normalize (valid, -1, G_NORMALIZE_NFC);

  for (const char *c = composed; *c; c = g_utf8_next_char (c))
    append_latex_character (out, g_utf8_get_char (c));
}
