#include "plot/sb-legend.h"

#include "plot/sb-layer-draw.h"

#define ROW 11.0
#define GAP 9.0

static GPtrArray *
list_layers (const SbFigure *figure)
{
  GPtrArray *layers = g_ptr_array_new ();

  for (guint i = 0; i < figure->panels->len; i++)
    {
      const SbPanel *panel = figure->panels->pdata[i];

      for (guint j = 0; j < panel->layers->len; j++)
        {
          SbLayer *layer = panel->layers->pdata[j];

          if (layer->name != NULL && !layer->unlisted && (layer->data->len > 0 || layer->key_only))
            g_ptr_array_add (layers, layer);
        }
    }
  return layers;
}

static double
key_width (const SbLayer *layer)
{
  switch (layer->kind)
    {
    case SB_LAYER_MARKERS:
    case SB_LAYER_DOTS:
      return 8;
    case SB_LAYER_LINE:
    case SB_LAYER_STEPS:
      return layer->pen.marker != SB_MARKER_NONE ? 24 : 14;
    default:
      return 12;
    }
}

/* Layers of one name are drawn over each other, such as a line on its band; each kind once. */
static void
draw_keys (const GPtrArray *layers, const char *name, SbRect rect, SbCanvas *canvas)
{
  guint drawn = 0;

  for (guint i = 0; i < layers->len; i++)
    {
      const SbLayer *layer = layers->pdata[i];

      if (g_str_equal (layer->name, name) && (drawn & 1U << layer->kind) == 0)
        {
          sb_layer_draw_key (layer, rect, canvas);
          drawn |= 1U << layer->kind;
        }
    }
}

static double
flow (const SbFigure *figure, SbCanvas *canvas, SbRect box, gboolean draw)
{
  g_autoptr (GPtrArray) layers = list_layers (figure);
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  double x = 0, y = 0;

  for (guint i = 0; i < layers->len; i++)
    {
      const SbLayer *layer = layers->pdata[i];
      SbTextStyle style = { .ink = SB_INK_TEXT, .y_align = 0.5 };
      double key = 0, width;

      if (!g_hash_table_add (seen, layer->name))
        continue;
      for (guint j = i; j < layers->len; j++)
        if (g_str_equal (((SbLayer *) layers->pdata[j])->name, layer->name))
          key = MAX (key, key_width (layers->pdata[j]));
      style.width = MAX (box.width - key - 3, 10);
      width = key + 3 + sb_canvas_measure (canvas, layer->name, style).width;
      if (x > 0 && x + width > box.width)
        {
          x = 0;
          y += ROW;
        }
      if (draw)
        {
          draw_keys (layers, layer->name, (SbRect){ box.x + x, box.y + y + 2, key, ROW - 4 },
                     canvas);
          sb_canvas_text (canvas, layer->name, box.x + x + key + 3, box.y + y + ROW / 2, style);
        }
      x += width + GAP;
    }
  return layers->len > 0 ? y + ROW : 0;
}

double
sb_legend_measure (const SbFigure *figure, SbCanvas *canvas, double width)
{
  return flow (figure, canvas, (SbRect){ .width = width }, FALSE);
}

void
sb_legend_draw (const SbFigure *figure, SbCanvas *canvas, double x, double y, double width)
{
  flow (figure, canvas, (SbRect){ x, y, width }, TRUE);
}
