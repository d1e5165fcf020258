#include "search/operators/sb-dictionary.h"

#include "search/operators/sb-operator-tuning.h"

void
sb_dictionary_init (SbDictionary *self,
                    const SbCatalog *catalog,
                    const SbUnit *unit,
                    SbSources sources,
                    SbOperators *operators,
                    const GPtrArray *entries)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (catalog != NULL);
  g_return_if_fail (unit != NULL);
  g_return_if_fail (operators != NULL);
  g_return_if_fail (entries != NULL);

  *self = (SbDictionary){
    .catalog = catalog,
    .sources = sources,
    .unit = unit,
    .operators = operators,
    .rng = operators->rng,
    .focus = -1,
    .entries = entries,
    .donors = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_entry_free),
    .patterns = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) sb_regex_sampler_free),
    .tried_patterns = g_ptr_array_new (),
  };
}

void
sb_dictionary_clear (SbDictionary *self)
{
  g_return_if_fail (self != NULL);

  for (guint i = 0; i < SB_DICTIONARY_OPERANDS; i++)
    sb_value_free (self->operands[i]);
  g_ptr_array_unref (self->donors);
  g_hash_table_unref (self->patterns);
  g_ptr_array_unref (self->tried_patterns);
}

void
sb_dictionary_add_operand (SbDictionary *self, const SbNode *operand)
{
  guint place;

  if (!sb_node_is_number (operand)
      && !(sb_node_is_string (operand) && operand->count > 0
           && operand->count <= MAX_OPERAND_LENGTH))
    return;

  /* A new operand evicts the one with the same hash, so frequent operands tend to stay. */
  place = sb_node_hash (operand) % SB_DICTIONARY_OPERANDS;
  if (self->operands[place] == NULL)
    {
      self->operands[place] = sb_value_new ();
      self->used_operands[self->n_operands++] = place;
    }
  sb_value_assign (self->operands[place], operand);
}

static SbRegexSampler *
get_pattern (SbDictionary *self, const SbNode *source)
{
  gpointer key = GSIZE_TO_POINTER (sb_node_hash (source));
  SbRegexSampler *pattern = g_hash_table_lookup (self->patterns, key);

  if (pattern == NULL && self->sources.patterns && sb_node_is_string (source)
      && g_hash_table_size (self->patterns) < MAX_PATTERNS)
    g_hash_table_insert (self->patterns, key,
                         pattern = sb_regex_sampler_new (sb_node_text (source), source->count));
  return pattern;
}

SbRegexSampler *
sb_dictionary_add_pattern (SbDictionary *self, const SbNode *source)
{
  SbRegexSampler *pattern = get_pattern (self, source);

  if (pattern != NULL && !g_ptr_array_find (self->tried_patterns, pattern, NULL))
    g_ptr_array_add (self->tried_patterns, pattern);
  return pattern;
}

static inline const SbClues *
pick_clues (SbDictionary *self)
{
  const GPtrArray *clues = self->catalog->clues;
  const GArray *reaches = self->unit->reaches;
  SbDraw draw = sb_operators_draw (self->operators, SB_TABLE_CLUES);

  if (sb_operators_drew_up_to (self->operators, draw, SB_CLUES_FOCUS) && self->focus >= 0)
    return clues->pdata[self->focus];
  if (sb_operators_drew_up_to (self->operators, draw, SB_CLUES_REACHED) && reaches->len > 0)
    return clues->pdata[g_array_index (reaches, int, sb_rng_below (self->rng, reaches->len))];
  return clues->pdata[sb_operators_drew_up_to (self->operators, draw, SB_CLUES_MODULE)
                          ? clues->len - 1
                          : sb_rng_below (self->rng, clues->len)];
}

static const SbNode *
pick_value (SbDictionary *self, const GPtrArray *values)
{
  return values->len > 0
             ? ((const SbValue *) values->pdata[sb_rng_below (self->rng, values->len)])->nodes
             : NULL;
}

const SbNode *
sb_dictionary_pick_literal (SbDictionary *self, guint kinds)
{
  for (guint tries = 0; tries < LITERAL_TRIES; tries++)
    {
      const SbNode *node = NULL;

      if (self->n_operands > 0 && sb_rng_one_in (self->rng, OPERAND_ONE_IN))
        node =
            self->operands[self->used_operands[sb_rng_below (self->rng, self->n_operands)]]->nodes;
      else if (self->sources.constants)
        node = pick_value (self, pick_clues (self)->literals);
      if (node != NULL && (kinds & SB_KIND (node->kind)))
        return node;
    }
  return NULL;
}

SbRegexSampler *
sb_dictionary_pick_pattern (SbDictionary *self)
{
  const GPtrArray *tried = self->tried_patterns;
  const SbNode *source;

  if (tried->len > 0 && sb_rng_one_in (self->rng, USED_PATTERN_ONE_IN))
    return tried->pdata[sb_rng_below (self->rng, tried->len)];
  source = pick_value (self, pick_clues (self)->patterns);
  return source != NULL ? get_pattern (self, source) : NULL;
}

SbRegexSampler *
sb_dictionary_pick_format (SbDictionary *self, const SbType *type)
{
  const SbNode *source = pick_value (self, type->patterns);

  return source != NULL ? get_pattern (self, source) : NULL;
}

static const SbEntry *
pick_entry (SbDictionary *self)
{
  const GPtrArray *entries =
      self->donors->len > 0 && (self->entries->len == 0 || sb_rng_one_in (self->rng, DONOR_ONE_IN))
          ? self->donors
          : self->entries;

  if (!self->sources.sharing || entries->len == 0)
    return NULL;
  return entries->pdata[sb_rng_below (self->rng, entries->len)];
}

/* Returns what to offer for @node, which lies in @entry, or NULL. */
typedef const SbNode *(*MatchFunc) (const SbDictionary *self,
                                    const SbEntry *entry,
                                    const SbNode *node,
                                    gconstpointer wanted);

static inline const SbNode *
pick_match (SbDictionary *self, guint max_tries, MatchFunc match, gconstpointer wanted)
{
  const SbNode *chosen = NULL;

  for (guint tries = 0; chosen == NULL && tries < max_tries; tries++)
    {
      const SbEntry *entry = pick_entry (self);
      guint n_matches = 0;

      if (entry == NULL)
        return NULL;
      /* The first tries prefer inputs that returned, since the code accepted their values. */
      if (entry->end != SB_END_RETURNED && tries < max_tries / 2
          && !sb_rng_one_in (self->rng, RAISING_ENTRY_ONE_IN))
        continue;

      for (const SbNode *node = entry->input->nodes,
                        *end = node + MIN (node->size, MAX_SCANNED_NODES);
           node < end; node = sb_node_next (node))
        {
          const SbNode *offer = match (self, entry, node, wanted);

          if (offer != NULL && sb_rng_one_in (self->rng, ++n_matches))
            chosen = offer;
        }
    }
  return chosen;
}

static const SbNode *
match_kind (const SbDictionary *self, const SbEntry *entry, const SbNode *node, gconstpointer kinds)
{
  return GPOINTER_TO_UINT (kinds) & SB_KIND (node->kind) ? node : NULL;
}

const SbNode *
sb_dictionary_pick_part (SbDictionary *self, guint kinds)
{
  return pick_match (self, PART_TRIES, match_kind, GUINT_TO_POINTER (kinds));
}

static const SbNode *
match_name (const SbDictionary *self, const SbEntry *entry, const SbNode *node, gconstpointer name)
{
  const GPtrArray *params;
  guint i = 0;

  if (node->kind != SB_NODE_CALL)
    return NULL;
  params = sb_catalog_callable (self->catalog, node->id)->params;
  SB_NODE_FOREACH (argument, node)
    if (g_str_equal (((const SbParam *) params->pdata[i++])->name, name))
      return argument->kind < SB_NODE_SELF ? argument : NULL;
  return NULL;
}

const SbNode *
sb_dictionary_pick_argument (SbDictionary *self, const char *name)
{
  return pick_match (self, PART_TRIES, match_name, name);
}

static const SbNode *
match_maker (const SbDictionary *self, const SbEntry *entry, const SbNode *node, gconstpointer type)
{
  const GArray *makers = ((const SbType *) type)->makers;
  gboolean returned = entry->end == SB_END_RETURNED;
  guint maker;

  if (node->kind == SB_NODE_OBJECT && (returned || entry->at == 0))
    maker = node[1].id;
  else if (node == entry->input->nodes && returned)
    maker = node->id;
  else
    return NULL;

  for (guint i = 0; i < makers->len; i++)
    if (g_array_index (makers, guint, i) == maker)
      return node;
  return NULL;
}

const SbNode *
sb_dictionary_pick_object (SbDictionary *self, const SbType *type)
{
  return pick_match (self, OBJECT_TRIES, match_maker, type);
}
