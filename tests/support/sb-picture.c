#include "support/sb-picture.h"

typedef struct
{
  char *text;
  SbRect box;
} Text;

static void
clear_text (gpointer text)
{
  g_free (((Text *) text)->text);
}

static void
collect (PangoLayout *layout, const SbTextStyle *style, double x, double y, gpointer texts)
{
  Text text;
  int units[2];
  double w, h;

  if (style->angle != 0 && style->angle != -90)
    return;
  pango_layout_get_size (layout, &units[0], &units[1]);
  w = pango_units_to_double (units[0]);
  h = pango_units_to_double (units[1]);
  text.text = g_strdup (pango_layout_get_text (layout));
  /* The height of a line includes some space above and below its letters. */
  text.box = style->angle == 0
                 ? (SbRect){ x - style->x_align * w, y - style->y_align * h + 1, w, h - 2 }
                 : (SbRect){ x - style->y_align * h + 1, y - (1 - style->x_align) * w, h - 2, w };
  g_array_append_val (texts, text);
}

static gboolean
overlap (SbRect a, SbRect b)
{
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

void
sb_picture_check (SbFigure *figure, double width, double height)
{
  cairo_surface_t *surface = cairo_recording_surface_create (CAIRO_CONTENT_COLOR, NULL);
  cairo_t *cr = cairo_create (surface);
  SbCanvas *canvas = sb_canvas_new (cr, SB_THEME_PRINT, SB_PRINT_FONTS);
  g_autoptr (GArray) texts = g_array_new (FALSE, FALSE, sizeof (Text));

  g_array_set_clear_func (texts, clear_text);
  canvas->on_screen = height > 0;
  canvas->write_text = collect;
  canvas->text_data = texts;
  if (height == 0)
    height = sb_figure_measure (figure, canvas, width);
  sb_figure_draw (figure, canvas, width, height);
  g_assert_cmpint (cairo_status (cr), ==, CAIRO_STATUS_SUCCESS);
  sb_canvas_free (canvas);
  cairo_destroy (cr);
  cairo_surface_destroy (surface);

  g_assert_cmpuint (texts->len, >, 2);
  for (guint i = 0; i < texts->len; i++)
    {
      const Text *a = &g_array_index (texts, Text, i);

      if (!(a->box.x >= 0 && a->box.y >= 0 && a->box.x + a->box.width <= width
            && a->box.y + a->box.height <= height))
        g_error ("“%s” leaves “%s” at %g × %g", a->text, figure->title, width, height);
      for (const Text *b = (const Text *) texts->data; b < a; b++)
        if (overlap (a->box, b->box))
          g_error ("“%s” runs into “%s” in “%s” at %g × %g", a->text, b->text, figure->title, width,
                   height);
    }
  for (guint i = 0; i < figure->panels->len; i++)
    {
      g_assert_cmpfloat (((SbPanel *) figure->panels->pdata[i])->area.width, >, 30);
      g_assert_cmpfloat (((SbPanel *) figure->panels->pdata[i])->area.height, >, 20);
    }
}

const SbLayer *
sb_picture_get_layer (const SbFigure *figure, guint panel, const char *name)
{
  const GPtrArray *layers;

  g_assert_cmpuint (panel, <, figure->panels->len);
  layers = ((SbPanel *) figure->panels->pdata[panel])->layers;
  for (guint i = 0; i < layers->len; i++)
    if (g_strcmp0 (((SbLayer *) layers->pdata[i])->name, name) == 0)
      return layers->pdata[i];
  g_error ("Panel %u has no layer “%s”", panel, name);
}
