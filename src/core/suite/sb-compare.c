#include "suite/sb-compare.h"

/* More than this, and a reader no longer sees what a test is about. */
#define MAX_ASSERTIONS 6
#define MAX_CHARACTERS 400
/* About what `assert` and an operator add to the path and the expected value. */
#define CHARACTERS_OF_AN_ASSERTION 8
/* A shorter start of a message says nothing. */
#define MIN_MESSAGE_START 8

static SbAssertion *
find_raises (const SbObservation *seen)
{
  for (guint i = 0; i < seen->assertions->len; i++)
    if (((SbAssertion *) seen->assertions->pdata[i])->kind == SB_ASSERT_RAISES)
      return seen->assertions->pdata[i];
  return NULL;
}

gboolean
sb_compare_ends (const SbObservation *a, const SbObservation *b)
{
  const SbAssertion *x, *y;

  g_return_val_if_fail (a != NULL && b != NULL, FALSE);

  x = find_raises (a);
  y = find_raises (b);
  return a->end != SB_END_MISBEHAVED && b->end != SB_END_MISBEHAVED && a->calls->len > 0
         && a->calls->len == b->calls->len && a->driver == b->driver
         && g_strcmp0 (x != NULL ? x->expected : NULL, y != NULL ? y->expected : NULL) == 0;
}

/* Keeps the words that end before the byte at @length, if they are enough to say something. */
static void
cut_message (char *message, gsize length)
{
  while (length > 0 && message[length] != ' ')
    length--;
  message[length >= MIN_MESSAGE_START ? length : 0] = '\0';
}

static void
keep_shared_words (char *message, const char *other)
{
  gsize shared = 0;

  while (message[shared] != '\0' && message[shared] == other[shared])
    shared++;
  /* A message that was shortened before already ends with a whole word. */
  if (message[shared] != other[shared] && (message[shared] != '\0' || other[shared] != ' '))
    cut_message (message, shared);
}

static gboolean
have_same_subject (const SbAssertion *a, const SbAssertion *b)
{
  return a->subject == b->subject && g_str_equal (a->name, b->name);
}

static gboolean
are_equal (gconstpointer first, gconstpointer second)
{
  const SbAssertion *a = first, *b = second;

  return a->kind == b->kind && a->view == b->view && g_str_equal (a->path, b->path)
         && have_same_subject (a, b) && g_str_equal (a->expected, b->expected)
         && g_str_equal (a->evidence, b->evidence);
}

void
sb_compare_intersect (SbObservation *stable, const SbObservation *other)
{
  g_return_if_fail (sb_compare_ends (stable, other));

  if (find_raises (stable) != NULL)
    keep_shared_words (find_raises (stable)->message, find_raises (other)->message);
  for (guint i = stable->assertions->len; i-- > 0;)
    if (!g_ptr_array_find_with_equal_func (other->assertions, stable->assertions->pdata[i],
                                           are_equal, NULL))
      g_ptr_array_remove_index (stable->assertions, i);

  for (guint i = 0; i < other->resets->len; i++)
    {
      const SbReset *reset = other->resets->pdata[i];
      gboolean is_known = FALSE;

      for (guint j = 0; j < stable->resets->len; j++)
        is_known |= g_str_equal (((SbReset *) stable->resets->pdata[j])->owner, reset->owner)
                    && g_str_equal (((SbReset *) stable->resets->pdata[j])->name, reset->name);
      if (!is_known)
        g_ptr_array_add (stable->resets, sb_reset_copy (reset));
    }
  stable->uses |= other->uses;
}

/* Whether the case ran a function that uses a value which can differ between imports, such as a
 * random number drawn at the top level. */
static gboolean
uses_chance_of_import (const SbObservation *seen, const SbModule *module)
{
  const GPtrArray *branches = module->branches;

  for (guint i = 0; i < seen->goals->len; i++)
    {
      guint site = sb_goal_site (g_array_index (seen->goals, int, i));
      int function = site < branches->len
                         ? ((const SbBranch *) branches->pdata[site])->function
                         : ((const SbMark *) module->marks->pdata[site - branches->len])->function;

      if (sb_facts_list_has (module->facts->chance_functions, function))
        return TRUE;
    }
  return FALSE;
}

static gboolean
is_about_call (const SbAssertion *assertion)
{
  return assertion->kind == SB_ASSERT_RAISES || assertion->kind == SB_ASSERT_WARNS;
}

static gboolean
is_about_output (const SbAssertion *assertion)
{
  return assertion->subject == SB_ABOUT_STDOUT || assertion->subject == SB_ABOUT_STDERR;
}

static gboolean
is_doubtful (const SbAssertion *assertion, SbUses uses)
{
  if (assertion->strength == SB_STRENGTH_TYPE || assertion->is_filler || is_about_call (assertion))
    return FALSE;
  /* Under pytest, what is logged goes elsewhere. */
  return ((uses & SB_USES_LOGGING) && is_about_output (assertion))
         || ((uses & SB_USES_CHANCE) && !assertion->echoes_input)
         || ((uses & SB_USES_STOPWATCH) && assertion->may_be_duration);
}

static void
drop_doubtful (SbObservation *seen)
{
  SbAssertion *raises = find_raises (seen);
  const char *digit = raises != NULL ? strpbrk (raises->message, G_CSET_DIGITS) : NULL;

  if (digit != NULL && (seen->uses & (SB_USES_CHANCE | SB_USES_STOPWATCH)))
    cut_message (raises->message, digit - raises->message);
  for (guint i = seen->assertions->len; i-- > 0;)
    if (is_doubtful (seen->assertions->pdata[i], seen->uses))
      g_ptr_array_remove_index (seen->assertions, i);
}

/* Whether @part is about the same object as @whole, or about an attribute or item of it. */
static gboolean
is_within (const SbAssertion *part, const SbAssertion *whole)
{
  return have_same_subject (part, whole) && g_str_has_prefix (part->path, whole->path)
         && strchr (".[", part->path[strlen (whole->path)]) != NULL;
}

/* Whether @later adds nothing to a test that makes @earlier. */
static gboolean
is_needless_after (const SbAssertion *later, const SbAssertion *earlier)
{
  /* Reading the output uses it up. */
  if (is_about_output (later) && is_about_output (earlier))
    return TRUE;
  if (earlier->strength == SB_STRENGTH_WHOLE && is_within (later, earlier))
    return TRUE;
  return later->strength == SB_STRENGTH_TYPE
         && (is_within (earlier, later)
             || (earlier->strength != SB_STRENGTH_TYPE
                 && (*later->path != '\0' || later->subject == SB_ABOUT_VARIABLE)));
}

/* @kept are those chosen so far, without the ones about the call. */
static gboolean
is_worth_adding (const SbAssertion *assertion, const GPtrArray *kept)
{
  gsize length = 0;

  for (guint i = 0; i < kept->len; i++)
    {
      const SbAssertion *earlier = kept->pdata[i];

      if (is_needless_after (assertion, earlier))
        return FALSE;
      length += CHARACTERS_OF_AN_ASSERTION + strlen (earlier->name) + strlen (earlier->path)
                + strlen (earlier->expected);
    }
  return kept->len < MAX_ASSERTIONS && length <= MAX_CHARACTERS
         && !(assertion->strength == SB_STRENGTH_TYPE && is_about_output (assertion));
}

gboolean
sb_compare_choose_assertions (SbObservation *stable, const SbModule *module)
{
  g_autoptr (GPtrArray) kept = g_ptr_array_new ();

  g_return_val_if_fail (stable != NULL && module != NULL && module->facts != NULL, FALSE);

  if (uses_chance_of_import (stable, module))
    stable->uses |= SB_USES_CHANCE;
  drop_doubtful (stable);

  for (guint i = 0; i < stable->assertions->len; i++)
    if (!is_about_call (stable->assertions->pdata[i])
        && is_worth_adding (stable->assertions->pdata[i], kept))
      g_ptr_array_add (kept, stable->assertions->pdata[i]);
  for (guint i = kept->len; kept->len > 1 && i-- > 0;)
    if (((SbAssertion *) kept->pdata[i])->is_filler)
      g_ptr_array_remove_index (kept, i);

  for (guint i = stable->assertions->len; i-- > 0;)
    if (!is_about_call (stable->assertions->pdata[i])
        && !g_ptr_array_find (kept, stable->assertions->pdata[i], NULL))
      g_ptr_array_remove_index (stable->assertions, i);
  return kept->len > 0 || find_raises (stable) != NULL;
}
