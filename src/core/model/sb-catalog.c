#include "model/sb-catalog.h"

#include <string.h>

#include "model/sb-check.h"

static const char *const type_kind_names[] = {
  "any", "none",      "bool", "int",    "float",      "str",   "bytes",  "list",   "tuple",
  "set", "frozenset", "dict", "record", "typed_dict", "union", "choice", "object", NULL
};
static const char *const param_kind_names[] = {
  "positional_only", "positional", "var_positional", "keyword_only", "var_keyword",
  "surroundings",    NULL
};
static const char *const style_names[] = { "function",   "method",   "expression", "statement",
                                           "definition", "assigned", NULL };
const char *const sb_origin_names[] = { "unknown", "usage",      "docstring", "doctest",
                                        "default", "annotation", "user",      NULL };

SB_DEFINE_RECORD (SbType,
                  sb_type,
                  SB_FIELD (SbType, kind, ENUM, .detail = type_kind_names),
                  SB_FIELD (SbType, name, TEXT),
                  SB_FIELD (SbType, members, INTS),
                  SB_FIELD (SbType, weights, INTS),
                  SB_FIELD (SbType, keys, STRINGS),
                  SB_FIELD (SbType, n_required, INT),
                  SB_FIELD (SbType, choices, VALUES),
                  SB_FIELD (SbType, patterns, VALUES),
                  SB_FIELD (SbType, makers, INTS),
                  SB_FIELD (SbType, steps, INTS),
                  SB_FIELD (SbType, bounded, BOOLEAN),
                  SB_FIELD (SbType, low, COORD),
                  SB_FIELD (SbType, high, COORD))

SB_DEFINE_RECORD (
    SbParam,
    sb_param,
    SB_FIELD (SbParam, name, TEXT),
    SB_FIELD (SbParam, kind, ENUM, .detail = param_kind_names, .initial = SB_PARAM_POSITIONAL),
    SB_FIELD (SbParam, type, INT),
    SB_FIELD (SbParam, origin, ENUM, .detail = sb_origin_names),
    SB_FIELD (SbParam, optional, BOOLEAN),
    SB_FIELD (SbParam, is_refined, BOOLEAN),
    SB_FIELD (SbParam, examples, VALUES),
    SB_FIELD (SbParam, tested, INTS),
    SB_FIELD (SbParam, constants, COORDS),
    SB_FIELD (SbParam, stand_ins, INTS),
    SB_FIELD (SbParam, is_costly, BOOLEAN),
    SB_FIELD (SbParam, presence, INT),
    SB_FIELD (SbParam, code, TEXT),
    SB_FIELD (SbParam, is_guard, BOOLEAN))

SB_DEFINE_RECORD (SbCallable,
                  sb_callable,
                  SB_FIELD (SbCallable, style, ENUM, .detail = style_names),
                  SB_FIELD (SbCallable, code, TEXT),
                  SB_FIELD (SbCallable, params, RECORDS, .detail = &sb_param_schema),
                  SB_FIELD (SbCallable, function, INT, .initial = -1),
                  SB_FIELD (SbCallable, unit, INT, .initial = -1),
                  SB_FIELD (SbCallable, is_partial, BOOLEAN))

SB_DEFINE_RECORD (SbUnit,
                  sb_unit,
                  SB_FIELD (SbUnit, name, TEXT),
                  SB_FIELD (SbUnit, is_private, BOOLEAN),
                  SB_FIELD (SbUnit, callables, INTS),
                  SB_FIELD (SbUnit, reaches, INTS))

SB_DEFINE_RECORD (SbImport,
                  sb_import,
                  SB_FIELD (SbImport, name, TEXT),
                  SB_FIELD (SbImport, module, TEXT),
                  SB_FIELD (SbImport, attribute, STRING))

SB_DEFINE_RECORD (SbClues,
                  sb_clues,
                  SB_FIELD (SbClues, literals, VALUES),
                  SB_FIELD (SbClues, integers, COORDS),
                  SB_FIELD (SbClues, periods, COORDS),
                  SB_FIELD (SbClues, patterns, VALUES))

SB_DEFINE_RECORD (SbCatalog,
                  sb_catalog,
                  SB_FIELD (SbCatalog, types, RECORDS, .detail = &sb_type_schema),
                  SB_FIELD (SbCatalog, callables, RECORDS, .detail = &sb_callable_schema),
                  SB_FIELD (SbCatalog, units, RECORDS, .detail = &sb_unit_schema),
                  SB_FIELD (SbCatalog, constants, STRINGS),
                  SB_FIELD (SbCatalog, imports, RECORDS, .detail = &sb_import_schema),
                  SB_FIELD (SbCatalog, clues, RECORDS, .detail = &sb_clues_schema),
                  SB_FIELD (SbCatalog, seeds, VALUES))

guint
sb_callable_count_passed (const SbCallable *self)
{
  SbParamKind kind =
      self->style == SB_STYLE_ASSIGNED ? SB_PARAM_KEYWORD_ONLY : SB_PARAM_SURROUNDINGS;
  guint count = self->params->len;

  while (count > 0 && sb_callable_param (self, count - 1)->kind == kind)
    count--;
  return count;
}

gboolean
sb_catalog_has_stand_in (const SbCatalog *self, const SbValue *input)
{
  SB_NODE_WALK (node, input->nodes)
    if (node->kind == SB_NODE_CALL
        && sb_catalog_callable (self, node->id)->style == SB_STYLE_ASSIGNED)
      return TRUE;
  return FALSE;
}

const char *
sb_callable_find_name (const SbCallable *self, gsize *length)
{
  const char *name = strstr (self->code, "def ") + strlen ("def ");

  *length = strcspn (name, "(");
  return name;
}

gboolean
sb_catalog_accepts (const SbCatalog *self, const SbNode *node)
{
  if (node->kind == SB_NODE_CONSTANT)
    return node->id < self->constants->len;
  if (node->kind == SB_NODE_CALL
      && (node->id >= self->callables->len
          || sb_catalog_callable (self, node->id)->params->len != node->count))
    return FALSE;

  SB_NODE_FOREACH (child, node)
    if (!sb_catalog_accepts (self, child))
      return FALSE;
  return TRUE;
}

static gboolean
accepts_all (const SbCatalog *self, const GPtrArray *values)
{
  for (guint i = 0; i < values->len; i++)
    if (!sb_catalog_accepts (self, ((const SbValue *) values->pdata[i])->nodes))
      return FALSE;
  return TRUE;
}

static gboolean
type_has_its_parts (const SbType *type)
{
  switch (type->kind)
    {
    case SB_TYPE_LIST:
    case SB_TYPE_TUPLE:
    case SB_TYPE_SET:
    case SB_TYPE_FROZENSET:
      return type->members->len == 1;
    case SB_TYPE_DICT:
      return type->members->len == 2;
    case SB_TYPE_TYPED_DICT:
      return type->members->len == type->keys->len
             && sb_check_index (type->n_required, type->keys->len + 1);
    case SB_TYPE_UNION:
      return type->members->len > 0;
    case SB_TYPE_CHOICE:
      return type->choices->len > 0;
    case SB_TYPE_OBJECT:
      return type->makers->len > 0;
    default:
      return !type->bounded || type->low <= type->high;
    }
}

static gboolean
type_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  const SbCatalog *self = owner;
  const SbType *type = record;

  if (!type_has_its_parts (type) || !sb_check_indices (type->members, self->types->len)
      || (type->weights->len != 0 && type->weights->len != type->members->len)
      || !sb_check_indices (type->makers, self->callables->len)
      || !sb_check_indices (type->steps, self->callables->len)
      || !accepts_all (self, type->choices))
    return FALSE;

  for (guint i = 0; type->kind == SB_TYPE_UNION && i < type->members->len; i++)
    if (sb_catalog_type (self, g_array_index (type->members, int, i))->kind == SB_TYPE_UNION)
      return FALSE;
  for (guint i = 0; i < type->steps->len; i++)
    if (sb_catalog_callable (self, g_array_index (type->steps, int, i))->params->len == 0)
      return FALSE;
  return TRUE;
}

static gboolean
callable_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  const SbCatalog *self = owner;
  const SbCallable *callable = record;

  for (guint i = 0; i < callable->params->len; i++)
    {
      const SbParam *param = callable->params->pdata[i];

      if (!sb_check_index (param->type, self->types->len)
          || !sb_check_indices (param->tested, self->types->len)
          || !sb_check_indices (param->stand_ins, self->types->len)
          || (param->kind == SB_PARAM_SURROUNDINGS
              && (!param->optional || i < sb_callable_count_passed (callable)))
          || !accepts_all (self, param->examples))
        return FALSE;
    }
  return sb_check_optional_index (callable->function, self->clues->len - 1)
         && sb_check_optional_index (callable->unit, self->units->len)
         && (callable->style != SB_STYLE_DEFINITION || strstr (callable->code, "def ") != NULL)
         && (callable->style != SB_STYLE_METHOD || sb_callable_count_passed (callable) > 0);
}

static gboolean
unit_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  const SbCatalog *self = owner;
  const SbUnit *unit = record;

  return sb_check_indices (unit->callables, self->callables->len)
         && sb_check_indices (unit->reaches, self->clues->len - 1);
}

static gboolean
clues_are_valid (gconstpointer owner, gconstpointer record, guint index)
{
  return accepts_all (owner, ((const SbClues *) record)->literals);
}

static gboolean
seed_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  return sb_catalog_accepts_input (owner, record);
}

gboolean
sb_catalog_validate (const SbCatalog *self, guint n_functions, GError **error)
{
  if (self->clues->len != n_functions + 1)
    {
      g_set_error_literal (error, SB_ERROR, SB_ERROR_FORMAT,
                           _ ("The catalog does not fit the module’s functions"));
      return FALSE;
    }
  return sb_check_each (self, "types", self->types, type_is_valid, error)
         && sb_check_each (self, "callables", self->callables, callable_is_valid, error)
         && sb_check_each (self, "units", self->units, unit_is_valid, error)
         && sb_check_each (self, "clues", self->clues, clues_are_valid, error)
         && sb_check_each (self, "seeds", self->seeds, seed_is_valid, error);
}
