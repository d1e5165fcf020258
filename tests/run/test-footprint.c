/* A call that takes too much of the machine is a finding, and the search goes on. Each of these
 * stops by itself a little beyond the limit, and then waits to be seen. */
#include "support/sb-fixture.h"

#define PREAMBLE \
  "import mmap, os, subprocess, tempfile, threading, time\n" \
  "wait = lambda: os.read(os.pipe()[0], 1)\n" \
  "fill = lambda file, size: (*map(file.write, [bytes(1 << 20)] * size), file)\n"

typedef struct
{
  const char *name;
  const char *body;
  const char *code;
  const char *allowed;
} Excess;

static const Excess excesses[] = {
  { "files", "[fill(open(name, 'wb'), 140) for name in 'ab']", "disk" },
  { "nameless-file", "kept = fill(tempfile.TemporaryFile(), 280)", "disk" },
  { "deep-folders", "os.makedirs('a/' * 140)", "disk" },
  { "threads",
    "threading.stack_size(1 << 16); lock = threading.Lock(); lock.acquire(); "
    "[threading.Thread(target=lock.acquire).start() for _ in range(540)]",
    "tasks" },
  { "processes", "kept = [subprocess.Popen(['sleep', '60']) for _ in range(70)]", "tasks",
    "processes" },
  { "shared-memory", "kept = fill(mmap.mmap(-1, 140 << 20), 140)", "memory" },
  { "file-in-memory", "kept = fill(open(os.memfd_create('m'), 'wb'), 140)", "memory" },
};

static void
test_excess (gconstpointer data)
{
  const Excess *excess = data;
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  g_autofree char *source =
      g_strdup_printf (PREAMBLE "def take():\n  %s; wait()\ndef modest(): pass\n", excess->body);

  fixture->settings->max_evals = 1;
  fixture->settings->call_timeout = 30;
  if (g_str_equal (excess->code, "memory"))
    fixture->settings->memory_limit = 128;
  if (excess->allowed != NULL)
    g_ptr_array_add (fixture->settings->allow, g_strdup (excess->allowed));
  sb_fixture_search (fixture, source);

  g_assert_cmpuint (fixture->run->findings->len, >, 0);

  const SbFinding *finding = fixture->run->findings->pdata[0];

  g_assert_cmpint (finding->kind, ==, SB_FINDING_MEMORY);
  g_assert_cmpstr (finding->reason->code, ==, excess->code);
  g_assert_true (sb_fixture_has_case (fixture, "modest"));
}

static void
test_import (void)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("random");
  const SbModule *module = sb_fixture_load (fixture, PREAMBLE "os.makedirs('a/' * 140); wait()\n");

  g_assert_true (
      g_pattern_match_simple ("*stopped*Filled its scratch folder", sb_english (module->error)));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (excesses); i++)
    {
      g_autofree char *path = g_strconcat ("/footprint/", excesses[i].name, NULL);

      g_test_add_data_func (path, &excesses[i], test_excess);
    }
  g_test_add_func ("/footprint/import", test_import);
  return g_test_run ();
}
