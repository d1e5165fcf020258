#include "widgets/sb-verdict.h"

#include <adwaita.h>
#include <glib/gi18n.h>

typedef enum
{
  SHAPE_CIRCLE,
  SHAPE_DASHED_CIRCLE,
  SHAPE_SQUARE,
  SHAPE_DASHED_SQUARE,
  SHAPE_DIAMOND,
  SHAPE_NONE,
} Shape;

static const struct
{
  const char *label;
  Shape shape;
  gboolean filled;
  guint32 light;
  guint32 dark;
} looks[] = {
  [SB_VERDICT_OPEN] = { N_ ("Not searched"), SHAPE_CIRCLE, FALSE, 0x77767b, 0x9a9996 },
  [SB_VERDICT_SEARCHING] = { N_ ("Searching"), SHAPE_DASHED_CIRCLE, FALSE, 0x1c71d8, 0x78aeed },
  [SB_VERDICT_COVERED] = { N_ ("Covered"), SHAPE_CIRCLE, TRUE, 0x1b8553, 0x57e389 },
  [SB_VERDICT_MISSED] = { N_ ("Missed"), SHAPE_SQUARE, FALSE, 0xc01c28, 0xff7b63 },
  [SB_VERDICT_FINDING] = { N_ ("Finding only"), SHAPE_DIAMOND, TRUE, 0xc64600, 0xf8e45c },
  [SB_VERDICT_STOPPED] = { N_ ("Stopped"), SHAPE_DASHED_SQUARE, FALSE, 0x5e5c64, 0xc0bfbc },
  [SB_VERDICT_UNSUPPORTED] = { N_ ("Unsupported"), SHAPE_NONE, FALSE, 0x9a9996, 0x77767b },
  [SB_VERDICT_LEFT_OUT] = { N_ ("Left out"), SHAPE_NONE, FALSE, 0x9a9996, 0x77767b },
};

SbVerdict
sb_verdict_from_status (SbStatus status)
{
  static const SbVerdict verdicts[] = {
    [SB_STATUS_COVERED] = SB_VERDICT_COVERED,         [SB_STATUS_NOT_REACHED] = SB_VERDICT_MISSED,
    [SB_STATUS_FINDING_ONLY] = SB_VERDICT_FINDING,    [SB_STATUS_STOPPED] = SB_VERDICT_STOPPED,
    [SB_STATUS_UNSUPPORTED] = SB_VERDICT_UNSUPPORTED, [SB_STATUS_SEARCHING] = SB_VERDICT_SEARCHING,
  };

  return verdicts[status];
}

gboolean
sb_verdict_is_missed (SbVerdict verdict)
{
  return verdict == SB_VERDICT_MISSED || verdict == SB_VERDICT_FINDING
         || verdict == SB_VERDICT_STOPPED;
}

const char *
sb_verdict_get_label (SbVerdict verdict)
{
  return _ (looks[verdict].label);
}

static void
set_color (cairo_t *cr, guint32 rgb)
{
  cairo_set_source_rgb (cr, (rgb >> 16) / 255.0, (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0);
}

static void
trace_shape (cairo_t *cr, Shape shape)
{
  switch (shape)
    {
    case SHAPE_CIRCLE:
    case SHAPE_DASHED_CIRCLE:
      cairo_arc (cr, 8, 8, 7, 0, 2 * G_PI);
      break;
    case SHAPE_SQUARE:
    case SHAPE_DASHED_SQUARE:
      cairo_rectangle (cr, 1.5, 1.5, 13, 13);
      break;
    case SHAPE_DIAMOND:
      cairo_move_to (cr, 8, 0.3);
      cairo_line_to (cr, 15.7, 8);
      cairo_line_to (cr, 8, 15.7);
      cairo_line_to (cr, 0.3, 8);
      cairo_close_path (cr);
      break;
    case SHAPE_NONE:
      cairo_move_to (cr, 2, 14);
      cairo_line_to (cr, 14, 2);
      break;
    }
}

/* Strokes rather than glyphs, so that the letter fits whatever fonts there are. */
static void
trace_letter (cairo_t *cr, SbOutcome outcome)
{
  if (outcome == SB_OUTCOME_TRUE)
    {
      cairo_move_to (cr, 5.4, 5);
      cairo_line_to (cr, 10.6, 5);
      cairo_move_to (cr, 8, 5);
      cairo_line_to (cr, 8, 11.3);
    }
  else if (outcome == SB_OUTCOME_DONE)
    {
      cairo_move_to (cr, 6, 11);
      cairo_line_to (cr, 6, 5);
      cairo_arc (cr, 7.8, 8, 3, -G_PI / 2, G_PI / 2);
      cairo_close_path (cr);
    }
  else
    {
      cairo_move_to (cr, 6.2, 8);
      cairo_line_to (cr, 9.6, 8);
      cairo_move_to (cr, 10.2, 5);
      cairo_line_to (cr, 6.2, 5);
      cairo_line_to (cr, 6.2, 11.2);
      if (outcome == SB_OUTCOME_ENTRY)
        cairo_line_to (cr, 10.2, 11.2);
    }
}

void
sb_verdict_draw (cairo_t *cr, SbVerdict verdict, SbOutcome outcome)
{
  static const double dashes[] = { 2.6, 1.8 };
  gboolean dark = adw_style_manager_get_dark (adw_style_manager_get_default ());
  Shape shape = looks[verdict].shape;

  cairo_save (cr);
  set_color (cr, dark ? looks[verdict].dark : looks[verdict].light);
  cairo_set_line_width (cr, 1.2);
  cairo_set_line_join (cr, CAIRO_LINE_JOIN_ROUND);
  if (shape == SHAPE_DASHED_CIRCLE || shape == SHAPE_DASHED_SQUARE)
    cairo_set_dash (cr, dashes, G_N_ELEMENTS (dashes), 0);
  cairo_new_path (cr);
  trace_shape (cr, shape);
  if (looks[verdict].filled)
    cairo_fill_preserve (cr);
  cairo_stroke (cr);

  if (looks[verdict].filled)
    set_color (cr, dark ? 0x1e1e1e : 0xffffff);
  cairo_set_dash (cr, NULL, 0, 0);
  cairo_set_line_width (cr, 1.5);
  cairo_set_line_cap (cr, CAIRO_LINE_CAP_ROUND);
  trace_letter (cr, outcome);
  cairo_stroke (cr);
  cairo_restore (cr);
}
