#include "search/sb-vector.h"

#include "search/sb-encode.h"

#define PROBES_PER_GUESS 8
#define MAX_GUESSES 96

static gboolean
is_plain (const SbVector *self)
{
  const GPtrArray *arguments = self->decoder->children;

  for (guint i = 0; i < arguments->len; i++)
    {
      const SbDecoder *decoder = arguments->pdata[i];

      while (decoder->kind == SB_DECODER_SELECT && decoder->dimension < 0)
        decoder = decoder->children->pdata[0];
      if (decoder->kind != SB_DECODER_NUMBER || decoder->node != SB_NODE_INT)
        return FALSE;
    }
  return TRUE;
}

static SbVector *
build (const SbJobContext *context, const SbDomain *domain, int callable, const guint *guesses)
{
  GArray *axes = g_array_new (FALSE, FALSE, sizeof (SbAxis));
  SbVector *self = g_new0 (SbVector, 1);

  self->decoder =
      sb_encode_call (context->module, context->settings, domain, callable, guesses, axes);
  self->n_axes = axes->len;
  self->axes = (SbAxis *) g_array_free (axes, FALSE);
  self->input = sb_value_new ();
  if (is_plain (self))
    {
      g_autofree SbCoord *zeros = g_new0 (SbCoord, self->n_axes);

      sb_vector_decode (self, zeros);
      self->is_plain = TRUE;
    }
  return self;
}

/* Whether any of a few calls gets by without a TypeError or an AttributeError. */
static gboolean
works (SbVector *self, SbExecutor *executor, SbRng *rng)
{
  g_autofree SbCoord *point = g_new (SbCoord, self->n_axes);

  for (guint i = 0; i < PROBES_PER_GUESS; i++)
    {
      sb_vector_sample (self, SB_INIT_RANDOM, rng, point);
      if (!sb_executor_call (executor, sb_vector_decode (self, point))
          || executor->execution.end != SB_END_MISTYPED)
        return TRUE;
    }
  return FALSE;
}

/* The types to try in the given @round: first each parameter of unknown type alone on its second
 * type, then all of them together; the same for the third type, and so on; at last random mixtures.
 */
static void
choose_guesses (const GArray *open, const guint *counts, guint round, SbRng *rng, guint *guesses)
{
  guint n_turns = open->len > 1 ? open->len + 1 : 1;
  guint level = 1 + round / n_turns;
  guint turn = round % n_turns;
  guint most = 0;

  for (guint i = 0; i < open->len; i++)
    most = MAX (most, counts[g_array_index (open, guint, i)]);

  for (guint i = 0; i < open->len; i++)
    {
      guint param = g_array_index (open, guint, i);

      if (level >= most)
        guesses[param] = sb_rng_below (rng, counts[param]);
      else
        guesses[param] = turn == i || turn == open->len ? MIN (level, counts[param] - 1) : 0;
    }
}

static SbVector *
find_working (SbExecutor *executor, const SbDomain *domain, int callable)
{
  const SbCatalog *catalog = executor->context->module->catalog;
  const GPtrArray *params = sb_catalog_callable (catalog, callable)->params;
  g_autofree guint *guesses = g_new0 (guint, params->len);
  g_autofree guint *counts = g_new (guint, params->len);
  g_autoptr (GArray) open = g_array_new (FALSE, FALSE, sizeof (guint));
  g_autoptr (SbVector) integers = build (executor->context, domain, callable, guesses);
  guint n_rounds;
  SbRng rng;

  for (guint i = 0; i < sb_callable_count_passed (sb_catalog_callable (catalog, callable)); i++)
    if ((counts[i] = sb_encode_count_guesses (catalog, params->pdata[i])) > 1)
      g_array_append_val (open, i);

  /* Not the user's seed: all searches of a function, and its pictures, must agree on the vector. */
  sb_rng_seed (&rng, 0);
  if (open->len == 0 || works (integers, executor, &rng))
    return g_steal_pointer (&integers);

  n_rounds = open->len > 1 ? MAX_GUESSES : counts[g_array_index (open, guint, 0)] - 1;
  for (guint round = 0; round < n_rounds; round++)
    {
      g_autoptr (SbVector) other = NULL;

      choose_guesses (open, counts, round, &rng, guesses);
      other = build (executor->context, domain, callable, guesses);
      if (works (other, executor, &rng))
        return g_steal_pointer (&other);
    }
  return g_steal_pointer (&integers);
}

SbVector *
sb_vector_new (SbExecutor *executor, int target)
{
  g_return_val_if_fail (executor != NULL, NULL);
  g_return_val_if_fail (target >= 0, NULL);

  const SbModule *module = executor->context->module;
  SbDomain domain;
  SbVector *self;

  sb_domain_init (&domain, module, target);
  self = find_working (executor, &domain, sb_module_target_function (module, target)->callable);
  sb_domain_clear (&domain);
  return self;
}

void
sb_vector_free (SbVector *self)
{
  if (self == NULL)
    return;
  for (guint i = 0; i < self->n_axes; i++)
    sb_axis_clear (&self->axes[i]);
  g_free (self->axes);
  sb_decoder_free (self->decoder);
  sb_value_free (self->input);
  g_free (self);
}

void
sb_vector_sample (const SbVector *self, SbInit init, SbRng *rng, SbCoord *point)
{
  for (guint i = 0; i < self->n_axes; i++)
    point[i] = sb_axis_sample (&self->axes[i], init, rng);
}

void
sb_vector_describe (const SbVector *self, GPtrArray *dimensions)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (dimensions != NULL);

  for (guint i = 0; i < self->n_axes; i++)
    {
      SbDimension *dimension = sb_dimension_new ();

      sb_set_text (&dimension->name, self->axes[i].name);
      dimension->kind = self->axes[i].kind;
      dimension->low = self->axes[i].low;
      dimension->high = self->axes[i].high;
      g_ptr_array_add (dimensions, dimension);
    }
}
