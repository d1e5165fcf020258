#include "search/operators/sb-operators.h"

#define ROW(table, name, weight) { #table "." #name, SB_TABLE_##table, weight },

static const struct
{
  const char *name;
  SbOperatorTable table;
  guint weight;
} rows[] = { SB_OPERATORS (ROW) };

G_STATIC_ASSERT (SB_N_OPERATORS <= G_MAXUINT8);

static void
deal_tickets (SbOperators *self)
{
  memset (self->n_tickets, 0, sizeof self->n_tickets);
  for (SbOperator op = 0; op < SB_N_OPERATORS; op++)
    {
      SbOperatorTable table = rows[op].table;
      guint weight = self->is_off[op] ? 0 : rows[op].weight;

      g_assert (self->n_tickets[table] + weight <= SB_MAX_TICKETS);
      memset (self->holders[table] + self->n_tickets[table], op, weight);
      self->n_tickets[table] += weight;
      self->ends[op] = self->n_tickets[table];
    }
}

void
sb_operators_init (SbOperators *self, SbRng *rng)
{
  g_return_if_fail (self != NULL);
  g_return_if_fail (rng != NULL);

  *self = (SbOperators){ .rng = rng };
  deal_tickets (self);
}

gboolean
sb_operators_switch_off (SbOperators *self, SbOperator op)
{
  g_return_val_if_fail (self != NULL, FALSE);
  g_return_val_if_fail (op < SB_N_OPERATORS, FALSE);

  if (!self->is_off[op] && self->n_tickets[rows[op].table] == rows[op].weight)
    return FALSE;
  self->is_off[op] = TRUE;
  deal_tickets (self);
  return TRUE;
}

const char *
sb_operator_get_name (SbOperator op)
{
  g_return_val_if_fail (op < SB_N_OPERATORS, NULL);

  return rows[op].name;
}
