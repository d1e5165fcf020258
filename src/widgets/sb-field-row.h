/* A row of a form, with a short text entry and room to say what is wrong with it.
 *
 * Properties:
 *   placeholder (char *)  what an empty entry means
 * Signals:
 *   edited ()  the user changed the text */
#pragma once

#include <adwaita.h>

#define SB_TYPE_FIELD_ROW (sb_field_row_get_type ())
G_DECLARE_DERIVABLE_TYPE (SbFieldRow, sb_field_row, SB, FIELD_ROW, AdwActionRow)

struct _SbFieldRowClass
{
  AdwActionRowClass parent_class;
};

/* Without white space at its ends. */
char *sb_field_row_dup_text (SbFieldRow *self);

/* Also drops any problem. NULL empties the entry. */
void sb_field_row_set_text (SbFieldRow *self, const char *text);
void sb_field_row_set_width (SbFieldRow *self, int characters);

/* NULL if the text is fine. */
void sb_field_row_set_problem (SbFieldRow *self, const char *problem);

/* The first row within @widget that has a problem, or NULL. */
SbFieldRow *sb_field_row_find_problem (GtkWidget *widget);

/* Opens any expander around the row, and focuses its entry. */
void sb_field_row_reveal (SbFieldRow *self);
