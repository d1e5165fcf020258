/* Includes follow the table in src/core/meson.build, and form no circle. */
#include "support/sb-command.h"
#include "support/sb-scratch.h"

#define GTK "<(g[dst]k|adwaita)"
#define PYTHON "python/|<Python\\.h"
#define FILES "<(gio/|glib/gstdio|stdio|unistd|fcntl|sys/)"
#define ELSEWHERE_IN_APP(folder) "app/(?!" folder "/)"

/* The first that a file is in counts. It may include from that folder and from those before it. */
static const struct
{
  const char *folder;
  const char *banned; /* a pattern for what it may not include even so */
} layers[] = {
  { "core/search/", GTK "|" PYTHON "|" FILES },
  { "core/python/", GTK },
  { "core/", GTK "|" PYTHON },
  { "widgets/", PYTHON },
  { "app/worker/", GTK "|widgets/|core/(?!model|search|sandbox|protocol|python)" },
  { "app/launcher/",
    GTK "|widgets/|core/(?!model|sandbox|protocol)|" ELSEWHERE_IN_APP ("launcher") },
  { "app/cli/", GTK "|widgets/|" PYTHON "|" ELSEWHERE_IN_APP ("cli") },
  { "app/workbench/", PYTHON "|" ELSEWHERE_IN_APP ("workbench") },
};

typedef struct
{
  const char *top;
  const char *table;    /* the text of core/meson.build */
  GHashTable *includes; /* a file's path under @top → GPtrArray of what it includes from there */
  GPtrArray *faults;
} Tree;

static int
find_layer (const char *file)
{
  for (guint i = 0; i < G_N_ELEMENTS (layers); i++)
    if (g_str_has_prefix (file, layers[i].folder))
      return (int) i;
  return -1;
}

/* Whether the table lets @file include @included. Both are paths under the top. */
static gboolean
may_include (const Tree *self, const char *file, const char *included)
{
  g_auto (GStrv) from = g_strsplit (file, "/", 3);
  g_auto (GStrv) to = g_strsplit (included, "/", 3);
  g_autofree char *row = g_strdup_printf ("'%s': \\[[^]]*'%s'", from[1], to[1]);

  if (!g_str_equal (from[0], "core") || !g_str_equal (to[0], "core"))
    return find_layer (included) <= find_layer (file);
  return g_str_equal (from[1], to[1]) || g_regex_match_simple (row, self->table, 0, 0);
}

/* The path under the top of what @file includes as "@name", or NULL if that is generated. */
static char *
dup_included (const Tree *self, const char *file, const char *name)
{
  g_autofree char *folder = g_path_get_dirname (file);
  const char *const bases[] = { folder, ".", "core" };

  for (guint i = 0; i < G_N_ELEMENTS (bases); i++)
    {
      g_autofree char *base = g_build_filename (self->top, bases[i], NULL);
      g_autofree char *path = g_canonicalize_filename (name, base);

      if (g_file_test (path, G_FILE_TEST_EXISTS) && g_str_has_prefix (path, self->top))
        return g_strdup (path + strlen (self->top) + 1);
    }
  return NULL;
}

static void
read_file (Tree *self, const char *file)
{
  g_autoptr (GRegex) regex =
      g_regex_new ("^\\s*#\\s*include\\s*([<\"][^>\"]+)", G_REGEX_MULTILINE, 0, NULL);
  g_autofree char *text = sb_scratch_read (self->top, file);
  g_autoptr (GMatchInfo) match = NULL;
  GPtrArray *includes = g_ptr_array_new_with_free_func (g_free);
  int layer = find_layer (file);

  g_hash_table_insert (self->includes, g_strdup (file), includes);
  if (layer < 0)
    g_ptr_array_add (self->faults, g_strdup_printf ("%s is in no layer", file));
  for (g_regex_match (regex, text, 0, &match); layer >= 0 && g_match_info_matches (match);
       g_match_info_next (match, NULL))
    {
      g_autofree char *name = g_match_info_fetch (match, 1);
      char *included = dup_included (self, file, name + 1);

      if ((included != NULL && !may_include (self, file, included))
          || g_regex_match_simple (layers[layer].banned, included ?: name, 0, 0))
        g_ptr_array_add (self->faults, g_strdup_printf ("%s may not include %s", file, name + 1));
      if (included != NULL)
        g_ptr_array_add (includes, included);
    }
}

static void
read_folder (Tree *self, const char *folder)
{
  g_autofree char *path = g_build_filename (self->top, folder, NULL);
  g_autoptr (GDir) entries = g_dir_open (path, 0, NULL);

  for (const char *name; entries != NULL && (name = g_dir_read_name (entries)) != NULL;)
    {
      g_autofree char *entry = g_build_filename (folder, name, NULL);

      if (g_str_has_suffix (name, ".c") || g_str_has_suffix (name, ".h"))
        read_file (self, entry);
      else
        read_folder (self, entry);
    }
}

static gboolean
leads_to (const Tree *self, const char *from, const char *to, GHashTable *passed)
{
  const GPtrArray *includes = g_hash_table_lookup (self->includes, from);

  for (guint i = 0; includes != NULL && i < includes->len; i++)
    if (g_str_equal (includes->pdata[i], to)
        || (g_hash_table_add (passed, includes->pdata[i])
            && leads_to (self, includes->pdata[i], to, passed)))
      return TRUE;
  return FALSE;
}

static int
compare_faults (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

/* A line for each fault under @top, which must hold at least @n_files C files. */
static char *
dup_faults (const char *top, guint n_files)
{
  g_autoptr (GHashTable) includes =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_ptr_array_unref);
  g_autoptr (GPtrArray) faults = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  g_autofree char *canonical = g_canonicalize_filename (top, NULL);
  g_autofree char *table = sb_scratch_read (top, "core/meson.build");
  Tree tree = { canonical, table, includes, faults };
  GHashTableIter iter;
  char *file;

  read_folder (&tree, "");
  g_assert_cmpuint (g_hash_table_size (includes), >=, n_files);
  for (g_hash_table_iter_init (&iter, includes);
       g_hash_table_iter_next (&iter, (gpointer *) &file, NULL);)
    {
      g_autoptr (GHashTable) passed = g_hash_table_new (g_str_hash, g_str_equal);

      if (leads_to (&tree, file, file, passed))
        g_ptr_array_add (faults, g_strdup_printf ("%s is in a circle", file));
    }
  g_ptr_array_sort (faults, compare_faults);
  return g_strjoinv ("\n", (GStrv) faults->pdata);
}

static void
test_source (void)
{
  g_autofree char *faults = dup_faults (g_test_get_filename (G_TEST_DIST, "..", "src", NULL), 100);

  g_assert_cmpstr (faults, ==, "");
}

static void
test_finds_faults (void)
{
  static const char *const files[][2] = {
    { "app/cli/main.c", "#include \"run/a.h\"\n#include \"widgets/view.h\"\n" },
    { "core/model/up.c", "#include \"../run/a.h\"\n" },
    { "core/run/down.c", "#include \"model/up.c\"\n" },
    { "new/file.c", "" },
    { "core/plot/draw.c", "#include <gtk/gtk.h>\n" },
    { "core/run/a.h", "#include \"run/b.h\"\n" },
    { "core/run/b.h", "#include \"a.h\"\n" },
    { "core/search/auto/call.c", "#include <Python.h>\n#include <stdio.h>\n" },
    { "widgets/view.h", "#include <adwaita.h>\n" },
  };
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *faults = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    g_free (sb_scratch_write (scratch, files[i][0], files[i][1]));
  g_free (sb_scratch_write (scratch, "core/meson.build", "{'model': [], 'run': ['model']}"));
  faults = dup_faults (scratch, G_N_ELEMENTS (files));
  g_assert_cmpstr (faults, ==,
                   "app/cli/main.c may not include widgets/view.h\n"
                   "core/model/up.c may not include ../run/a.h\n"
                   "core/plot/draw.c may not include gtk/gtk.h\n"
                   "core/run/a.h is in a circle\n"
                   "core/run/b.h is in a circle\n"
                   "core/search/auto/call.c may not include Python.h\n"
                   "core/search/auto/call.c may not include stdio.h\n"
                   "new/file.c is in no layer");
}

/* Its link line holds only the libraries that the table gives `python`. */
static void
test_worker_is_small (void)
{
  g_autoptr (SbCommand) symbols =
      sb_command_run (g_test_get_dir (G_TEST_BUILT), "nm shiftbench-worker", 0);
  g_autoptr (SbCommand) libraries =
      sb_command_run (g_test_get_dir (G_TEST_BUILT), "readelf --dynamic shiftbench-worker", 0);

  sb_assert_contains (symbols->out, "sb_serve_job");
  sb_assert_lacks (symbols->out, "sb_csv_");
  sb_assert_lacks (symbols->out, "sb_figure_");
  sb_assert_lacks (symbols->out, "sb_pool_");
  sb_assert_contains (libraries->out, "libpython");
  sb_assert_lacks (libraries->out, "cairo");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/includes/source", test_source);
  g_test_add_func ("/includes/finds-faults", test_finds_faults);
  g_test_add_func ("/includes/worker", test_worker_is_small);
  return g_test_run ();
}
