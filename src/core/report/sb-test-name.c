#include "report/sb-test.h"

#include "report/sb-imports.h"
#include "report/sb-token.h"

#define MAX_NAME 64
#define MAX_CONDITION 40

static const struct
{
  const char *sign;
  const char *word;
} spoken[] = {
  { "==", "is" },   { "!=", "is_not" },   { "<", "below" },  { "<=", "at_most" },
  { ">", "above" }, { ">=", "at_least" }, { "+", "plus" },   { "-", "minus" },
  { "*", "times" }, { "/", "over" },      { "%", "mod" },    { "self", "" },
  { "cls", "" },    { "\"\"", "empty" },  { "''", "empty" },
};

/* Appends the letters and digits of @text as `_words_in_lower_case`. */
static void
append_words (GString *name, const char *text, gssize length)
{
  const char *end = text + (length < 0 ? strlen (text) : (gsize) length);
  gunichar previous = '_';

  for (; text < end; text = g_utf8_next_char (text))
    {
      gunichar c = g_utf8_get_char (text);
      gboolean is_word = g_unichar_isalpha (c) || (c < 0x80 && g_ascii_isdigit (c));
      gboolean ends_acronym =
          text + 2 < end && g_ascii_islower (text[1]) && g_ascii_islower (text[2]);
      gboolean starts =
          previous == '_'
          || (g_unichar_isupper (c) && (g_unichar_islower (previous) || ends_acronym));

      if (is_word && starts)
        g_string_append_c (name, '_');
      if (is_word)
        g_string_append_unichar (name, g_unichar_tolower (c));
      previous = is_word ? c : '_';
    }
}

/* Appends nothing for a string that is neither made of words nor one of the common characters. */
static void
append_string_words (GString *name, SbToken string)
{
  static const char *const characters[][2] = {
    { " ", "space" },     { "\\n", "newline" }, { "\\t", "tab" },   { "\\\\", "backslash" },
    { "/", "slash" },     { ".", "dot" },       { ",", "comma" },   { ":", "colon" },
    { ";", "semicolon" }, { "-", "dash" },      { "+", "plus" },    { "*", "star" },
    { "=", "equals" },    { "#", "hash" },      { "%", "percent" }, { "_", "underscore" },
    { "\"", "quote" },    { "'", "quote" },     { "(", "paren" },   { ")", "paren" },
    { "[", "bracket" },   { "]", "bracket" },   { "{", "brace" },   { "}", "brace" },
  };
  int opening = 1 + (*string.text == 'b');
  g_autofree char *text = g_strndup (string.text + opening, MAX (string.length - opening - 1, 0));

  if (g_regex_match_simple ("^[A-Za-z0-9][A-Za-z0-9 _-]{0,23}$", text, 0, 0))
    append_words (name, text, -1);
  for (gsize i = 0; i < G_N_ELEMENTS (characters); i++)
    if (g_str_equal (text, characters[i][0]))
      append_words (name, characters[i][1], -1);
}

static void
append_token (GString *name, SbToken token)
{
  for (gsize i = 0; i < G_N_ELEMENTS (spoken); i++)
    if (sb_token_is (token, spoken[i].sign))
      {
        append_words (name, spoken[i].word, -1);
        return;
      }
  if (token.kind == SB_TOKEN_STRING)
    append_string_words (name, token);
  else
    append_words (name, token.text, token.length);
}

/* Cuts @name to whole words, of which the last is not left dangling. */
static void
shorten (GString *name, gsize length)
{
  static const char *const dangling[] = {
    "_and",    "_or",    "_not",     "_is",     "_in",    "_at",   "_most", "_least",
    "_below",  "_above", "_plus",    "_minus",  "_times", "_over", "_mod",  "_when",
    "_unless", "_for",   "_returns", "_the",    "_of",    "_to",   "_be",   "_must",
    "_shr",    "_shl",   "_pow",     "_bitand", "_bitor", "_xor",  NULL
  };
  const char *last;

  while ((last = strrchr (name->str, '_')) != NULL
         && (name->len > length || g_strv_contains (dangling, last)))
    g_string_truncate (name, last - name->str);
}

static const char *
get_opening (SbBranchKind kind, SbOutcome outcome)
{
  gboolean is_true = outcome == SB_OUTCOME_TRUE;

  if (kind == SB_BRANCH_FOR)
    return is_true ? "_over" : outcome == SB_OUTCOME_DONE ? "_over_all" : "_without";
  if (kind == SB_BRANCH_EXCEPT)
    return is_true ? "_catches" : "_without";
  if (kind == SB_BRANCH_CASE)
    return is_true ? "_matches" : "_does_not_match";
  return is_true ? "_when" : "_unless";
}

/* `a < b` as `a >= b`; NULL unless @condition is one plain comparison. */
static char *
dup_negation (const char *condition)
{
  static const char *const opposites[] = { " is not ", " is ", " not in ", " in ", " == ",
                                           " != ",     " < ",  " >= ",     " > ",  " <= " };
  g_autoptr (GString) negation = NULL;

  if (g_str_has_prefix (condition, "not ") && !strstr (condition, " and ")
      && !strstr (condition, " or "))
    return g_strdup (condition + strlen ("not "));
  if (!g_regex_match_simple ("^(?!.* (and|or|for|if) )(?!(.* (is|in|[=!<>]=|[<>])(?= )){2})",
                             condition, 0, 0))
    return NULL;

  negation = g_string_new (condition);
  for (gsize i = 0; i < G_N_ELEMENTS (opposites); i++)
    if (g_string_replace (negation, opposites[i], opposites[i ^ 1], 1) > 0)
      return g_strdup (negation->str);
  return NULL;
}

/* As many whole clauses of @text as there is room for, and at least the start of the first. */
static void
append_clauses (GString *words, const char *text)
{
  gsize clause_end = 0;

  for (SbToken token; (token = sb_token_next (&text)).kind != SB_TOKEN_END;)
    {
      if ((sb_token_is (token, "and") || sb_token_is (token, "or")) && words->len <= MAX_CONDITION)
        clause_end = words->len;
      append_token (words, token);
    }
  shorten (words, words->len > MAX_CONDITION && clause_end > 0 ? clause_end : MAX_CONDITION);
}

/* @text with each pattern of @rules replaced in turn. */
static char *
dup_rewritten (const char *text, const char *const rules[][2], gsize n_rules)
{
  char *result = g_strdup (text);

  for (gsize i = 0; i < n_rules; i++)
    {
      g_autoptr (GRegex) regex = g_regex_new (rules[i][0], 0, 0, NULL);
      g_autofree char *before = result;

      result = g_regex_replace (regex, before, -1, 0, rules[i][1], 0, NULL) ?: g_strdup (before);
    }
  return result;
}

/* `isinstance(a, B)` reads better as `a is B`, and arithmetic in an index says little. Operators of
 * two signs get a word, and a star that unpacks gets none. */
static char *
dup_spoken (const char *condition)
{
  static const char *const rules[][2] = {
    { "(?<!not )\\bisinstance\\(([\\w.]+), ", "(\\1 is " },
    { "(?<=[\\w)\\]])\\[-1\\]", "[last]" },
    { "(^|[(\\[{,]\\s*)\\*+(?=\\w)", "\\1" },
    { " >> ", " shr " },
    { " << ", " shl " },
    { " ?\\*\\* ?(?=[\\w(-])", " pow " },
    { " // ", " / " },
    { " & ", " bitand " },
    { " \\| ", " bitor " },
    { " \\^ ", " xor " },
    { "\\b0[xX]([[:xdigit:]_]+)", "0x\\L\\1\\E" },
    { "(?<=\\d)\\.0(?![\\w.])", "" },
    { "(?<=[\\w)\\]])\\[[^\\[\\]'\"]*[-+*:][^\\[\\]'\"]*\\]", "" },
  };

  return dup_rewritten (condition, rules, G_N_ELEMENTS (rules));
}

static char *
dup_condition (const SbTest *test, const SbModule *module)
{
  const SbBranch *branch =
      test->goal >= 0 ? module->branches->pdata[sb_goal_site (test->goal)] : NULL;
  g_autofree char *condition =
      dup_spoken (branch != NULL && branch->condition != NULL ? branch->condition : "");
  const char *text = condition;
  SbOutcome outcome = sb_goal_outcome (test->goal);
  g_autofree char *negation = NULL;
  GString *words;

  if (*text == '\0' || g_str_equal (text, "True") || g_str_equal (text, "1"))
    return g_strdup ("");
  if (branch->kind == SB_BRANCH_FOR && strstr (text, " in ") != NULL)
    text = strstr (text, " in ") + strlen (" in ");
  else if (outcome == SB_OUTCOME_FALSE && branch->kind != SB_BRANCH_CASE)
    negation = dup_negation (text);

  words = g_string_new (get_opening (branch->kind, negation != NULL ? SB_OUTCOME_TRUE : outcome));
  append_clauses (words, negation ?: text);
  return g_string_free (words, FALSE);
}

static void
append_result (GString *words, const char *code)
{
  g_autofree char *plain = sb_imports_dup_likely (code);
  g_autoptr (GString) value = g_string_new (NULL);
  const char *rest = plain + MIN (strlen (plain), strlen (SB_CODE_RESULT " == "));

  if (g_str_has_prefix (plain, SB_CODE_RESULT " is "))
    append_words (value, strrchr (rest, '.') ?: rest, -1);
  else if (!g_str_has_prefix (plain, SB_CODE_RESULT " == "))
    return;
  else if (g_strv_contains ((const char *[]){ "\"\"", "b\"\"", "[]", "{}", "()", "set()", NULL },
                            rest))
    g_string_append (value, "_empty");
  else if (g_regex_match_simple ("^\"[A-Za-z]{3}[^\"]*\"$", rest, 0, 0))
    append_string_words (value, sb_token_next (&rest));
  if (value->len > 0)
    g_string_append_printf (words, "_returns%s", value->str);
}

static char *
dup_outcome (const SbObservation *seen)
{
  GString *words = g_string_new (NULL);

  if (seen->exception != NULL)
    {
      g_autofree char *class = sb_imports_dup_likely (seen->exception);

      append_words (g_string_append (words, "_raises"), strrchr (class, '.') ?: class, -1);
    }
  else if (seen->checks->len > 0)
    append_result (words, ((const SbCheck *) seen->checks->pdata[0])->code);
  return g_string_free (words, FALSE);
}

static char *
dup_subject (const SbTest *test, const SbModule *module)
{
  GString *words = g_string_new ("test");

  if (test->function >= 0)
    append_words (words, ((const SbFunction *) module->functions->pdata[test->function])->name, -1);
  else
    append_words (words, module->name, -1);
  if (!sb_token_is_identifier (words->str) || words->len == strlen ("test"))
    g_string_assign (words, "test_call");
  return g_string_free (words, FALSE);
}

static int
count (GHashTable *counts, const char *name)
{
  int seen = GPOINTER_TO_INT (g_hash_table_lookup (counts, name)) + 1;

  g_hash_table_insert (counts, g_strdup (name), GINT_TO_POINTER (seen));
  return seen;
}

/* The first phrase of the message that the code raises, without the values that it quotes. Empty if
 * that has less than two words. */
static char *
dup_complaint (const SbObservation *seen)
{
  static const char *const rules[][2] = {
    { "\\(\\)|(?<!\\w)'[^']*'|\"[^\"]*\"|'", "" },
    { "^[^A-Za-z]*([A-Za-z0-9 _-]*).*", "\\1" },
  };
  g_autofree char *phrase = dup_rewritten (seen->message, rules, G_N_ELEMENTS (rules));
  g_autoptr (GString) words = g_string_new (NULL);

  append_words (words, phrase, -1);
  shorten (words, MAX_CONDITION);
  if (seen->end != SB_END_RAISED || strchr (words->str, '_') == strrchr (words->str, '_'))
    return g_strdup ("");
  return g_strconcat ("_raises", words->str, NULL);
}

static char *
dup_joined (const char *subject, const char *words)
{
  GString *name = g_string_append (g_string_new (subject), words);

  if (name->len > MAX_NAME)
    shorten (name, MAX_NAME);
  if (strchr (name->str, '_') == NULL)
    g_string_assign (name, "test_call");
  return g_string_free (name, FALSE);
}

static char *
dup_name_by_branch (const SbTest *test,
                    const SbModule *module,
                    const char *subject,
                    const char *outcome)
{
  g_autofree char *condition = dup_condition (test, module);
  g_autofree char *words = NULL;
  gboolean fits = strlen (subject) + strlen (outcome) + strlen (condition) <= MAX_NAME;

  if (*condition != '\0' && test->seen->exception == NULL)
    outcome = "";
  else if (*condition != '\0' && !fits)
    outcome = "_raises";
  words = g_strconcat (outcome, condition, NULL);
  return dup_joined (subject, words);
}

/* What a test could be called, best first: after its outcome or its message, if it has them and no
 * other test of the function does; and else after its branch. */
static GStrv
list_wishes (const SbTest *test, const SbModule *module)
{
  g_autofree char *subject = dup_subject (test, module);
  g_autofree char *outcome = dup_outcome (test->seen);
  g_autofree char *complaint = dup_complaint (test->seen);
  GStrv wishes = g_new0 (char *, 4);
  int n = 0;

  if (*outcome != '\0')
    wishes[n++] = dup_joined (subject, outcome);
  if (*complaint != '\0')
    wishes[n++] = dup_joined (subject, complaint);
  wishes[n] = dup_name_by_branch (test, module, subject, outcome);
  return wishes;
}

static const char *
choose_wish (char *const *wishes, GHashTable *counts)
{
  while (wishes[1] != NULL && GPOINTER_TO_INT (g_hash_table_lookup (counts, *wishes)) > 1)
    wishes++;
  return *wishes;
}

GPtrArray *
sb_test_list_names (const GArray *tests, const SbModule *module)
{
  g_autoptr (GPtrArray) wishes = g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);
  g_autoptr (GHashTable) wished = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) used = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < tests->len; i++)
    {
      GStrv own = list_wishes (&g_array_index (tests, SbTest, i), module);

      g_ptr_array_add (wishes, own);
      for (; own[1] != NULL; own++)
        count (wished, *own);
    }
  for (guint i = 0; i < tests->len; i++)
    {
      const char *stem = choose_wish (wishes->pdata[i], wished);
      char *name = g_strdup (stem);

      for (int number = count (used, stem); number > 1; number++)
        {
          g_free (name);
          name = g_strdup_printf (
              g_ascii_isdigit (stem[strlen (stem) - 1]) ? "%s_case_%d" : "%s_%d", stem, number);
          if (count (used, name) == 1)
            break;
        }
      g_ptr_array_add (names, name);
    }
  return names;
}
