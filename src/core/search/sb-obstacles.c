#include "search/sb-obstacles.h"

#include <string.h>

#include "search/sb-typed-nodes.h"

/* Bounds the memory of a job whose code makes a new exception class for each call. */
#define MAX_OBSTACLES 2048

/* The members of an obstacle that identify it. */
#define KEY_SIZE offsetof (SbObstacle, functions)

static guint
hash_obstacle (gconstpointer data)
{
  const SbObstacle *self = data;
  guint hash = self->place.mark + 31 * (guint) self->callable + 961 * (guint) self->argument;

  for (guint i = 0; i < self->place.n_lines; i++)
    hash = hash * 1000003 + (guint) self->place.lines[i];
  return hash;
}

static gboolean
equal_obstacles (gconstpointer a, gconstpointer b)
{
  return memcmp (a, b, KEY_SIZE) == 0;
}

static void
obstacle_free (gpointer data)
{
  SbObstacle *self = data;

  sb_reason_free (self->reason);
  g_free (self);
}

SbObstacles *
sb_obstacles_new (const SbModule *module, SbTrace *trace)
{
  g_return_val_if_fail (module != NULL && module->catalog != NULL, NULL);
  g_return_val_if_fail (trace != NULL, NULL);

  SbObstacles *self = g_new0 (SbObstacles, 1);

  self->module = module;
  self->trace = trace;
  self->known = g_hash_table_new (hash_obstacle, equal_obstacles);
  self->all = g_ptr_array_new_with_free_func (obstacle_free);
  self->returned = g_new0 (guint8, module->catalog->callables->len);
  trace->obstacles = self;
  return self;
}

void
sb_obstacles_free (SbObstacles *self)
{
  g_return_if_fail (self != NULL);

  self->trace->obstacles = NULL;
  g_hash_table_unref (self->known);
  g_ptr_array_unref (self->all);
  g_free (self->returned);
  g_free (self);
}

void
sb_obstacle_place_add_line (SbObstaclePlace *self, int line)
{
  /* A recursion is one place, however deep it went. */
  for (guint i = 0; i < self->n_lines; i++)
    if (self->lines[i] == line)
      return;
  self->n_lines = MIN (self->n_lines + 1, SB_PLACE_MAX_LINES);
  self->lines[self->n_lines - 1] = line;
}

/* The argument of the root that holds the node at offset @at, or NULL. @key learns its place. */
static const SbNode *
find_argument (const SbValue *input, guint at, SbObstacle *key)
{
  if (at == 0)
    return NULL;
  SB_NODE_FOREACH (child, input->nodes)
    {
      key->argument++;
      if (input->nodes + at < child + child->size)
        {
          key->maker = child->kind == SB_NODE_OBJECT ? (int) child[1].id : -1;
          key->in_maker = key->maker >= 0 && input->nodes + at == child + 1;
          return child;
        }
    }
  key->argument = -1;
  return NULL;
}

static void
rank_maker (SbObstacle *self, const SbCatalog *catalog, const SbNode *argument)
{
  self->maker_rank = G_MAXUINT;
  if (self->argument < 0)
    return;

  const SbParam *param =
      sb_callable_param (sb_catalog_callable (catalog, self->callable), self->argument);

  self->is_surroundings = param->kind == SB_PARAM_SURROUNDINGS;
  if (self->maker < 0)
    return;
  self->type = sb_type_resolve (catalog, param->type, argument);
  for (guint i = 0; self->type != NULL && i < self->type->makers->len; i++)
    if (g_array_index (self->type->makers, int, i) == self->maker)
      self->maker_rank = i;
}

static SbObstacle *
add_obstacle (SbObstacles *self, const SbObstacle *key, const SbNode *argument)
{
  SbObstacle *obstacle = g_malloc0 (sizeof (SbObstacle) + self->module->branches->len);

  memcpy (obstacle, key, KEY_SIZE);
  for (guint i = 0; i < key->place.n_lines; i++)
    obstacle->functions[i] = sb_module_function_at (self->module, key->place.lines[i]);
  rank_maker (obstacle, self->module->catalog, argument);
  g_hash_table_add (self->known, obstacle);
  g_ptr_array_add (self->all, obstacle);
  return obstacle;
}

SbObstacle *
sb_obstacles_meet (SbObstacles *self,
                   const SbObstaclePlace *place,
                   SbObstacleKind kind,
                   const SbValue *input,
                   guint at)
{
  const SbTrace *trace = self->trace;
  SbObstacle key = { *place, kind, input != NULL ? (int) input->nodes->id : -1, -1, -1 };
  const SbNode *argument = input != NULL ? find_argument (input, at, &key) : NULL;
  SbObstacle *obstacle = g_hash_table_lookup (self->known, &key);

  if (obstacle == NULL && self->all->len == MAX_OBSTACLES)
    return NULL;
  if (obstacle == NULL)
    obstacle = add_obstacle (self, &key, argument);

  for (guint i = 0; i < trace->n_touched; i++)
    if (trace->touched[i] < self->module->branches->len)
      obstacle->seen[trace->touched[i]] |= trace->sites[trace->touched[i]].seen;
  return obstacle->count++ == 0 ? obstacle : NULL;
}

void
sb_obstacles_meet_finding (SbObstacles *self,
                           const SbFinding *finding,
                           const SbValue *input,
                           guint at)
{
  SbObstacleKind kind =
      finding->kind == SB_FINDING_FORBIDDEN ? SB_OBSTACLE_REFUSED : SB_OBSTACLE_MISBEHAVED;
  SbObstaclePlace place = { 0 };
  SbObstacle *obstacle;

  if (finding->reason == NULL)
    return;

  /* If the code swallowed the refusal, its traceback is of a later exception. */
  for (guint i = 0; self->epoch == self->trace->epoch && i < self->traceback.n_lines; i++)
    if (self->traceback.lines[i] == finding->line || finding->kind != SB_FINDING_FORBIDDEN)
      place = self->traceback;
  if (finding->line > 0)
    sb_obstacle_place_add_line (&place, finding->line);
  place.mark = g_str_hash (finding->reason->code);

  obstacle = sb_obstacles_meet (self, &place, kind, input, at);
  if (obstacle == NULL)
    return;

  const SbCallable *callable = sb_catalog_callable (self->module->catalog, input->nodes->id);

  obstacle->reason = sb_reason_copy (finding->reason);
  obstacle->is_avoidable =
      kind == SB_OBSTACLE_REFUSED && sb_callable_count_passed (callable) < callable->params->len;
}
