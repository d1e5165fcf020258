/* Opening files as people save them, refusing what Python refuses, and importing. */
#include "sb-loaded.h"

#include <sys/wait.h>
#include <unistd.h>

#include "model/sb-error.h"

#define BYTES(literal) literal, sizeof (literal) - 1

static SbLoaded *
write_bytes (const char *name, const char *data, gssize size)
{
  SbLoaded *loaded = sb_loaded_new_in (NULL, name);

  g_assert_true (g_file_set_contents (loaded->module->path, data, size, NULL));
  return loaded;
}

/* Each file has `if é == "ü"` or the like as its only test, on line 3. */
static void
assert_reads (const char *data, gssize size, const char *condition, int column)
{
  g_autoptr (SbLoaded) loaded = write_bytes ("subject", data, size);
  g_autoptr (GError) error = NULL;

  if (sb_loaded_open (loaded, &error))
    sb_loaded_import (loaded, SB_PROBES_ALL, &error);
  g_assert_no_error (error);
  if (error != NULL)
    return;

  const SbBranch *branch = loaded->module->branches->pdata[0];
  g_auto (GStrv) lines = g_strsplit (loaded->module->source, "\n", 0);
  g_autofree char *spanned = g_utf8_substring (lines[2], branch->column, branch->end_column);
  g_autofree char *hash = g_compute_checksum_for_data (G_CHECKSUM_SHA256, (guchar *) data, size);
  g_autofree char *call = g_strdup_printf ("f(%s)", strchr (condition, '\''));
  g_assert_cmpstr (branch->condition, ==, condition);
  g_assert_cmpstr (spanned, ==, condition);
  g_assert_cmpint (branch->line, ==, 3);
  g_assert_cmpint (branch->column, ==, column);
  g_assert_cmpstr (loaded->module->sha256, ==, hash);
  g_assert_null (strchr (loaded->module->source, '\r'));
  sb_loaded_expect (loaded, call, "1");
}

static void
test_encodings (void)
{
  assert_reads (BYTES ("#\ndef f(é):\n return 1 or é if é == 'ü' else 0\n"), "é == 'ü'", 18);
  assert_reads (BYTES ("\xef\xbb\xbf#\r\ndef f(é):\r\n\treturn 1 if é == 'ü' else 0"), "é == 'ü'",
                13);
  assert_reads (BYTES ("#\rdef f(x):\r return 1 if x == '' else 0\r"), "x == ''", 13);
  assert_reads (BYTES ("\f#\xe2\x80\xa8\n\fdef f(x):\n return 1 if x == '' else 0\n"), "x == ''",
                13);
  assert_reads (
      BYTES ("# -*- coding: latin-1-unix -*-\ndef f(\xe9):\n return 1 if \xe9 == '\xfc' else 0"),
      "é == 'ü'", 13);
  assert_reads (BYTES ("#!/usr/bin/python3\n# vim: fileencoding=cp1252\n"
                       "def f(x): return 1 if x == '\x80' else 0\n"),
                "x == '€'", 22);
  /* The second byte of this character is a backslash. */
  assert_reads (BYTES ("# coding: shift_jis\ndef f(x):\n return 1 if x == '\x95\x5c' else 0\n"),
                "x == '表'", 13);
}

static void
assert_refuses (const char *data, gssize size, const char *pattern)
{
  g_autoptr (SbLoaded) loaded = write_bytes ("subject", data, size);
  g_autoptr (GError) error = NULL;

  if (sb_loaded_open (loaded, &error))
    sb_loaded_import (loaded, SB_PROBES_BRANCHES, &error);
  g_assert_error (error, SB_ERROR, SB_ERROR_LOAD);
  if (error != NULL && !g_pattern_match_simple (pattern, error->message))
    g_test_fail_printf ("“%s” does not match “%s”", error->message, pattern);
}

static void
test_refusals (void)
{
  assert_refuses (BYTES ("\xff\xfex\0=\0001\0"), "*UTF-16*Save it as UTF-8*");
  assert_refuses (BYTES ("\0x\0=\0001\0\n"), "*UTF-16*");
  assert_refuses (BYTES ("x = 1\ny = 2 \0\n"), "*null byte at line 2*");
  assert_refuses (BYTES ("x = 1\ny = '\xe9'\n"), "*line 2 is not valid utf-8*coding*");
  assert_refuses (BYTES ("# coding: klingon\n"), "*unknown encoding*klingon*");
  assert_refuses (BYTES ("# coding: hex\n"), "*unknown encoding*hex*");
  assert_refuses (BYTES ("\xef\xbb\xbf# coding: latin-1\n"), "*byte-order mark*latin-1*");
  assert_refuses (BYTES ("x = 1\néé = (1 +* 2)\n"),
                  "Syntax error at line 2, column 10: invalid syntax");
  assert_refuses (BYTES ("x = 1\nreturn x\n"),
                  "Syntax error at line 2, column 1: 'return' outside*");
  assert_refuses (BYTES ("print 'a'\n"), "*line 1*Python 2*");
  assert_refuses (BYTES ("raise KeyError, 'a'\n"), "*Python 2*");
#if PY_VERSION_HEX < 0x030c0000
  assert_refuses (BYTES ("def f[T](x: T): pass\n"), "*line 1*Python 3.12 or later*");
  assert_refuses (BYTES ("type Pair = tuple\n"), "*Python 3.12 or later*");
  assert_refuses (BYTES ("f\"{d[\"k\"]}\"\n"), "*Python 3.12 or later*");
#endif
#if PY_VERSION_HEX < 0x030d0000
  assert_refuses (BYTES ("def f[T: list[int] = list](x): pass\n"), "*Python 3.13 or later*");
#endif
#if PY_VERSION_HEX < 0x030e0000
  assert_refuses (BYTES ("try: pass\nexcept KeyError, e: pass\n"), "*line 2*Python 2*");
  assert_refuses (BYTES ("try: pass\nexcept KeyError, OSError: pass\n"), "*Python 3.14 or later*");
  assert_refuses (BYTES ("x = t'{1}'\n"), "*Python 3.14 or later*");
#endif
#if PY_VERSION_HEX < 0x030f0000
  assert_refuses (BYTES ("lazy import json\n"), "*Python 3.15 or later*");
  assert_refuses (BYTES ("x = [*row for row in []]\n"), "*Python 3.15 or later*");
#endif
}

static char *
repeat (const char *start, const char *format, int count, const char *end)
{
  GString *text = g_string_new (start);

  for (int i = 0; i < count; i++)
    g_string_append_printf (text, format, i);
  return g_string_free (g_string_append (text, end), FALSE);
}

static void
test_limits (void)
{
  g_autofree char *large = g_strnfill (SB_PROGRAM_MAX_SIZE + 1, '#');
  g_autofree char *parameters = repeat ("def f(", "p%d, ", 10001, "): pass\n");
  g_autofree char *brackets = repeat ("x = ", "(%d, ", 300, "");
  g_autofree char *sum = repeat ("x = 0", " + x%d", 100000, "");

  assert_refuses (large, -1, "*limit of 10 MB*");
  assert_refuses (parameters, -1, "*line 1 has more than 10000 parameters");
  assert_refuses (brackets, -1, "*nested too deeply*");
  assert_refuses (sum, -1, "*nested too deeply*");
}

static void
test_deep_but_legal (void)
{
  g_autofree char *ladder =
      repeat ("def f(x):\n if x < 0: pass\n", " elif x == %d: return x\n", 1500, "");
  g_autofree char *sum = repeat ("def f(x):\n return x", " + (x > %d)", 2500, "");
  g_autofree char *opening = repeat ("def f(x):\n if ", "x > %d and (not x or (", 20, "x");
  g_autofree char *nested = repeat (opening, "))", 20, ": return x");
  const char *const cases[][2] = { { ladder, "1400" }, { sum, "2800" }, { nested, "1400" } };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (SbLoaded) loaded =
          sb_loaded_new (cases[i / 2][0], i % 2 ? SB_PROBES_ALL : SB_PROBES_BRANCHES);

      sb_loaded_expect (loaded, "f(1400)", cases[i / 2][1]);
      g_assert_cmpuint (loaded->module->guards->len, <=, 2 * loaded->module->branches->len);
    }
}

static void
test_top_level (void)
{
  assert_refuses (BYTES ("x = 1\nx / 0\n"), "*at line 2: ZeroDivisionError: division by zero");
  assert_refuses (BYTES ("import no_such_thing\n"), "*line 1*no_such_thing*--venv*");
  assert_refuses (BYTES ("x = 1\nwhile x: pass\n"), "*loops*at line 2*");
  assert_refuses (BYTES ("try:\n while 1: pass\nexcept BaseException: pass\n"), "*loops*line 2*");
  assert_refuses (BYTES ("import io, sys\nsys.stdin = io.StringIO()\nx = input()\n"),
                  "*reads input at line 3*");
  assert_refuses (BYTES ("import sys\nx = sys.argv[1]\n"), "*sys.argv*at line 2*");
  assert_refuses (BYTES ("import argparse\np = argparse.ArgumentParser()\np.add_argument('x')\n"
                         "p.parse_args()\n"),
                  "*sys.argv*at line 4*");
  assert_refuses (
      BYTES ("import argparse\nargparse.ArgumentParser().add_argument('x', action='y')"),
      "*line 2: ValueError: unknown action*");
  assert_refuses (BYTES ("argv_size = stdin_size = 1 // 0\n"), "*line 1: ZeroDivisionError*");
  assert_refuses (BYTES ("import sys\n\nsys.exit(3)\n"), "*exits at line 3*");
}

static SbLoaded *
import_from (const SbScratch *root, const char *name, const char *file_name)
{
  SbLoaded *loaded = sb_loaded_new_in (root, name);
  g_autoptr (GError) error = NULL;

  g_free (loaded->module->path);
  loaded->module->path = g_build_filename (root, file_name, NULL);
  if (sb_loaded_open (loaded, &error))
    sb_loaded_import (loaded, SB_PROBES_BRANCHES, &error);
  g_assert_no_error (error);
  return loaded;
}

static void
test_failure_in_another_file (void)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new_in (NULL, "views");
  g_autoptr (GError) error = NULL;

  g_free (sb_scratch_write (loaded->scratch, "views.py", "import routes\n"));
  g_free (sb_scratch_write (loaded->scratch, "routes.py", "import conf.keys\n"));
  g_free (sb_scratch_write (loaded->scratch, "conf/keys.py", "import os\nos.environ['NO KEY']\n"));
  g_assert_true (sb_loaded_open (loaded, NULL));
  g_assert_false (sb_loaded_import (loaded, SB_PROBES_BRANCHES, &error));
  g_assert_nonnull (strstr (error->message, "conf/keys.py:2: KeyError: 'NO KEY'"));
}

static void
test_packages (void)
{
  g_autoptr (SbScratch) root = sb_scratch_new ();
  g_autofree char *cache = g_build_filename (root, "shop", "__pycache__", NULL);

  g_free (sb_scratch_write (root, "shop/__init__.py", "from .cart import f\n"));
  g_free (sb_scratch_write (root, "shop/tax.py", "RATE = 7\n"));
  g_free (sb_scratch_write (root, "shop/cart.py", "from . import tax\ndef f(): return tax.RATE\n"));

  g_autoptr (SbLoaded) cart = import_from (root, "shop.cart", "shop/cart.py");
  sb_loaded_expect (cart, "__import__('shop').f(), __name__, __package__",
                    "(7, 'shop.cart', 'shop')");
  g_assert_true (sb_trace_saw (cart->trace, SB_GOAL (0, SB_OUTCOME_ENTRY)));

  g_autoptr (SbLoaded) shop = import_from (root, "shop", "shop/__init__.py");
  sb_loaded_expect (shop, "f(), len(__path__)", "(7, 1)");
  g_assert_false (g_file_test (cache, G_FILE_TEST_EXISTS));
}

static void
test_odd_names (void)
{
  static const char *const names[] = { "my-script", "01 intro", "café", "notes.v2", "__main__" };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    {
      g_autoptr (SbScratch) root = sb_scratch_new ();
      g_autofree char *file_name = g_strconcat (names[i], ".py", NULL);

      g_free (sb_scratch_write (root, file_name, "x = 5\nif __name__ == '__main__': x = 0\n"));

      g_autoptr (SbLoaded) loaded = import_from (root, names[i], file_name);
      sb_loaded_expect (loaded, "x", "5");
    }
}

static void
check_shadowing (void)
{
  g_autoptr (SbScratch) root = sb_scratch_new ();
  g_free (sb_scratch_write (root, "random.py", "def roll(): return 4\n"));
  g_free (sb_scratch_write (root, "types.py",
                            "import dataclasses, random, tempfile, typing, types\n"
                            "@dataclasses.dataclass\n"
                            "class Die:\n"
                            "    next: 'Die'\n"));

  g_autoptr (SbLoaded) loaded = import_from (root, "types", "types.py");
  sb_loaded_expect (loaded, "random.roll(), tempfile._Random.__name__", "(4, 'Random')");
  sb_loaded_expect (loaded, "typing.get_type_hints(Die)", "{'next': <class 'types.Die'>}");
  sb_loaded_expect (loaded, "types.SimpleNamespace()", "namespace()");
}

/* In a process of its own, since it changes what the standard names mean. It is forked, because
 * this file may be a shared module, which g_test_trap_subprocess() could not execute. */
static void
test_shadowing (void)
{
  int status;
  pid_t child = fork ();

  if (child == 0)
    {
      check_shadowing ();
      _exit (g_test_failed ());
    }
  g_assert_cmpint (waitpid (child, &status, 0), ==, child);
  g_assert_cmpint (status, ==, 0);
}

static void
test_given_source (void)
{
  g_autoptr (SbLoaded) loaded = sb_loaded_new ("x = 1\n", SB_PROBES_NONE);

  g_assert_cmpint (unlink (loaded->module->path), ==, 0);
  g_clear_pointer (&loaded->program, sb_program_free);
  g_assert_true (sb_loaded_open (loaded, NULL) && sb_loaded_import (loaded, SB_PROBES_ALL, NULL));
  sb_loaded_expect (loaded, "x", "1");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  /* First, while little of the standard library is loaded. */
  g_test_add_func ("/program/shadowing", test_shadowing);
  g_test_add_func ("/program/encodings", test_encodings);
  g_test_add_func ("/program/refusals", test_refusals);
  g_test_add_func ("/program/limits", test_limits);
  g_test_add_func ("/program/deep-but-legal", test_deep_but_legal);
  g_test_add_func ("/program/top-level", test_top_level);
  g_test_add_func ("/program/failure-in-another-file", test_failure_in_another_file);
  g_test_add_func ("/program/packages", test_packages);
  g_test_add_func ("/program/odd-names", test_odd_names);
  g_test_add_func ("/program/given-source", test_given_source);
  return g_test_run ();
}
