/* The paper's genetic algorithm: tournaments, uniform crossover, small mutations and an elite.
 * Functions that return a Boolean return FALSE when the search is over. */
#include <glib/gi18n.h>

#include "search/baselines/sb-baselines.h"
#include "search/sb-search.h"

/* 256 MiB a generation, which leaves the code under test its share of a worker's memory. */
#define MAX_GENES (1 << 24)

typedef struct
{
  SbCoord *genes;
  SbFitness *fitness;
  guint len;
} Population;

typedef struct
{
  SbSearch *search;
  guint size;
  guint n_elite;
  guint tournament_size;
  guint mutation_step;
  Population parents;
  Population next;
  SbFitness *scratch;
  guint32 *members; /* an open hash table of 1 + the index in @next, to find duplicates */
  guint n_buckets;
} Ga;

static SbCoord *
individual (const Ga *self, const Population *population, guint index)
{
  return population->genes + (gsize) index * self->search->n;
}

/* Where the next generation's next member is put together. */
static SbCoord *
newcomer (const Ga *self)
{
  return individual (self, &self->next, self->next.len);
}

/* Whether the new individual differs from all in the next generation. If so, this has entered it in
 * the hash table, and the caller must add it. */
static gboolean
claim_genotype (Ga *self)
{
  const SbCoord *genes = newcomer (self);
  guint n = self->search->n;
  guint64 hash = 0;
  guint bucket;

  for (guint i = 0; i < n; i++)
    hash = ((hash << 23 | hash >> 41) ^ (guint64) genes[i]) * 0x9e3779b97f4a7c15;

  for (bucket = (hash >> 32) * self->n_buckets >> 32; self->members[bucket] != 0;
       bucket = (bucket + 1) & (self->n_buckets - 1))
    {
      const SbCoord *other = individual (self, &self->next, self->members[bucket] - 1);
      guint i = 0;

      while (i < n && other[i] == genes[i])
        i++;
      if (i == n)
        return FALSE;
    }
  self->members[bucket] = self->next.len + 1;
  return TRUE;
}

static gboolean
evaluate_newcomer (Ga *self, gint64 generation)
{
  SbSearch *search = self->search;
  SbFitness *fitness = &self->next.fitness[self->next.len];

  if (!sb_search_evaluate (search, newcomer (self), fitness))
    {
      if (search->solved)
        search->convergence_speed = generation;
      return FALSE;
    }

  if (search->best_nfe == search->nfe)
    {
      search->convergence_speed = generation;
      sb_search_record_step (search, newcomer (self), *fitness);
    }
  self->next.len++;
  return TRUE;
}

/* Fresh individuals are not checked for duplicates, as the domain may have too few points. */
static gboolean
fill (Ga *self, gint64 generation)
{
  Population spare = self->parents;

  while (self->next.len < self->size)
    {
      sb_search_sample (self->search, newcomer (self));
      if (!evaluate_newcomer (self, generation))
        return FALSE;
    }
  self->parents = self->next;
  self->next = spare;
  self->next.len = 0;
  return TRUE;
}

/* Hoare's selection: what would be at @rank if @items were sorted. It reorders them. */
static SbFitness
select_rank (SbFitness *items, int count, int rank)
{
  for (int low = 0, high = count - 1; low < high;)
    {
      SbFitness pivot = items[rank];
      int i = low;
      int j = high;

      while (i <= j)
        {
          while (sb_fitness_is_better (items[i], pivot))
            i++;
          while (sb_fitness_is_better (pivot, items[j]))
            j--;
          if (i <= j)
            {
              SbFitness item = items[i];

              items[i++] = items[j];
              items[j--] = item;
            }
        }
      if (j < rank)
        low = i;
      if (rank < i)
        high = j;
    }
  return items[rank];
}

/* The best individuals go on as they are, without being evaluated again. Ties favor the first. */
static void
keep_elite (Ga *self)
{
  const SbFitness *fitness = self->parents.fitness;
  guint n_ties = self->n_elite;
  SbFitness bar;

  if (self->n_elite == 0)
    return;

  memcpy (self->scratch, fitness, self->size * sizeof (SbFitness));
  bar = select_rank (self->scratch, (int) self->size, (int) self->n_elite - 1);
  for (guint i = 0; i < self->n_elite; i++)
    n_ties -= sb_fitness_is_better (self->scratch[i], bar);

  for (guint i = 0; i < self->size; i++)
    {
      if (n_ties > 0 && sb_fitness_is_equal (fitness[i], bar))
        n_ties--;
      else if (!sb_fitness_is_better (fitness[i], bar))
        continue;

      memcpy (newcomer (self), individual (self, &self->parents, i),
              self->search->n * sizeof (SbCoord));
      if (claim_genotype (self))
        self->next.fitness[self->next.len++] = fitness[i];
    }
}

static const SbCoord *
hold_tournament (Ga *self)
{
  const SbFitness *fitness = self->parents.fitness;
  guint winner = sb_rng_below (&self->search->rng, self->size);

  for (guint i = 1; i < self->tournament_size; i++)
    {
      guint rival = sb_rng_below (&self->search->rng, self->size);

      /* Either is as likely to win, so a jump would be mispredicted half of the time. */
      winner ^= (winner ^ rival) & -(guint) sb_fitness_is_better (fitness[rival], fitness[winner]);
    }
  return individual (self, &self->parents, winner);
}

static void
mutate_gene (Ga *self, SbCoord *genes, guint i)
{
  const SbAxis *axis = &self->search->axes[i];
  int step =
      (int) sb_rng_below (&self->search->rng, 2 * self->mutation_step) - (int) self->mutation_step;

  genes[i] = sb_coord_clamp (genes[i] + step + (step >= 0), axis->low, axis->high);
}

static void
breed (Ga *self, SbCoord *child)
{
  SbRng *rng = &self->search->rng;
  guint n = self->search->n;
  const SbCoord *parents[2];
  gboolean mutated = FALSE;
  guint64 coins = 0;

  parents[0] = hold_tournament (self);
  parents[1] = hold_tournament (self);
  for (guint i = 0; i < n; i++)
    {
      coins = i % 64 == 0 ? sb_rng_next (rng) : coins >> 1;
      child[i] = parents[coins & 1][i];
      if (sb_rng_one_in (rng, n))
        {
          mutate_gene (self, child, i);
          mutated = TRUE;
        }
    }
  if (!mutated)
    mutate_gene (self, child, sb_rng_below (rng, n));
}

static gboolean
evolve (Ga *self, gint64 generation)
{
  memset (self->members, 0, self->n_buckets * sizeof (guint32));
  keep_elite (self);
  for (guint i = self->n_elite; i < self->size; i++)
    {
      breed (self, newcomer (self));
      if (claim_genotype (self) && !evaluate_newcomer (self, generation))
        return FALSE;
    }
  return fill (self, generation);
}

static void
search_ga (SbSearch *search)
{
  guint size = MIN ((guint) sb_search_get (search, "population"), MAX_GENES / search->n);
  guint n_buckets = 2U << g_bit_storage (size);
  g_autofree SbCoord *genes = g_new (SbCoord, 2 * (gsize) size * search->n);
  g_autofree SbFitness *fitness = g_new (SbFitness, 3 * (gsize) size);
  g_autofree guint32 *members = g_new (guint32, n_buckets);
  /* The margin keeps a product such as 100 × 0.07 from being rounded up past 7. */
  guint n_elite = (guint) ceil (size * sb_search_get (search, "elite_ratio") * (1 - 1e-12));
  Ga self = {
    .search = search,
    .size = size,
    .n_elite = MIN (n_elite, size - 1),
    .tournament_size = (guint) sb_search_get (search, "tournament_size"),
    .mutation_step = (guint) sb_search_get (search, "mutation_step"),
    .parents = { genes, fitness },
    .next = { genes + (gsize) size * search->n, fitness + size },
    .scratch = fitness + 2 * size,
    .members = members,
    .n_buckets = n_buckets,
  };

  search->generations = 0;
  if (fill (&self, 0))
    while (evolve (&self, search->generations + 1))
      search->generations++;
}

static const SbHyper hypers[] = {
  { "population", SB_HYPER_INT, 2, 1e6, 10000, NULL, N_ ("Population"),
    N_ ("Individuals in each generation") },
  { "tournament_size", SB_HYPER_INT, 1, 100, 3, NULL, N_ ("Tournament size"),
    N_ ("Individuals drawn to choose one parent") },
  { "elite_ratio", SB_HYPER_DOUBLE, 0, 0.9, 0.1, NULL, N_ ("Elite ratio"),
    N_ ("The share of the population that survives unchanged") },
  { "mutation_step", SB_HYPER_INT, 1, 1e9, 3, NULL, N_ ("Mutation step"),
    N_ ("The most that a mutation adds to a gene or takes from it") },
  SB_HYPER_NORMALIZATION (SB_NORMALIZATION_PAPER),
  { NULL },
};

const SbAlgorithm sb_algorithm_ga = {
  .id = "ga",
  .title = "GA",
  .help = N_ ("A genetic algorithm with tournaments, uniform crossover and an elite"),
  .hypers = hypers,
  .search = search_ga,
};
