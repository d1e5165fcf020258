#include "search/sb-domain.h"

#include <math.h>

#define MARGIN 10
#define DEFAULT_EXTENT 300
#define MAX_CONSTANT 0x1p63

#define MIN_TEXT_CAPACITY 8
#define MIN_CONTAINER_CAPACITY 5
#define MAX_TEXT_CAPACITY 40
#define MAX_CONTAINER_CAPACITY 12

static void
add (GArray *array, SbCoord x)
{
  g_array_append_val (array, x);
}

static void
make_distinct (GArray *array)
{
  SbCoord *items = (SbCoord *) array->data;
  guint kept = 0;

  g_array_sort (array, sb_coord_compare);
  for (guint i = 0; i < array->len; i++)
    if (kept == 0 || items[i] != items[kept - 1])
      items[kept++] = items[i];
  g_array_set_size (array, kept);
}

static void
add_clues (SbDomain *self, const SbClues *clues)
{
  for (guint i = 0; i < clues->integers->len; i++)
    {
      SbCoord integer = g_array_index (clues->integers, SbCoord, i);

      if (integer < -(SbCoord) MAX_CONSTANT || integer > (SbCoord) MAX_CONSTANT)
        continue;
      add (self->integers, integer);
      add (self->floats, sb_coord_from_ordered ((double) integer));
    }

  for (guint i = 0; i < clues->literals->len; i++)
    {
      const SbNode *node = ((const SbValue *) clues->literals->pdata[i])->nodes;

      if (node->kind == SB_NODE_FLOAT && fabs (node->real) <= MAX_CONSTANT)
        add (self->floats, sb_coord_from_ordered (node->real));
      if (!sb_node_is_string (node))
        continue;
      add (self->text_lengths, node->count);
      for (guint unit = 0; unit < node->count; unit++)
        add (self->characters, sb_node_text (node)[unit]);
    }
}

void
sb_domain_init (SbDomain *self, const SbModule *module, int target)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (module != NULL);
  g_return_if_fail (target >= 0 && target < (int) module->targets->len);

  GArray **arrays[] = { &self->integers, &self->floats, &self->characters, &self->text_lengths };
  const SbCatalog *catalog = module->catalog;
  int callable = sb_module_target_function (module, target)->callable;
  int functions[] = {
    sb_module_target_branch (module, target)->function,
    sb_catalog_callable (catalog, callable)->function,
  };

  for (guint i = 0; i < G_N_ELEMENTS (arrays); i++)
    *arrays[i] = g_array_new (FALSE, FALSE, sizeof (SbCoord));
  for (guint i = 0; i < G_N_ELEMENTS (functions); i++)
    if (functions[i] >= 0 && (guint) functions[i] < catalog->clues->len)
      add_clues (self, catalog->clues->pdata[functions[i]]);
  for (guint i = 0; i < G_N_ELEMENTS (arrays); i++)
    make_distinct (*arrays[i]);
}

void
sb_domain_clear (SbDomain *self)
{
  g_return_if_fail (self != NULL);

  g_clear_pointer (&self->integers, g_array_unref);
  g_clear_pointer (&self->floats, g_array_unref);
  g_clear_pointer (&self->characters, g_array_unref);
  g_clear_pointer (&self->text_lengths, g_array_unref);
}

static SbCoord
first (const GArray *array)
{
  return g_array_index (array, SbCoord, 0);
}

static SbCoord
last (const GArray *array)
{
  return g_array_index (array, SbCoord, array->len - 1);
}

SbAxis
sb_domain_make_int (const SbDomain *self, SbBounds bounds, const GArray *own)
{
  SbAxis axis = {
    .kind = SB_DIMENSION_INT,
    .low = self->integers->len > 0 ? first (self->integers) - MARGIN : -DEFAULT_EXTENT,
    .high = self->integers->len > 0 ? last (self->integers) + MARGIN : DEFAULT_EXTENT,
    .min = -SB_COORD_MAX,
    .max = SB_COORD_MAX,
  };

  if (bounds.is_set)
    {
      axis.low = axis.min = bounds.low;
      axis.high = axis.max = bounds.high;
    }
  if (own != NULL)
    sb_axis_set_constants (&axis, own);
  if (axis.constants == NULL)
    sb_axis_set_constants (&axis, self->integers);
  return axis;
}

SbAxis
sb_domain_make_float (const SbDomain *self, SbBounds bounds)
{
  gboolean known = self->floats->len > 0;
  double low = known ? sb_coord_to_ordered (first (self->floats)) - MARGIN : -DEFAULT_EXTENT;
  double high = known ? sb_coord_to_ordered (last (self->floats)) + MARGIN : DEFAULT_EXTENT;
  SbAxis axis = {
    .kind = SB_DIMENSION_FLOAT,
    .low = sb_coord_from_ordered (low),
    .high = sb_coord_from_ordered (high),
    .min = sb_coord_from_ordered (-INFINITY),
    .max = sb_coord_from_ordered (NAN),
  };

  if (bounds.is_set)
    {
      axis.low = axis.min = sb_coord_from_ordered ((double) bounds.low);
      axis.high = axis.max = sb_coord_from_ordered ((double) bounds.high);
    }
  sb_axis_set_constants (&axis, self->floats);
  return axis;
}

SbAxis
sb_domain_make_character (const SbDomain *self, gboolean is_byte)
{
  SbAxis axis = {
    .kind = SB_DIMENSION_CHARACTER,
    .low = is_byte ? 0 : ' ',
    .high = is_byte ? 0xff : '~',
    .max = is_byte ? 0xff : 0x10ffff,
  };

  if (!is_byte && self->characters->len > 0)
    {
      axis.low = MIN (axis.low, first (self->characters));
      axis.high = sb_coord_clamp (last (self->characters), axis.high, axis.max);
    }
  sb_axis_set_constants (&axis, self->characters);
  return axis;
}

/* A capacity large enough to exceed the largest of @constants that is below @limit. */
static SbCoord
grow_capacity (SbCoord capacity, const GArray *constants, SbCoord limit)
{
  for (guint i = 0; i < constants->len; i++)
    if (g_array_index (constants, SbCoord, i) < limit)
      capacity = MAX (capacity, g_array_index (constants, SbCoord, i) + 1);
  return MIN (capacity, limit);
}

SbAxis
sb_domain_make_length (const SbDomain *self, gboolean of_text, guint limit)
{
  SbAxis axis = { .kind = SB_DIMENSION_LENGTH };

  limit = MIN (limit, of_text ? MAX_TEXT_CAPACITY : MAX_CONTAINER_CAPACITY);
  axis.max = of_text ? grow_capacity (MIN_TEXT_CAPACITY, self->text_lengths, limit)
                     : MIN_CONTAINER_CAPACITY;
  axis.high = axis.max = grow_capacity (axis.max, self->integers, limit);
  if (of_text)
    sb_axis_set_constants (&axis, self->text_lengths);
  return axis;
}
