/* The domain and the constants that a function's source suggests, for each kind of dimension. */
#pragma once

#include "model/sb-module.h"
#include "search/sb-axis.h"

typedef struct
{
  GArray *integers; /* all of SbCoord, ascending and distinct */
  GArray *floats;   /* in the order of sb_coord_from_ordered(); the integers too */
  GArray *characters;
  GArray *text_lengths;
} SbDomain;

/* Takes the constants of the function that holds @target, and of the function through which that is
 * called. */
void sb_domain_init (SbDomain *self, const SbModule *module, int target);
void sb_domain_clear (SbDomain *self);

/* Limits that a type or the user sets on numbers. */
typedef struct
{
  gboolean is_set;
  SbCoord low;
  SbCoord high;
} SbBounds;

/* These make an axis without a name. @own is NULL, or the constants that the source compares this
 * very parameter with. */
SbAxis sb_domain_make_int (const SbDomain *self, SbBounds bounds, const GArray *own);
SbAxis sb_domain_make_float (const SbDomain *self, SbBounds bounds);
SbAxis sb_domain_make_character (const SbDomain *self, gboolean is_byte);

/* A length from 0 to a capacity that the constants suggest, which is at most @limit. */
SbAxis sb_domain_make_length (const SbDomain *self, gboolean of_text, guint limit);
