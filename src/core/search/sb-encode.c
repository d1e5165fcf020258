#include "search/sb-encode.h"

/* A step of HC-SHIFT costs the square of the number of dimensions, so each parameter gets a rough
 * allowance of them, its room, which a value divides among its parts. */
#define PARAM_ROOM 96
#define ROOM_FOR_CHOICES 6 /* with less, only the plainest member or maker is used */
#define ROOM_FOR_STEPS 48
#define MAX_MAKERS 3
#define MAX_STEPS 4
#define MAX_METHODS 16

/* Types may refer to themselves. These keep inputs within SB_VALUE_MAX_DEPTH and _NODES. */
#define MAX_DEPTH 8
#define MAX_NESTED_NODES 12000

/* What is tried for a parameter of which nothing is known. */
static const struct
{
  SbTypeKind kind;
  SbTypeKind member;
} plain_guesses[] = {
  { SB_TYPE_INT },
  { SB_TYPE_STR },
  { SB_TYPE_LIST, SB_TYPE_INT },
  { SB_TYPE_LIST, SB_TYPE_STR },
  { SB_TYPE_DICT, SB_TYPE_STR },
  { SB_TYPE_BYTES },
  { SB_TYPE_SET, SB_TYPE_INT },
  { SB_TYPE_FLOAT },
};

typedef struct
{
  const SbModule *module;
  const SbCatalog *catalog;
  const SbSettings *settings;
  const SbDomain *domain;
  GArray *axes;
  GString *path; /* the name of the part being laid out */
  guint n_nested_nodes;
} Encoder;

/* Where in the input a value stands. */
typedef struct
{
  guint room;
  guint depth;
  SbBounds range;
  const GArray *constants;
} Place;

static SbDecoder *build (Encoder *self, const SbType *type, Place place);

static const SbType *
member (const SbCatalog *catalog, const SbType *type, guint index)
{
  return sb_catalog_type (catalog, g_array_index (type->members, int, index));
}

static Place
inside (Place place, guint n_parts)
{
  return (Place){ place.room / MAX (n_parts, 1), place.depth + 1, place.range };
}

/* Returns the length to truncate the path to afterwards. */
G_GNUC_PRINTF (2, 3)
static gsize
enter (Encoder *self, const char *format, ...)
{
  gsize length = self->path->len;
  va_list args;

  va_start (args, format);
  g_string_append_vprintf (self->path, format, args);
  va_end (args);
  return length;
}

/* Names the axis after the path, or `@function(path)`. */
static int
add_axis (Encoder *self, SbAxis axis, const char *function)
{
  axis.name = function != NULL ? g_strdup_printf ("%s(%s)", function, self->path->str)
                               : g_strdup (self->path->str);
  g_array_append_val (self->axes, axis);
  return (int) self->axes->len - 1;
}

/* A dimension from 0 to @count - 1, or -1 if there is nothing to choose. */
static int
add_choice (Encoder *self, guint count, const char *function)
{
  SbAxis axis = { .kind = SB_DIMENSION_CHOICE, .high = count - 1, .max = count - 1 };

  return count > 1 ? add_axis (self, axis, function) : -1;
}

static SbDecoder *
new_fixed (SbNodeKind node)
{
  return sb_decoder_new (SB_DECODER_FIXED, node, -1);
}

static SbDecoder *
new_select (Encoder *self, guint count, const char *function)
{
  return sb_decoder_new (SB_DECODER_SELECT, SB_NODE_NONE, add_choice (self, count, function));
}

/* The user's range, as far as the type has values in it. */
static SbBounds
get_bounds (const SbType *type, SbBounds range)
{
  if (!type->bounded)
    return range;
  if (!range.is_set || range.high < type->low || range.low > type->high)
    return (SbBounds){ TRUE, type->low, type->high };
  return (SbBounds){ TRUE, MAX (range.low, type->low), MIN (range.high, type->high) };
}

static SbDecoder *
build_number (Encoder *self, const SbType *type, Place place)
{
  SbBounds bounds = get_bounds (type, place.range);
  gboolean is_float = type->kind == SB_TYPE_FLOAT;
  SbAxis axis = is_float ? sb_domain_make_float (self->domain, bounds)
                         : sb_domain_make_int (self->domain, bounds, place.constants);

  return sb_decoder_new (SB_DECODER_NUMBER, is_float ? SB_NODE_FLOAT : SB_NODE_INT,
                         add_axis (self, axis, NULL));
}

static SbDecoder *
build_text (Encoder *self, SbNodeKind node, Place place)
{
  SbAxis length = sb_domain_make_length (self->domain, TRUE, MAX (place.room, 3));
  SbDecoder *decoder = sb_decoder_new (SB_DECODER_TEXT, node, add_axis (self, length, "len"));

  for (guint i = 0; i < length.max; i++)
    {
      gsize outer = enter (self, "[%u]", i);

      add_axis (self, sb_domain_make_character (self->domain, node == SB_NODE_BYTES), NULL);
      g_string_truncate (self->path, outer);
    }
  self->n_nested_nodes += (guint) length.max / SB_UNITS_PER_NODE + 1;
  return decoder;
}

static SbDecoder *
build_part (Encoder *self, const SbType *type, Place place, gsize outer)
{
  SbDecoder *decoder = build (self, type, place);

  g_string_truncate (self->path, outer);
  return decoder;
}

static gboolean
is_scalar (const SbType *type)
{
  return type->kind <= SB_TYPE_FLOAT || type->kind == SB_TYPE_CHOICE;
}

/* @key is NULL unless the container is a dict. */
static SbDecoder *
build_container (Encoder *self, SbNodeKind node, const SbType *key, const SbType *item, Place place)
{
  guint cost = (is_scalar (item) ? 1 : 16) + (key == NULL ? 0 : is_scalar (key) ? 1 : 16);
  guint limit = MAX (place.room / cost, place.room >= 2 ? 1 : 0);
  SbAxis length;
  SbDecoder *decoder;

  if (limit == 0)
    return sb_decoder_new (SB_DECODER_PARENT, node, -1);

  length = sb_domain_make_length (self->domain, FALSE, limit);
  decoder = sb_decoder_new (SB_DECODER_PARENT, node, add_axis (self, length, "len"));
  place.room--;
  place = inside (place, (guint) length.max);
  for (guint i = 0; i < length.max; i++)
    {
      SbDecoder *pair;

      if (key == NULL)
        {
          sb_decoder_add (decoder, build_part (self, item, place, enter (self, "[%u]", i)));
          continue;
        }
      pair = sb_decoder_new (SB_DECODER_GROUP, SB_NODE_NONE, -1);
      sb_decoder_add (pair, build_part (self, key, place, enter (self, ".key%u", i)));
      sb_decoder_add (pair, build_part (self, item, place, enter (self, ".value%u", i)));
      sb_decoder_add (decoder, pair);
    }
  return decoder;
}

static SbDecoder *
build_record (Encoder *self, const SbType *type, Place place)
{
  SbDecoder *decoder = sb_decoder_new (SB_DECODER_PARENT, SB_NODE_TUPLE, -1);

  place = inside (place, type->members->len);
  for (guint i = 0; i < type->members->len; i++)
    sb_decoder_add (decoder, build_part (self, member (self->catalog, type, i), place,
                                         enter (self, "[%u]", i)));
  return decoder;
}

static SbDecoder *
build_typed_dict (Encoder *self, const SbType *type, Place place)
{
  SbDecoder *decoder = sb_decoder_new (SB_DECODER_PARENT, SB_NODE_DICT, -1);

  place = inside (place, type->keys->len);
  for (guint i = 0; i < type->keys->len; i++)
    {
      SbDecoder *key = sb_decoder_new (SB_DECODER_KEY, SB_NODE_STR, -1);
      gsize outer = enter (self, "['%s']", (const char *) type->keys->pdata[i]);
      int given = add_choice (self, (int) i < type->n_required ? 1 : 2, "given");
      SbDecoder *entry = sb_decoder_new (SB_DECODER_GROUP, SB_NODE_NONE, given);
      SbDecoder *pair = sb_decoder_new (SB_DECODER_GROUP, SB_NODE_NONE, -1);

      key->key = type->keys->pdata[i];
      sb_decoder_add (pair, key);
      sb_decoder_add (pair, build_part (self, member (self->catalog, type, i), place, outer));
      sb_decoder_add (entry, pair);
      sb_decoder_add (decoder, entry);
    }
  return decoder;
}

static SbDecoder *
build_union (Encoder *self, const SbType *type, Place place)
{
  const SbType *plainest = member (self->catalog, type, 0);
  guint n_large = 0;
  SbDecoder *decoder;

  for (guint i = 0; i < type->members->len; i++)
    if (!is_scalar (member (self->catalog, type, i)))
      n_large++;
    else if (plainest->kind == SB_TYPE_OBJECT)
      plainest = member (self->catalog, type, i);
  if (place.room < ROOM_FOR_CHOICES && n_large > 0)
    return build (self, plainest, place);

  decoder = new_select (self, type->members->len, "type");
  place.room /= MAX (n_large, 1);
  for (guint i = 0; i < type->members->len; i++)
    {
      const SbType *option = member (self->catalog, type, i);
      gsize outer = enter (self, "<%s>", option->name);

      sb_decoder_add (decoder, build_part (self, option, place, outer));
    }
  return decoder;
}

static SbDecoder *
build_choice (Encoder *self, const SbType *type)
{
  SbDecoder *decoder = new_select (self, type->choices->len, NULL);
  guint largest = 0;

  for (guint i = 0; i < type->choices->len; i++)
    {
      SbDecoder *option = sb_decoder_new (SB_DECODER_COPY, SB_NODE_NONE, -1);

      option->value = type->choices->pdata[i];
      largest = MAX (largest, option->value->len);
      sb_decoder_add (decoder, option);
    }
  self->n_nested_nodes += largest;
  return decoder;
}

static SbDecoder *
build_guess (Encoder *self, const SbType *type, guint guess, Place place)
{
  SbType plain = { .kind = SB_TYPE_INT };
  SbType item = { .kind = SB_TYPE_INT };

  if (type->kind == SB_TYPE_UNION)
    return build (self, member (self->catalog, type, guess), place);

  if (plain_guesses[guess].member == SB_TYPE_ANY)
    {
      plain.kind = plain_guesses[guess].kind;
      return build (self, &plain, place);
    }
  item.kind = plain_guesses[guess].member;
  if (plain_guesses[guess].kind == SB_TYPE_DICT)
    return build_container (self, SB_NODE_DICT, &item, &plain, place);
  return build_container (self,
                          plain_guesses[guess].kind == SB_TYPE_SET ? SB_NODE_SET : SB_NODE_LIST,
                          NULL, &item, place);
}

guint
sb_encode_count_guesses (const SbCatalog *catalog, const SbParam *param)
{
  g_return_val_if_fail (catalog != NULL, 1);
  g_return_val_if_fail (param != NULL, 1);

  const SbType *type = sb_catalog_type (catalog, param->type);

  if (type->kind == SB_TYPE_ANY)
    return G_N_ELEMENTS (plain_guesses);
  if (type->kind == SB_TYPE_UNION && param->origin < SB_ORIGIN_ANNOTATION
      && member (catalog, type, 0)->kind == SB_TYPE_INT)
    return type->members->len;
  return 1;
}

/* An optional number is always passed, since the search can move it to its default. So is an
 * argument whose absence would shift later arguments. */
static gboolean
may_be_absent (const Encoder *self, const SbCallable *callable, const SbParam *param)
{
  SbTypeKind kind = sb_catalog_type (self->catalog, param->type)->kind;

  if (!param->optional || (kind >= SB_TYPE_BOOL && kind <= SB_TYPE_FLOAT))
    return FALSE;
  if (param->kind != SB_PARAM_POSITIONAL)
    return param->kind == SB_PARAM_KEYWORD_ONLY;
  for (guint i = 0; i < callable->params->len; i++)
    if (((const SbParam *) callable->params->pdata[i])->kind == SB_PARAM_VAR_POSITIONAL)
      return FALSE;
  return TRUE;
}

static SbDecoder *
build_argument (
    Encoder *self, const SbCallable *callable, const SbParam *param, guint guess, Place place)
{
  const SbType *type = sb_catalog_type (self->catalog, param->type);
  gboolean optional = may_be_absent (self, callable, param);
  SbDecoder *decoder;

  /* The baselines get no help from the surroundings. */
  if (param->kind == SB_PARAM_SURROUNDINGS || (optional && place.room < ROOM_FOR_CHOICES))
    return new_fixed (SB_NODE_ABSENT);

  if (callable->function >= 0 || place.depth == 0)
    {
      const SbFunction *function =
          callable->function >= 0 ? self->module->functions->pdata[callable->function] : NULL;

      place.range.is_set =
          sb_settings_get_range (self->settings, function != NULL ? function->name : "",
                                 param->name, &place.range.low, &place.range.high);
    }
  place.constants = param->constants;

  decoder = new_select (self, optional ? 2 : 1, "given");
  if (optional)
    sb_decoder_add (decoder, new_fixed (SB_NODE_ABSENT));
  sb_decoder_add (decoder, sb_encode_count_guesses (self->catalog, param) > 1
                               ? build_guess (self, type, guess, place)
                               : build (self, type, place));
  return decoder;
}

/* A call that makes an object or, if @is_step, acts on it. */
static SbDecoder *
build_inner_call (Encoder *self, int id, gboolean is_step, Place place)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, id);
  SbDecoder *decoder = sb_decoder_new (SB_DECODER_PARENT, SB_NODE_CALL, -1);
  guint first = is_step ? 1 : 0;

  decoder->id = id;
  place = inside (place, sb_callable_count_passed (callable) - first);
  place.range.is_set = FALSE;
  if (is_step)
    sb_decoder_add (decoder, new_fixed (SB_NODE_SELF));
  for (guint i = first; i < callable->params->len; i++)
    {
      const SbParam *param = callable->params->pdata[i];
      gsize outer = enter (self, ".%s", param->name);

      sb_decoder_add (decoder, build_argument (self, callable, param, 0, place));
      g_string_truncate (self->path, outer);
    }
  self->n_nested_nodes += 2 + sb_callable_count_passed (callable);
  return decoder;
}

/* One of the first @count of @callables. */
static SbDecoder *
build_one_call (Encoder *self, const GArray *callables, guint count, gboolean is_step, Place place)
{
  SbDecoder *decoder = new_select (self, count, is_step ? "method" : "maker");

  place.room /= count;
  for (guint i = 0; i < count; i++)
    {
      int id = g_array_index (callables, int, i);
      gsize outer = self->path->len;

      if (count > 1)
        enter (self, "<%s>", sb_catalog_callable (self->catalog, id)->code);
      sb_decoder_add (decoder, build_inner_call (self, id, is_step, place));
      g_string_truncate (self->path, outer);
    }
  return decoder;
}

static SbDecoder *
build_object (Encoder *self, const SbType *type, Place place)
{
  guint n_makers = MIN (type->makers->len, place.room < ROOM_FOR_CHOICES ? 1 : MAX_MAKERS);
  SbAxis n_steps = { .kind = SB_DIMENSION_LENGTH, .high = MAX_STEPS, .max = MAX_STEPS };
  SbDecoder *decoder, *steps;

  if (type->steps->len == 0 || place.room < ROOM_FOR_STEPS)
    {
      place.room--;
      return build_one_call (self, type->makers, n_makers, FALSE, place);
    }

  decoder = sb_decoder_new (SB_DECODER_PARENT, SB_NODE_OBJECT, -1);
  place.room /= 2;
  sb_decoder_add (decoder, build_one_call (self, type->makers, n_makers, FALSE, place));
  steps = sb_decoder_new (SB_DECODER_GROUP, SB_NODE_NONE, add_axis (self, n_steps, "steps"));
  place.room /= MAX_STEPS;
  for (guint i = 0; i < MAX_STEPS; i++)
    {
      gsize outer = enter (self, ".step%u", i);

      sb_decoder_add (steps, build_one_call (self, type->steps, MIN (type->steps->len, MAX_METHODS),
                                             TRUE, place));
      g_string_truncate (self->path, outer);
    }
  sb_decoder_add (decoder, steps);
  return decoder;
}

static SbDecoder *
build (Encoder *self, const SbType *type, Place place)
{
  const SbCatalog *catalog = self->catalog;

  place.room = MAX (place.room, 1);
  if (place.depth > 0)
    self->n_nested_nodes++;
  if (place.depth > MAX_DEPTH
      || (self->n_nested_nodes > MAX_NESTED_NODES && (place.depth > 0 || !is_scalar (type))))
    return new_fixed (SB_NODE_NONE);

  switch (type->kind)
    {
    case SB_TYPE_BOOL:
      return sb_decoder_new (SB_DECODER_NUMBER, SB_NODE_BOOL, add_choice (self, 2, NULL));
    case SB_TYPE_ANY:
    case SB_TYPE_INT:
    case SB_TYPE_FLOAT:
      return build_number (self, type, place);
    case SB_TYPE_STR:
      return build_text (self, SB_NODE_STR, place);
    case SB_TYPE_BYTES:
      return build_text (self, SB_NODE_BYTES, place);
    case SB_TYPE_LIST:
    case SB_TYPE_TUPLE:
    case SB_TYPE_SET:
    case SB_TYPE_FROZENSET:
      return build_container (self, SB_NODE_LIST + (type->kind - SB_TYPE_LIST), NULL,
                              member (catalog, type, 0), place);
    case SB_TYPE_DICT:
      return build_container (self, SB_NODE_DICT, member (catalog, type, 0),
                              member (catalog, type, 1), place);
    case SB_TYPE_RECORD:
      return build_record (self, type, place);
    case SB_TYPE_TYPED_DICT:
      return build_typed_dict (self, type, place);
    case SB_TYPE_UNION:
      return build_union (self, type, place);
    case SB_TYPE_CHOICE:
      return build_choice (self, type);
    case SB_TYPE_OBJECT:
      return build_object (self, type, place);
    default:
      return new_fixed (SB_NODE_NONE);
    }
}

SbDecoder *
sb_encode_call (const SbModule *module,
                const SbSettings *settings,
                const SbDomain *domain,
                int callable,
                const guint *guesses,
                GArray *axes)
{
  g_return_val_if_fail (module != NULL, NULL);
  g_return_val_if_fail (settings != NULL, NULL);
  g_return_val_if_fail (domain != NULL, NULL);
  g_return_val_if_fail (axes != NULL, NULL);

  g_autoptr (GString) path = g_string_new (NULL);
  Encoder self = { module, module->catalog, settings, domain, axes, path };
  const SbCallable *called = sb_catalog_callable (module->catalog, callable);
  SbDecoder *decoder = sb_decoder_new (SB_DECODER_PARENT, SB_NODE_CALL, -1);

  decoder->id = callable;
  for (guint i = 0; i < called->params->len; i++)
    {
      const SbParam *param = called->params->pdata[i];

      g_string_assign (path, param->name);
      sb_decoder_add (decoder,
                      build_argument (&self, called, param, guesses[i], (Place){ PARAM_ROOM }));
    }
  return decoder;
}
