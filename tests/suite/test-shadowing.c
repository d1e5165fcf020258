/* Exported tests must get the project's module where Python or pytest has one of the same name. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

/* Writes @files, and generates and runs the tests of all of them in one process. The function of
 * each has a test that holds the file's third text. */
static void
check_project (const char *const files[][3], gsize n_files)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbCommand) texts = NULL;

  for (gsize i = 0; i < n_files; i++)
    {
      g_autofree char *name = g_build_filename ("code", files[i][0], NULL);

      g_free (sb_scratch_write (scratch, name, files[i][1]));
    }
  g_free (
      sb_scratch_write (scratch, "tests/test_zz_later.py",
                        "import json\nimport queue\nimport random\nimport wave\n\n\n"
                        "def test_gets_the_standard_modules():\n"
                        "    assert json.loads and queue.Queue and random.seed and wave.open\n"));
  sb_command_free (
      sb_command_run (scratch, "shiftbench-cli run code --max-evals 200 --out tests", 0));
  sb_command_check_tests (scratch, "tests");

  texts = sb_command_run (scratch, "grep -rh -e assert -e raises tests", 0);
  for (gsize i = 0; i < n_files; i++)
    if (files[i][2] != NULL)
      sb_assert_contains (texts->out, files[i][2]);
}

static void
test_package (void)
{
  static const char *const files[][3] = {
    { "json/__init__.py", "from .decoder import decode\ndef twice():\n    return 2 * decode()\n",
      "json.twice() == 14" },
    { "json/scanner.py", "class Stuck(Exception):\n    pass\nWIDTH = 3\n" },
    { "json/decoder.py",
      "from json.scanner import Stuck\n"
      "def decode():\n    return 7\n"
      "def fail():\n    raise Stuck\n",
      "pytest.raises(scanner.Stuck)" },
    { "json/encoder.py", "def late():\n    from . import scanner\n    return scanner.WIDTH\n",
      "encoder.late() == 3" },
    { "pluggy/__init__.py", "" },
    { "pluggy/hooks.py", "def hook():\n    return 5\n", "hooks.hook() == 5" },
  };

  check_project (files, G_N_ELEMENTS (files));
}

static void
test_siblings (void)
{
  static const char *const files[][3] = {
    { "random.py", "import queue\ndef roll():\n    return queue.SIZE + 3\n", "roll() == 4" },
    { "queue.py", "SIZE = 1\n" },
    { "wave.py", "HEIGHT = 2\n" },
    { "dice.py", "import os, random\ndef throw():\n    return random.roll()\n", "throw() == 4" },
    { "game.py",
      "import sys\nimport dice\nLOUD = len(sys.argv) > 1\n"
      "def play():\n    return dice.throw(), LOUD\n",
      "play() == (4, False)" },
    { "plain.py", "def one():\n    return 1\n", "assert one() == 1" },
    { "math.py", "import math\ndef root():\n    return math.isqrt(81)\n", "root() == 9" },
  };

  check_project (files, G_N_ELEMENTS (files));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/shadowing/package", test_package);
  g_test_add_func ("/shadowing/siblings", test_siblings);
  return g_test_run ();
}
