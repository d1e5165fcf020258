#include "model/sb-module.h"

#include "model/sb-check.h"

const char *const sb_outcome_names[] = { "True", "False", "Done", "Entry", NULL };
const char *const sb_branch_kind_names[] = { "if",     "while",  "for",    "case",  "conditional",
                                             "filter", "assert", "except", "entry", NULL };
static const char *const mark_kind_names[] = { "statement", "condition", NULL };

SB_DEFINE_RECORD (SbGuard,
                  sb_guard,
                  SB_FIELD (SbGuard, branch, INT),
                  SB_FIELD (SbGuard, outcome, ENUM, .detail = sb_outcome_names),
                  SB_FIELD (SbGuard, previous, INT, .initial = -1),
                  SB_FIELD (SbGuard, alternative, INT, .initial = -1))

SB_DEFINE_RECORD (SbBranch,
                  sb_branch,
                  SB_FIELD (SbBranch, kind, ENUM, .detail = sb_branch_kind_names),
                  SB_FIELD (SbBranch, function, INT),
                  SB_FIELD (SbBranch, number, INT),
                  SB_FIELD (SbBranch, line, INT),
                  SB_FIELD (SbBranch, column, INT),
                  SB_FIELD (SbBranch, end_line, INT),
                  SB_FIELD (SbBranch, end_column, INT),
                  SB_FIELD (SbBranch, condition, TEXT),
                  SB_FIELD (SbBranch, guard, INT, .initial = -1))

SB_DEFINE_RECORD (SbTarget,
                  sb_target,
                  SB_FIELD (SbTarget, branch, INT),
                  SB_FIELD (SbTarget, outcome, ENUM, .detail = sb_outcome_names),
                  SB_REASON_FIELD (SbTarget, left_out, "left_out"))

SB_DEFINE_RECORD (SbMark,
                  sb_mark,
                  SB_FIELD (SbMark, kind, ENUM, .detail = mark_kind_names),
                  SB_FIELD (SbMark, function, INT, .initial = -1),
                  SB_FIELD (SbMark, line, INT))

SB_DEFINE_RECORD (SbProof,
                  sb_proof,
                  SB_FIELD (SbProof, branch, INT),
                  SB_FIELD (SbProof, outcome, ENUM, .detail = sb_outcome_names),
                  SB_FIELD (SbProof, line, INT),
                  SB_FIELD (SbProof, origin, INT),
                  SB_FIELD (SbProof, missed, INT))

SB_DEFINE_RECORD (SbLineMap,
                  sb_line_map,
                  SB_FIELD (SbLineMap, required_lines, INTS),
                  SB_FIELD (SbLineMap, optional_lines, INTS),
                  SB_FIELD (SbLineMap, proofs, RECORDS, .detail = &sb_proof_schema))

SB_DEFINE_RECORD (SbParameter,
                  sb_parameter,
                  SB_FIELD (SbParameter, name, TEXT),
                  SB_FIELD (SbParameter, type, TEXT),
                  SB_FIELD (SbParameter, origin, ENUM, .detail = sb_origin_names))

SB_DEFINE_RECORD (SbFunction,
                  sb_function,
                  SB_FIELD (SbFunction, name, TEXT),
                  SB_FIELD (SbFunction, line, INT),
                  SB_FIELD (SbFunction, end_line, INT),
                  SB_FIELD (SbFunction, parent, INT, .initial = -1),
                  SB_FIELD (SbFunction, parameters, RECORDS, .detail = &sb_parameter_schema),
                  SB_FIELD (SbFunction, callable, INT, .initial = -1, .transient = TRUE),
                  SB_REASON_FIELD (SbFunction, unsupported, "unsupported"))

SB_DEFINE_RECORD (
    SbModule,
    sb_module,
    SB_FIELD (SbModule, name, TEXT),
    SB_FIELD (SbModule, path, TEXT),
    SB_FIELD (SbModule, root, TEXT),
    SB_FIELD (SbModule, source, TEXT),
    SB_FIELD (SbModule, sha256, TEXT),
    SB_REASON_FIELD (SbModule, error, "error"),
    SB_FIELD (SbModule, python, STRING),
    SB_FIELD (SbModule, python_version, STRING),
    SB_FIELD (SbModule, stand_ins, STRINGS),
    SB_FIELD (SbModule, functions, RECORDS, .detail = &sb_function_schema),
    SB_FIELD (SbModule, branches, RECORDS, .detail = &sb_branch_schema),
    SB_FIELD (SbModule, targets, RECORDS, .detail = &sb_target_schema),
    SB_FIELD (SbModule, guards, RECORDS, .detail = &sb_guard_schema),
    SB_FIELD (SbModule, marks, RECORDS, .detail = &sb_mark_schema, .transient = TRUE),
    SB_FIELD (SbModule, catalog, RECORD, .detail = &sb_catalog_schema, .transient = TRUE),
    SB_FIELD (SbModule, stamp, STRING, .transient = TRUE),
    SB_FIELD (SbModule, facts, RECORD, .detail = &sb_facts_schema, .transient = TRUE),
    SB_FIELD (SbModule, fallbacks, RECORDS, .detail = &sb_setup_schema, .transient = TRUE),
    SB_FIELD (SbModule, interpreter, STRING, .transient = TRUE),
    SB_FIELD (SbModule, search_path, STRINGS, .transient = TRUE),
    SB_FIELD (SbModule, standard_imports, STRINGS, .transient = TRUE),
    SB_FIELD (SbModule, uncached_imports, STRINGS, .transient = TRUE),
    SB_FIELD (SbModule, line_map, RECORD, .detail = &sb_line_map_schema, .transient = TRUE))

char *
sb_module_dup_outcome_id (const SbModule *self, const SbBranch *branch, SbOutcome outcome)
{
  const SbFunction *function = self->functions->pdata[branch->function];

  return g_strdup_printf ("%s:%s:%d:%s", self->name, function->name, branch->number,
                          sb_outcome_names[outcome]);
}

char *
sb_module_dup_target_id (const SbModule *self, int target)
{
  return sb_module_dup_outcome_id (self, sb_module_target_branch (self, target),
                                   sb_module_target (self, target)->outcome);
}

char *
sb_module_dup_file_stem (const SbModule *self)
{
  return g_strdelimit (g_strdup (self->name), "./", '_');
}

int
sb_module_function_at (const SbModule *self, int line)
{
  /* In source order, the last one around the line is the innermost. */
  for (int i = (int) self->functions->len - 1; i >= 0; i--)
    {
      const SbFunction *function = self->functions->pdata[i];

      if (function->line <= line && line <= function->end_line)
        return i;
    }
  return -1;
}

gboolean
sb_module_encloses (const SbModule *self, int outer, int inner)
{
  if (outer < 0 || inner >= (int) self->functions->len)
    return FALSE;
  while (inner > outer)
    inner = ((const SbFunction *) self->functions->pdata[inner])->parent;
  return inner == outer;
}

static gboolean
function_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  const SbCatalog *catalog = ((const SbModule *) owner)->catalog;
  const SbFunction *function = record;

  return sb_check_optional_index (function->parent, index)
         && sb_check_optional_index (function->callable,
                                     catalog != NULL ? catalog->callables->len : 0);
}

static gboolean
branch_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  const SbModule *self = owner;
  const SbBranch *branch = record;

  return sb_check_index (branch->function, self->functions->len)
         && sb_check_optional_index (branch->guard, self->guards->len) && branch->line >= 0
         && branch->column >= 0 && branch->end_line >= 0 && branch->end_column >= 0;
}

static gboolean
target_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  return sb_check_index (((const SbTarget *) record)->branch,
                         ((const SbModule *) owner)->branches->len);
}

static gboolean
guard_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  const SbGuard *guard = record;

  return sb_check_index (guard->branch, ((const SbModule *) owner)->branches->len)
         && sb_check_optional_index (guard->previous, index)
         && sb_check_optional_index (guard->alternative, index);
}

static gboolean
mark_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  return sb_check_optional_index (((const SbMark *) record)->function,
                                  ((const SbModule *) owner)->functions->len);
}

static gboolean
proof_is_valid (gconstpointer owner, gconstpointer record, guint index)
{
  return sb_check_index (((const SbProof *) record)->branch,
                         ((const SbModule *) owner)->branches->len);
}

gboolean
sb_module_validate (const SbModule *self, GError **error)
{
  return sb_check_each (self, "functions", self->functions, function_is_valid, error)
         && sb_check_each (self, "branches", self->branches, branch_is_valid, error)
         && sb_check_each (self, "targets", self->targets, target_is_valid, error)
         && sb_check_each (self, "guards", self->guards, guard_is_valid, error)
         && sb_check_each (self, "marks", self->marks, mark_is_valid, error)
         && (self->line_map == NULL
             || sb_check_each (self, "proofs", self->line_map->proofs, proof_is_valid, error))
         && (self->catalog == NULL
             || sb_catalog_validate (self->catalog, self->functions->len, error));
}

void
sb_module_swap_descriptions (SbModule *a, SbModule *b)
{
  SB_SWAP (a->catalog, b->catalog);
  SB_SWAP (a->stamp, b->stamp);
  SB_SWAP (a->facts, b->facts);
  SB_SWAP (a->stand_ins, b->stand_ins);
  SB_SWAP (a->python, b->python);
  SB_SWAP (a->python_version, b->python_version);
  SB_SWAP (a->interpreter, b->interpreter);
  SB_SWAP (a->search_path, b->search_path);
  SB_SWAP (a->standard_imports, b->standard_imports);
  SB_SWAP (a->uncached_imports, b->uncached_imports);
  SB_SWAP (a->line_map, b->line_map);
  /* Marks are not saved, and a worker, which finds them for itself, is not sent them. */
  if (a->marks->len == 0)
    SB_SWAP (a->marks, b->marks);

  for (guint i = 0; i < a->functions->len; i++)
    {
      SbFunction *x = a->functions->pdata[i], *y = b->functions->pdata[i];

      SB_SWAP (x->parameters, y->parameters);
      SB_SWAP (x->callable, y->callable);
      SB_SWAP (x->unsupported, y->unsupported);
    }
}
