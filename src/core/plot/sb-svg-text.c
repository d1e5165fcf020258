#include "plot/sb-svg-text.h"

#include <hb-subset.h>
#include <math.h>
#include <string.h>

#include "plot/sb-number.h"

typedef struct
{
  char *family;
  gboolean bold;
  hb_face_t *face;
  hb_subset_input_t *used;
} Font;

struct _SbSvgText
{
  GString *elements;
  GPtrArray *fonts;
};

static void
free_font (gpointer data)
{
  Font *font = data;

  g_free (font->family);
  hb_face_destroy (font->face);
  hb_subset_input_destroy (font->used);
  g_free (font);
}

static Font *
find_font (SbSvgText *self, PangoFont *source, gboolean bold)
{
  PangoFontDescription *description = pango_font_describe (source);
  g_autofree char *family = g_strdup (pango_font_description_get_family (description));
  Font *font;

  pango_font_description_free (description);
  g_strcanon (family, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS " -", '_');
  for (guint i = 0; i < self->fonts->len; i++)
    {
      font = self->fonts->pdata[i];
      if (font->bold == bold && g_str_equal (font->family, family))
        return font;
    }
  font = g_new (Font, 1);
  *font = (Font){ g_steal_pointer (&family), bold,
                  hb_face_reference (hb_font_get_face (pango_font_get_hb_font (source))),
                  hb_subset_input_create_or_fail () };
  hb_subset_input_set_flags (font->used, HB_SUBSET_FLAGS_NO_HINTING);
  g_ptr_array_add (self->fonts, font);
  return font;
}

static int
compare_runs (gconstpointer a, gconstpointer b)
{
  return ((const PangoGlyphItem *) a)->item->offset - ((const PangoGlyphItem *) b)->item->offset;
}

/* What a line shows, in the order of reading. Notes the characters that each font supplies. */
static char *
read_line (SbSvgText *self, PangoLayoutLine *line, gboolean bold)
{
  g_autoptr (GSList) runs = g_slist_sort (g_slist_copy (line->runs), compare_runs);
  GString *out = g_string_new (NULL);

  for (const GSList *link = runs; link != NULL; link = link->next)
    {
      const PangoItem *item = ((PangoGlyphItem *) link->data)->item;
      gsize start = out->len;

      if (item->analysis.flags & PANGO_ANALYSIS_FLAG_IS_ELLIPSIS)
        g_string_append (out, "…");
      else
        g_string_append_len (out, pango_layout_get_text (line->layout) + item->offset,
                             item->length);
      for (const char *c = out->str + start; *c != '\0' && item->analysis.font != NULL;
           c = g_utf8_next_char (c))
        hb_set_add (hb_subset_input_unicode_set (find_font (self, item->analysis.font, bold)->used),
                    g_utf8_get_char (c));
    }
  return g_strchomp (g_string_free (out, FALSE));
}

static void
append_number (GString *out, const char *before, double x, const char *after)
{
  g_autofree char *text = sb_number_format_exact (round (x * 100) / 100 + 0.0);

  g_string_append_printf (out, "%s%s%s", before, text, after);
}

static void
write_text (PangoLayout *layout, const SbTextStyle *style, double x, double y, gpointer user_data)
{
  SbSvgText *self = user_data;
  GString *out = self->elements;
  g_autoptr (PangoLayoutIter) iter = pango_layout_get_iter (layout);
  SbColor color = sb_ink_get_color (style->ink, SB_THEME_PRINT);
  int height;

  pango_layout_get_size (layout, NULL, &height);
  do
    {
      g_autofree char *text =
          read_line (self, pango_layout_iter_get_line_readonly (iter), style->bold);
      g_autofree char *escaped = g_markup_escape_text (text, -1);
      double down = (pango_layout_iter_get_baseline (iter) - style->y_align * height) / PANGO_SCALE;

      append_number (out, "<text x=\"", x, "\"");
      append_number (out, " y=\"", y + down, "\"");
      if (style->angle != 0)
        {
          append_number (out, " transform=\"rotate(", style->angle, "");
          append_number (out, " ", x, "");
          append_number (out, " ", y, ")\"");
        }
      if (style->x_align > 0)
        g_string_append_printf (out, " text-anchor=\"%s\"", style->x_align < 1 ? "middle" : "end");
      g_string_append_printf (out, "%s fill=\"#%02lx%02lx%02lx\">%s</text>\n",
                              style->bold ? " font-weight=\"bold\"" : "", lround (color.red * 255),
                              lround (color.green * 255), lround (color.blue * 255), escaped);
    }
  while (pango_layout_iter_next_line (iter));
}

SbSvgText *
sb_svg_text_new (SbCanvas *canvas)
{
  SbSvgText *self = g_new (SbSvgText, 1);

  self->elements = g_string_new (NULL);
  self->fonts = g_ptr_array_new_with_free_func (free_font);
  canvas->write_text = write_text;
  canvas->text_data = self;
  return self;
}

void
sb_svg_text_free (SbSvgText *self)
{
  g_string_free (self->elements, TRUE);
  g_ptr_array_unref (self->fonts);
  g_free (self);
}

static void
append_font_face (GString *out, const Font *font)
{
  hb_face_t *subset = hb_subset_or_fail (font->face, font->used);
  g_autofree char *base64 = NULL;
  hb_blob_t *blob;
  const char *data;
  guint length;

  /* The viewer then falls back on an installed font of that name. */
  if (subset == NULL)
    return;
  blob = hb_face_reference_blob (subset);
  data = hb_blob_get_data (blob, &length);
  base64 = g_base64_encode ((const guchar *) data, length);
  g_string_append_printf (out,
                          "@font-face { font-family: '%s'; font-weight: %s; "
                          "src: url(data:font/ttf;base64,%s); }\n",
                          font->family, font->bold ? "bold" : "normal", base64);
  hb_blob_destroy (blob);
  hb_face_destroy (subset);
}

void
sb_svg_text_insert (SbSvgText *self, GString *svg)
{
  g_autoptr (GString) out = g_string_new ("<style>\n");
  g_autoptr (GString) families = g_string_new ("'Liberation Sans', Arial, Helvetica, ");
  const char *end = g_strrstr (svg->str, "</svg>");

  for (guint i = 0; i < self->fonts->len; i++)
    {
      const Font *font = self->fonts->pdata[i];
      g_autofree char *quoted = g_strdup_printf ("'%s', ", font->family);

      append_font_face (out, font);
      if (strstr (families->str, quoted) == NULL)
        g_string_insert (families, i == 0 ? 0 : -1, quoted);
    }
  g_string_append_printf (out, "</style>\n<g font-family=\"%ssans-serif\"", families->str);
  append_number (out, " font-size=\"", SB_FONT_SIZE, "\">\n");
  g_string_append_printf (out, "%s</g>\n", self->elements->str);
  if (end != NULL)
    g_string_insert (svg, end - svg->str, out->str);
}
