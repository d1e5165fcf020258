/* People read their own language, and files are the same in every language. */
#include <string.h>

#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define PLAIN "C"
#define KOREAN "ko_KR"
#define DECIMAL_COMMA "de_DE"

/* Between them they have floats, a message of the C library, a finding, and each kind of reason. */
static const char *const subjects[][2] = {
  { "code/shop.py", "import os\n"
                    "def price(weight: float, count: int):\n"
                    "    if weight > 2.5:\n"
                    "        return 1.25\n"
                    "    if count > 1000:\n"
                    "        return os.stat('no-such-file')\n"
                    "    while True:\n"
                    "        return 10 // count\n"
                    "def gone(x):\n"
                    "    return 1 if x else 2\n"
                    "del gone\n" },
  { "code/old.py", "print 'hello'\n" },
  { "code/reads.py", "open('no-such-file')\n" },
  { "code/spins.py", "while True:\n    pass\n" },
  { "code/.venv/lib/python2.7/site-packages/empty.py", "" },
  { "code/.venv/pyvenv.cfg", "version = 2.7.18\n" },
  { "spec.json", "{\"programs\": [\"code\"], \"seeds\": [1, 2],"
                 " \"algorithms\": [\"hc-shift\", \"random\"], \"max_evals\": 200}" },
};

/* Prints a CSV or JSON file without its times. */
static const char timeless[] =
    "import csv, json, re, sys\n"
    "def keep(pairs):\n"
    "    return [pair for pair in pairs if not re.search('time(_|$)|seconds|created', pair[0])]\n"
    "with open(sys.argv[1], encoding='utf-8') as file:\n"
    "    if file.name.endswith('.json'):\n"
    "        rows = json.load(file, object_pairs_hook=keep, parse_float=str)\n"
    "    else:\n"
    "        rows = [keep(row.items()) for row in csv.DictReader(file)]\n"
    "print(json.dumps(rows, indent=1, ensure_ascii=False))\n";

static SbScratch *scratch;

static void
make_locale (const char *locale)
{
  g_autofree char *line = g_strdup_printf ("localedef -i %s -f UTF-8 ./%s.UTF-8", locale, locale);

  sb_command_free (sb_command_run (scratch, line, 0));
}

static SbCommand *
run_in (const char *locale, const char *command, int status)
{
  g_autofree char *line =
      g_strdup_printf ("env -u LANGUAGE 'LOCPATH=%s' LC_ALL=%s.UTF-8 %s", scratch, locale, command);

  return sb_command_run (scratch, line, status);
}

static void
test_the_template_is_current (void)
{
  g_autofree char *top = g_path_get_dirname (g_test_get_dir (G_TEST_DIST));

  sb_command_free (sb_command_run (top, "bash build-aux/update-translations.sh --check", 0));
}

static void
test_every_language_is_complete (void)
{
  g_autofree char *folder = g_test_build_filename (G_TEST_DIST, "..", "po", NULL);
  g_autofree char *list = sb_scratch_read (folder, "LINGUAS");
  g_auto (GStrv) languages = g_strsplit (g_strstrip (list), "\n", -1);

  g_assert_true (g_strv_contains ((const char *const *) languages, "ko"));
  for (char **language = languages; *language != NULL; language++)
    {
      g_autofree char *check = g_strdup_printf ("msgfmt -c -o /dev/null %s.po", *language);
      /* It fails on a message that is missing, untranslated or fuzzy. */
      g_autofree char *compare = g_strdup_printf ("msgcmp %s.po shiftbench.pot", *language);

      sb_command_free (sb_command_run (folder, check, 0));
      sb_command_free (sb_command_run (folder, compare, 0));
    }
}

static void
test_the_cli_speaks_korean (void)
{
  g_autoptr (SbCommand) help = run_in (KOREAN, "shiftbench-cli --help", 0);
  g_autoptr (SbCommand) list = run_in (KOREAN, "shiftbench-cli branches code", 1);
  g_autoptr (SbCommand) from_worker =
      run_in (KOREAN, "shiftbench-cli run code/shop.py --type price.count=[ --out none", 2);

  g_assert_true (g_str_has_prefix (help->out, "사용법:\n"));
  sb_assert_contains (from_worker->err, "“price.count=[”의 타입을 읽을 수 없습니다");

  /* Reasons, which come from the worker as codes. */
  sb_assert_contains (list->out, "조건이 상수임");
  sb_assert_contains (list->out, "다른 정의가 덮어씁니다");
  sb_assert_contains (list->err, "1행 1열에 구문 오류가 있습니다: Missing parentheses");
  sb_assert_contains (list->err, "5000000");
  sb_assert_lacks (list->err, "Still running");
  sb_assert_contains (list->err, "Python 2 코드로 보이지만");
  sb_assert_contains (list->err, "가상 환경은 Python 2.7");
}

static void
test_findings_and_dropped_targets_speak_korean (void)
{
  g_free (sb_scratch_write (scratch, "faults.py",
                            "import os\n"
                            "def leaves(): os._exit(3)\n"
                            "def check():\n"
                            "    from time import time as now\n"
                            "    return 1 // (now() < 2300000000)\n"));

  g_autoptr (SbCommand) run =
      run_in (KOREAN, "shiftbench-cli run faults.py --mock off --max-evals 20 --out faults", 0);
  g_autofree char *saved = sb_scratch_read (scratch, "faults/run.json");

  sb_assert_contains (run->out, "상태 3(으)로 프로세스를 끝냈습니다");
  sb_assert_contains (run->out, "입력의 결과가 실행할 때마다 다르게 끝남");
  sb_assert_contains (saved, "Ended the process with status 3");
  sb_assert_contains (saved, "its input ends differently from one run to another");
  sb_assert_contains (saved, "\"unstable\"");
}

static void
append_output (GString *all, const char *locale, const char *command, int status)
{
  g_autoptr (SbCommand) done = run_in (locale, command, status);

  g_string_append (all, done->out);
}

/* All that is written for other programs to read. */
static char *
dup_files (const char *locale)
{
  static const char *const timed[] = { "out/run.json", "out/shop.csv", "study/results.csv" };
  GString *all = g_string_new (NULL);

  sb_command_free (run_in (
      locale, "shiftbench-cli run code --algorithm auto,hc-shift --max-evals 300 -j 1 --out out",
      1));
  sb_command_free (
      run_in (locale, "shiftbench-cli plot out/run.json --kind convergence -o out/plot.csv", 0));
  sb_command_free (run_in (locale, "shiftbench-cli experiment spec.json --out study", 1));

  append_output (all, locale, "shiftbench-cli branches --json code", 1);
  append_output (all, PLAIN, "cat out/test_shop.py out/plot.csv", 0);
  for (guint i = 0; i < G_N_ELEMENTS (timed); i++)
    {
      g_autofree char *command = g_strconcat ("python timeless.py ", timed[i], NULL);

      append_output (all, PLAIN, command, 0);
    }
  sb_command_free (sb_command_run (scratch, "rm -r out study", 0));
  return g_string_free (all, FALSE);
}

static void
test_files_ignore_the_locale (void)
{
  static const char *const locales[] = { KOREAN, DECIMAL_COMMA };
  g_autoptr (SbCommand) point = run_in (DECIMAL_COMMA, "locale decimal_point", 0);
  g_autofree char *expected = dup_files (PLAIN);

  g_assert_cmpstr (point->out, ==, ",\n");
  sb_assert_contains (expected, "1.25");
  sb_assert_contains (expected, "No such file or directory");
  sb_assert_contains (expected, "the test is constant");
  sb_assert_contains (expected, "The module loops or waits");
  g_free (sb_scratch_write (scratch, PLAIN, expected));

  for (guint i = 0; i < G_N_ELEMENTS (locales); i++)
    {
      g_autofree char *files = dup_files (locales[i]);
      g_autofree char *compare = g_strconcat ("diff -u " PLAIN " ", locales[i], NULL);

      g_free (sb_scratch_write (scratch, locales[i], files));
      sb_command_free (sb_command_run (scratch, compare, 0));
    }
}

int
main (int argc, char **argv)
{
  int status;

  g_test_init (&argc, &argv, NULL);
  scratch = sb_scratch_new ();
  make_locale (KOREAN);
  make_locale (DECIMAL_COMMA);
  for (guint i = 0; i < G_N_ELEMENTS (subjects); i++)
    g_free (sb_scratch_write (scratch, subjects[i][0], subjects[i][1]));
  g_free (sb_scratch_write (scratch, "timeless.py", timeless));

  g_test_add_func ("/translation/template", test_the_template_is_current);
  g_test_add_func ("/translation/complete", test_every_language_is_complete);
  g_test_add_func ("/translation/korean", test_the_cli_speaks_korean);
  g_test_add_func ("/translation/korean-summary", test_findings_and_dropped_targets_speak_korean);
  g_test_add_func ("/translation/files", test_files_ignore_the_locale);
  status = g_test_run ();
  sb_scratch_free (scratch);
  return status;
}
