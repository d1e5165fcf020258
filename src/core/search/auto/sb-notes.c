#include "search/auto/sb-notes.h"

#define HEADER_SIZE G_STRUCT_OFFSET (SbNote, data)

void
sb_notes_add (GByteArray *notes, SbNote note)
{
  g_byte_array_append (notes, (const guint8 *) &note, HEADER_SIZE);
  if (note.size > 0)
    g_byte_array_append (notes, note.data, note.size);
}

void
sb_notes_add_value (GByteArray *notes, SbNote note, const SbValue *value)
{
  note.data = (const guint8 *) value->nodes;
  note.size = value->len * sizeof (SbNode);
  sb_notes_add (notes, note);
}

gboolean
sb_notes_next (GBytes *notes, gsize *offset, SbNote *note)
{
  gsize size = 0;
  const guint8 *data = notes != NULL ? g_bytes_get_data (notes, &size) : NULL;

  if (size - *offset < HEADER_SIZE)
    return FALSE;
  memcpy (note, data + *offset, HEADER_SIZE);
  if (note->size > size - *offset - HEADER_SIZE)
    return FALSE;

  note->data = data + *offset + HEADER_SIZE;
  *offset += HEADER_SIZE + note->size;
  return TRUE;
}

SbValue *
sb_note_dup_input (const SbNote *note, const SbCatalog *catalog)
{
  g_autoptr (SbValue) input = sb_value_new_from_data (note->data, note->size);

  if (input == NULL || !sb_catalog_accepts_input (catalog, input))
    return NULL;
  return g_steal_pointer (&input);
}

static const SbMark *
get_mark (const SbModule *module, guint site)
{
  return site >= module->branches->len ? module->marks->pdata[site - module->branches->len] : NULL;
}

int
sb_site_get_function (const SbModule *module, guint site)
{
  const SbMark *mark = get_mark (module, site);

  return mark != NULL ? mark->function
                      : ((const SbBranch *) module->branches->pdata[site])->function;
}

int
sb_site_get_line (const SbModule *module, guint site)
{
  const SbMark *mark = get_mark (module, site);

  return mark != NULL ? mark->line : ((const SbBranch *) module->branches->pdata[site])->line;
}

gboolean
sb_site_is_condition (const SbModule *module, guint site)
{
  const SbMark *mark = get_mark (module, site);

  return mark != NULL && mark->kind == SB_MARK_CONDITION;
}
