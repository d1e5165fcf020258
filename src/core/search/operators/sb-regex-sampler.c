#include "search/operators/sb-regex-sampler.h"

#include "search/operators/sb-operator-tuning.h"

#define MAX_GROUPS 100
#define UNBOUNDED 100000

typedef enum
{
  PART_SEQUENCE,
  PART_CHOICE,
  PART_CLASS, /* its children are RANGEs */
  PART_NEGATED_CLASS,
  PART_RANGE,     /* the characters from @low to @high */
  PART_REPEAT,    /* its child, @low to @high times */
  PART_GROUP,     /* its child, remembered as group @low */
  PART_REFERENCE, /* what group @low gave */
} PartKind;

typedef struct
{
  PartKind kind;
  guint low;
  guint high;
  guint n_children;
  guint first; /* indices of parts; 0, the empty sequence, for none */
  guint last;
  guint next;
} Part;

struct _SbRegexSampler
{
  GArray *parts;
  guint root;
  gboolean ignores_case;
  guint group_start[MAX_GROUPS]; /* of the sample being made */
  guint group_end[MAX_GROUPS];
  guint work;
  guint eagerness; /* of REPEAT_SCALE: how often this sample includes an optional part */
};

typedef struct
{
  SbRegexSampler *pattern;
  const gunichar *next;
  const gunichar *end;
  gboolean verbose;
  guint depth;
  guint n_groups;
  guint32 group_names[MAX_GROUPS]; /* hashed */
} Parser;

#define PART(pattern, index) (&g_array_index ((pattern)->parts, Part, index))

static guint
add_part (Parser *self, PartKind kind, guint low, guint high)
{
  Part part = { kind, low, high };

  return g_array_append_val (self->pattern->parts, part)->len - 1;
}

static guint
adopt (Parser *self, guint parent, guint child)
{
  Part *part = PART (self->pattern, parent);

  if (child == 0)
    return parent;
  if (part->n_children++ == 0)
    part->first = child;
  else
    PART (self->pattern, part->last)->next = child;
  part->last = child;
  return parent;
}

static gunichar
peek (const Parser *self)
{
  return self->next < self->end ? *self->next : 0;
}

static gboolean
accept (Parser *self, gunichar unit)
{
  if (self->next == self->end || *self->next != unit)
    return FALSE;
  self->next++;
  return TRUE;
}

/* Skips up to and including @last, and returns a hash of what came before it. */
static guint32
skip_through (Parser *self, gunichar last)
{
  guint32 hash = 1;

  while (self->next < self->end && !accept (self, last))
    hash = hash * 31 + *self->next++;
  return hash;
}

static gboolean
read_number (Parser *self, int base, guint max_digits, guint *number)
{
  guint n = 0;

  for (*number = 0; n < max_digits && peek (self) < 128; n++, self->next++)
    {
      int digit = g_ascii_xdigit_value ((char) peek (self));

      if (digit < 0 || digit >= base)
        break;
      *number = *number * base + digit;
    }
  return n > 0;
}

/* Adds the ranges of \d, \w, \s or their opposites to @class, if that is what comes next. */
static gboolean
read_category (Parser *self, guint class)
{
  static const char *const categories[][2] = {
    { "d", "09" },     { "w", "azazAZ09__" }, { "s", "    \t\n" },
    { "D", "az /:Z" }, { "W", " /:@[^" },     { "S", "az!~" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (categories); i++)
    if (accept (self, (guchar) categories[i][0][0]))
      {
        for (const char *range = categories[i][1]; *range != '\0'; range += 2)
          adopt (self, class, add_part (self, PART_RANGE, (guchar) range[0], (guchar) range[1]));
        return TRUE;
      }
  return FALSE;
}

/* After a backslash. */
static gunichar
read_escaped (Parser *self)
{
  static const char letters[] = "abfnrtv", meanings[] = "\a\b\f\n\r\t\v";
  gunichar unit = peek (self);
  const char *letter = unit > 0 && unit < 128 ? strchr (letters, (int) unit) : NULL;
  guint code;

  if (read_number (self, 8, 3, &code))
    return code;
  self->next += self->next < self->end;
  if (letter != NULL)
    return (guchar) meanings[letter - letters];
  if ((unit == 'x' || unit == 'u' || unit == 'U')
      && read_number (self, 16,
                      unit == 'x'   ? 2
                      : unit == 'u' ? 4
                                    : 8,
                      &code))
    return MIN (code, 0x10ffff);
  return unit;
}

static guint
read_class (Parser *self)
{
  guint class = add_part (self, accept (self, '^') ? PART_NEGATED_CLASS : PART_CLASS, 0, 0);

  for (gboolean first = TRUE; self->next < self->end && (first || !accept (self, ']'));
       first = FALSE)
    {
      gboolean escaped = accept (self, '\\');
      gunichar low, high;

      if (escaped && read_category (self, class))
        continue;
      low = high = escaped ? read_escaped (self) : *self->next++;
      if (self->end - self->next >= 2 && self->next[1] != ']' && accept (self, '-'))
        high = accept (self, '\\') ? read_escaped (self) : *self->next++;
      adopt (self, class, add_part (self, PART_RANGE, low, MAX (low, high)));
    }
  return class;
}

static guint
read_escape (Parser *self)
{
  guint class = add_part (self, PART_CLASS, 0, 0);
  gunichar unit = peek (self);
  guint group;

  if (read_category (self, class))
    return class;
  if (accept (self, 'A') || accept (self, 'Z') || accept (self, 'b') || accept (self, 'B'))
    return 0;
  if (unit != '0' && read_number (self, 10, 2, &group))
    return add_part (self, PART_REFERENCE, group, 0);
  unit = read_escaped (self);
  return add_part (self, PART_RANGE, unit, unit);
}

static guint read_choice (Parser *self);

static guint
read_body (Parser *self)
{
  guint body;

  if (self->depth >= MAX_REGEX_NESTING)
    return 0;
  self->depth++;
  body = read_choice (self);
  self->depth--;
  accept (self, ')');
  return body;
}

static guint
read_capture (Parser *self, guint32 name)
{
  guint number = self->n_groups = MIN (self->n_groups + 1, MAX_GROUPS - 1);
  guint group = add_part (self, PART_GROUP, number, 0);

  self->group_names[number] = name;
  return adopt (self, group, read_body (self));
}

static guint
read_named_reference (Parser *self)
{
  guint32 name = skip_through (self, ')');

  for (guint i = 1; i <= self->n_groups; i++)
    if (self->group_names[i] == name)
      return add_part (self, PART_REFERENCE, i, 0);
  return 0;
}

/* After an opening parenthesis. */
static guint
read_group (Parser *self)
{
  if (!accept (self, '?'))
    return read_capture (self, 0);
  if (accept (self, 'P'))
    {
      if (accept (self, '<'))
        return read_capture (self, skip_through (self, '>'));
      accept (self, '=');
      return read_named_reference (self);
    }
  if (accept (self, '#'))
    {
      skip_through (self, ')');
      return 0;
    }
  if (accept (self, '('))
    skip_through (self, ')');
  else
    {
      accept (self, '<');
      if (accept (self, '!'))
        {
          read_body (self);
          return 0;
        }
      /* What a lookaround asks for may or may not be supplied by its neighbors. */
      if (accept (self, '='))
        {
          guint maybe = add_part (self, PART_REPEAT, 0, 1);

          return adopt (self, maybe, read_body (self));
        }
      for (; peek (self) < 128 && (g_ascii_isalpha (peek (self)) || peek (self) == '-');
           self->next++)
        {
          self->verbose |= peek (self) == 'x';
          self->pattern->ignores_case |= peek (self) == 'i';
        }
      if (!accept (self, ':'))
        accept (self, '>');
    }
  return read_body (self);
}

static void
skip_blanks (Parser *self)
{
  while (self->verbose && self->next < self->end)
    {
      if (accept (self, '#'))
        skip_through (self, '\n');
      else if (peek (self) < 128 && g_ascii_isspace (peek (self)))
        self->next++;
      else
        break;
    }
}

static guint
read_atom (Parser *self)
{
  gunichar unit = *self->next++;

  switch (unit)
    {
    case '(':
      return read_group (self);
    case '[':
      return read_class (self);
    case '\\':
      return read_escape (self);
    case '.':
      return add_part (self, PART_NEGATED_CLASS, 0, 0);
    case '^':
    case '$':
      return 0;
    default:
      return add_part (self, PART_RANGE, unit, unit);
    }
}

static gboolean
read_bounds (Parser *self, guint *low, guint *high)
{
  const gunichar *start = self->next;

  *low = peek (self) == '+';
  *high = peek (self) == '?' ? 1 : UNBOUNDED;
  if (accept (self, '*') || accept (self, '+') || accept (self, '?'))
    return TRUE;

  if (accept (self, '{'))
    {
      gboolean has_low = read_number (self, 10, 5, low);
      gboolean has_comma = accept (self, ',');

      if (!has_comma || !read_number (self, 10, 5, high))
        *high = has_comma ? UNBOUNDED : *low;
      if ((has_low || has_comma) && accept (self, '}'))
        return TRUE;
    }
  self->next = start;
  return FALSE;
}

static guint
read_sequence (Parser *self)
{
  guint sequence = add_part (self, PART_SEQUENCE, 0, 0);

  for (skip_blanks (self);
       self->next < self->end && peek (self) != '|' && (peek (self) != ')' || self->depth == 0);
       skip_blanks (self))
    {
      guint atom = read_atom (self);
      guint low, high;

      skip_blanks (self);
      if (read_bounds (self, &low, &high))
        {
          atom = adopt (self, add_part (self, PART_REPEAT, low, MAX (low, high)), atom);
          if (!accept (self, '?'))
            accept (self, '+');
        }
      adopt (self, sequence, atom);
    }
  return sequence;
}

static guint
read_choice (Parser *self)
{
  guint choice = add_part (self, PART_CHOICE, 0, 0);

  do
    adopt (self, choice, read_sequence (self));
  while (accept (self, '|'));
  return choice;
}

SbRegexSampler *
sb_regex_sampler_new (const gunichar *source, guint length)
{
  g_return_val_if_fail (source != NULL || length == 0, NULL);

  SbRegexSampler *self = g_new0 (SbRegexSampler, 1);
  Parser parser = { .pattern = self, .next = source, .end = source + length };

  self->parts = g_array_new (FALSE, FALSE, sizeof (Part));
  add_part (&parser, PART_SEQUENCE, 0, 0);
  self->root = read_choice (&parser);
  return self;
}

void
sb_regex_sampler_free (SbRegexSampler *self)
{
  g_return_if_fail (self != NULL);

  g_array_unref (self->parts);
  g_free (self);
}

static guint
pick_child (const SbRegexSampler *self, const Part *part, SbRng *rng)
{
  guint child = part->first;

  for (guint i = sb_rng_below (rng, part->n_children); i > 0; i--)
    child = PART (self, child)->next;
  return child;
}

static gunichar
pick_outside (const SbRegexSampler *self, const Part *class, SbRng *rng)
{
  for (guint tries = 0; tries < NEGATED_TRIES; tries++)
    {
      gunichar unit = tries < NEGATED_LETTER_TRIES  ? 'a' + sb_rng_below (rng, 26)
                      : tries < NEGATED_ASCII_TRIES ? ' ' + sb_rng_below (rng, '~' - ' ' + 1)
                                                    : sb_rng_below (rng, NEGATED_CHARACTER_BELOW);
      guint range = class->first;

      if (tries == 0 && sb_rng_flip (rng))
        unit = ' ' + sb_rng_below (rng, '~' - ' ' + 1);
      while (range != 0 && (unit < PART (self, range)->low || unit > PART (self, range)->high))
        range = PART (self, range)->next;
      if (range == 0)
        return unit;
    }
  return 0x4e2d;
}

static void
sample (SbRegexSampler *self, guint index, SbRng *rng, SbTextBuffer *text)
{
  const Part *part = PART (self, index);
  gunichar unit;

  if (self->work++ > MAX_REGEX_WORK)
    return;

  switch (part->kind)
    {
    case PART_SEQUENCE:
      for (guint child = part->first; child != 0; child = PART (self, child)->next)
        sample (self, child, rng, text);
      break;
    case PART_CHOICE:
    case PART_CLASS:
      sample (self, pick_child (self, part, rng), rng, text);
      break;
    case PART_NEGATED_CLASS:
      sb_text_buffer_append_unit (text, pick_outside (self, part, rng));
      break;
    case PART_RANGE:
      unit = part->low + sb_rng_below (rng, part->high - part->low + 1);
      if (self->ignores_case && unit < 128 && g_ascii_isalpha (unit)
          && sb_rng_one_in (rng, SWAP_CASE_ONE_IN))
        unit ^= 'a' - 'A';
      sb_text_buffer_append_unit (text, unit);
      break;
    case PART_REPEAT:
      for (guint i = 0; i < part->high && self->work <= MAX_REGEX_WORK; i++)
        {
          if (i >= part->low
              && sb_rng_below (rng, REPEAT_SCALE) >= (i == 0 ? self->eagerness : REPEAT_AGAIN))
            break;
          sample (self, part->first, rng, text);
        }
      break;
    case PART_GROUP:
      self->group_start[part->low] = text->len;
      sample (self, part->first, rng, text);
      self->group_end[part->low] = text->len;
      break;
    case PART_REFERENCE:
      for (guint i = self->group_start[part->low]; i < MIN (self->group_end[part->low], text->len);
           i++)
        sb_text_buffer_append_unit (text, text->units[i]);
      break;
    }
}

void
sb_regex_sampler_append_sample (SbRegexSampler *self, SbRng *rng, SbTextBuffer *text)
{
  memset (self->group_end, 0, sizeof self->group_end);
  self->work = 0;
  self->eagerness = 1 + sb_rng_below (rng, REPEAT_SCALE - 1);
  sample (self, self->root, rng, text);
}
