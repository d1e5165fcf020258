#include "report/sb-fixtures.h"

#include "report/sb-imports.h"
#include "report/sb-stopped-clock.h"
#include "report/sb-token.h"

#define AUTOUSE "@" SB_CODE_TOOL ("pytest") ".fixture(autouse=True)"

gboolean
sb_fixtures_patch_argv (const SbModule *module)
{
  return g_regex_match_simple ("\\b(argv|argparse|optparse|fileinput|click|typer|docopt)\\b",
                               module->source, 0, 0);
}

gboolean
sb_fixtures_guard_decimals (const SbModule *module)
{
  return strstr (module->source, "etcontext(") != NULL
         && strstr (module->source, "decimal") != NULL;
}

gboolean
sb_fixtures_fix_zone (const SbModule *module)
{
  return g_regex_match_simple ("\\b(fromtimestamp|timestamp|astimezone|localtime|mktime|ctime)\\("
                               "|\\btime\\.(timezone|altzone|tzname|strftime)\\b",
                               module->source, 0, 0);
}

gboolean
sb_fixtures_open_loop (const SbModule *module)
{
  return strstr (module->source, "get_event_loop(") != NULL
         && strstr (module->source, "asyncio") != NULL
         && !g_str_has_prefix (module->name, "asyncio");
}

G_GNUC_PRINTF (2, 3)
static void
add (GPtrArray *lines, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_ptr_array_add (lines, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

static void
add_gap (GPtrArray *lines)
{
  g_ptr_array_add (lines, g_strdup (""));
  g_ptr_array_add (lines, g_strdup (""));
}

static void
add_folder_fixture (GPtrArray *lines,
                    const SbModule *module,
                    const GArray *tests,
                    gboolean switches)
{
  const GPtrArray *unset = tests->len > 0 ? g_array_index (tests, SbTest, 0).seen->unset : NULL;
  g_autofree char *name = sb_token_dup_string (module->name);
  gboolean guards = sb_fixtures_guard_decimals (module);

  add_gap (lines);
  add (lines, AUTOUSE);
  /* As in the replays, the streams of `capsys` have no descriptors. */
  add (lines, "def run_in_tmp_path(tmp_path, monkeypatch%s):",
       strstr (module->source, ".fileno(") != NULL ? ", capsys" : "");
  add (lines, "    monkeypatch.chdir(tmp_path)");
  if (sb_fixtures_patch_argv (module))
    add (lines, "    monkeypatch.setattr(\"sys.argv\", [%s])", name);
  for (guint i = 0; unset != NULL && i < unset->len; i++)
    {
      g_autofree char *variable = sb_token_dup_string (unset->pdata[i]);

      add (lines, "    monkeypatch.delenv(%s, raising=False)", variable);
    }
  if (switches || guards)
    {
      add (lines, "    with %s%s%s:", switches ? SB_IMPORTS_SWITCH : "",
           switches && guards ? ", " : "",
           guards ? SB_CODE_TOOL ("decimal") ".localcontext()" : "");
      add (lines, "        yield");
    }
}

static void
add_zone_fixture (GPtrArray *lines)
{
  add_gap (lines);
  add (lines, AUTOUSE);
  add (lines, "def run_in_utc():");
  add (lines, "    with " SB_CODE_TOOL ("pytest") ".MonkeyPatch.context() as patch:");
  add (lines, "        patch.setenv(\"TZ\", \"UTC0\")");
  add (lines, "        " SB_CODE_TOOL ("time") ".tzset()");
  add (lines, "        yield");
  add (lines, "    " SB_CODE_TOOL ("time") ".tzset()");
}

/* asyncio.run() leaves the thread without one. */
static void
add_loop_fixture (GPtrArray *lines)
{
  add_gap (lines);
  add (lines, AUTOUSE);
  add (lines, "def run_with_event_loop():");
  add (lines, "    new_loop = " SB_CODE_TOOL ("asyncio") ".new_event_loop()");
  add (lines, "    " SB_CODE_TOOL ("asyncio") ".set_event_loop(new_loop)");
  add (lines, "    yield");
  add (lines, "    " SB_CODE_TOOL ("asyncio") ".set_event_loop(None)");
  add (lines, "    new_loop.close()");
}

static const SbTest *
find_stopped (const GArray *tests)
{
  for (guint i = 0; i < tests->len; i++)
    if (g_array_index (tests, SbTest, i).moment != NULL)
      return &g_array_index (tests, SbTest, i);
  return NULL;
}

static void
add_clock_stopper (GPtrArray *lines, const SbModule *module, const GPtrArray *readers)
{
  g_autoptr (GString) modules = g_string_new ("[");
  g_autofree char *code = NULL;
  g_auto (GStrv) own = NULL;

  for (guint i = 0; i < readers->len; i++)
    {
      const char *name = readers->pdata[i];
      g_autofree char *literal = sb_token_dup_string (name);

      g_string_append (modules, i > 0 ? ", " : "");
      /* A package may give the name of one of its modules to a function. */
      if (strchr (name, '.') != NULL && !g_str_equal (name, module->name))
        g_string_append_printf (modules, SB_CODE_NAME ("importlib", "import_module") "(%s)",
                                literal);
      else
        g_string_append_printf (modules, SB_CODE_NAME ("%s", ""), name);
    }
  code = sb_stopped_clock_dup_code (g_string_append_c (modules, ']')->str);
  own = g_strsplit (code, "\n", -1);
  add_gap (lines);
  for (guint i = 0; own[i] != NULL; i++)
    add (lines, "%s", own[i]);
}

static int
compare_changes (gconstpointer a, gconstpointer b)
{
  const SbChange *x = *(SbChange *const *) a, *y = *(SbChange *const *) b;

  return (x->order > y->order) - (x->order < y->order) ?: strcmp (x->name, y->name);
}

/* All that the tests change, once each, in the order for undoing it. */
static GPtrArray *
list_changes (const GArray *tests)
{
  g_autoptr (GHashTable) known = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  GPtrArray *changes = g_ptr_array_new ();

  for (guint i = 0; i < tests->len; i++)
    {
      const GPtrArray *own = g_array_index (tests, SbTest, i).seen->changes;

      for (guint j = 0; j < own->len; j++)
        {
          const SbChange *change = own->pdata[j];

          if (g_hash_table_add (known, g_strconcat (change->owner, " ", change->name, NULL)))
            g_ptr_array_add (changes, own->pdata[j]);
        }
    }
  g_ptr_array_sort (changes, compare_changes);
  return changes;
}

/* A variable for the saved value, after the last name in its place. */
static char *
dup_saved_name (const SbChange *change, GHashTable *used)
{
  g_autofree char *owner = sb_imports_dup_likely (change->owner);
  g_autofree char *place = g_strconcat (owner, ".", change->name, NULL);
  g_autofree char *stem = NULL;
  const char *cursor = place;
  SbToken last = { 0, "" };
  char *name;

  for (SbToken token; (token = sb_token_next (&cursor)).kind != SB_TOKEN_END;)
    if (token.kind == SB_TOKEN_NAME)
      last = token;
  stem = g_utf8_strdown (last.text, last.length);
  g_strstrip (g_strdelimit (stem, "_", ' '));
  name = g_strconcat ("saved_", g_strdelimit (stem, " ", '_'), NULL);
  for (int i = 2; !g_hash_table_add (used, g_strdup (name)); i++)
    {
      g_free (name);
      name = g_strdup_printf ("saved_%s_%d", stem, i);
    }
  return name;
}

static void
add_undoing (GPtrArray *before, GPtrArray *after, const SbChange *change, const char *saved)
{
  switch (change->kind)
    {
    case SB_CHANGE_REBOUND:
      add (before, "    %s = %s.%s", saved, change->owner, change->name);
      add (after, "    %s.%s = %s", change->owner, change->name, saved);
      break;
    case SB_CHANGE_ADDED:
      add (after, "    if \"%s\" in vars(%s):", change->name, change->owner);
      add (after, "        del %s.%s", change->owner, change->name);
      break;
    case SB_CHANGE_ADVANCED:
      add (before, "    %s = %s.%s", saved, change->owner, change->name);
      add (before, "    %s.%s = %s", change->owner, change->name, change->start ?: saved);
      add (after, "    %s.%s = %s", change->owner, change->name, saved);
      break;
    case SB_CHANGE_CACHED:
      add (before, "    %s.cache_clear()", change->owner);
      break;
    default:
      add (before, "    %s = %s.copy()", saved, change->owner);
      add (after, "    %s.clear()", change->owner);
      add (after, "    %s.%s(%s)", change->owner,
           change->kind == SB_CHANGE_UPDATED ? "update" : "extend", saved);
    }
}

static void
add_state_fixture (GPtrArray *lines, const GArray *tests)
{
  g_autoptr (GPtrArray) changes = list_changes (tests);
  g_autoptr (GHashTable) used = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  GPtrArray *after;

  if (changes->len == 0)
    return;

  add_gap (lines);
  add (lines, AUTOUSE);
  add (lines, "def reset_module_state():");
  after = g_ptr_array_new_with_free_func (g_free);
  for (guint i = 0; i < changes->len; i++)
    {
      g_autofree char *saved = dup_saved_name (changes->pdata[i], used);

      add_undoing (lines, after, changes->pdata[i], saved);
    }
  if (after->len > 0)
    add (lines, "    yield");
  g_ptr_array_extend_and_steal (lines, after);
}

static void
add_collector (GPtrArray *lines, const GArray *tests)
{
  for (guint i = 0; i < tests->len; i++)
    if (g_array_index (tests, SbTest, i).seen->driver == SB_DRIVER_COLLECT)
      {
        add_gap (lines);
        add (lines, "async def collect(generator):");
        add (lines, "    items = []");
        add (lines, "    async for item in generator:");
        add (lines, "        items.append(item)");
        add (lines, "        if len(items) == %d:", SB_DRIVER_LIMIT);
        add (lines, "            break");
        add (lines, "    return items");
        return;
      }
}

void
sb_fixtures_add_lines (const SbModule *module,
                       const GArray *tests,
                       gboolean switches,
                       GPtrArray *lines)
{
  const SbTest *stopped = find_stopped (tests);

  add_folder_fixture (lines, module, tests, switches);
  if (stopped != NULL || sb_fixtures_fix_zone (module))
    add_zone_fixture (lines);
  if (sb_fixtures_open_loop (module))
    add_loop_fixture (lines);
  add_state_fixture (lines, tests);
  if (stopped != NULL)
    add_clock_stopper (lines, module, stopped->readers);
  add_collector (lines, tests);
}
