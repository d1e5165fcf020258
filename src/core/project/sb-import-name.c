#include "project/sb-import-name.h"

#include <string.h>

#include "model/sb-reason.h"
#include "project/sb-walk.h"

static gboolean
is_identifier (const char *name)
{
  for (const char *c = name; *c != '\0'; c++)
    if (!g_ascii_isalnum (*c) && *c != '_' && (guchar) *c < 0x80)
      return FALSE;
  return *name != '\0' && !g_ascii_isdigit (*name);
}

static const char *
last_part (const char *path)
{
  return strrchr (path, '/') + 1;
}

static void
go_up (char **folder)
{
  g_autofree char *old = *folder;

  *folder = g_path_get_dirname (old);
}

static gboolean
contains (const GPtrArray *names, const char *name)
{
  return g_ptr_array_find_with_equal_func ((GPtrArray *) names, name, g_str_equal, NULL);
}

/* Whether `import @name` would find something in @folder. */
static gboolean
holds_module (const char *folder, const char *name)
{
  g_autofree char *file = g_strconcat (name, ".py", NULL);

  return is_identifier (name)
         && (sb_walk_has_entry (folder, name) || sb_walk_has_entry (folder, file));
}

/* Whether the file imports something in @folder through the folder's name, as `import pkg.util`
 * does in pkg/. */
static gboolean
imports_through (const SbFileFacts *facts, const char *folder)
{
  for (guint i = 0; i < facts->top_level_imports->len; i++)
    {
      g_auto (GStrv) parts = g_strsplit (facts->top_level_imports->pdata[i], ".", 3);

      if (g_strv_length (parts) > 1 && g_str_equal (parts[0], last_part (folder))
          && holds_module (folder, parts[1]))
        return TRUE;
    }
  return FALSE;
}

/* A folder without __init__.py is a namespace package only where something shows that it is: an
 * import in the file, or a project's `src` or a package above it. */
static char *
find_root (const char *path, const SbFileFacts *facts)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *root = g_strdup (folder);

  for (int level = 1; *last_part (folder) != '\0'; level++)
    {
      g_autofree char *parent = g_path_get_dirname (folder);
      const char *name = last_part (folder);
      gboolean is_next = g_str_equal (folder, root);
      gboolean is_needed = level <= facts->relative_level && strchr (name, '.') == NULL;

      if (is_needed || (is_next && sb_walk_is_package (folder)))
        go_up (&root);
      else if (g_str_equal (name, "src") && sb_walk_is_project (parent))
        return g_steal_pointer (&folder);
      else if (!is_identifier (name) || sb_walk_is_project (folder))
        break;
      /* In tool/, `from tool import x` means tool/tool.py if there is one. */
      else if (sb_walk_is_package (folder)
               || (imports_through (facts, folder) && !holds_module (folder, name)))
        {
          g_free (root);
          root = g_strdup (parent);
        }
      go_up (&folder);
    }
  return g_steal_pointer (&root);
}

SbModule *
sb_import_name_new_module (const char *path, const SbFileFacts *facts)
{
  g_return_val_if_fail (path != NULL && facts != NULL, NULL);

  SbModule *module = sb_module_new ();
  g_autofree char *root = find_root (path, facts);
  g_autofree char *name = g_strdup (path + strlen (root) + (root[1] != '\0'));

  name[strlen (name) - strlen (".py")] = '\0';
  if (g_str_has_suffix (name, "/__init__"))
    *strrchr (name, '/') = '\0';

  if (!g_utf8_validate (path, -1, NULL))
    module->error = sb_reason_copy (&(SbReason){ "path-encoding" });
  else if ((strchr (name, '.') != NULL && strchr (path + strlen (root) + 1, '/') != NULL)
           || *name == '\0')
    module->error = sb_reason_copy (&(SbReason){ "dotted-name" });

  g_free (module->name);
  g_free (module->path);
  g_free (module->root);
  module->name = g_utf8_make_valid (g_strdelimit (name, "/", '.'), -1);
  module->path = g_utf8_make_valid (path, -1);
  module->root = g_utf8_make_valid (root, -1);
  return module;
}

/* Clashes. All tests of a run share one pytest process, where a name stands for one module. */

typedef struct
{
  GPtrArray *modules;
  const GPtrArray *facts;
  GHashTable *owners; /* file stem → the module that has it, or had it first */
} Clashes;

static gboolean
imports_from_its_root (const SbModule *module, const SbFileFacts *facts)
{
  for (guint i = 0; i < facts->imported_packages->len; i++)
    if (holds_module (module->root, facts->imported_packages->pdata[i]))
      return TRUE;
  return facts->has_relative_imports;
}

/* Whether `import @package` can only find the folder of that name in @root. A folder without
 * __init__.py loses to any module of its name, wherever that is on sys.path. */
static gboolean
is_free_package (const Clashes *self, guint index, const char *root, const char *package)
{
  const SbFileFacts *facts = self->facts->pdata[index];
  g_autofree char *file = g_strconcat (package, ".py", NULL);

  if (contains (facts->installed_folders, package) || contains (facts->imported_packages, package)
      || sb_walk_has_entry (root, file))
    return FALSE;
  for (guint i = 0; i < self->modules->len; i++)
    {
      const char *other = ((const SbModule *) self->modules->pdata[i])->root;

      if (!g_str_equal (other, root) && holds_module (other, package))
        return FALSE;
    }
  return TRUE;
}

/* Puts the names of folders in front of the module's name, until no other module has that. */
static gboolean
qualify (Clashes *self, guint index)
{
  SbModule *module = self->modules->pdata[index];
  const SbFileFacts *facts = self->facts->pdata[index];
  g_autoptr (GString) name = g_string_new (module->name);
  g_autofree char *root = g_path_get_dirname (module->path);

  if (!g_str_equal (root, module->root) || strchr (module->name, '.') != NULL
      || imports_from_its_root (module, facts))
    return FALSE;

  while (is_identifier (last_part (root)))
    {
      g_autofree char *package = g_strdup (last_part (root));
      g_autofree char *stem = NULL;

      go_up (&root);
      g_string_prepend (g_string_prepend_c (name, '.'), package);
      stem = g_strdelimit (g_strdup (name->str), ".", '_');
      if (!g_hash_table_contains (self->owners, stem)
          && is_free_package (self, index, root, package))
        {
          sb_set_text (&module->name, name->str);
          sb_set_text (&module->root, root);
          g_hash_table_insert (self->owners, g_steal_pointer (&stem), module);
          return TRUE;
        }
    }
  return FALSE;
}

static guint
count_folders (const SbModule *module)
{
  guint count = 0;

  for (const char *c = module->path; *c != '\0'; c++)
    count += *c == '/';
  return count;
}

/* Of the modules whose indices are in @group, the one that is nearer the top than all others. */
static const SbModule *
find_topmost (const Clashes *self, const GArray *group)
{
  const SbModule *topmost = NULL;
  guint least = G_MAXUINT;

  for (guint i = 0; i < group->len; i++)
    {
      const SbModule *module = self->modules->pdata[g_array_index (group, guint, i)];
      guint depth = count_folders (module);

      if (depth <= least)
        topmost = depth < least ? module : NULL;
      least = MIN (least, depth);
    }
  return topmost;
}

static void
leave_out (SbModule *module, const char *code, const char *name, const SbModule *owner)
{
  module->error = sb_reason_copy (&(SbReason){ code, .name = name, .detail = owner->path });
}

/* Leaves out the modules in @root that import its @name, which means @owner in the tests. */
static void
leave_out_importers (Clashes *self, const char *root, const char *name, const SbModule *owner)
{
  g_autoptr (GPtrArray) lost = g_ptr_array_new ();

  g_ptr_array_add (lost, (char *) name);
  for (guint next = 0; next < lost->len; next++)
    for (guint i = 0; i < self->modules->len; i++)
      {
        SbModule *module = self->modules->pdata[i];
        const SbFileFacts *facts = self->facts->pdata[i];

        if (module->error == NULL && g_str_equal (module->root, root)
            && contains (facts->imported_packages, lost->pdata[next]))
          {
            leave_out (module, "imports-namesake", name, owner);
            g_ptr_array_add (lost, module->name);
          }
      }
}

static void
settle_group (Clashes *self, const GArray *group)
{
  const SbModule *keeper = find_topmost (self, group);
  g_autoptr (GPtrArray) names = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) roots = g_ptr_array_new_with_free_func (g_free);
  guint kept = 0;

  for (guint i = 0; i < group->len; i++)
    {
      guint index = g_array_index (group, guint, i);
      SbModule *module = self->modules->pdata[index];

      g_ptr_array_add (names, g_strdup (module->name));
      g_ptr_array_add (roots, g_strdup (module->root));
      if (module->error == NULL && module != keeper && !qualify (self, index))
        {
          if (keeper == NULL)
            keeper = module;
          else
            leave_out (module, "namesake", module->name, keeper);
        }
      kept = module == keeper ? i : kept;
    }

  /* The files beside a renamed module still import it by its old name, and in one pytest process
   * that name can mean only one module. */
  for (guint i = 0; i < group->len; i++)
    if (i != kept && g_str_equal (names->pdata[i], names->pdata[kept]))
      leave_out_importers (self, roots->pdata[i], names->pdata[i],
                           self->modules->pdata[g_array_index (group, guint, kept)]);
}

void
sb_import_name_settle_clashes (GPtrArray *modules, const GPtrArray *facts)
{
  g_return_if_fail (modules != NULL && facts != NULL);

  g_autoptr (GHashTable) owners = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) group_of = g_hash_table_new (NULL, NULL);
  g_autoptr (GPtrArray) groups = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  Clashes self = { modules, facts, owners };

  for (guint i = 0; i < modules->len; i++)
    {
      SbModule *module = modules->pdata[i];
      g_autofree char *stem = sb_module_dup_file_stem (module);
      SbModule *first = g_hash_table_lookup (owners, stem);

      if (module->error != NULL)
        continue;
      if (first == NULL)
        {
          g_ptr_array_add (groups, g_array_new (FALSE, FALSE, sizeof (guint)));
          g_hash_table_insert (group_of, module, groups->pdata[groups->len - 1]);
          g_hash_table_insert (owners, g_steal_pointer (&stem), module);
        }
      g_array_append_val (g_hash_table_lookup (group_of, first ?: module), i);
    }

  for (guint i = 0; i < groups->len; i++)
    if (((const GArray *) groups->pdata[i])->len > 1)
      settle_group (&self, groups->pdata[i]);
}
