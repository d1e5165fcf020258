/* How generated tests read. What they assert, and that they keep passing, is in test-suite.c.
 */
#include "report/sb-export.h"
#include "support/sb-command.h"
#include "support/sb-fixture.h"

/* The tests that @calls, up to a NULL, give for the first function of @source. */
static char *
dup_text (const char *source, const char *const *calls)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");

  g_assert_cmpstr (sb_english (sb_fixture_load (fixture, source)->error), ==, NULL);
  for (; *calls != NULL; calls++)
    sb_run_take_case (fixture->run, sb_case_copy (&(SbCase){ 0, 0, (char *) *calls, TRUE }));
  g_assert_true (sb_runner_make_tests (fixture->runner, fixture->run, NULL, NULL));
  return g_strdup (sb_export_get_suite (fixture->run, 0)->text);
}

static void
test_names_from_messages (void)
{
  g_autofree char *text =
      dup_text ("def f(n):\n"
                "    if n == 1:\n"
                "        raise ValueError(f'{n}: the key \"k\" is twice (at 3)')\n"
                "    if n == 2:\n"
                "        raise ValueError(\"open() wasn't called\")\n"
                "    if n == 3:\n"
                "        raise ValueError('bad size: 3')\n"
                "    if n == 4:\n"
                "        raise ValueError('bad size: 4')\n"
                "    if n == 5:\n"
                "        raise ValueError('five')\n"
                "    raise KeyError('no such number')\n",
                (const char *[]){ "f(1)", "f(2)", "f(3)", "f(4)", "f(5)", "f(6)", NULL });

  sb_assert_contains (text, "def test_f_raises_the_key_is_twice():");
  sb_assert_contains (text, "def test_f_raises_open_wasnt_called():");
  sb_assert_contains (text, "def test_f_raises_value_error_when_n_is_3():");
  sb_assert_contains (text, "def test_f_raises_value_error_when_n_is_5():");
  sb_assert_contains (text, "def test_f_raises_key_error():");
}

static void
test_names_from_branches (void)
{
  g_autofree char *text = dup_text ("def f(s, i=0):\n"
                                    "    if ':' in s:\n"
                                    "        return 1\n"
                                    "    if s[-1] == '\\n':\n"
                                    "        return 2\n"
                                    "    if s[i:i + 4] == 'stop':\n"
                                    "        return 4\n",
                                    (const char *[]){ "f(':')", "f('\\n')", "f('stop')", NULL });

  sb_assert_contains (text, "def test_f_when_colon_in_s():");
  sb_assert_contains (text, "def test_f_when_s_last_is_newline():");
  sb_assert_contains (text, "def test_f_when_s_is_stop():");
}

static void
test_names_of_operators (void)
{
  g_autofree char *text = dup_text ("def f(x):\n"
                                    "    match x:\n"
                                    "        case [first, *rest]:\n"
                                    "            return 1\n"
                                    "    if x >> 4 & 0xFF == 0xA5:\n"
                                    "        return 2\n"
                                    "    if x**2 // 3 == 3:\n"
                                    "        return 3\n",
                                    (const char *[]){ "f([0])", "f(0xA50)", "f(3)", NULL });

  sb_assert_contains (text, "def test_f_matches_first_rest():");
  sb_assert_contains (text, "def test_f_when_x_shr_4_bitand_0xff_is_0xa5():");
  sb_assert_contains (text, "def test_f_when_x_pow_2_over_3_is_3():");
}

static void
test_python_s_messages (void)
{
  g_autofree char *text = dup_text ("def f(key):\n    return max({'a': []}[key])\n",
                                    (const char *[]){ "f('a')", "f('other')", NULL });

  sb_assert_contains (text, "with pytest.raises(ValueError):");
  sb_assert_contains (text, "with pytest.raises(KeyError, match=\"'other'\"):");
}

static void
test_constructors (void)
{
  g_autofree char *text = dup_text ("class Box:\n"
                                    "    def __init__(self, size):\n"
                                    "        if size:\n"
                                    "            self.size = size\n",
                                    (const char *[]){ "Box(2)", "Box(0)", NULL });

  sb_assert_contains (text, "():\n    assert Box(2).size == 2\n");
  sb_assert_contains (text, "():\n    assert isinstance(Box(0), Box)\n");
}

static void
test_brackets (void)
{
  g_autofree char *text = dup_text ("import os\n"
                                    "def f(n):\n"
                                    "    return n or os.getpid() / 2\n",
                                    (const char *[]){ "f(0) + 1", "f(1) < 2", NULL });

  sb_assert_contains (text, "assert isinstance(f(0) + 1, float)\n");
  sb_assert_contains (text, "assert (f(1) < 2) is True\n");
}

static void
test_path_is_imported_once (void)
{
  g_autofree char *text = dup_text ("import pathlib\n"
                                    "def f():\n"
                                    "    return pathlib.PurePosixPath('a'), pathlib.Path\n",
                                    (const char *[]){ "f()", NULL });

  sb_assert_contains (text, "\nfrom pathlib import Path, PurePosixPath\n");
  sb_assert_lacks (text, "pathlib.");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/printer/names/messages", test_names_from_messages);
  g_test_add_func ("/printer/names/branches", test_names_from_branches);
  g_test_add_func ("/printer/names/operators", test_names_of_operators);
  g_test_add_func ("/printer/python-s-messages", test_python_s_messages);
  g_test_add_func ("/printer/constructors", test_constructors);
  g_test_add_func ("/printer/brackets", test_brackets);
  g_test_add_func ("/printer/path", test_path_is_imported_once);
  return g_test_run ();
}
