#include "plot/sb-figure-draw.h"

#include <math.h>

#include "plot/sb-layer-draw.h"
#include "plot/sb-legend.h"
#include "plot/sb-ruler.h"

#define PAD 3.0
#define GAP 7.0
#define JOIN_GAP 24.0
#define BAR 7.0
#define WIDE 330.0
#define ASIDE_SHARE 0.27
#define LEAST_LENGTH 12.0

typedef struct
{
  SbPanel *panel;
  int column;
  int row;
  int last_row;
  SbRuler x;
  SbRuler y;
} Cell;

/* A column or a row of panels, with the room for rulers on either side. */
typedef struct
{
  double before;
  double length;
  double after;
  double start;
} Track;

typedef struct
{
  SbFigure *figure;
  SbCanvas *canvas;
  double width;
  double height;
  gboolean natural; /* the height follows from the figure */
  gboolean aside;
  Cell *cells;
  int n_cells;
  Track *columns;
  int n_columns;
  Track *rows;
  int n_rows;
  SbRuler color; /* without an axis if there is no color bar */
  const char *title;
  const char *note;
  double legend_y;
  double top; /* the panels and the color bar lie between these two */
  double bottom;
} Layout;

static SbTextStyle
title_style (double width)
{
  return (SbTextStyle){ .ink = SB_INK_TEXT, .bold = TRUE, .width = width, .lines = 2 };
}

static SbTextStyle
note_style (const Layout *self)
{
  return (SbTextStyle){ .ink = SB_INK_MUTED, .width = self->width - 2 * PAD, .lines = 8 };
}

static double
height_of (const Layout *self, const char *text, SbTextStyle style)
{
  return text != NULL ? sb_canvas_measure (self->canvas, text, style).height + 3 : 0;
}

static int
count_columns (const Layout *self)
{
  double aspect = self->figure->aspect > 0 ? self->figure->aspect : 0.66;
  int n = self->n_cells, best = 1;
  double largest = 0;

  if (!self->canvas->on_screen)
    {
      int most = CLAMP ((int) (self->width / (aspect >= 0.9 ? 115 : 160)), 1, n);
      int rows = (n + most - 1) / most;

      return (n + rows - 1) / rows;
    }
  for (int columns = 1; columns <= n; columns++)
    {
      int rows = (n + columns - 1) / columns;
      double size = fmin ((self->width - 80) / columns * aspect, (self->height - 70) / rows);

      if (size > largest)
        {
          largest = size;
          best = columns;
        }
    }
  return best;
}

static gboolean
are_linked (const SbPlotAxis *a, const SbPlotAxis *b)
{
  return a->link != 0 && a->link == b->link;
}

static void
arrange (Layout *self)
{
  SbArrangement arrangement = self->figure->arrangement;
  int n = self->n_cells;
  int across = arrangement == SB_ARRANGE_GRID ? count_columns (self) : 1;

  self->aside = arrangement == SB_ARRANGE_ASIDE && n > 1 && self->width >= WIDE;
  self->n_columns = self->aside ? 2 : across;
  self->n_rows = self->aside ? n - 1 : (n + across - 1) / across;
  self->columns = g_new0 (Track, self->n_columns);
  self->rows = g_new0 (Track, self->n_rows);
  self->cells = g_new0 (Cell, n);
  for (int i = 0; i < n; i++)
    {
      SbPanel **panels = (SbPanel **) self->figure->panels->pdata;
      SbPanel *panel = panels[i];
      Cell *cell = &self->cells[i];

      *cell = (Cell){ panel, i % across, i / across, i / across };
      if (self->aside && i == n - 1)
        *cell = (Cell){ panel, 1, 0, n - 2 };
      cell->x = (SbRuler){ &panel->x, panel->x.opposite ? SB_SIDE_TOP : SB_SIDE_BOTTOM };
      cell->y = (SbRuler){ &panel->y, SB_SIDE_LEFT };
      if (arrangement != SB_ARRANGE_ASIDE)
        {
          cell->x.bare = i + across < n && are_linked (&panel->x, &panels[i + across]->x);
          cell->y.bare = cell->column > 0 && are_linked (&panel->y, &panels[i - 1]->y);
        }
      if (sb_panel_has_layer (panel, SB_LAYER_HEAT) || sb_panel_has_layer (panel, SB_LAYER_DOTS))
        self->color =
            (SbRuler){ &self->figure->color, self->width >= WIDE ? SB_SIDE_RIGHT : SB_SIDE_BOTTOM };
    }
}

static double
natural_height (const Layout *self, const Cell *cell)
{
  const SbPanel *panel = cell->panel;
  double width = self->columns[cell->column].length;
  int blocks = 0, markers = 0;

  if (!sb_panel_is_sideways (panel))
    return self->figure->aspect > 0 ? CLAMP (self->figure->aspect * width, 62, 270)
                                    : fmin (0.66 * width, 175);
  for (guint i = 0; i < panel->layers->len; i++)
    {
      const SbLayer *layer = panel->layers->pdata[i];

      blocks += layer->kind == SB_LAYER_BARS || layer->kind == SB_LAYER_BOXES;
      markers += layer->kind == SB_LAYER_MARKERS && !layer->unlisted;
    }
  return CLAMP (panel->y.categories->len * fmax (7 + 3 * markers, 5 + 5.5 * blocks), 50, 560);
}

static double
color_room (const Layout *self, SbSide side)
{
  return self->color.axis != NULL && self->color.side == side ? GAP + BAR + self->color.depth : 0;
}

/* Shares what the rulers leave of @room among the tracks. */
static void
share (Track *tracks, int n, double room)
{
  for (int i = 0; i < n; i++)
    room -= tracks[i].before + tracks[i].after;
  for (int i = 0; i < n; i++)
    tracks[i].length = fmax (room / n, LEAST_LENGTH);
}

static double
line_up (Track *tracks, int n, double at)
{
  for (int i = 0; i < n; i++)
    {
      tracks[i].start = at + tracks[i].before;
      at = tracks[i].start + tracks[i].length + tracks[i].after;
    }
  return at;
}

static void
place_panels (Layout *self)
{
  double below = color_room (self, SB_SIDE_BOTTOM);

  share (self->columns, self->n_columns, self->width - 2 * PAD - color_room (self, SB_SIDE_RIGHT));
  if (self->aside)
    {
      self->columns[0].length *= 2 * (1 - ASIDE_SHARE);
      self->columns[1].length *= 2 * ASIDE_SHARE;
    }
  line_up (self->columns, self->n_columns, PAD);
  if (self->natural)
    {
      double length = natural_height (self, &self->cells[0]);

      for (int i = 0; i < self->n_rows; i++)
        self->rows[i].length = length;
      self->bottom = line_up (self->rows, self->n_rows, self->top) + below;
    }
  else
    {
      share (self->rows, self->n_rows, self->bottom - self->top - below);
      line_up (self->rows, self->n_rows, self->top);
    }
  for (int i = 0; i < self->n_cells; i++)
    {
      const Cell *cell = &self->cells[i];
      const Track *column = &self->columns[cell->column];
      const Track *first = &self->rows[cell->row], *last = &self->rows[cell->last_row];

      cell->panel->area = (SbRect){ column->start, first->start, column->length,
                                    last->start + last->length - first->start };
    }
}

static SbRect
color_bar_area (const Layout *self)
{
  const Track *left = &self->columns[0], *right = &self->columns[self->n_columns - 1];
  const Track *first = &self->rows[0], *last = &self->rows[self->n_rows - 1];

  if (self->color.side == SB_SIDE_RIGHT)
    return (SbRect){ right->start + right->length + right->after + GAP, first->start, BAR,
                     last->start + last->length - first->start };
  return (SbRect){ left->start + 8, last->start + last->length + last->after + GAP,
                   right->start + right->length - left->start - 24, BAR };
}

static void
make_room (Layout *self, Cell *cell)
{
  const SbRect *area = &cell->panel->area;
  Track *column = &self->columns[cell->column];
  Track *first = &self->rows[cell->row], *last = &self->rows[cell->last_row];
  gboolean above = cell->x.side == SB_SIDE_TOP;
  g_autofree char *heading = sb_panel_dup_heading (cell->panel);
  double title = height_of (self, heading, title_style (area->width));
  double gap = cell->last_row + 1 == self->n_rows ? 0 : GAP;
  /* Columns that share their vertical axis have its labels only once. */
  int n_labeled = self->cells[self->n_columns - 1].y.bare ? 1 : self->n_columns;
  double depth;

  sb_ruler_fit (&cell->x, self->canvas, area->width, 0.4 * self->width);
  sb_ruler_fit (&cell->y, self->canvas, area->height, 0.42 * self->width / n_labeled);
  depth = cell->x.depth;
  /* The labels of a panel above a gap in the grid hang into that gap. */
  if (self->n_columns > 1 && !self->aside && cell->row + 1 < self->n_rows
      && cell - self->cells + self->n_columns >= self->n_cells)
    depth = 0;
  if (cell == self->cells && above && self->figure->arrangement == SB_ARRANGE_ASIDE)
    gap = self->natural ? JOIN_GAP : CLAMP (self->height / 11, 10, 1.5 * JOIN_GAP);
  column->before = fmax (column->before, fmax (cell->y.depth, cell->x.overhang[0]));
  column->after = fmax (column->after, fmax (cell->x.overhang[1], 2)
                                           + (cell->column + 1 < self->n_columns ? GAP : 0));
  first->before = fmax (first->before, fmax (title + (above ? depth : 0), 3));
  last->after = fmax (last->after, (above ? 0 : depth) + gap);
}

/* The room for the rulers depends on their ticks, and those on the room that is left. */
static void
fit_rulers (Layout *self)
{
  for (int round = 0; round < 3; round++)
    {
      place_panels (self);
      for (int i = 0; i < self->n_columns && round < 2; i++)
        self->columns[i].before = self->columns[i].after = 0;
      for (int i = 0; i < self->n_rows && round < 2; i++)
        self->rows[i].before = self->rows[i].after = 0;
      for (int i = 0; i < self->n_cells; i++)
        make_room (self, &self->cells[i]);
      if (self->color.axis != NULL)
        {
          SbRect bar = color_bar_area (self);

          sb_ruler_fit (&self->color, self->canvas, fmax (bar.width, bar.height), self->width);
        }
    }
  place_panels (self);
}

static void
lay_out (Layout *self)
{
  double inner = self->width - 2 * PAD;
  double legend = sb_legend_measure (self->figure, self->canvas, inner);
  double least = self->figure->arrangement == SB_ARRANGE_ASIDE ? 160 : 115;
  double note;

  sb_figure_settle (self->figure);
  self->n_cells = (int) self->figure->panels->len;
  self->title = self->figure->title;
  self->note = self->figure->note;
  note = height_of (self, self->note, note_style (self));
  /* In a low window the note gives way to the panels, and then the title. */
  if (self->canvas->on_screen && self->height - legend - note < least)
    {
      self->note = NULL;
      note = 0;
    }
  if (self->canvas->on_screen && self->height - legend < least)
    self->title = NULL;
  self->legend_y = PAD + height_of (self, self->title, title_style (inner));
  self->top = self->legend_y + (legend > 0 ? legend + 3 : 0);
  self->bottom = self->natural ? self->top : self->height - PAD - note - 2;
  if (self->n_cells > 0)
    {
      arrange (self);
      fit_rulers (self);
    }
  if (self->natural)
    self->height = ceil (self->bottom + 2 + note + PAD);
}

static void
clear_layout (Layout *self)
{
  for (int i = 0; i < self->n_cells; i++)
    {
      sb_ruler_clear (&self->cells[i].x);
      sb_ruler_clear (&self->cells[i].y);
    }
  sb_ruler_clear (&self->color);
  g_free (self->cells);
  g_free (self->columns);
  g_free (self->rows);
}

static void
draw_cell (const Layout *self, const Cell *cell)
{
  const SbPanel *panel = cell->panel;
  g_autofree char *heading = sb_panel_dup_heading (panel);
  SbTextStyle style = title_style (panel->area.width);

  if (!sb_panel_has_layer (panel, SB_LAYER_SPANS))
    sb_ruler_draw_grid (&cell->x, self->canvas, panel->area);
  sb_ruler_draw_grid (&cell->y, self->canvas, panel->area);
  sb_ruler_draw (&cell->x, self->canvas, panel->area);
  sb_ruler_draw (&cell->y, self->canvas, panel->area);
  for (guint i = 0; i < panel->layers->len; i++)
    sb_layer_draw (panel->layers->pdata[i], panel, &self->figure->color, self->canvas);
  style.y_align = 1;
  sb_canvas_text (self->canvas, heading, panel->area.x,
                  panel->area.y - 3 - (panel->x.opposite ? cell->x.depth : 0), style);
}

/* The ends of a stretch of x, inside the area and at least a hair apart. */
static gboolean
place_stretch (const SbPanel *panel, double low, double high, double ends[2])
{
  double left = panel->area.x, right = left + panel->area.width;
  double from = sb_panel_place_x (panel, low), to = sb_panel_place_x (panel, high);
  double widen = fmax (0.8 - (to - from), 0) / 2;

  ends[0] = CLAMP (from - widen, left, right);
  ends[1] = CLAMP (to + widen, left, right);
  return ends[0] < ends[1];
}

static void
draw_joins (const Layout *self)
{
  const SbPanel *upper = self->cells[0].panel, *lower = self->cells[1].panel;
  double top = upper->area.y + upper->area.height, bottom = lower->area.y;
  double middle = (top + bottom) / 2;
  cairo_t *cr = self->canvas->cr;

  for (guint i = 0; i < self->figure->joins->len; i++)
    {
      const SbJoin *join = &g_array_index (self->figure->joins, SbJoin, i);
      double from[2], to[2];
      gboolean shown = place_stretch (upper, join->from_low, join->from_high, from);

      if (!place_stretch (lower, join->to_low, join->to_high, to) || !shown)
        continue;
      cairo_move_to (cr, from[0], top);
      cairo_curve_to (cr, from[0], middle, to[0], middle, to[0], bottom);
      cairo_line_to (cr, to[1], bottom);
      cairo_curve_to (cr, to[1], middle, from[1], middle, from[1], top);
      sb_canvas_set_ink (self->canvas, SB_INK_BASIN, sb_span_alpha (1, i));
      cairo_fill (cr);
    }
}

static void
draw_color_bar (const Layout *self)
{
  const int stops = 28;
  SbRect bar = color_bar_area (self);
  cairo_pattern_t *gradient = self->color.side == SB_SIDE_RIGHT
                                  ? cairo_pattern_create_linear (0, bar.y + bar.height, 0, bar.y)
                                  : cairo_pattern_create_linear (bar.x, 0, bar.x + bar.width, 0);

  for (int i = 0; i <= stops; i++)
    {
      SbColor color = sb_heat_color ((double) i / stops);

      cairo_pattern_add_color_stop_rgb (gradient, (double) i / stops, color.red, color.green,
                                        color.blue);
    }
  cairo_set_source (self->canvas->cr, gradient);
  cairo_rectangle (self->canvas->cr, bar.x, bar.y, bar.width, bar.height);
  cairo_fill (self->canvas->cr);
  cairo_pattern_destroy (gradient);
  sb_ruler_draw (&self->color, self->canvas, bar);
}

double
sb_figure_measure (SbFigure *self, SbCanvas *canvas, double width)
{
  Layout layout = { self, canvas, width, .natural = TRUE };

  lay_out (&layout);
  clear_layout (&layout);
  return layout.height;
}

void
sb_figure_draw (SbFigure *self, SbCanvas *canvas, double width, double height)
{
  Layout layout = { self, canvas, width, height, .natural = !canvas->on_screen };

  lay_out (&layout);
  if (canvas->theme == SB_THEME_PRINT)
    {
      sb_canvas_set_ink (canvas, SB_INK_GROUND, 1);
      cairo_rectangle (canvas->cr, 0, 0, width, height);
      cairo_fill (canvas->cr);
    }
  sb_canvas_text (canvas, layout.title, PAD, PAD, title_style (width - 2 * PAD));
  sb_legend_draw (self, canvas, PAD, layout.legend_y, width - 2 * PAD);
  if (layout.n_cells > 1)
    draw_joins (&layout);
  for (int i = 0; i < layout.n_cells; i++)
    draw_cell (&layout, &layout.cells[i]);
  if (layout.color.axis != NULL)
    draw_color_bar (&layout);
  sb_canvas_text (canvas, layout.note, PAD, layout.bottom + 5, note_style (&layout));
  clear_layout (&layout);
}
