#include "experiment/sb-grid.h"

#include <glib/gi18n.h>
#include <string.h>

#include "experiment/sb-build.h"
#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "model/sb-run-python.h"
#include "project/sb-environment.h"
#include "project/sb-names.h"
#include "run/sb-runner.h"
#include "search/sb-algorithm.h"

#define MAX_CELLS 1000000
#define MAX_STEM_BYTES 200

static void
program_free (gpointer data)
{
  SbGridProgram *program = data;

  g_free (program->name);
  g_free (program->python);
  g_clear_pointer (&program->fingerprint, sb_fingerprint_free);
  sb_run_free (program->loaded);
  g_free (program);
}

static void
configuration_free (gpointer data)
{
  SbConfiguration *configuration = data;

  g_ptr_array_unref (configuration->values);
  g_free (configuration);
}

void
sb_grid_free (SbGrid *self)
{
  g_return_if_fail (self != NULL);

  g_ptr_array_unref (self->programs);
  g_ptr_array_unref (self->configurations);
  g_ptr_array_unref (self->left_out);
  g_ptr_array_unref (self->passed_over);
  g_hash_table_unref (self->legacy_cells);
  sb_spec_free (self->spec);
  g_free (self);
}

/* In a double, because a spec can ask for more than any integer holds. */
static double
count_variants (const SbSpec *spec, const char *algorithm)
{
  double count = 1;

  for (guint i = 0; i < spec->hypers->len; i++)
    {
      const SbSpecHyper *hyper = spec->hypers->pdata[i];

      if (sb_spec_hyper_applies (hyper, algorithm))
        count *= hyper->values->len;
    }
  return count;
}

static gboolean
check_size (const SbSpec *spec, guint n_programs, GError **error)
{
  double variants = 0;

  for (guint i = 0; i < spec->algorithms->len; i++)
    variants += count_variants (spec, spec->algorithms->pdata[i]);
  if (variants * spec->inits->len * spec->seeds->len * n_programs <= MAX_CELLS)
    return TRUE;
  g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
               _ ("The experiment has more than %d cells; divide it into several"), MAX_CELLS);
  return FALSE;
}

/* @variant counts through the combinations of values, those of the last hyperparameter fastest. */
static SbConfiguration *
configuration_new (const SbSpec *spec, const char *algorithm, SbInit init, guint variant)
{
  SbConfiguration *self = g_new (SbConfiguration, 1);

  *self = (SbConfiguration){ algorithm, sb_build_get_id (algorithm), init, variant,
                             g_ptr_array_new () };
  g_ptr_array_set_size (self->values, (int) spec->hypers->len);
  for (guint i = spec->hypers->len; i-- > 0;)
    {
      const SbSpecHyper *hyper = spec->hypers->pdata[i];

      if (!sb_spec_hyper_applies (hyper, algorithm))
        continue;
      self->values->pdata[i] = hyper->values->pdata[variant % hyper->values->len];
      variant /= hyper->values->len;
    }
  return self;
}

static void
add_configurations (SbGrid *self)
{
  const SbSpec *spec = self->spec;

  for (guint i = 0; i < spec->inits->len; i++)
    for (guint a = 0; a < spec->algorithms->len; a++)
      {
        const char *algorithm = spec->algorithms->pdata[a];
        guint n_variants = (guint) count_variants (spec, algorithm);

        for (guint v = 0; v < n_variants; v++)
          g_ptr_array_add (
              self->configurations,
              configuration_new (spec, algorithm, g_array_index (spec->inits, int, i), v));
      }
}

static SbSettings *
new_program_settings (const SbSpec *spec, const SbSpecProgram *entry)
{
  SbSettings *settings = sb_settings_copy (spec->settings);

  if (entry->minimize)
    settings->minimize = g_strdup (entry->function);
  else if (entry->function)
    g_ptr_array_add (settings->functions, g_strdup (entry->function));
  return settings;
}

static char *
dup_program_name (const SbSpecProgram *entry, const SbModule *module)
{
  g_autoptr (GFile) folder = g_file_new_for_path (entry->path);
  g_autoptr (GFile) file = g_file_new_for_path (module->path);
  g_autofree char *inside = g_file_get_relative_path (folder, file);
  g_autofree char *shown = inside ? g_filename_display_name (inside) : NULL;

  if (!g_file_test (entry->path, G_FILE_TEST_IS_DIR))
    return g_strdup (entry->name ? entry->name : entry->function ? entry->function : module->name);
  if (shown && g_str_has_suffix (shown, ".py"))
    shown[strlen (shown) - strlen (".py")] = '\0';
  return g_build_filename (entry->name ? entry->name : "", shown ? shown : module->name, NULL);
}

static gboolean
has_targets (const SbModule *module, const SbSettings *settings)
{
  for (int i = 0; i < (int) module->targets->len; i++)
    if (!sb_module_target (module, i)->left_out
        && sb_settings_selects (settings, sb_module_target_function (module, i)->name))
      return TRUE;
  return FALSE;
}

static gboolean
fail_without_targets (const SbSpecProgram *entry, const SbRun *run, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();

  if (!entry->function || run->modules->len == 0)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("“%s” holds nothing to search"),
                   entry->path);
      return FALSE;
    }
  for (guint i = 0; i < sb_run_module (run, 0)->functions->len; i++)
    g_ptr_array_add (names, ((SbFunction *) sb_run_module (run, 0)->functions->pdata[i])->name);
  g_ptr_array_add (names, NULL);
  return sb_error_unknown_name (error, SB_ERROR_USAGE, _ ("function"), entry->function,
                                (const char *const *) names->pdata);
}

static gboolean
add_program (SbGrid *self,
             const SbSpecProgram *entry,
             const SbRun *run,
             const SbModule *module,
             GError **error)
{
  SbGridProgram *program = g_new0 (SbGridProgram, 1);

  program->name = dup_program_name (entry, module);
  program->entry = entry;
  program->loaded = sb_run_new (run->settings);
  sb_set_text (&program->loaded->sandbox, run->sandbox);
  g_ptr_array_add (program->loaded->paths, g_strdup (module->path));
  g_ptr_array_add (program->loaded->modules, sb_module_copy (module));
  sb_run_record_python (program->loaded);
  program->python = sb_environment_dup_identity (module);
  g_ptr_array_add (self->programs, program);

  for (guint i = 0; i + 1 < self->programs->len; i++)
    if (g_str_equal (sb_grid_program (self, i)->name, program->name))
      {
        g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
                     _ ("Two programs are called “%s”; tell them apart with “name”"),
                     program->name);
        return FALSE;
      }
  return TRUE;
}

static void
add_passed_over (SbGrid *self, const SbSpecProgram *entry, const GPtrArray *paths)
{
  g_autoptr (GFile) folder = g_file_new_for_path (entry->path);

  for (guint i = 0; i < paths->len; i++)
    {
      g_autoptr (GFile) file = g_file_new_for_path (paths->pdata[i]);

      g_ptr_array_add (self->passed_over,
                       g_file_get_relative_path (folder, file) ?: g_strdup (paths->pdata[i]));
    }
}

static gboolean
add_entry (SbGrid *self,
           SbRunner *runner,
           const SbSpecProgram *entry,
           GCancellable *cancellable,
           GError **error)
{
  g_autoptr (SbSettings) settings = new_program_settings (self->spec, entry);
  const char *paths[] = { entry->path, NULL };
  g_autoptr (SbRun) run = sb_runner_load (runner, paths, settings, cancellable, error);
  guint before = self->programs->len;
  const SbReason *failure = NULL;

  if (!run || g_cancellable_set_error_if_cancelled (cancellable, error))
    return FALSE;
  add_passed_over (self, entry, run->passed_over);
  for (int i = 0; i < (int) run->modules->len; i++)
    {
      const SbModule *module = sb_run_module (run, i);

      if (module->error)
        {
          failure = module->error;
          g_ptr_array_add (self->left_out, sb_module_copy (module));
        }
      else if (has_targets (module, settings) && !add_program (self, entry, run, module, error))
        return FALSE;
    }

  if (self->programs->len > before)
    return TRUE;
  if (!failure)
    return fail_without_targets (entry, run, error);
  return sb_reason_fail (failure, SB_ERROR_LOAD, error);
}

static gboolean
add_programs (SbGrid *self, GCancellable *cancellable, GError **error)
{
  g_autoptr (GMainContext) context = g_main_context_new ();
  G_GNUC_UNUSED g_autoptr (GMainContextPusher) pusher = g_main_context_pusher_new (context);
  g_autoptr (SbRunner) runner = sb_runner_new ();

  for (guint i = 0; i < self->spec->programs->len; i++)
    {
      const SbSpecProgram *entry = self->spec->programs->pdata[i];

      if (!add_entry (self, runner, entry, cancellable, error))
        {
          g_prefix_error (error, "%s: ", entry->key);
          return FALSE;
        }
    }
  return TRUE;
}

static gboolean
take_fingerprints (SbGrid *self, GCancellable *cancellable, GError **error)
{
  g_autoptr (SbPool) pool = sb_pool_new ();

  for (guint i = 0; i < self->programs->len; i++)
    {
      SbGridProgram *program = self->programs->pdata[i];
      const SbModule *module = sb_run_module (program->loaded, 0);
      g_autoptr (SbDependencies) dependencies =
          sb_dependencies_find (pool, module, program->loaded->settings, cancellable, error);

      if (!dependencies)
        {
          g_prefix_error (error, "%s: ", program->entry->key);
          return FALSE;
        }
      program->fingerprint = sb_fingerprint_new (module, dependencies);
    }
  return TRUE;
}

/* A type or a range is for whichever programs have the parameter. */
static gboolean
check_names (const SbGrid *self, GError **error)
{
  g_autoptr (GPtrArray) modules = g_ptr_array_new ();

  for (guint i = 0; i < self->programs->len; i++)
    g_ptr_array_add (modules, sb_run_module (sb_grid_program (self, i)->loaded, 0));
  return self->left_out->len > 0 || sb_names_check (modules, self->spec->settings, error);
}

SbGrid *
sb_grid_new (const SbSpec *spec, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail (spec != NULL, NULL);

  g_autoptr (SbGrid) self = g_new (SbGrid, 1);

  self->spec = sb_spec_copy (spec);
  self->programs = g_ptr_array_new_with_free_func (program_free);
  self->configurations = g_ptr_array_new_with_free_func (configuration_free);
  self->left_out = g_ptr_array_new_with_free_func ((GDestroyNotify) sb_module_free);
  self->passed_over = g_ptr_array_new_with_free_func (g_free);
  self->legacy_cells = g_hash_table_new (NULL, NULL);
  if (!add_programs (self, cancellable, error) || !check_names (self, error)
      || !check_size (spec, self->programs->len, error)
      || !take_fingerprints (self, cancellable, error))
    return NULL;
  add_configurations (self);
  return g_steal_pointer (&self);
}

guint
sb_grid_get_n_cells (const SbGrid *self)
{
  g_return_val_if_fail (self != NULL, 0);

  return self->spec->seeds->len * self->programs->len * self->configurations->len;
}

SbCell
sb_grid_get_cell (const SbGrid *self, guint number)
{
  g_return_val_if_fail (self != NULL, (SbCell){ 0 });

  guint group = number / self->configurations->len;

  return (SbCell){ .program = group % self->programs->len,
                   .configuration = number % self->configurations->len,
                   .seed = group / self->programs->len };
}

guint
sb_grid_get_number (const SbGrid *self, SbCell cell)
{
  g_return_val_if_fail (self != NULL, 0);

  return (cell.seed * self->programs->len + cell.program) * self->configurations->len
         + cell.configuration;
}

guint
sb_grid_get_shard (const SbGrid *self, guint number, guint n_shards)
{
  g_return_val_if_fail (self != NULL, 0);
  g_return_val_if_fail (n_shards > 0, 0);

  SbCell cell = sb_grid_get_cell (self, number);
  guint n_groups = self->spec->seeds->len * self->programs->len;
  guint group = number / self->configurations->len;

  /* Dealing the cells out in their own order could give one machine all the cells of an algorithm,
   * and the times would then compare machines. So deal them out configuration by configuration. */
  return (cell.configuration * n_groups + group) % n_shards;
}

static int
compare_strings (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

static void
apply_cell (const SbGrid *self, SbCell cell, SbSettings *settings)
{
  const SbConfiguration *configuration = sb_grid_configuration (self, cell.configuration);

  g_ptr_array_set_size (settings->algorithms, 0);
  g_ptr_array_add (settings->algorithms, g_strdup (configuration->algorithm));
  settings->init = configuration->init;
  settings->seed = sb_grid_seed (self, cell.seed);
  /* Cells run side by side, a core each, which keeps the cores busy even where a program has one
   * hard target, and gives every algorithm the same machine. */
  settings->jobs = 1;
  for (guint i = 0; i < configuration->values->len; i++)
    if (configuration->values->pdata[i])
      g_ptr_array_add (settings->set,
                       g_strconcat (((SbSpecHyper *) self->spec->hypers->pdata[i])->name, "=",
                                    configuration->values->pdata[i], NULL));
  g_ptr_array_sort (settings->set, compare_strings);
}

SbRun *
sb_grid_new_run (const SbGrid *self, SbCell cell)
{
  g_return_val_if_fail (self != NULL, NULL);

  SbRun *run = sb_run_copy (sb_grid_program (self, cell.program)->loaded);

  apply_cell (self, cell, run->settings);
  sb_set_text (&run->build, sb_grid_configuration (self, cell.configuration)->build);
  return run;
}

static void
describe_number (GString *text, const char *key, double value, double unset)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  if (value != unset)
    g_string_append_printf (text, "%s %s\n", key, g_ascii_dtostr (digits, sizeof digits, value));
}

static void
describe_list (GString *text, const char *key, const GPtrArray *list)
{
  for (guint i = 0; i < list->len; i++)
    g_string_append_printf (text, "%s %s\n", key, (const char *) list->pdata[i]);
}

/* This text is part of the folder's format: change it, and no stored cell is found again. So a new
 * thing that decides results gets a line that is left out while it has its usual value. */
static char *
dup_cell_hash (const SbGridProgram *program,
               const SbSettings *settings,
               const char *fingerprint,
               const char *build)
{
  g_autoptr (SbSettings) usual = sb_settings_new ();
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_append_printf (text, "source %s %s\nminimize %s\nvenv %s\n",
                          sb_run_module (program->loaded, 0)->name, fingerprint,
                          settings->minimize ? settings->minimize : "",
                          settings->venv ? settings->venv : "");
  describe_list (text, "function", settings->functions);
  describe_list (text, "set", settings->set);
  describe_list (text, "range", settings->ranges);
  describe_list (text, "type", settings->types);
  describe_number (text, "goal", settings->goal, 0);
  describe_number (text, "budget", settings->budget, 0);
  describe_number (text, "module_budget", settings->module_budget, 0);
  describe_number (text, "max_evals", (double) settings->max_evals, 0);
  describe_number (text, "step_limit", (double) settings->step_limit, (double) usual->step_limit);
  describe_number (text, "call_timeout", settings->call_timeout, usual->call_timeout);
  describe_number (text, "memory_limit", settings->memory_limit, usual->memory_limit);
  /* The first release, whose cells have no build, did not tell Pythons apart either. */
  if (build)
    g_string_append_printf (text, "build %s\npython %s\n", build, program->python);
  return g_compute_checksum_for_string (G_CHECKSUM_SHA256, text->str, -1);
}

static char *
dup_cell_file (const SbGrid *self, SbCell cell, const char *fingerprint, const char *build)
{
  const SbGridProgram *program = sb_grid_program (self, cell.program);
  g_autoptr (SbSettings) settings = sb_settings_copy (program->loaded->settings);
  g_autofree char *folder = sb_dup_file_stem (program->name);
  g_autofree char *hash = NULL;

  apply_cell (self, cell, settings);
  hash = dup_cell_hash (program, settings, fingerprint, build);
  return g_strdup_printf ("cells/%s/%s-%s-%" G_GINT64_FORMAT "-%.12s.json", folder,
                          (const char *) settings->algorithms->pdata[0],
                          sb_init_names[settings->init], settings->seed, hash);
}

char *
sb_grid_dup_legacy_cell_file (const SbGrid *self, SbCell cell)
{
  g_return_val_if_fail (self != NULL, NULL);

  return dup_cell_file (self, cell, sb_grid_program (self, cell.program)->fingerprint->legacy_hash,
                        NULL);
}

char *
sb_grid_dup_cell_file (const SbGrid *self, SbCell cell)
{
  g_return_val_if_fail (self != NULL, NULL);

  if (g_hash_table_contains (self->legacy_cells,
                             GUINT_TO_POINTER (sb_grid_get_number (self, cell))))
    return sb_grid_dup_legacy_cell_file (self, cell);
  return dup_cell_file (self, cell, sb_grid_program (self, cell.program)->fingerprint->hash,
                        sb_grid_configuration (self, cell.configuration)->build);
}

gboolean
sb_grid_pools_budget (const SbGrid *self, guint configuration)
{
  g_return_val_if_fail (self != NULL, FALSE);

  return sb_algorithm_find (sb_grid_configuration (self, configuration)->algorithm)->search == NULL;
}

char *
sb_grid_dup_label (const SbGrid *self, guint configuration, SbLabelFlags flags, int omitted)
{
  g_return_val_if_fail (self != NULL, NULL);

  const SbConfiguration *it = sb_grid_configuration (self, configuration);
  GString *label = g_string_new (
      flags & SB_LABEL_FOR_PEOPLE ? sb_algorithm_find (it->algorithm)->title : it->algorithm);
  const char *separator = ": ";

  for (int i = 0; i < (int) it->values->len; i++)
    {
      const SbSpecHyper *hyper = self->spec->hypers->pdata[i];
      const char *name = sb_spec_hyper_get_bare_name (hyper), *value = it->values->pdata[i];

      if (!value || hyper->values->len == 1 || i == omitted)
        continue;
      if (flags & (SB_LABEL_VALUES_ONLY | SB_LABEL_NAMES_ONLY))
        g_string_append_printf (label, "%s%s", separator,
                                flags & SB_LABEL_NAMES_ONLY ? name : value);
      else
        g_string_append_printf (label, " %s=%s", name, value);
      separator = ", ";
    }
  if (flags & SB_LABEL_WITH_INIT && self->spec->inits->len > 1)
    g_string_append_printf (label, " (%s)", sb_init_names[it->init]);
  return g_string_free (label, FALSE);
}

char *
sb_dup_file_stem (const char *name)
{
  g_return_val_if_fail (name != NULL, NULL);

  g_autofree char *valid = g_utf8_make_valid (name, -1);
  GString *stem = g_string_new (NULL);

  for (const char *c = valid; *c && stem->len < MAX_STEM_BYTES; c = g_utf8_next_char (c))
    g_string_append_unichar (
        stem, *c == '_' || g_unichar_isalnum (g_utf8_get_char (c)) ? g_utf8_get_char (c) : '-');
  return g_string_free (stem, FALSE);
}
