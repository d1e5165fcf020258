#include "plot/sb-number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/sb-spelling.h"

/* Room for the largest double with all its digits. */
#define TEXT_SIZE 400

static char *
print (char *buffer, char conversion, int precision, double x)
{
  char format[16];

  g_snprintf (format, sizeof format, "%%.%d%c", CLAMP (precision, 0, 30), conversion);
  return g_ascii_formatd (buffer, TEXT_SIZE, format, x);
}

/* Gives printf's output a real minus sign and separators of thousands. */
static char *
typeset (const char *plain, const char *suffix)
{
  GString *out = g_string_new (NULL);
  gsize whole;

  if (*plain == '-' && strpbrk (++plain, "123456789") != NULL)
    g_string_append (out, "−");
  whole = strspn (plain, "0123456789");
  for (gsize i = 0; i < whole; i++)
    {
      if (i > 0 && (whole - i) % 3 == 0)
        g_string_append_c (out, ',');
      g_string_append_c (out, plain[i]);
    }
  g_string_append (out, plain + whole);
  g_string_append (out, suffix);
  return g_string_free (out, FALSE);
}

static char *
trim_zeros (char *plain)
{
  char *end = plain + strlen (plain);

  if (strchr (plain, '.') == NULL)
    return plain;
  while (end[-1] == '0')
    end--;
  end[end[-1] == '.' ? -1 : 0] = '\0';
  return plain;
}

static char *
with_power (const char *mantissa, int exponent)
{
  g_autofree char *power = sb_number_format_power (exponent);
  g_autofree char *suffix = g_strconcat ("×", power, NULL);

  if (g_str_equal (mantissa, "1") || g_str_equal (mantissa, "-1"))
    return g_strconcat (*mantissa == '-' ? "−" : "", power, NULL);
  return typeset (mantissa, suffix);
}

char *
sb_number_format_coord (SbCoord x)
{
  char buffer[SB_COORD_TEXT_SIZE];

  return typeset (sb_coord_format (x, buffer), "");
}

char *
sb_number_format_power (int exponent)
{
  static const char *const raised[] = { "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" };
  GString *out = g_string_new (exponent < 0 ? "10⁻" : "10");
  char digits[16];

  g_snprintf (digits, sizeof digits, "%d", abs (exponent));
  for (const char *c = digits; *c != '\0'; c++)
    g_string_append (out, raised[*c - '0']);
  return g_string_free (out, FALSE);
}

char *
sb_number_format (double x, int digits)
{
  char buffer[TEXT_SIZE];
  char *e;
  int exponent;

  if (!isfinite (x))
    return g_strdup (isnan (x) ? "NaN" : x < 0 ? "−∞" : "∞");
  e = strchr (print (buffer, 'e', digits - 1, x), 'e');
  exponent = (int) g_ascii_strtoll (e + 1, NULL, 10);
  if (exponent < -4 || exponent >= MAX (digits, 6))
    {
      *e = '\0';
      return with_power (trim_zeros (buffer), exponent);
    }
  x = g_ascii_strtod (buffer, NULL);
  return typeset (trim_zeros (print (buffer, 'f', digits - 1 - exponent, x)), "");
}

char *
sb_number_format_tick (double x, double step, double largest)
{
  char buffer[TEXT_SIZE];
  int exponent = largest >= 1e6 ? 6 : largest >= 1e5 ? 3 : 0;
  int decimals = exponent - (int) floor (log10 (step) + 1e-9);

  if (fabs (x) < step / 2)
    return g_strdup ("0");
  if (largest >= 1e9 || largest < 1e-4)
    return sb_number_format (x, 8);
  print (buffer, 'f', decimals, x / pow (10, exponent));
  return typeset (buffer, exponent == 6 ? "M" : exponent == 3 ? "k" : "");
}

double
sb_number_round (double x, int digits)
{
  char buffer[TEXT_SIZE];

  return g_ascii_strtod (print (buffer, 'e', digits - 1, x), NULL);
}

char *
sb_number_format_exact (double x)
{
  char buffer[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strdup (sb_format_double (x, buffer));
}

int
sb_number_compare (gconstpointer a, gconstpointer b)
{
  double x = *(const double *) a;
  double y = *(const double *) b;

  return (x > y) - (x < y);
}
