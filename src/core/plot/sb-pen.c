#include "plot/sb-pen.h"

#include <glib/gi18n.h>
#include <math.h>

#include "search/sb-algorithm.h"

/* Okabe and Ito's palette for color-blind readers, without the yellow that vanishes on white. */
static const guint32 on_white[] = {
  0x0072b2,
  0xd55e00,
  0x3a3a3a,
  0x009e73,
  0xcc79a7,
  0xe69f00,
  0x56b4e9,
  0x882255,
  [SB_INK_TEXT] = 0x1a1a1a,
  [SB_INK_MUTED] = 0x5e5e5e,
  [SB_INK_GRID] = 0xe4e4e4,
  [SB_INK_GROUND] = 0xffffff,
  [SB_INK_BASIN] = 0x2f8fd0,
  [SB_INK_GOAL] = 0xffd21f,
  [SB_INK_ON_HEAT] = 0xd43d00,
};

static const guint32 on_black[] = {
  0x4aa8e8,
  0xff8a3d,
  0xd8d8d8,
  0x2ec99c,
  0xe59cc4,
  0xf0c04a,
  0xa5dcff,
  0xb98ae8,
  [SB_INK_TEXT] = 0xf0f0f0,
  [SB_INK_MUTED] = 0xaaaaaa,
  [SB_INK_GRID] = 0x383838,
  [SB_INK_GROUND] = 0x1e1e1e,
  [SB_INK_BASIN] = 0x62b4f0,
  [SB_INK_GOAL] = 0xffd21f,
  [SB_INK_ON_HEAT] = 0xd43d00,
};

static SbColor
from_hex (guint32 hex)
{
  return (SbColor){ (hex >> 16) / 255.0, (hex >> 8 & 0xff) / 255.0, (hex & 0xff) / 255.0 };
}

SbPen
sb_pen_for_series (guint index)
{
  guint turn = index / SB_N_SERIES;

  /* Later rounds of the colors meet other dashes and markers. */
  return (SbPen){
    .ink = SB_INK_SERIES + index % SB_N_SERIES,
    .pattern = (index + 3 * turn) % SB_N_SERIES,
    .marker = SB_MARKER_CIRCLE + (index + turn) % SB_N_SERIES,
  };
}

SbPen
sb_pen_for_algorithm (const char *id)
{
  static const char *const order[] = { "auto", "hc-shift", "hc", "ga", "avm", "random" };
  const guint known = G_N_ELEMENTS (order);

  for (guint i = 0; i < known; i++)
    if (g_str_equal (id, order[i]))
      return sb_pen_for_series (i);
  return sb_pen_for_series (known + g_str_hash (id) % (SB_N_SERIES - known));
}

SbPen
sb_pen_for_variant (const char *id, guint variant)
{
  SbPen pen = sb_pen_for_algorithm (id);
  guint turn = variant / SB_N_SERIES;

  pen.pattern = (int) ((pen.pattern + variant) % SB_N_SERIES);
  pen.marker = SB_MARKER_CIRCLE + (pen.marker - SB_MARKER_CIRCLE + variant + turn) % SB_N_SERIES;
  return pen;
}

const char *
sb_algorithm_label (const char *id)
{
  const SbAlgorithm *algorithm = sb_algorithm_find (id);

  if (algorithm != NULL)
    return algorithm->title;
  return g_str_equal (id, SB_USER_ALGORITHM) ? _ ("Your input") : id;
}

SbColor
sb_ink_get_color (SbInk ink, SbTheme theme)
{
  return from_hex (theme == SB_THEME_DARK ? on_black[ink] : on_white[ink]);
}

SbColor
sb_heat_color (double fraction)
{
  /* After ColorBrewer's YlGnBu: the valleys that a search wants are light. */
  static const guint32 stops[] = { 0xffffd9, 0xe3f4b2, 0xb4e2b6, 0x76c9bd,
                                   0x41b0c3, 0x2590bf, 0x2365ab, 0x253f8f };
  const int last = G_N_ELEMENTS (stops) - 1;
  double position = fmin (fmax (fraction, 0), 1) * last;
  int i = MIN ((int) position, last - 1);
  double t = position - i;
  SbColor a = from_hex (stops[i]);
  SbColor b = from_hex (stops[i + 1]);

  return (SbColor){ a.red + t * (b.red - a.red), a.green + t * (b.green - a.green),
                    a.blue + t * (b.blue - a.blue) };
}
