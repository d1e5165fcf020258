/* Cairo writes the letters of an SVG as outlines. This keeps them as text, which can be searched
 * and edited, and embeds the glyphs that they need. */
#pragma once

#include "plot/sb-canvas.h"

typedef struct _SbSvgText SbSvgText;

/* Collects all that @canvas writes from now on. */
SbSvgText *sb_svg_text_new (SbCanvas *canvas);
void sb_svg_text_free (SbSvgText *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbSvgText, sb_svg_text_free)

/* Adds the texts and their fonts to a finished document. */
void sb_svg_text_insert (SbSvgText *self, GString *svg);
