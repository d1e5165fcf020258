#include "python/sb-interpreter.h"

#include "support/sb-command.h"
#include "support/sb-scratch.h"

static void
wrap (GString *out, const char *statement, int indent)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (PyObject) text =
      sb_python_call_helper ("tests.wrap", "wrap_text", &error, "(si)", statement, indent);

  g_assert_no_error (error);
  g_string_append (out, PyUnicode_AsUTF8 (text));
}

static void
check (const char *statement, const char *expected)
{
  g_autoptr (GString) out = g_string_new (NULL);

  wrap (out, statement, 4);
  g_assert_cmpstr (out->str, ==, expected);
}

#define A20 "aaaaaaaaaaaaaaaaaaaa"
#define D20 "12345678901234567890"

static void
test_examples (void)
{
  check ("f('a', \"it's\")", "    f(\"a\", \"it's\")\n");
  check ("x = f(" A20 ", " A20 ", " A20 ", abcde)",
         "    x = f(\n        " A20 ", " A20 ", " A20 ", abcde\n    )\n");
  check ("f(" A20 ", " A20 ", " A20 ", " A20 ")",
         "    f(\n        " A20 ",\n        " A20 ",\n        " A20 ",\n        " A20 ",\n    )\n");
  check ("assert f(1) == \"" A20 A20 " " A20 A20 "\"",
         "    assert f(1) == (\n        \"" A20 A20 " \"\n        \"" A20 A20 "\"\n    )\n");
  check ("assert " A20 A20 " is " A20 "." A20,
         "    assert " A20 A20 " is (\n        " A20 "." A20 "\n    )\n");
  check ("f(a=lambda *" A20 ", **" A20 ": 0, " A20 "=1)",
         "    f(\n        a=lambda *" A20 ", **" A20 ": 0,\n        " A20 "=1,\n    )\n");
  check ("x = " D20 D20 D20, "    x = int(\"" D20 D20 D20 "\")\n");
  check (A20 A20 A20 A20, "    " A20 A20 A20 A20 "  # noqa: E501\n");
}

static void
append_string (GString *out, GRand *rand)
{
  static const char *const units[] = { "a",     "b",       " ",           "\\n",  "\\\\",
                                       "\\x01", "\\u20ac", "\\U0001f600", "\\\"", "'",
                                       "é",     "#",       ",",           "(",    "]" };

  g_string_append_c (out, '"');
  for (int n = g_rand_int_range (rand, 0, g_rand_boolean (rand) ? 8 : 120); n > 0; n--)
    g_string_append (out, units[g_rand_int_range (rand, 0, G_N_ELEMENTS (units))]);
  g_string_append_c (out, '"');
}

static void
append_value (GString *out, GRand *rand, int depth)
{
  static const char *const brackets[][2] = {
    { "[", "]" }, { "(0, ", ")" }, { "call(", ")" }, { "{", "}" }
  };
  int kind = g_rand_int_range (rand, 0, depth < 4 ? 7 : 3);

  if (kind == 0)
    append_string (out, rand);
  else if (kind == 1)
    g_string_append_printf (out, "%d", g_rand_int_range (rand, -1000, 1000));
  else if (kind == 2)
    g_string_append (out, g_rand_boolean (rand) ? "1e-07" : "-" D20 D20 D20 D20 D20);
  else
    {
      g_string_append (out, brackets[kind - 3][0]);
      for (int i = 0, n = g_rand_int_range (rand, 1, depth == 0 ? 9 : 4); i < n; i++)
        {
          g_string_append (out, i > 0 ? ", " : "");
          if (kind == 6)
            g_string_append_printf (out, "%d: ", i);
          append_value (out, rand, depth + 1);
        }
      g_string_append (out, brackets[kind - 3][1]);
    }
}

static void
test_keeps_meaning (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  g_autoptr (GString) flat =
      g_string_new ("def call(*items):\n    return items\n\n\nvalues = {}\n");
  g_autoptr (GString) wrapped = g_string_new (flat->str);

  for (int i = 0; i < 100; i++)
    {
      g_autoptr (GString) statement = g_string_new (NULL);

      g_string_printf (statement, "values[%d] = ", i);
      append_value (statement, rand, 0);
      g_string_append_printf (flat, "%s\n", statement->str);
      wrap (wrapped, statement->str, 0);
    }
  sb_assert_lacks (wrapped->str, "noqa");
  g_free (sb_scratch_write (scratch, "flat.py", flat->str));
  g_free (sb_scratch_write (scratch, "wrapped.py", wrapped->str));
  sb_command_free (sb_command_run (
      scratch, "python -c 'import flat, wrapped; assert flat.values == wrapped.values'", 0));
  sb_command_free (sb_command_run (scratch, "system-python -m flake8 --isolated wrapped.py", 0));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_assert_true (sb_python_start (0, NULL));
  g_test_add_func ("/wrap/examples", test_examples);
  g_test_add_func ("/wrap/keeps-meaning", test_keeps_meaning);
  return g_test_run ();
}
