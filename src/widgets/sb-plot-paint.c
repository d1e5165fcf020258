#include "widgets/sb-plot-paint.h"

#include <adwaita.h>
#include <math.h>

#include "plot/sb-figure-draw.h"
#include "widgets/sb-phrases.h"

#define RING 7.0F
#define PADDING 7.0F
#define MAX_READ_OUT_WIDTH 340

static const PangoFontDescription *
get_font (GtkWidget *widget)
{
  return pango_context_get_font_description (gtk_widget_get_pango_context (widget));
}

double
sb_plot_paint_get_scale (GtkWidget *widget)
{
  const PangoFontDescription *font = get_font (widget);
  double pixels = pango_units_to_double (pango_font_description_get_size (font));
  double room =
      fmin (gtk_widget_get_width (widget) / 520.0, gtk_widget_get_height (widget) / 230.0);

  if (!pango_font_description_get_size_is_absolute (font))
    pixels *= 96.0 / 72;
  /* From small print in a corner of the window to a size that can be read in a talk. */
  return CLAMP (room, 0.72 * pixels / SB_FONT_SIZE, 1.1 * pixels / SB_FONT_SIZE);
}

GdkTexture *
sb_plot_paint_figure (GtkWidget *widget, SbFigure *figure)
{
  int factor = gtk_widget_get_scale_factor (widget);
  int width = gtk_widget_get_width (widget) * factor;
  int height = gtk_widget_get_height (widget) * factor;
  double scale = sb_plot_paint_get_scale (widget) * factor;
  gboolean dark = adw_style_manager_get_dark (adw_style_manager_get_default ());
  cairo_surface_t *image = cairo_image_surface_create (CAIRO_FORMAT_ARGB32, width, height);
  int stride = cairo_image_surface_get_stride (image);
  cairo_t *cr = cairo_create (image);
  g_autoptr (GBytes) pixels = NULL;
  SbCanvas *canvas;

  cairo_scale (cr, scale, scale);
  canvas = sb_canvas_new (cr, dark ? SB_THEME_DARK : SB_THEME_LIGHT,
                          pango_font_description_get_family (get_font (widget)));
  canvas->on_screen = TRUE;
  sb_figure_draw (figure, canvas, width / scale, height / scale);
  sb_canvas_free (canvas);
  cairo_destroy (cr);
  cairo_surface_flush (image);
  pixels =
      g_bytes_new_with_free_func (cairo_image_surface_get_data (image), (gsize) stride * height,
                                  (GDestroyNotify) cairo_surface_destroy, image);
  if (g_bytes_get_size (pixels) == 0)
    return NULL;
  return gdk_memory_texture_new (width, height, GDK_MEMORY_DEFAULT, pixels, stride);
}

static void
paint_ring (GtkSnapshot *snapshot, float x, float y)
{
  for (int i = 0; i < 2; i++)
    {
      float radius = RING + 1 - (float) i, width = i == 0 ? 3.5F : 1.5F, shade = i == 0 ? 1 : 0.1F;
      GdkRGBA c = { shade, shade, shade, 1 };
      GskRoundedRect ring;

      gsk_rounded_rect_init_from_rect (
          &ring, &GRAPHENE_RECT_INIT (x - radius, y - radius, 2 * radius, 2 * radius), radius);
      gtk_snapshot_append_border (snapshot, &ring, (float[]){ width, width, width, width },
                                  (GdkRGBA[]){ c, c, c, c });
    }
}

static PangoLayout *
create_layout (GtkWidget *widget, const char *text)
{
  g_autofree char *shown = sb_dup_shortened (text);
  PangoLayout *layout = gtk_widget_create_pango_layout (widget, shown);
  PangoAttrList *attributes = pango_attr_list_new ();
  int width = MIN (gtk_widget_get_width (widget) - 2 * (int) PADDING, MAX_READ_OUT_WIDTH);

  pango_attr_list_insert (attributes, pango_attr_scale_new (0.85));
  pango_layout_set_attributes (layout, attributes);
  pango_attr_list_unref (attributes);
  pango_layout_set_width (layout, MAX (width, 1) * PANGO_SCALE);
  pango_layout_set_wrap (layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_auto_dir (layout, FALSE);
  return layout;
}

/* Beside @at, on the side that has room. */
static float
place_beside (float at, float size, int room)
{
  float after = at + 2 * RING;

  return roundf (fmaxf (after + size <= (float) room ? after : at - 2 * RING - size, 0));
}

void
sb_plot_paint_read_out (GtkWidget *widget, GtkSnapshot *snapshot, const SbFigure *figure, SbHit hit)
{
  double scale = sb_plot_paint_get_scale (widget), x, y;
  g_autofree char *text = NULL;
  g_autoptr (PangoLayout) layout = NULL;
  const SbRect *area;
  graphene_rect_t box;
  GskRoundedRect rounded;
  int width, height;

  if (sb_figure_locate (figure, hit, &x, &y) == NULL)
    return;
  area = &((SbPanel *) figure->panels->pdata[hit.panel])->area;
  x = scale * fmin (fmax (x, area->x), area->x + area->width);
  y = scale * fmin (fmax (y, area->y), area->y + area->height);
  paint_ring (snapshot, (float) x, (float) y);

  text = sb_figure_read_out (figure, hit);
  layout = create_layout (widget, text);
  pango_layout_get_pixel_size (layout, &width, &height);
  box.size = GRAPHENE_SIZE_INIT ((float) width + 2 * PADDING, (float) height + 2 * PADDING);
  box.origin.x = place_beside ((float) x, box.size.width, gtk_widget_get_width (widget));
  box.origin.y = place_beside ((float) y, box.size.height, gtk_widget_get_height (widget));
  gtk_snapshot_push_rounded_clip (snapshot, gsk_rounded_rect_init_from_rect (&rounded, &box, 8));
  gtk_snapshot_append_color (snapshot, &(GdkRGBA){ 0.03F, 0.03F, 0.04F, 0.88F }, &box);
  gtk_snapshot_translate (snapshot,
                          &GRAPHENE_POINT_INIT (box.origin.x + PADDING, box.origin.y + PADDING));
  gtk_snapshot_append_layout (snapshot, layout, &(GdkRGBA){ 1, 1, 1, 1 });
  gtk_snapshot_pop (snapshot);
}
