/* The operators that generate and mutate inputs, in tables of names and weights.
 *
 * A table is a lottery in which each operator holds as many tickets as its weight. An operator that
 * is drawn but does not apply, like INTEGER.LITERAL in a module without integers, falls back on a
 * later one of its table. Changing a weight or the order changes the results of every seed. */
#pragma once

#include "search/sb-rng.h"

typedef enum
{
  SB_TABLE_INTEGER,
  SB_TABLE_REAL,
  SB_TABLE_CHARACTER,
  SB_TABLE_TOKEN,
  SB_TABLE_STRING,
  SB_TABLE_UNTYPED,
  SB_TABLE_ARGUMENT,
  SB_TABLE_CLUES,
  SB_TABLE_MUTATE,
  SB_TABLE_MUTATE_INTEGER,
  SB_TABLE_MUTATE_REAL,
  SB_TABLE_MUTATE_TEXT,
  SB_TABLE_INSERT_AT,
  SB_TABLE_MUTATE_CONTAINER,
  SB_TABLE_MUTATE_OBJECT,
  SB_TABLE_SUBSTITUTE,
  SB_TABLE_STRATEGY,
  SB_N_TABLES,
} SbOperatorTable;

/* clang-format off */
#define SB_OPERATORS(X) \
  /* A new integer. Most branches turn on a constant of the source or on a small number. */ \
  X (INTEGER, LITERAL, 9)                /* from the dictionary, or one beside it */ \
  X (INTEGER, SHARED, 2)                 /* from an earlier input */ \
  X (INTEGER, SMALL, 11) \
  X (INTEGER, MEDIUM, 4) \
  X (INTEGER, LARGE, 2) \
  X (INTEGER, BOUNDARY, 2)               /* at or beside a power of two or of ten */ \
  X (INTEGER, WIDE, 1) \
  X (INTEGER, HUGE, 1) \
  /* A new float. */ \
  X (REAL, LITERAL, 2) \
  X (REAL, NEAR_LITERAL, 2) \
  X (REAL, FRACTION, 5)                  /* like a rate or a price: 0.25, 7.5 */ \
  X (REAL, SPECIAL, 2)                   /* -0.0, infinity, NaN and the like */ \
  X (REAL, WHOLE, 2) \
  X (REAL, SCALED, 2)                    /* three digits times a power of ten */ \
  X (REAL, EXTREME, 1)                   /* the same with a far larger or smaller power */ \
  /* A new character. */ \
  X (CHARACTER, LITERAL, 10)             /* out of a string in the dictionary */ \
  X (CHARACTER, LOWERCASE, 6) \
  X (CHARACTER, DIGIT, 5) \
  X (CHARACTER, UPPERCASE, 3) \
  X (CHARACTER, PUNCTUATION, 6) \
  X (CHARACTER, UNUSUAL, 1) \
  X (CHARACTER, LATIN1, 1) \
  /* A token, the piece from which strings are made. */ \
  X (TOKEN, REGEX, 4)                    /* a match of one of the code's regular expressions */ \
  X (TOKEN, LITERAL, 12) \
  X (TOKEN, SHARED, 2) \
  X (TOKEN, WORD, 4) \
  X (TOKEN, INTEGER, 3) \
  X (TOKEN, LONG_NUMBER, 1)              /* a float, or a run of digits */ \
  X (TOKEN, CHARACTER, 6) \
  /* A new string. A single token is what `==` and `in` usually look for. */ \
  X (STRING, EMPTY, 1) \
  X (STRING, ONE_TOKEN, 9) \
  X (STRING, FEW_TOKENS, 5) \
  X (STRING, MANY_TOKENS, 1) \
  /* A value where nothing is known about the type. */ \
  X (UNTYPED, LITERAL, 2) \
  X (UNTYPED, SHARED, 2) \
  X (UNTYPED, CATALOG_TYPE, 2)           /* of any type that the module uses */ \
  X (UNTYPED, BUILT_IN, 10) \
  /* An argument. A namesake is what an earlier input passed for a parameter of the same name. */ \
  X (ARGUMENT, EXAMPLE, 8)               /* the default, or a value from a doctest or a caller */ \
  X (ARGUMENT, ANY_NAMESAKE, 1)          /* even against the type, if that is a guess */ \
  X (ARGUMENT, NAMESAKE, 4) \
  X (ARGUMENT, OWN_TYPE, 14) \
  X (ARGUMENT, ANY_TYPE, 1)              /* only if the parameter's type is a guess */ \
  X (ARGUMENT, TESTED_TYPE, 4)           /* a type that the body tests for with isinstance() */ \
  /* Whose source the dictionary takes a literal from. The nearer the code, the likelier a hit. */ \
  X (CLUES, FOCUS, 8)                    /* the function that the search is working on */ \
  X (CLUES, REACHED, 5)                  /* a function that the unit may call */ \
  X (CLUES, MODULE, 2)                   /* the module's top level */ \
  X (CLUES, ANYWHERE, 1) \
  /* What happens to the node that a mutation picked. Edits keep most of what was right. */ \
  X (MUTATE, REGENERATE, 2) \
  X (MUTATE, COPY_TWIN, 1)               /* copy another node of the same input */ \
  X (MUTATE, RESHAPE, 2)                 /* edit, but replace an object or resize a guessed tuple */ \
  X (MUTATE, RESHAPE_PLAIN, 1)           /* the same, but edit an object */ \
  X (MUTATE, EDIT, 10)                   /* by one of the tables below */ \
  X (MUTATE_INTEGER, NEGATE, 1) \
  X (MUTATE_INTEGER, ADD_POWER, 1)       /* of two */ \
  X (MUTATE_INTEGER, SCALE, 1)           /* by two or by ten */ \
  X (MUTATE_INTEGER, ADD_NEW, 1) \
  X (MUTATE_INTEGER, REGENERATE, 3) \
  X (MUTATE_INTEGER, ADD_SMALL, 3) \
  X (MUTATE_REAL, NEGATE, 1) \
  X (MUTATE_REAL, SCALE, 1) \
  X (MUTATE_REAL, ROUND, 1) \
  X (MUTATE_REAL, ADD_SMALL, 1) \
  X (MUTATE_REAL, JITTER, 1)             /* Gaussian noise, in proportion to the value */ \
  X (MUTATE_REAL, REGENERATE, 3) \
  /* Those up to CROSSOVER also apply to an empty text. */ \
  X (MUTATE_TEXT, INSERT_CHARACTER, 3) \
  X (MUTATE_TEXT, INSERT_TOKEN, 5) \
  X (MUTATE_TEXT, INSERT_TOKENS, 1) \
  X (MUTATE_TEXT, CROSSOVER, 2)          /* with a text of an earlier input */ \
  X (MUTATE_TEXT, REPLACE_SPAN, 3)       /* by a token */ \
  X (MUTATE_TEXT, OVERWRITE, 1)          /* with a token, keeping later positions as they are */ \
  X (MUTATE_TEXT, CHANGE_CHARACTER, 4) \
  X (MUTATE_TEXT, CHANGE_LAST, 1)        /* where check digits and suffixes stand */ \
  X (MUTATE_TEXT, DELETE_SPAN, 2) \
  X (MUTATE_TEXT, DELETE_CHARACTER, 2) \
  X (MUTATE_TEXT, TRUNCATE, 1) \
  X (MUTATE_TEXT, REPEAT, 3) \
  X (MUTATE_TEXT, CHANGE_NUMBER, 2) \
  X (MUTATE_TEXT, ENCLOSE, 1)            /* in quotes or brackets */ \
  X (MUTATE_TEXT, SWAP_CASE, 1) \
  /* Where an insertion goes in a text. Most checks look at its ends. */ \
  X (INSERT_AT, START, 1) \
  X (INSERT_AT, END, 2) \
  X (INSERT_AT, ANYWHERE, 5) \
  /* New containers are short, so they grow more often than they shrink. */ \
  X (MUTATE_CONTAINER, INSERT, 4) \
  X (MUTATE_CONTAINER, INSERT_MANY, 1) \
  X (MUTATE_CONTAINER, REMOVE, 2) \
  X (MUTATE_CONTAINER, MOVE, 1) \
  /* An object is the call that makes it, and then steps: method calls that change its state. */ \
  X (MUTATE_OBJECT, REMOVE_STEP, 2) \
  X (MUTATE_OBJECT, REPEAT_STEP, 1) \
  X (MUTATE_OBJECT, ADD_STEP, 4) \
  X (MUTATE_OBJECT, CHANGE_MAKER, 1) \
  /* How input-to-state looks for a compared number in the input. It tries each in turn, starting \
   * with the one that was drawn. */ \
  X (SUBSTITUTE, SAME_CLASS, 1)          /* as a number, which keeps its class */ \
  X (SUBSTITUTE, NUMBER, 1)              /* as a number; an unannotated int may become a float */ \
  X (SUBSTITUTE, LENGTH, 1) \
  X (SUBSTITUTE, DIGITS, 1)              /* written out in a text */ \
  X (SUBSTITUTE, CODE, 1)                /* as a character, a binary field or a count of parts */ \
  /* What a search does next. Undirected work finds what no distance leads to. */ \
  X (STRATEGY, PURSUE_GOAL, 10) \
  X (STRATEGY, MUTATE_ENTRY, 3)          /* any entry of the archive */ \
  X (STRATEGY, INPUT_TO_STATE, 1)        /* on any entry of the archive */ \
  X (STRATEGY, GENERATE, 2)

typedef enum
{
#define SB_OPERATOR_ID(table, name, weight) SB_##table##_##name,
  SB_OPERATORS (SB_OPERATOR_ID)
#undef SB_OPERATOR_ID
  SB_N_OPERATORS,
} SbOperator;
/* clang-format on */

/* The most that the weights of one table may add up to. */
#define SB_MAX_TICKETS 64

/* The tables as one search uses them. */
typedef struct
{
  SbRng *rng;
  guint64 counts[SB_N_OPERATORS]; /* how often each operator was drawn */
  gboolean is_off[SB_N_OPERATORS];

  /* Private. */
  guint8 holders[SB_N_TABLES][SB_MAX_TICKETS]; /* the SbOperator of each ticket */
  guint8 n_tickets[SB_N_TABLES];
  guint8 ends[SB_N_OPERATORS]; /* the tickets of an operator and of those before it in its table */
} SbOperators;

typedef struct
{
  SbOperator op;
  guint ticket; /* its low bits choose among an operator's variants, which saves a random number */
} SbDraw;

/* All operators are on. @rng must outlive @self, which needs no clearing. */
void sb_operators_init (SbOperators *self, SbRng *rng);

/* Stops @op from being drawn; it can still be the fallback of another operator. Returns FALSE and
 * changes nothing if @op is the last of its table that is on. */
gboolean sb_operators_switch_off (SbOperators *self, SbOperator op);

/* Such as "MUTATE_TEXT.REPEAT". */
const char *sb_operator_get_name (SbOperator op);

static inline SbDraw
sb_operators_draw_among (SbOperators *self, SbOperatorTable table, guint n_tickets)
{
  guint ticket = sb_rng_below (self->rng, n_tickets);
  SbOperator op = self->holders[table][ticket];

  self->counts[op]++;
  return (SbDraw){ op, ticket };
}

/* Draws an operator of @table, with exactly one random number. */
static inline SbDraw
sb_operators_draw (SbOperators *self, SbOperatorTable table)
{
  return sb_operators_draw_among (self, table, self->n_tickets[table]);
}

/* The same among the operators up to @last. If all of those are off, it gives a later one. */
static inline SbDraw
sb_operators_draw_up_to (SbOperators *self, SbOperatorTable table, SbOperator last)
{
  return sb_operators_draw_among (self, table, self->ends[last]);
}

/* The same as `draw.op <= last`, for an operator of the drawn table. The processor can decide it
 * without waiting for the operator to be looked up, which pays where a draw is very frequent. */
static inline gboolean
sb_operators_drew_up_to (const SbOperators *self, SbDraw draw, SbOperator last)
{
  return draw.ticket < self->ends[last];
}
