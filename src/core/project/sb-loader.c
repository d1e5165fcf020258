#include "project/sb-loader.h"

#include <glib/gi18n.h>
#include <string.h>

#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "project/sb-environment.h"
#include "protocol/sb-protocol.h"

/* Each attempt to import a module adds a fall-back, or changes one. */
#define MAX_ATTEMPTS 16

/* A stamp is this digest of the settings that a description depends on, and a serial number. */
static char *
dup_digest (const SbSettings *settings)
{
  g_autoptr (GString) text = g_string_new (settings->venv);

  if (settings->python != NULL)
    g_string_append_printf (text, "\nin %s", settings->python);
  if (!settings->mock)
    g_string_append (text, "\nwithout patches");
  for (guint i = 0; i < settings->allow->len; i++)
    g_string_append_printf (text, "\nallowing %s", (const char *) settings->allow->pdata[i]);
  if (!settings->sandbox)
    g_string_append (text, "\nallowing all");
  if (!settings->mock)
    g_string_append (text, "\nwithout patches");
  if (settings->skip_covered != NULL)
    g_string_append (text, "\nwith a line map");
  for (guint i = 0; i < settings->types->len; i++)
    g_string_append_printf (text, "\n%s", (const char *) settings->types->pdata[i]);
  for (guint i = 0; i < settings->factories->len; i++)
    g_string_append_printf (text, "\nmade as %s", (const char *) settings->factories->pdata[i]);
  if (settings->from_tests != NULL)
    g_string_append_printf (text, "\nafter %s", settings->from_tests);
  return g_compute_checksum_for_string (G_CHECKSUM_SHA256, text->str, -1);
}

static char *
dup_new_stamp (const SbSettings *settings)
{
  static gint serial;
  g_autofree char *digest = dup_digest (settings);

  return g_strdup_printf ("%s-%d", digest, g_atomic_int_add (&serial, 1));
}

gboolean
sb_loader_is_current (const SbModule *module, const SbSettings *settings)
{
  g_return_val_if_fail (module != NULL && settings != NULL, FALSE);

  g_autofree char *digest = dup_digest (settings);

  return module->catalog != NULL && module->stamp != NULL
         && g_str_has_prefix (module->stamp, digest);
}

static void
take_reply (gpointer reply, gpointer user_data)
{
  SbModule **described = user_data;

  sb_module_free (*described);
  *described = reply;
}

static SbModule *
new_blank (const SbModule *outline)
{
  SbModule *module = sb_module_new ();

  sb_set_text (&module->name, outline->name);
  sb_set_text (&module->path, outline->path);
  sb_set_text (&module->root, outline->root);
  return module;
}

static SbModule *
new_failure (const SbModule *outline,
             const SbModule *read,
             const GError *failure,
             const SbReason *notice)
{
  SbModule *module = new_blank (outline);

  sb_set_text (&module->python, outline->python);
  if (read != NULL)
    {
      sb_set_text (&module->python_version, read->python_version);
      sb_set_text (&module->source, read->source);
      sb_set_text (&module->sha256, read->sha256);
    }
  module->error = sb_reason_new_from_error (failure);
  if (module->error->note == NULL)
    module->error->note = sb_reason_copy (notice);
  return module;
}

static gboolean
check_description (const SbModule *described, const SbRequestEnd *end, GError **error)
{
  if (!end->lost && described != NULL && described->catalog != NULL && described->facts != NULL
      && described->error == NULL && sb_module_validate (described, NULL))
    return TRUE;

  return sb_reason_fail (&(SbReason){ "signatures" }, SB_ERROR_LOAD, error);
}

static void
list_stand_ins (SbModule *module)
{
  g_ptr_array_set_size (module->stand_ins, 0);
  for (guint i = 0; i < module->facts->setup->len; i++)
    {
      const SbSetup *step = module->facts->setup->pdata[i];

      if (step->kind == SB_SETUP_IMPORT_STAND_IN && strchr (step->name, '.') == NULL)
        g_ptr_array_add (module->stand_ins, g_strdup (step->name));
    }
}

/* Asks again with the fall-backs that each failed import suggests, until the module loads. If it
 * never does, the error is that of the plain import. */
static gboolean
request_description (SbPool *pool,
                     const SbRequest *request,
                     GPtrArray *fallbacks,
                     SbRequestEnd *end,
                     GCancellable *cancellable,
                     GError **error)
{
  SbModule **described = request->user_data;
  g_autoptr (GError) first = NULL;

  if (sb_pool_run (pool, request, end, cancellable, &first))
    return TRUE;
  for (int attempt = 1;
       attempt < MAX_ATTEMPTS && *described != NULL && (*described)->fallbacks->len > 0; attempt++)
    {
      g_ptr_array_set_size (fallbacks, 0);
      while ((*described)->fallbacks->len > 0)
        g_ptr_array_add (fallbacks, g_ptr_array_steal_index ((*described)->fallbacks, 0));
      sb_request_end_clear (end);
      if (sb_pool_run (pool, request, end, cancellable, NULL))
        return TRUE;
    }
  g_propagate_error (error, g_steal_pointer (&first));
  return FALSE;
}

/* @blank may have a source, which is then used in place of the file. */
static SbModule *
describe (SbPool *pool,
          SbModule *blank,
          const SbSettings *settings,
          GCancellable *cancellable,
          GError **error)
{
  g_autoptr (SbEnvironment) environment = sb_environment_choose (blank->path, settings, error);
  g_autoptr (SbModule) described = NULL;
  g_autoptr (GError) failure = NULL;
  g_auto (SbRequestEnd) end = { 0 };
  SbRequest request = {
    .kind = &sb_describe_kind,
    .module = blank,
    .settings = settings,
    /* Steps are counted, so a top level that loops is cut at once. */
    .probes = SB_PROBES_BRANCHES,
    .random_seed = 1,
    .reply = take_reply,
    .user_data = &described,
  };

  if (environment == NULL)
    return NULL;
  sb_environment_apply (environment, blank);

  gboolean ran =
      request_description (pool, &request, blank->fallbacks, &end, cancellable, &failure);
  if (g_cancellable_set_error_if_cancelled (cancellable, error))
    return NULL;
  /* If a Python that nobody asked for is refused, the module still opens, so that one can choose
   * another in the window. Other projects in the same run are not held up either. */
  if (!ran && failure->code == SB_ERROR_WORKER && environment->interpreter != NULL
      && environment->origin != NULL)
    return new_failure (blank, NULL, failure, environment->origin);
  if (!ran && failure->code != SB_ERROR_LOAD)
    {
      g_propagate_error (error, g_steal_pointer (&failure));
      return NULL;
    }
  if (!ran || !check_description (described, &end, &failure))
    return new_failure (blank, described, failure, environment->notice);

  /* The module's own code could have forged its name and location in the reply, so ours are
   * kept. */
  SB_SWAP (described->name, blank->name);
  SB_SWAP (described->path, blank->path);
  SB_SWAP (described->root, blank->root);
  SB_SWAP (described->python, blank->python);
  SB_SWAP (described->interpreter, blank->interpreter);
  SB_SWAP (described->search_path, blank->search_path);
  g_ptr_array_set_size (described->fallbacks, 0);
  list_stand_ins (described);
  g_free (described->stamp);
  described->stamp = dup_new_stamp (settings);
  return g_steal_pointer (&described);
}

SbModule *
sb_loader_describe (SbPool *pool,
                    const SbModule *outline,
                    const SbSettings *settings,
                    GCancellable *cancellable,
                    GError **error)
{
  g_return_val_if_fail (pool != NULL && outline != NULL && settings != NULL, NULL);

  g_autoptr (SbModule) blank = new_blank (outline);

  return describe (pool, blank, settings, cancellable, error);
}

static gboolean
fail_changed (const SbModule *module, GError **error)
{
  g_set_error (error, SB_ERROR, SB_ERROR_LOAD,
               _ ("%s has changed since this run was made; open it again to search it"),
               module->path);
  return FALSE;
}

/* Nothing is imported before this check: a saved run may name any file. */
static gboolean
check_hash (const SbModule *module, GError **error)
{
  g_autoptr (GError) failure = NULL;
  g_autoptr (GMappedFile) file = g_file_test (module->path, G_FILE_TEST_IS_REGULAR)
                                     ? g_mapped_file_new (module->path, FALSE, &failure)
                                     : NULL;

  if (file == NULL)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_LOAD, _ ("Cannot read %s: %s"), module->path,
                   failure != NULL ? failure->message : _ ("there is no such file"));
      return FALSE;
    }

  g_autoptr (GBytes) bytes = g_mapped_file_get_bytes (file);
  g_autofree char *hash = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, bytes);
  return g_str_equal (hash, module->sha256) || fail_changed (module, error);
}

static gboolean
is_same_program (const SbModule *a, const SbModule *b)
{
  return a->functions->len == b->functions->len && a->branches->len == b->branches->len
         && a->targets->len == b->targets->len;
}

/* A module of a saved run goes on in the Python that it ran in, if that is still there, although
 * its environment may no longer be the active one. */
static SbSettings *
dup_pinned_settings (const SbModule *module, const SbSettings *settings)
{
  SbSettings *pinned = sb_settings_copy (settings);

  if (module->catalog == NULL && settings->python == NULL && settings->venv == NULL
      && module->python != NULL && sb_environment_is_other_python (module->python))
    pinned->python = g_strdup (module->python);
  return pinned;
}

SbModule *
sb_loader_refresh (SbPool *pool,
                   const SbModule *module,
                   const SbSettings *settings,
                   GCancellable *cancellable,
                   GError **error)
{
  g_return_val_if_fail (pool != NULL && module != NULL && settings != NULL, NULL);

  g_autoptr (SbModule) blank = new_blank (module);

  if (module->error != NULL)
    {
      sb_reason_fail (module->error, SB_ERROR_LOAD, error);
      return NULL;
    }
  if (module->catalog != NULL)
    {
      sb_set_text (&blank->source, module->source);
      sb_set_text (&blank->sha256, module->sha256);
    }
  else if (!check_hash (module, error))
    return NULL;

  g_autoptr (SbSettings) pinned = dup_pinned_settings (module, settings);
  g_autoptr (SbModule) fresh = describe (pool, blank, pinned, cancellable, error);
  if (fresh == NULL)
    return NULL;
  g_free (fresh->stamp);
  fresh->stamp = dup_new_stamp (settings);
  if (fresh->error != NULL)
    sb_reason_fail (fresh->error, SB_ERROR_LOAD, error);
  else if (!g_str_equal (fresh->sha256, module->sha256))
    fail_changed (module, error);
  else if (!is_same_program (fresh, module))
    g_set_error (error, SB_ERROR, SB_ERROR_LOAD,
                 _ ("This run numbers the branches of %s differently; open the file to search it"),
                 module->path);
  else
    return g_steal_pointer (&fresh);
  return NULL;
}
