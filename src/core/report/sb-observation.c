#include "report/sb-observation.h"

#define MAX_CHECKS 6
#define MAX_CHECKS_LENGTH 400
#define MIN_MESSAGE_START 8

static const char *const change_names[] = { "rebound", "added",    "updated", "extended",
                                            "cached",  "advanced", NULL };
static const char *const driver_names[] = { "none",    "list",  "slice",  "await",
                                            "collect", "lists", "slices", NULL };
static const char *const end_names[] = { "returned", "raised",     "tripped",
                                         "mistyped", "misbehaved", NULL };

SB_DEFINE_RECORD (SbCheck,
                  sb_check,
                  SB_FIELD (SbCheck, subject, TEXT),
                  SB_FIELD (SbCheck, code, TEXT),
                  SB_FIELD (SbCheck, evidence, STRING),
                  SB_FIELD (SbCheck, whole, BOOLEAN),
                  SB_FIELD (SbCheck, weak, BOOLEAN))

SB_DEFINE_RECORD (SbChange,
                  sb_change,
                  SB_FIELD (SbChange, kind, ENUM, .detail = change_names),
                  SB_FIELD (SbChange, owner, TEXT),
                  SB_FIELD (SbChange, name, TEXT),
                  SB_FIELD (SbChange, order, INT),
                  SB_FIELD (SbChange, start, STRING))

SB_DEFINE_RECORD (SbObservation,
                  sb_observation,
                  SB_FIELD (SbObservation, end, ENUM, .detail = end_names),
                  SB_FIELD (SbObservation, line, INT),
                  SB_FIELD (SbObservation, entry_line, INT),
                  SB_FIELD (SbObservation, ended_early, BOOLEAN),
                  SB_FIELD (SbObservation, goals, INTS),
                  SB_FIELD (SbObservation, changes, RECORDS, .detail = &sb_change_schema),
                  SB_FIELD (SbObservation, uses, INT),
                  SB_FIELD (SbObservation, readers, STRINGS),
                  SB_FIELD (SbObservation, statements, STRINGS),
                  SB_FIELD (SbObservation, driver, ENUM, .detail = driver_names),
                  SB_FIELD (SbObservation, exception, STRING),
                  SB_FIELD (SbObservation, message, TEXT),
                  SB_FIELD (SbObservation, warning, STRING),
                  SB_FIELD (SbObservation, checks, RECORDS, .detail = &sb_check_schema),
                  SB_FIELD (SbObservation, unset, STRINGS))

gboolean
sb_check_is_within (const char *part, const char *subject)
{
  return g_str_has_prefix (part, subject) && strchr (".[", part[strlen (subject)]) != NULL;
}

gboolean
sb_check_is_among (const SbCheck *check, const GPtrArray *checks)
{
  for (guint i = 0; i < checks->len; i++)
    {
      const SbCheck *other = checks->pdata[i];

      if (g_str_equal (check->code, other->code)
          && g_strcmp0 (check->evidence, other->evidence) == 0)
        return TRUE;
    }
  return FALSE;
}

gboolean
sb_observation_agrees (const SbObservation *self, const SbObservation *other)
{
  return self->end != SB_END_MISBEHAVED && other->end != SB_END_MISBEHAVED
         && self->statements->len > 0 && self->statements->len == other->statements->len
         && self->driver == other->driver && g_strcmp0 (self->exception, other->exception) == 0;
}

/* Keeps the words that end before the byte at @length, if they are enough to say something. */
static void
cut_message (char *message, gsize length)
{
  while (length > 0 && message[length] != ' ')
    length--;
  message[length >= MIN_MESSAGE_START ? length : 0] = '\0';
}

void
sb_observation_intersect (SbObservation *self, const SbObservation *other)
{
  gsize shared = 0;

  while (self->message[shared] != '\0' && self->message[shared] == other->message[shared])
    shared++;
  /* What an earlier cut left ends with a whole word. */
  if (self->message[shared] != other->message[shared]
      && (self->message[shared] != '\0' || other->message[shared] != ' '))
    cut_message (self->message, shared);

  if (g_strcmp0 (self->warning, other->warning) != 0)
    g_clear_pointer (&self->warning, g_free);
  for (guint i = self->checks->len; i-- > 0;)
    if (!sb_check_is_among (self->checks->pdata[i], other->checks))
      g_ptr_array_remove_index (self->checks, i);
  for (guint i = 0; i < other->changes->len; i++)
    g_ptr_array_add (self->changes, sb_change_copy (other->changes->pdata[i]));
  self->uses |= other->uses;
}

static gboolean
is_in_input (const SbObservation *self, const char *text)
{
  for (guint i = 0; i < self->statements->len; i++)
    if (strstr (self->statements->pdata[i], text) != NULL)
      return TRUE;
  return FALSE;
}

/* Where @text first has something of @local that did not come from the input, or NULL. */
static const char *
find_local (const SbObservation *self, const char *text, const char *const *local)
{
  const char *first = NULL;

  for (; *local != NULL; local++)
    {
      const char *found = strstr (text, *local);

      if (found != NULL && (first == NULL || found < first) && !is_in_input (self, *local))
        first = found;
    }
  return first;
}

/* An attribute that holds a string from the input owes nothing to chance. */
static gboolean
echoes_input (const SbObservation *self, const SbCheck *check)
{
  const char *value = strstr (check->code, " == \"");

  return value != NULL && strchr (check->subject, '.') != NULL && is_in_input (self, value + 4);
}

static gboolean
may_be_duration (const char *text)
{
  return g_regex_match_simple ("\\d\\.\\d|(?<![\\d\\[\4])0(?!\\d)", text, 0, 0);
}

static gboolean
is_doubtful (const SbObservation *self, const SbCheck *check, const char *const *local)
{
  if (check->weak)
    return FALSE;
  /* Under pytest, what is logged goes elsewhere. */
  if ((self->uses & SB_USES_LOGGING) && g_str_has_prefix (check->subject, SB_CODE_OUTPUT))
    return TRUE;
  if ((self->uses & SB_USES_CHANCE) && !echoes_input (self, check))
    return TRUE;
  return ((self->uses & SB_USES_STOPWATCH) && may_be_duration (check->code))
         || find_local (self, check->code, local) != NULL;
}

void
sb_observation_drop_doubtful (SbObservation *self, const char *const *local)
{
  const char *found = find_local (self, self->message, local);

  /* Python words its own messages anew from version to version. A KeyError's is just the key. */
  if ((self->end == SB_END_TRIPPED || self->end == SB_END_MISTYPED)
      && g_strcmp0 (self->exception, "KeyError") != 0)
    found = self->message;
  if (found != NULL)
    cut_message (self->message, found - self->message);
  if ((self->uses & (SB_USES_CHANCE | SB_USES_STOPWATCH))
      && (found = strpbrk (self->message, G_CSET_DIGITS)) != NULL)
    cut_message (self->message, found - self->message);

  for (guint i = self->checks->len; i-- > 0;)
    {
      SbCheck *check = self->checks->pdata[i];

      /* Returning nothing is the type of the result, as far as it has one. */
      if (!g_str_equal (check->code, SB_CODE_RESULT " is None") && is_doubtful (self, check, local))
        g_ptr_array_remove_index (self->checks, i);
    }
}

static gboolean
is_needless (const GPtrArray *checks, guint index)
{
  const SbCheck *check = checks->pdata[index];
  gsize length = 0;

  for (guint i = 0; i < index; i++)
    {
      const SbCheck *earlier = checks->pdata[i];

      length += strlen (earlier->code);
      if (check->weak && !earlier->weak && strpbrk (check->subject, ".[") != NULL)
        return TRUE;

      if ((earlier->whole && sb_check_is_within (check->subject, earlier->subject))
          || (check->weak && sb_check_is_within (earlier->subject, check->subject)))
        return TRUE;
      /* Reading the output uses it up. */
      if (g_str_has_prefix (check->subject, SB_CODE_OUTPUT)
          && g_str_has_prefix (earlier->subject, SB_CODE_OUTPUT))
        return TRUE;
    }
  return index >= MAX_CHECKS || length > MAX_CHECKS_LENGTH
         || (check->weak && g_str_has_prefix (check->subject, SB_CODE_OUTPUT));
}

/* Whether @check says no more than that the last statement, a call of a class, gave an instance. */
static gboolean
restates_constructor (const SbObservation *self, const SbCheck *check)
{
  static const char opening[] = "isinstance(" SB_CODE_RESULT ", ";
  const GPtrArray *statements = self->statements;
  g_autofree char *call = NULL;

  if (statements->len == 0 || !g_str_has_prefix (check->code, opening))
    return FALSE;
  call = g_strdelimit (g_strdup (check->code + strlen (opening)), ")", '(');
  return g_str_has_prefix (statements->pdata[statements->len - 1], call);
}

gboolean
sb_observation_choose_checks (SbObservation *self)
{
  for (guint i = 0; i < self->checks->len;)
    if (is_needless (self->checks, i))
      g_ptr_array_remove_index (self->checks, i);
    else
      i++;

  for (guint i = 0; self->checks->len > 1 && i < self->checks->len; i++)
    if (g_str_equal (((SbCheck *) self->checks->pdata[i])->code, SB_CODE_RESULT " is None")
        || restates_constructor (self, self->checks->pdata[i]))
      g_ptr_array_remove_index (self->checks, i);
  return self->exception != NULL || self->checks->len > 0;
}
