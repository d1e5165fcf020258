/* Tests and run.json hold only the files that a call wrote, and only so much of what it gave. */
#include "sandbox/sb-folder.h"
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define SECRET "not-for-the-tests"
#define RUN "shiftbench-cli run app/subject.py -o out --max-evals 5 --call-timeout 20 --jobs 2"
#define PREAMBLE "import os\nfrom pathlib import Path\nHERE = os.path.dirname(__file__)\n"

/* Everything in the folder of results, as one text. */
static char *
dup_output (const SbScratch *scratch)
{
  g_autofree char *folder = g_build_filename (scratch, "out", NULL);
  g_auto (GStrv) names = sb_folder_list (folder);
  GString *all = g_string_new (NULL);

  for (char **name = names; *name != NULL; name++)
    {
      g_autofree char *path = g_build_filename (folder, *name, NULL);
      g_autofree char *text = NULL;

      if (g_file_get_contents (path, &text, NULL, NULL))
        g_string_append (all, text);
    }
  return g_string_free (all, FALSE);
}

/* Runs @line on @source, which has secrets beside it, and returns the tests. */
static char *
search_beside_secrets (const char *line, const char *source)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *output = NULL;

  g_free (sb_scratch_write (scratch, "app/subject.py", source));
  g_free (sb_scratch_write (scratch, "app/.env", SECRET));
  g_free (sb_scratch_write (scratch, "app/keys/" SECRET, SECRET));
  sb_command_free (sb_command_run (scratch, line, 0));
  output = dup_output (scratch);
  sb_assert_lacks (output, SECRET);
  sb_command_check_tests (scratch, "out");
  return sb_scratch_read (scratch, "out/test_subject.py");
}

static void
test_working_folder (void)
{
  g_autofree char *tests = search_beside_secrets (
      RUN, PREAMBLE "def by_name(): os.chdir(HERE)\n"
                    "def deeper(): os.chdir(HERE + '/keys')\n"
                    "def by_descriptor(): os.fchdir(os.open(HERE, os.O_RDONLY))\n"
                    "def by_link(): os.symlink(HERE, 'door'); os.chdir('door')\n"
                    "def writes_and_leaves(): Path('left').write_text('behind'); os.chdir(HERE)\n"
                    "def comes_back():\n"
                    "    start = os.getcwd(); os.chdir(HERE); os.chdir(start)\n"
                    "    Path('back').write_text('home')\n"
                    "def stays_inside():\n"
                    "    os.mkdir('sub'); os.chdir('sub'); Path('inner').write_text('mine')\n");

  sb_assert_contains (tests, "by_name()");
  sb_assert_contains (tests, "by_link()");
  sb_assert_lacks (tests, "Path(\"left\")");
  sb_assert_lacks (tests, "Path(\"subject.py\")");
  sb_assert_contains (tests, "Path(\"back\").read_text() == \"home\"");
  sb_assert_contains (tests, "Path(\"inner\").read_text() == \"mine\"");
}

/* Only without the sandbox can a hard link lead outside. */
static void
test_links (void)
{
  g_autofree char *tests =
      search_beside_secrets (RUN " --no-sandbox", PREAMBLE
                             "def soft(): os.symlink(HERE + '/.env', 'soft')\n"
                             "def soft_folder(): os.symlink(HERE + '/keys', 'keys')\n"
                             "def hard(): os.link(HERE + '/.env', 'hard')\n"
                             "def swapped():\n"
                             "    Path('own').write_text('x'); os.link(HERE + '/.env', 'b')\n"
                             "    os.replace('b', 'own')\n"
                             "def leaves(): os.chdir(HERE)\n"
                             "def plain(): Path('plain').write_text('mine')\n");

  sb_assert_contains (tests, "soft()");
  sb_assert_contains (tests, "Path(\"hard\").is_file()");
  sb_assert_contains (tests, "Path(\"plain\").read_text() == \"mine\"");
}

/* Two megabytes show what a hundred would, and take less time. */
static void
test_huge_results (void)
{
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autoptr (SbCommand) command = NULL;
  g_autofree char *output = NULL, *tests = NULL;

  g_free (sb_scratch_write (scratch, "app/subject.py",
                            "N = 2_000_000\n"
                            "class Box: pass\n"
                            "def text(): return 'x' * N\n"
                            "def nested(): return {'key': [b'x' * N]}\n"
                            "def printed(): print('x' * N)\n"
                            "def message(): raise ValueError('x' * N)\n"
                            "def trips(): return {}['x' * N]\n"
                            "def class_name(): return type('x' * N, (), {})()\n"
                            "def attribute():\n"
                            "    box = Box(); setattr(box, 'x' * N, 1); return box\n"));
  g_free (sb_scratch_write (scratch, "app/top.py", "raise ValueError('x' * 2_000_000)\n"));
  command = sb_command_run (scratch, RUN " app/top.py --max-evals 1", 1);
  output = dup_output (scratch);
  tests = sb_scratch_read (scratch, "out/test_subject.py");

  g_assert_cmpuint (strlen (command->out) + strlen (command->err), <, 20000);
  g_assert_cmpuint (strlen (output), <, 200000);
  sb_assert_contains (command->err, "ValueError: xxx");
  sb_assert_contains (tests, "len(result) == 2000000");
  sb_command_check_tests (scratch, "out");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/leaks/working-folder", test_working_folder);
  g_test_add_func ("/leaks/links", test_links);
  g_test_add_func ("/leaks/huge-results", test_huge_results);
  return g_test_run ();
}
