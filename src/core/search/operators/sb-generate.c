#include "search/operators/sb-generate.h"

#include "search/operators/sb-operator-tuning.h"

static gboolean
is_shallower (const SbNode *node, guint levels)
{
  SB_NODE_FOREACH (child, node)
    if (levels == 0 || !is_shallower (child, levels - 1))
      return FALSE;
  return TRUE;
}

gboolean
sb_generate_fits (const SbNode *part, guint depth)
{
  return part->size <= MAX_PART_SIZE && depth < MAX_PART_DEPTH
         && is_shallower (part, MAX_PART_DEPTH - depth);
}

static gboolean
stays_bare (SbRng *rng, guint depth)
{
  return depth >= BARE_DEPTH || (depth >= RICH_DEPTH && sb_rng_flip (rng));
}

/* Picks one of @indices, the early ones more often. */
static guint
pick_early (SbRng *rng, const GArray *indices)
{
  guint n = sb_rng_flip (rng) ? indices->len : 1 + sb_rng_below (rng, indices->len);

  return g_array_index (indices, guint, sb_rng_below (rng, n));
}

static int
pick_member (SbRng *rng, const SbType *type)
{
  guint total = 0, ticket, i = 0;

  if (type->weights->len == 0)
    return g_array_index (type->members, int, sb_rng_below (rng, type->members->len));

  for (guint j = 0; j < type->weights->len; j++)
    total += g_array_index (type->weights, guint, j);
  for (ticket = sb_rng_below (rng, total);
       i + 1 < type->weights->len && ticket >= g_array_index (type->weights, guint, i); i++)
    ticket -= g_array_index (type->weights, guint, i);
  return g_array_index (type->members, int, i);
}

static guint
pick_length (SbRng *rng, guint depth)
{
  if (stays_bare (rng, depth))
    return 0;
  return depth <= 1 && sb_rng_one_in (rng, LONG_CONTAINER_ONE_IN)
             ? sb_rng_below (rng, LONG_CONTAINER_BELOW)
             : sb_rng_below (rng, depth <= SHALLOW_DEPTH ? SHALLOW_CONTAINER_BELOW
                                                         : DEEP_CONTAINER_BELOW);
}

static void
generate_text (SbDictionary *dictionary, SbValue *out, SbNodeKind kind)
{
  static const char separators[] = "    \n,.-_/:";
  SbRng *rng = dictionary->rng;
  SbOperator op = sb_operators_draw (dictionary->operators, SB_TABLE_STRING).op;
  guint most = op == SB_STRING_FEW_TOKENS ? MAX_FEW_TOKENS : MAX_MANY_TOKENS;
  guint n_tokens = op == SB_STRING_EMPTY       ? 0
                   : op == SB_STRING_ONE_TOKEN ? 1
                                               : 2 + sb_rng_below (rng, most - 1);
  const SbNode *literal =
      n_tokens > 1 ? sb_dictionary_pick_literal (dictionary, SB_KINDS_STRING) : NULL;
  gunichar separator = literal != NULL && literal->count == 1
                           ? *sb_node_text (literal)
                           : (guchar) separators[sb_rng_below (rng, sizeof separators - 1)];
  gboolean separated = sb_rng_flip (rng);
  SbTextBuffer text;

  text.len = 0;
  for (guint i = 0; i < n_tokens; i++)
    {
      if (i > 0 && separated)
        sb_text_buffer_append_unit (&text, separator);
      sb_generate_token (dictionary, &text);
    }
  sb_text_buffer_store (&text, out, kind);
}

static void
generate_formatted (SbDictionary *dictionary, SbValue *out, const SbType *type, SbNodeKind kind)
{
  SbRegexSampler *pattern = sb_dictionary_pick_format (dictionary, type);
  SbTextBuffer text;

  if (pattern == NULL)
    {
      generate_text (dictionary, out, kind);
      return;
    }
  text.len = 0;
  sb_regex_sampler_append_sample (pattern, dictionary->rng, &text);
  sb_text_buffer_store (&text, out, kind);
}

static SbNodeKind
pick_plain_kind (SbRng *rng, gboolean hashable)
{
  /* A class is listed as often as its weight. Those that suit a key come first. */
  static const guint8 kinds[] = {
    SB_NODE_INT,  SB_NODE_INT,   SB_NODE_INT,   SB_NODE_INT,  SB_NODE_STR,   SB_NODE_STR,
    SB_NODE_STR,  SB_NODE_STR,   SB_NODE_STR,   SB_NODE_STR,  SB_NODE_FLOAT, SB_NODE_BYTES,
    SB_NODE_NONE, SB_NODE_BOOL,  SB_NODE_TUPLE, SB_NODE_LIST, SB_NODE_LIST,  SB_NODE_LIST,
    SB_NODE_DICT, SB_NODE_TUPLE, SB_NODE_FLOAT, SB_NODE_SET,
  };

  return kinds[sb_rng_below (rng, hashable ? N_KEY_KINDS : G_N_ELEMENTS (kinds))];
}

void
sb_generate_plain (SbDictionary *dictionary, SbValue *out, SbNodeKind kind, guint depth)
{
  SbRng *rng = dictionary->rng;
  const SbNode *big;

  if (kind == SB_NODE_BOOL)
    sb_value_add_bool (out, sb_rng_flip (rng));
  else if (kind == SB_NODE_INT || kind == SB_NODE_BIG_INT)
    {
      if (sb_rng_one_in (rng, BIG_INTEGER_ONE_IN)
          && (big = sb_dictionary_pick_literal (dictionary, SB_KIND (SB_NODE_BIG_INT))) != NULL)
        sb_value_add_node (out, big);
      else
        sb_value_add_int (out, sb_generate_integer (dictionary));
    }
  else if (kind == SB_NODE_FLOAT)
    sb_value_add_float (out, sb_generate_real (dictionary));
  else if (kind == SB_NODE_STR || kind == SB_NODE_BYTES)
    generate_text (dictionary, out, kind);
  else if (kind >= SB_NODE_LIST && kind <= SB_NODE_DICT)
    {
      /* Real collections mostly hold one class of thing. */
      guint at = sb_value_add (out, kind, 0);
      SbNodeKind key = sb_rng_one_in (rng, INTEGER_KEYS_ONE_IN) ? SB_NODE_INT : SB_NODE_STR;
      SbNodeKind item = pick_plain_kind (rng, kind == SB_NODE_SET || kind == SB_NODE_FROZENSET);

      for (guint n = pick_length (rng, depth); n > 0; n--)
        {
          if (kind == SB_NODE_DICT)
            sb_generate_plain (dictionary, out, key, depth + 1);
          if (kind == SB_NODE_TUPLE && sb_rng_one_in (rng, MIXED_TUPLE_ONE_IN))
            item = pick_plain_kind (rng, FALSE);
          sb_generate_plain (dictionary, out, item, depth + 2);
        }
      sb_value_close (out, at);
    }
  else
    sb_value_add (out, SB_NODE_NONE, 0);
}

static void
generate_any (SbDictionary *dictionary, SbValue *out, guint depth)
{
  const SbCatalog *catalog = dictionary->catalog;
  SbRng *rng = dictionary->rng;
  SbOperator op = sb_operators_draw (dictionary->operators, SB_TABLE_UNTYPED).op;
  const SbNode *known = NULL;

  if (op == SB_UNTYPED_LITERAL)
    known = sb_dictionary_pick_literal (dictionary, G_MAXUINT);
  else if (op == SB_UNTYPED_SHARED)
    known = sb_dictionary_pick_part (dictionary,
                                     (SB_KIND (SB_NODE_CALL) - 1) | SB_KIND (SB_NODE_OBJECT));

  if (known != NULL && sb_generate_fits (known, depth))
    sb_value_add_node (out, known);
  else if (op <= SB_UNTYPED_CATALOG_TYPE && depth < RICH_DEPTH && catalog->types->len > 0)
    sb_generate_value (dictionary, out, (int) sb_rng_below (rng, catalog->types->len), depth + 1);
  else
    sb_generate_plain (dictionary, out, pick_plain_kind (rng, FALSE), depth);
}

static SbCoord
generate_bounded (SbDictionary *dictionary, const SbType *type)
{
  SbCoord x = sb_generate_integer (dictionary);

  if (sb_rng_one_in (dictionary->rng, BOUND_ONE_IN))
    return sb_rng_flip (dictionary->rng) ? type->low : type->high;
  return x >= type->low && x <= type->high ? x
                                           : sb_rng_range (dictionary->rng, type->low, type->high);
}

static void
generate_container (
    SbDictionary *dictionary, SbValue *out, const SbType *type, SbNodeKind kind, guint depth)
{
  guint at = sb_value_add (out, kind, 0);
  guint n = type->members->len;

  if (type->kind != SB_TYPE_RECORD && type->kind != SB_TYPE_TYPED_DICT)
    n *= pick_length (dictionary->rng, depth);

  for (guint i = 0; i < n; i++)
    {
      int member = g_array_index (type->members, int, i % type->members->len);
      gboolean is_key = kind == SB_NODE_SET || kind == SB_NODE_FROZENSET
                        || (type->kind == SB_TYPE_DICT && i % 2 == 0);

      if (type->kind == SB_TYPE_TYPED_DICT)
        {
          if ((int) i >= type->n_required
              && (stays_bare (dictionary->rng, depth) || sb_rng_flip (dictionary->rng)))
            continue;
          sb_value_add_utf8 (out, SB_NODE_STR, type->keys->pdata[i]);
        }

      if (is_key && sb_catalog_type (dictionary->catalog, member)->kind == SB_TYPE_ANY)
        sb_generate_plain (dictionary, out, pick_plain_kind (dictionary->rng, TRUE), depth + 1);
      else
        sb_generate_value (dictionary, out, member, depth + 1);
    }
  sb_value_close (out, at);
}

void
sb_generate_step (SbDictionary *dictionary, SbValue *out, const SbType *type, guint depth)
{
  sb_generate_call (dictionary, out, pick_early (dictionary->rng, type->steps), TRUE, depth);
}

static void
generate_object (SbDictionary *dictionary, SbValue *out, const SbType *type, guint depth)
{
  SbRng *rng = dictionary->rng;
  const SbNode *known =
      sb_rng_one_in (rng, NEW_OBJECT_ONE_IN) ? NULL : sb_dictionary_pick_object (dictionary, type);
  guint at;

  if (known != NULL && !sb_generate_fits (known, depth + 1))
    known = NULL;
  if (known != NULL && known->kind == SB_NODE_OBJECT)
    {
      sb_value_add_node (out, known);
      return;
    }

  at = sb_value_add (out, SB_NODE_OBJECT, 0);
  if (known != NULL)
    sb_value_add_node (out, known);
  else
    sb_generate_call (dictionary, out,
                      depth < RICH_DEPTH ? pick_early (rng, type->makers)
                                         : g_array_index (type->makers, guint, 0),
                      FALSE, depth + 1);
  for (guint n = 0; n < MAX_NEW_STEPS && type->steps->len > 0 && depth <= SHALLOW_DEPTH
                    && sb_rng_one_in (rng, NEW_STEP_ONE_IN);
       n++)
    sb_generate_step (dictionary, out, type, depth + 1);
  sb_value_close (out, at);
}

void
sb_generate_value (SbDictionary *dictionary, SbValue *out, int index, guint depth)
{
  const SbType *type = index != SB_ANY_TYPE ? sb_catalog_type (dictionary->catalog, index) : NULL;
  SbRng *rng = dictionary->rng;
  SbNodeKind kind;

  if (depth >= MAX_GENERATED_DEPTH || out->len > SB_VALUE_MAX_NODES)
    {
      sb_value_add (out, SB_NODE_NONE, 0);
      return;
    }
  if (type == NULL || type->kind == SB_TYPE_ANY)
    {
      generate_any (dictionary, out, depth);
      return;
    }

  kind = sb_type_get_node_kind (type);
  if (type->kind == SB_TYPE_UNION)
    {
      static const SbNode none = { SB_NODE_NONE, .size = 1 };

      if (stays_bare (rng, depth) && sb_type_resolve (dictionary->catalog, index, &none) != NULL)
        sb_value_add_node (out, &none);
      else
        sb_generate_value (dictionary, out, pick_member (rng, type), depth);
    }
  else if (type->kind == SB_TYPE_CHOICE)
    sb_value_add_node (
        out, ((SbValue *) type->choices->pdata[sb_rng_below (rng, type->choices->len)])->nodes);
  else if (type->kind == SB_TYPE_OBJECT)
    generate_object (dictionary, out, type, depth);
  else if (type->members->len > 0 || type->kind == SB_TYPE_RECORD
           || type->kind == SB_TYPE_TYPED_DICT)
    generate_container (dictionary, out, type, kind, depth);
  else if (type->patterns->len > 0 && (kind == SB_NODE_STR || kind == SB_NODE_BYTES)
           && !sb_rng_one_in (rng, MALFORMED_ONE_IN))
    generate_formatted (dictionary, out, type, kind);
  else if (type->bounded && kind == SB_NODE_INT)
    sb_value_add_int (out, generate_bounded (dictionary, type));
  else if (type->bounded)
    sb_value_add_float (out, (double) generate_bounded (dictionary, type));
  else
    sb_generate_plain (dictionary, out, kind, depth);
}

static const SbNode *
pick_example (SbDictionary *dictionary, const SbParam *param)
{
  const GPtrArray *examples = param->examples;

  if (examples->len == 0 || !dictionary->sources.constants)
    return NULL;
  return ((SbValue *) examples->pdata[sb_rng_below (dictionary->rng, examples->len)])->nodes;
}

/* For a parameter that says how often it is given. */
static gboolean
is_left_out (SbDictionary *dictionary, const SbParam *param, guint depth)
{
  if (param->kind == SB_PARAM_SURROUNDINGS
      && (depth > 1 || !(param->is_guard || dictionary->uses_stand_ins)))
    return TRUE;
  return depth >= BARE_DEPTH || (int) sb_rng_below (dictionary->rng, 100) >= param->presence;
}

static gboolean
wants_stand_in (SbDictionary *dictionary, const SbParam *param)
{
  gboolean is_costly = param->is_costly || dictionary->shuns_real;

  return param->stand_ins->len > 0 && (is_costly || dictionary->uses_stand_ins)
         && !sb_rng_one_in (dictionary->rng, is_costly ? COSTLY_OBJECT_ONE_IN : REAL_OBJECT_ONE_IN);
}

static gboolean
takes (const SbCatalog *catalog, const SbParam *param, const SbNode *node)
{
  for (guint i = 0; i < param->stand_ins->len; i++)
    if (sb_type_admits (catalog, g_array_index (param->stand_ins, int, i), node))
      return TRUE;
  return sb_type_admits (catalog, param->type, node);
}

void
sb_generate_argument (SbDictionary *dictionary, SbValue *out, const SbParam *param, guint depth)
{
  SbRng *rng = dictionary->rng;
  gboolean is_guess = param->origin < SB_ORIGIN_ANNOTATION && param->kind != SB_PARAM_VAR_POSITIONAL
                      && param->kind != SB_PARAM_VAR_KEYWORD;
  SbOperator op = sb_operators_draw (dictionary->operators, SB_TABLE_ARGUMENT).op;
  const SbNode *known = NULL;

  if (param->optional
      && (param->presence > 0 ? is_left_out (dictionary, param, depth)
                              : stays_bare (rng, depth) || sb_rng_one_in (rng, OMIT_ONE_IN)))
    {
      sb_value_add (out, SB_NODE_ABSENT, 0);
      return;
    }

  if (op == SB_ARGUMENT_EXAMPLE)
    known = pick_example (dictionary, param);
  else if (op <= SB_ARGUMENT_NAMESAKE)
    known = sb_dictionary_pick_argument (dictionary, param->name);

  if (known != NULL && sb_generate_fits (known, depth)
      && ((is_guess && op <= SB_ARGUMENT_ANY_NAMESAKE)
          || takes (dictionary->catalog, param, known)))
    sb_value_add_node (out, known);
  else if (wants_stand_in (dictionary, param))
    sb_generate_value (
        dictionary, out,
        g_array_index (param->stand_ins, int, sb_rng_below (rng, param->stand_ins->len)), depth);
  else if (op == SB_ARGUMENT_TESTED_TYPE && param->tested->len > 0)
    sb_generate_value (dictionary, out,
                       g_array_index (param->tested, int, sb_rng_below (rng, param->tested->len)),
                       depth);
  else if (op == SB_ARGUMENT_ANY_TYPE && is_guess && depth <= SHALLOW_DEPTH)
    generate_any (dictionary, out, depth);
  else
    sb_generate_value (dictionary, out, param->type, depth);
}

void
sb_generate_call (
    SbDictionary *dictionary, SbValue *out, guint index, gboolean is_step, guint depth)
{
  const SbCallable *callable = sb_catalog_callable (dictionary->catalog, index);
  guint at = sb_value_add (out, SB_NODE_CALL, index);
  gboolean sparing = sb_rng_one_in (dictionary->rng, SPARING_CALL_ONE_IN);
  int focus = dictionary->focus;

  if (callable->function >= 0
      && (focus < 0 || sb_rng_one_in (dictionary->rng, CALLEE_FOCUS_ONE_IN)))
    dictionary->focus = callable->function;
  for (guint i = 0; i < callable->params->len; i++)
    {
      const SbParam *param = callable->params->pdata[i];
      /* Code outside the module has no probes to guide the search past its checks, so examples are
       * the best chance. */
      const SbNode *example = callable->function < 0 && param->examples->len > 0
                                      && sb_rng_one_in (dictionary->rng, UNPROBED_EXAMPLE_ONE_IN)
                                  ? pick_example (dictionary, param)
                                  : NULL;

      if (is_step && i == 0)
        sb_value_add (out, SB_NODE_SELF, 0);
      else if (param->optional && sparing && param->presence == 0
               && !sb_rng_one_in (dictionary->rng, SPARING_OPTION_ONE_IN))
        sb_value_add (out, SB_NODE_ABSENT, 0);
      else if (example != NULL && sb_generate_fits (example, depth + 1))
        sb_value_add_node (out, example);
      else
        sb_generate_argument (dictionary, out, param, depth + 1);
    }
  dictionary->focus = focus;
  sb_value_close (out, at);
}
