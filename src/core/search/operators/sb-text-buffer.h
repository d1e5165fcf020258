/* A string or bytes while it is being edited. Edits that do not fit are cut off. */
#pragma once

#include "model/sb-value.h"

#define SB_TEXT_BUFFER_MAX 4608

typedef struct
{
  guint len;
  gunichar units[SB_TEXT_BUFFER_MAX];
} SbTextBuffer;

/* Replaces @n_old units at @at with @n_new @units, which must lie elsewhere. */
void sb_text_buffer_splice (
    SbTextBuffer *self, guint at, guint n_old, const gunichar *units, guint n_new);

static inline void
sb_text_buffer_append_unit (SbTextBuffer *self, gunichar unit)
{
  if (self->len < SB_TEXT_BUFFER_MAX)
    self->units[self->len++] = unit;
}

static inline void
sb_text_buffer_append_node (SbTextBuffer *self, const SbNode *node)
{
  sb_text_buffer_splice (self, self->len, 0, sb_node_text (node), node->count);
}

static inline void
sb_text_buffer_load (SbTextBuffer *self, const SbNode *node)
{
  self->len = 0;
  sb_text_buffer_append_node (self, node);
}

/* Appends an INT, in a base from 2 to 16, or a FLOAT. */
void sb_text_buffer_append_number (SbTextBuffer *self, const SbNode *number, int base);

/* Appends the text to @value as a STR or BYTES. */
void sb_text_buffer_store (const SbTextBuffer *self, SbValue *value, SbNodeKind kind);

/* Where @needle first stands in the text of @node, from @start on and whatever its case; or -1. */
int sb_node_find_text (const SbNode *node, guint start, const gunichar *needle, guint length);
