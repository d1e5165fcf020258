/* Python text, highlighted to suit the light or the dark style. Read-only unless made editable.
 * Of a very long line it shows only the start, unless the user typed or pasted that line. */
#pragma once

#include <gtksourceview/gtksource.h>

#define SB_TYPE_CODE_VIEW (sb_code_view_get_type ())
G_DECLARE_DERIVABLE_TYPE (SbCodeView, sb_code_view, SB, CODE_VIEW, GtkSourceView)

struct _SbCodeViewClass
{
  GtkSourceViewClass parent_class;
};

/* NULL empties it. */
void sb_code_view_set_text (SbCodeView *self, const char *text);

/* The text that was set, with its long lines whole; or what the user has made of it. */
char *sb_code_view_dup_text (SbCodeView *self);
