#include "search/sb-miss.h"

#include <math.h>

/* A miss is as remote as the number of links that its calls did not get to, plus a fraction. The
 * fraction is below this if they got to the next link's test, and above it if they ended before. */
#define BEFORE_TEST 0.5

typedef struct
{
  SbResult *row;
  const SbObstacles *obstacles;
  const SbModule *module;
  SbReachedFunc reached;
  gconstpointer user_data;
  int function;
  GArray *chain; /* SbGuard: the target itself, and then its guards from the inside out */
} Miss;

static const SbGuard *
get_link (const Miss *self, int level)
{
  return level < (int) self->chain->len ? &g_array_index (self->chain, SbGuard, level) : NULL;
}

static const SbBranch *
get_branch (const Miss *self, int level)
{
  return self->module->branches->pdata[get_link (self, level)->branch];
}

static const SbFunction *
get_function (const Miss *self, int function)
{
  return self->module->functions->pdata[function];
}

static void
conclude (const Miss *self, double remoteness, const SbReason *reason)
{
  sb_result_set_reason (self->row, reason);
  self->row->remoteness = remoteness;
}

static gboolean
saw (const SbObstacle *obstacle, const SbGuard *link)
{
  return obstacle->seen[link->branch] >> sb_outcome_slot (link->outcome) & 1;
}

/* Whether a call that met @obstacle got past @link, which may be NULL, by any of its ways. */
static gboolean
passed (const Miss *self, const SbObstacle *obstacle, const SbGuard *link)
{
  while (link != NULL && !saw (obstacle, link))
    {
      if (link->alternative < 0)
        return FALSE;
      link = self->module->guards->pdata[link->alternative];
    }
  return TRUE;
}

static gboolean
says_more (const SbObstacle *obstacle, const SbObstacle *other)
{
  if (other == NULL)
    return TRUE;
  /* If most calls were patched past a refusal and then raised, the exception is what stops them. */
  if (obstacle->kind == other->kind
      || ((obstacle->is_avoidable || other->is_avoidable)
          && MIN (obstacle->kind, other->kind) > SB_OBSTACLE_STAGED))
    return obstacle->count > other->count;
  return obstacle->kind > other->kind;
}

/* Arguments are made in order, so those before the last that failed can be made. Of an object's
 * makers, only the best is expected to work. */
static gboolean
says_more_of_making (const SbObstacle *obstacle, const SbObstacle *other)
{
  if (other != NULL && obstacle->is_surroundings != other->is_surroundings)
    return other->is_surroundings;
  if (other != NULL && obstacle->argument != other->argument)
    return obstacle->argument > other->argument;
  if (other != NULL && obstacle->maker_rank != other->maker_rank)
    return obstacle->maker_rank < other->maker_rank;
  if (other != NULL && obstacle->in_maker != other->in_maker)
    return obstacle->in_maker;
  return says_more (obstacle, other);
}

static int
get_innermost_line (const SbObstacle *obstacle, int fallback)
{
  return obstacle->place.n_lines > 0 ? obstacle->place.lines[obstacle->place.n_lines - 1]
                                     : fallback;
}

static void
blame (const Miss *self, double remoteness, const SbObstacle *obstacle, int line)
{
  const char *code = obstacle->kind == SB_OBSTACLE_REFUSED      ? "refused"
                     : obstacle->kind == SB_OBSTACLE_MISBEHAVED ? "misbehaves"
                                                                : "raises";

  if (obstacle->kind >= SB_OBSTACLE_MISBEHAVED)
    line = get_innermost_line (obstacle, line);
  conclude (self, remoteness, &(SbReason){ code, .line = line, .cause = obstacle->reason });
}

/* Blames a misbehavior, if calls that misbehaved got past the link at @level. */
static gboolean
blame_misbehavior (const Miss *self, int level)
{
  const SbObstacle *best = NULL;

  for (guint i = 0; i < self->obstacles->all->len; i++)
    {
      const SbObstacle *obstacle = self->obstacles->all->pdata[i];

      if (obstacle->kind >= SB_OBSTACLE_MISBEHAVED && saw (obstacle, get_link (self, level))
          && says_more (obstacle, best))
        best = obstacle;
    }
  if (best != NULL)
    blame (self, level - 1e-9, best, get_branch (self, level)->line);
  return best != NULL;
}

/* Whether a call that behaved began a statement of @function after line @after, up to @last. */
static gboolean
reached_statement (const Miss *self, int function, int after, int last)
{
  for (guint i = 0; self->reached != NULL && i < self->module->marks->len; i++)
    {
      const SbMark *mark = self->module->marks->pdata[i];

      if (mark->function == function && mark->kind == SB_MARK_STATEMENT && mark->line > after
          && mark->line <= last && self->reached (self->module->branches->len + i, self->user_data))
        return TRUE;
    }
  return FALSE;
}

/* Blames the last obstacle in @function up to line @last, of those that came after @link, unless
 * some call got further. */
static gboolean
blame_line (const Miss *self, double remoteness, int function, const SbGuard *link, int last)
{
  const SbObstacle *best = NULL;
  int furthest = 0, explained = 0;

  for (guint i = 0; i < self->obstacles->all->len; i++)
    {
      const SbObstacle *obstacle = self->obstacles->all->pdata[i];

      for (guint j = 0; j < obstacle->place.n_lines; j++)
        {
          int line = obstacle->place.lines[j];

          if (obstacle->functions[j] != function || line > last)
            continue;
          /* A statement off the way, as in a loop's `else`, is no progress if it raised too. */
          explained = MAX (explained, line);
          if (passed (self, obstacle, link)
              && (line > furthest || (line == furthest && says_more (obstacle, best))))
            {
              best = obstacle;
              furthest = line;
            }
        }
    }
  if (best == NULL || reached_statement (self, function, explained, last))
    return FALSE;
  blame (self, remoteness + 1 / (4.0 + furthest), best, furthest);
  return TRUE;
}

/* The test of the link at @level ran, but never had the link's outcome. */
static void
explain_test (const Miss *self, int level, double distance)
{
  const SbBranch *branch = get_branch (self, level);
  SbOutcome outcome = get_link (self, level)->outcome;
  SbReason reason = { level > 0 ? "guard" : "never", branch->line,
                      .name = sb_outcome_names[outcome] };
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  if (branch->kind == SB_BRANCH_EXCEPT && outcome == SB_OUTCOME_TRUE)
    reason = (SbReason){ "uncaught", branch->line };
  else if (branch->kind == SB_BRANCH_FOR && outcome == SB_OUTCOME_TRUE)
    reason = (SbReason){ "empty", branch->line };
  else if (branch->kind == SB_BRANCH_EXCEPT)
    {
      if (blame_line (self, level, self->function, get_link (self, level + 1), branch->line - 1))
        return;
    }
  else if (level == 0 && distance < SB_DISTANCE_FAR)
    {
      reason.code = "distance";
      reason.detail = g_ascii_formatd (number, sizeof number, "%.6g", distance);
    }
  conclude (self, level + BEFORE_TEST * log1p (distance) / log (G_MAXDOUBLE), &reason);
}

/* Whether a call that was meant for the function, or for one around it, has returned. */
static gboolean
has_returned (const Miss *self)
{
  const SbCatalog *catalog = self->module->catalog;

  for (guint i = 0; i < catalog->callables->len; i++)
    if (self->obstacles->returned[i]
        && sb_module_encloses (self->module, sb_catalog_callable (catalog, i)->function,
                               self->function))
      return TRUE;
  return FALSE;
}

/* For a function with branches. Without marks, a call that returned is taken to have entered. */
static gboolean
was_entered (const Miss *self)
{
  for (guint i = 0; i < self->obstacles->all->len; i++)
    {
      const SbObstacle *obstacle = self->obstacles->all->pdata[i];

      for (guint j = 0; j < obstacle->place.n_lines; j++)
        if (obstacle->functions[j] == self->function)
          return TRUE;
    }
  return self->reached != NULL ? reached_statement (self, self->function, 0, G_MAXINT)
                               : has_returned (self);
}

/* No call entered the function, so the cause is in the inputs that were meant to. */
static void
explain_outside (const Miss *self, double remoteness)
{
  const SbCatalog *catalog = self->module->catalog;
  const SbFunction *function = get_function (self, self->function);
  const SbObstacle *at_call = NULL, *at_argument = NULL;
  gboolean was_called = has_returned (self);

  for (guint i = 0; !was_called && i < self->obstacles->all->len; i++)
    {
      const SbObstacle *obstacle = self->obstacles->all->pdata[i];
      const SbObstacle **best = obstacle->argument < 0 ? &at_call : &at_argument;

      if (obstacle->callable >= 0
          && sb_module_encloses (self->module,
                                 sb_catalog_callable (catalog, obstacle->callable)->function,
                                 self->function)
          && says_more_of_making (obstacle, *best))
        *best = obstacle;
    }

  if (at_call != NULL && at_call->kind >= SB_OBSTACLE_MISBEHAVED)
    blame (self, remoteness, at_call, function->line);
  else if (at_call != NULL)
    conclude (self, remoteness,
              &(SbReason){ "not-entered", function->line, .name = function->name,
                           .cause = at_call->reason });
  else if (at_argument != NULL)
    {
      const SbCallable *callable = sb_catalog_callable (catalog, at_argument->callable);
      const SbParam *param = callable->params->pdata[at_argument->argument];
      gboolean is_instance =
          at_argument->argument == 0 && at_argument->type != NULL
          && (callable->style == SB_STYLE_METHOD || g_str_equal (param->name, "self"));

      conclude (self, remoteness + 1,
                &(SbReason){ is_instance ? "instance" : "argument",
                             get_innermost_line (at_argument, 0),
                             .name = is_instance ? at_argument->type->name : param->name,
                             .cause = at_argument->reason });
    }
  else
    conclude (self, remoteness + (was_called ? 0 : 2),
              &(SbReason){ "uncalled", function->line, .name = function->name });
}

/* Calls got past the link at @level or, beyond the chain, to no link at all. None got to the next.
 */
static void
explain_gap (const Miss *self, int level)
{
  const SbFunction *function = get_function (self, self->function);
  int next = level - 1;

  /* A link with an alternative can be passed by without its test. */
  while (next > 0 && get_link (self, next)->alternative >= 0)
    next--;

  const SbBranch *branch = get_branch (self, next);
  double remoteness = level - 1 + BEFORE_TEST;
  gboolean is_entry = branch->kind == SB_BRANCH_ENTRY;

  if (!is_entry
      && blame_line (self, remoteness, self->function, get_link (self, level), branch->end_line))
    return;
  if (get_link (self, level) != NULL || (!is_entry && was_entered (self)))
    conclude (self, remoteness + 0.25,
              &(SbReason){ branch->kind == SB_BRANCH_FILTER ? "empty" : "left", branch->line });
  else if (function->parent < 0
           || !blame_line (self, level, function->parent, NULL, function->line))
    explain_outside (self, level + 1);
}

void
sb_miss_explain (SbResult *row,
                 const SbObstacles *obstacles,
                 SbApproach nearest,
                 SbReachedFunc reached,
                 gconstpointer user_data)
{
  g_return_if_fail (row != NULL);
  g_return_if_fail (obstacles != NULL);

  const SbModule *module = obstacles->module;
  const SbTarget *target = sb_module_target (module, row->target);
  const SbBranch *branch = module->branches->pdata[target->branch];
  g_autoptr (GArray) chain = g_array_new (FALSE, FALSE, sizeof (SbGuard));
  Miss self = { row, obstacles, module, reached, user_data, branch->function, chain };

  g_array_append_vals (chain, &(SbGuard){ target->branch, target->outcome, branch->guard, -1 }, 1);
  for (int link = branch->guard; link >= 0; link = get_link (&self, (int) chain->len - 1)->previous)
    g_array_append_vals (chain, module->guards->pdata[link], 1);
  if (nearest.level >= (int) chain->len)
    nearest = (SbApproach){ (int) chain->len, 0 };

  for (int level = 0; level < nearest.level + (nearest.distance > 0); level++)
    if (blame_misbehavior (&self, level))
      return;
  if (nearest.distance > 0)
    explain_test (&self, nearest.level, nearest.distance);
  else if (nearest.level > 0)
    explain_gap (&self, nearest.level);
}
