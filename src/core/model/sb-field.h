/* What sb-record.c and sb-record-json.c share about the kinds of field. */
#pragma once

#include "model/sb-record.h"

static inline gboolean
sb_field_is_number_array (const SbField *field)
{
  return field->kind >= SB_FIELD_INTS && field->kind <= SB_FIELD_COORDS;
}

static inline gboolean
sb_field_is_array (const SbField *field)
{
  return field->kind >= SB_FIELD_INTS;
}

/* One element of an array field, as a field of its own. */
SbField sb_field_element (const SbField *field);

/* Frees what the field's @slot holds. */
void sb_field_clear (const SbField *field, gpointer slot);
