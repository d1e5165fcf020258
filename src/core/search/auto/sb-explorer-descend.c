/* Turns a goal and an input into a landscape for a descent.
 *
 * The way to the goal's site is taken from the input's own run rather than from the guard chain, so
 * that it also leads through callers, helpers and the operands of one condition. */
#include <math.h>

#include "search/auto/sb-auto-tuning.h"
#include "search/auto/sb-descent.h"
#include "search/auto/sb-explorer.h"
#include "search/sb-leaves.h"

typedef struct
{
  guint site;
  guint seen;
} Waypoint;

typedef struct
{
  SbExplorer *explorer;
  int goal;
  SbValue *anchor;
  SbValue *input;
  GArray *leaves;
  GArray *way;        /* Waypoint: the sites before the goal's, in order */
  const GArray *kept; /* int: goals that must stay seen; or NULL */
  gboolean arrived;   /* whether @input saw them all, and the goal */
  SbRecorder *recorder;
} Landscape;

static void
trace_way (Landscape *self)
{
  SbTrace *trace = self->explorer->trace;

  for (guint i = 0; trace->touched[i] != sb_goal_site (self->goal); i++)
    {
      Waypoint waypoint = { trace->touched[i], trace->sites[trace->touched[i]].seen };

      g_array_append_val (self->way, waypoint);
      trace->sites[waypoint.site].settled = FALSE;
    }
}

/* The height of a call that missed the goal's site: its level says how early the call left the way,
 * and its distance how narrowly. */
static SbHeight
measure_detour (const Landscape *self)
{
  const SbTrace *trace = self->explorer->trace;
  SbHeight height = { 1, G_MAXFLOAT };
  guint i = 0;

  for (; i < self->way->len; i++)
    {
      const Waypoint *waypoint = &g_array_index (self->way, Waypoint, i);
      const SbSite *site = &trace->sites[waypoint->site];

      if (site->epoch != trace->epoch)
        break;
      if ((waypoint->seen & ~site->seen) != 0)
        height.distance = site->distance[__builtin_ctz (waypoint->seen & ~site->seen)];
    }
  height.level += (int) (self->way->len - i);
  return height;
}

static SbHeight
measure_trace (const Landscape *self)
{
  const SbTrace *trace = self->explorer->trace;
  const SbSite *site = &trace->sites[sb_goal_site (self->goal)];
  const SbModule *module = self->explorer->module;
  SbHeight height = site->epoch == trace->epoch
                        ? (SbHeight){ 0, site->distance[sb_goal_outcome (self->goal)] }
                        : measure_detour (self);

  for (guint i = 0; self->kept != NULL && i < self->kept->len; i++)
    {
      int goal = g_array_index (self->kept, int, i);
      const SbSite *kept = &trace->sites[sb_goal_site (goal)];

      if (!sb_trace_saw (trace, goal))
        return (SbHeight){ (int) (1 + self->way->len + self->kept->len - i),
                           kept->epoch == trace->epoch ? kept->distance[sb_goal_outcome (goal)]
                                                       : G_MAXFLOAT };
    }
  if (self->recorder != NULL)
    height.shown = sb_approach_fitness (sb_trace_approach (trace, module, sb_goal_site (self->goal),
                                                           sb_goal_outcome (self->goal), NULL));
  return height;
}

static SbMeasure
measure (const SbCoord *point, SbHeight *height, gpointer user_data)
{
  Landscape *self = user_data;
  SbExplorer *explorer = self->explorer;

  sb_leaves_decode (self->leaves, self->anchor, point, self->input);
  if (!sb_explorer_try (explorer, self->input, SB_PURPOSE_AIMED))
    {
      *height = (SbHeight){ G_MAXINT, INFINITY, NAN };
      return explorer->over ? SB_MEASURE_OVER : SB_MEASURE_REFUSED;
    }

  *height = measure_trace (self);
  self->arrived = height->level == 0 && sb_trace_saw (explorer->trace, self->goal);
  if (self->arrived)
    return SB_MEASURE_OVER;
  return explorer->was_slow
                 && height->distance
                        >= sb_archive_get_goal (&explorer->archive, self->goal)->distance
             ? SB_MEASURE_REFUSED
             : SB_MEASURE_DONE;
}

static SbExtent
get_extent (const SbLeaf *leaf, const SbValue *input)
{
  SbCoord x = sb_leaf_get (leaf, input);

  switch (leaf->kind)
    {
    case SB_DIMENSION_FLOAT:
      return (SbExtent){ leaf->kind, sb_coord_from_ordered (-INFINITY),
                         sb_coord_from_ordered (NAN) };
    case SB_DIMENSION_LENGTH:
      return (SbExtent){ leaf->kind, 0, MAX (x, MAX_TEXT_LENGTH) };
    case SB_DIMENSION_CHARACTER:
      return (SbExtent){ leaf->kind, 0,
                         input->nodes[leaf->node].kind == SB_NODE_BYTES ? 0xff : 0x10ffff };
    default:
      return (SbExtent){ leaf->kind, -SB_COORD_MAX, SB_COORD_MAX };
    }
}

/* The name of @leaf, and the range that a plot of it shows at first. */
static SbDimension *
describe_leaf (const SbLeaf *leaf, const SbValue *anchor, const SbCatalog *catalog)
{
  SbDimension *dimension = sb_dimension_new ();
  SbCoord x = sb_leaf_get (leaf, anchor);
  SbCoord margin = leaf->kind == SB_DIMENSION_FLOAT ? PLOTTED_FLOAT_MARGIN
                   : leaf->kind == SB_DIMENSION_INT ? PLOTTED_INTEGER_MARGIN
                                                    : PLOTTED_TEXT_MARGIN;
  SbExtent extent = get_extent (leaf, anchor);

  g_free (dimension->name);
  dimension->name = sb_leaf_dup_name (leaf, anchor, catalog);
  dimension->kind = leaf->kind;
  dimension->low = MAX (x - margin, extent.low);
  dimension->high = MIN (x + margin, extent.high);
  return dimension;
}

SbHistory *
sb_explorer_dup_history (SbExplorer *self, const SbValue *anchor, const SbRecorder *recorder)
{
  g_return_val_if_fail (self != NULL, NULL);
  g_return_val_if_fail (anchor != NULL, NULL);

  SbHistory *history = recorder != NULL ? sb_recorder_dup_history (recorder) : sb_history_new ();
  g_autoptr (GArray) leaves = g_array_new (FALSE, FALSE, sizeof (SbLeaf));

  sb_leaves_list (anchor, leaves);
  history->anchor = sb_value_copy (anchor);
  for (guint i = 0; i < leaves->len; i++)
    g_ptr_array_add (history->dimensions,
                     describe_leaf (&g_array_index (leaves, SbLeaf, i), anchor, self->catalog));
  return history;
}

/* A target keeps the history of one descent: the descent that covered it, or else the one that
 * compressed the most basins. */
static void
keep_history (Landscape *self, gboolean covered)
{
  SbPursuit *pursuit = sb_explorer_get_pursuit (self->explorer, self->goal);
  g_autoptr (SbHistory) history =
      sb_explorer_dup_history (self->explorer, self->anchor, self->recorder);

  if (covered || pursuit->history == NULL || history->basins->len > pursuit->history->basins->len)
    {
      sb_history_free (pursuit->history);
      pursuit->history = g_steal_pointer (&history);
    }
}

/* Narrows @extents to what the types allow: a Literal or a key of a TypedDict cannot move, and a
 * month stays from 1 to 12. */
static void
confine (const Landscape *self, SbExtent *extents, const SbCoord *point)
{
  const SbCatalog *catalog = self->explorer->catalog;
  GArray *typed_nodes = self->explorer->typed_nodes;
  const SbTypedNode *typed;

  sb_typed_nodes_list (catalog, self->anchor, typed_nodes);
  typed = &g_array_index (typed_nodes, SbTypedNode, 0);
  for (guint i = 0; i < self->leaves->len; i++)
    {
      const SbType *type;

      while (typed->at != g_array_index (self->leaves, SbLeaf, i).node)
        typed++;
      type = sb_type_resolve (catalog, typed->type, &self->anchor->nodes[typed->at]);
      if (sb_typed_node_is_fixed (catalog, self->anchor, typed_nodes, typed)
          || (type != NULL && type->kind == SB_TYPE_CHOICE
              && typed->param->origin >= SB_ORIGIN_ANNOTATION))
        extents[i].low = extents[i].high = point[i];
      else if (type != NULL && type->bounded && type->kind == SB_TYPE_INT)
        extents[i] =
            (SbExtent){ SB_DIMENSION_INT, MIN (type->low, point[i]), MAX (type->high, point[i]) };
    }
}

static void
descend (Landscape *self)
{
  SbExplorer *explorer = self->explorer;
  guint n = self->leaves->len;
  int function = sb_site_get_function (explorer->module, sb_goal_site (self->goal));
  g_autofree SbExtent *extents = g_new (SbExtent, n);
  g_autofree SbCoord *point = g_new (SbCoord, n);
  guint n_numbers = 0;
  SbDescent descent = {
    .n = n,
    .extents = extents,
    .point = point,
    .height = measure_trace (self),
    .measure = measure,
    .user_data = self,
    .mechanisms = &explorer->mechanisms,
    .periods = function >= 0
                   ? ((const SbClues *) explorer->catalog->clues->pdata[function])->periods
                   : NULL,
    .rng = &explorer->rng,
    .recorder = self->recorder,
    .nfe = &explorer->nfe,
  };

  for (guint i = 0; i < n; i++)
    {
      extents[i] = get_extent (&g_array_index (self->leaves, SbLeaf, i), self->anchor);
      point[i] = sb_leaf_get (&g_array_index (self->leaves, SbLeaf, i), self->anchor);
      n_numbers += extents[i].kind <= SB_DIMENSION_FLOAT;
    }
  confine (self, extents, point);
  descent.budget = n_numbers == n
                       ? NUMBER_DESCENT_EVALS + EVALS_PER_DIMENSION * n
                       : TEXT_DESCENT_EVALS + EVALS_PER_LEAF * MIN (n, MAX_BUDGETED_LEAVES)
                             + EVALS_PER_NUMBER * MIN (n_numbers, MAX_BUDGETED_NUMBERS);

  if (self->recorder != NULL)
    {
      sb_recorder_begin_trial (self->recorder, explorer->nfe);
      sb_recorder_step (self->recorder, point, descent.height.shown, explorer->nfe);
    }
  sb_descent_run (&descent);
  if (self->recorder != NULL)
    keep_history (self, self->arrived);
}

gboolean
sb_explorer_descend (SbExplorer *self, int goal, const GArray *kept, SbValue *start)
{
  g_return_val_if_fail (self != NULL, FALSE);
  g_return_val_if_fail (goal >= 0, FALSE);
  g_return_val_if_fail (start != NULL, FALSE);

  g_autoptr (SbValue) anchor = sb_value_copy (start);
  g_autoptr (SbValue) input = sb_value_new ();
  g_autoptr (GArray) leaves = g_array_new (FALSE, FALSE, sizeof (SbLeaf));
  g_autoptr (GArray) way = g_array_new (FALSE, FALSE, sizeof (Waypoint));
  g_autoptr (SbRecorder) recorder = NULL;
  Landscape landscape = { self, goal, anchor, input, leaves, way, kept };

  if (!sb_explorer_try (self, anchor, SB_PURPOSE_AIMED)
      || self->trace->sites[sb_goal_site (goal)].epoch != self->trace->epoch
      || sb_trace_saw (self->trace, goal))
    return FALSE;
  sb_leaves_list (anchor, leaves);
  if (leaves->len == 0)
    return FALSE;

  if (kept == NULL && sb_goal_site (goal) < self->module->branches->len
      && self->archive.qualities[goal] == SB_QUALITY_OPEN)
    landscape.recorder = recorder = sb_recorder_new (leaves->len);
  trace_way (&landscape);
  self->trace->sites[sb_goal_site (goal)].settled = FALSE;
  descend (&landscape);
  for (guint i = 0; i < way->len; i++)
    sb_archive_settle (&self->archive, g_array_index (way, Waypoint, i).site);
  sb_archive_settle (&self->archive, sb_goal_site (goal));

  if (landscape.arrived)
    sb_value_assign (start, input->nodes);
  return landscape.arrived;
}

/* Picks a goal that the last call missed on its way to @site, preferring goals that few calls have
 * seen. -1 if there is none. */
static int
pick_rare_outcome (SbExplorer *self, guint site)
{
  const SbTrace *trace = self->trace;
  double best = INFINITY;
  int chosen = -1;

  for (guint i = 0; i < trace->n_touched && trace->touched[i] != site; i++)
    for (guint slot = 0; slot < 2; slot++)
      {
        const SbReached *reached = self->archive.reached[trace->touched[i]];
        int goal = SB_GOAL (trace->touched[i], slot);
        double share;

        if (!(reached->seen >> slot & 1) || sb_trace_saw (trace, goal))
          continue;
        share = reached->goals[slot].n_seen / (1.0 + reached->goals[!slot].n_seen);
        share = (RARITY_FLOOR + share) * sb_rng_double (&self->rng);
        if (share < best)
          {
            best = share;
            chosen = goal;
          }
      }
  return chosen;
}

void
sb_explorer_combine (SbExplorer *self, int goal, SbValue *start)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (goal >= 0);
  g_return_if_fail (start != NULL);

  g_autoptr (GArray) kept = g_array_new (FALSE, FALSE, sizeof (int));

  for (guint round = 0;
       round < MAX_COMBINED && sb_archive_get_goal (&self->archive, goal)->distance > 0; round++)
    {
      int flag = sb_explorer_try (self, start, SB_PURPOSE_AIMED)
                     ? pick_rare_outcome (self, sb_goal_site (goal))
                     : -1;

      if (flag < 0 || !sb_explorer_descend (self, flag, kept, start))
        return;
      g_array_append_val (kept, flag);
    }
}
