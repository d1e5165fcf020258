/* run.json, and the checks on all that comes from outside. */
#include "model/sb-accident.h"
#include "model/sb-check.h"
#include "model/sb-json.h"
#include "model/sb-near-limit.h"
#include "model/sb-run-private.h"
#include "sb-config.h"

static gboolean
has_target (const SbRun *self, int module, int target)
{
  return sb_check_index (module, self->modules->len)
         && sb_check_index (target, sb_run_module (self, module)->targets->len);
}

static gboolean
has_function (const SbRun *self, int module, int function)
{
  return sb_check_index (module, self->modules->len)
         && sb_check_optional_index (function, sb_run_module (self, module)->functions->len);
}

gboolean
sb_run_accepts_result (const SbRun *self, const SbResult *result)
{
  return has_target (self, result->module, result->target)
         && (result->history == NULL || sb_history_is_valid (result->history));
}

static gboolean
result_is_valid (gconstpointer self, gconstpointer record, guint index)
{
  const SbResult *row = record;

  /* Of two rows for one target and algorithm, the look-up finds the first. */
  return sb_run_accepts_result (self, row)
         && sb_run_get_result (self, row->module, row->target, row->algorithm) == row;
}

static gboolean
finding_is_valid (gconstpointer self, gconstpointer record, guint index)
{
  const SbFinding *finding = record;

  return has_function (self, finding->module, finding->function) && finding->line >= 0;
}

static gboolean
case_is_valid (gconstpointer self, gconstpointer record, guint index)
{
  const SbCase *test_case = record;

  return has_function (self, test_case->module, test_case->function);
}

static gboolean
near_limit_is_valid (gconstpointer self, gconstpointer record, guint index)
{
  const SbNearLimit *place = record;

  return has_function (self, place->module, place->function);
}

static gboolean
accident_is_valid (gconstpointer self, gconstpointer record, guint index)
{
  return has_function (self, ((const SbAccident *) record)->module, -1);
}

static gboolean
curve_is_valid (gconstpointer self, gconstpointer record, guint index)
{
  const SbCurve *curve = record;

  for (guint i = 0; i < curve->nfe->len; i++)
    if ((guint64) g_array_index (curve->nfe, gint64, i)
        > G_MAXINT64 / ((const SbRun *) self)->curves->len)
      return FALSE;
  return curve->seconds->len == curve->nfe->len && curve->covered->len == curve->nfe->len;
}

static gboolean
sample_is_valid (gconstpointer self, gconstpointer record, guint index)
{
  const SbSample *sample = record;

  return has_target (self, sample->module, sample->target) && sb_sample_is_valid (sample);
}

static gboolean
suite_is_valid (gconstpointer self, gconstpointer record, guint index)
{
  const SbSuite *suite = record;

  for (guint i = 0; i < suite->dropped->len; i++)
    {
      const SbDropped *dropped = suite->dropped->pdata[i];

      if (dropped->reason == NULL || !has_target (self, suite->module, dropped->target))
        return FALSE;
    }
  return has_function (self, suite->module, -1);
}

/* Later versions may add keys and values without raising the format. */
static gboolean
is_of_later_version (JsonObject *object)
{
  JsonNode *version = json_object_get_member (object, "version");

  return version != NULL && json_node_get_value_type (version) == G_TYPE_STRING
         && strverscmp (json_node_get_string (version), SB_VERSION) > 0;
}

/* The record, with its indices unchecked. */
static SbRun *
read_run (JsonNode *node, GError **error)
{
  JsonObject *object = JSON_NODE_HOLDS_OBJECT (node) ? json_node_get_object (node) : NULL;
  JsonNode *member = object != NULL ? json_object_get_member (object, "format") : NULL;
  gint64 format;
  gboolean is_whole = sb_json_get_whole (member, &format);
  SbRun *self;

  if (format <= SB_RUN_FORMAT)
    {
      if (member == NULL || (is_whole && format < 1) || !json_object_has_member (object, "modules"))
        {
          g_set_error_literal (error, SB_ERROR, SB_ERROR_FORMAT,
                               _ ("This is not a Shiftbench run"));
          return NULL;
        }
      self = sb_record_from_json (&sb_run_schema, node, error);
      if (self != NULL || !is_of_later_version (object))
        return self;
      g_clear_error (error);
    }
  g_set_error_literal (error, SB_ERROR, SB_ERROR_FORMAT,
                       _ ("This run was saved by a newer version of Shiftbench"));
  return NULL;
}

SbRun *
sb_run_from_json (JsonNode *node, GError **error)
{
  g_autoptr (SbRun) self = read_run (node, error);

  if (self == NULL)
    return NULL;
  sb_run_index (self);
  if (self->settings == NULL)
    self->settings = sb_settings_new ();

  for (guint i = 0; i < self->modules->len; i++)
    if (!sb_module_validate (self->modules->pdata[i], error))
      {
        g_prefix_error (error, "modules[%u]: ", i);
        return NULL;
      }

  if (!sb_check_each (self, "results", self->results, result_is_valid, error)
      || !sb_check_each (self, "findings", self->findings, finding_is_valid, error)
      || !sb_check_each (self, "cases", self->cases, case_is_valid, error)
      || !sb_check_each (self, "near_limit", self->near_limit, near_limit_is_valid, error)
      || !sb_check_each (self, "accidents", self->accidents, accident_is_valid, error)
      || !sb_check_each (self, "curves", self->curves, curve_is_valid, error)
      || !sb_check_each (self, "samples", self->samples, sample_is_valid, error)
      || !sb_check_each (self, "suites", self->suites, suite_is_valid, error))
    return NULL;
  return g_steal_pointer (&self);
}

SbRun *
sb_run_load (const char *path, GError **error)
{
  g_autoptr (JsonNode) node = sb_json_load (path, error);
  g_autofree char *name = g_filename_display_name (path);
  SbRun *self = node != NULL ? sb_run_from_json (node, error) : NULL;

  if (node != NULL && self == NULL)
    g_prefix_error (error, "%s: ", name);
  return self;
}

gboolean
sb_run_save (const SbRun *self, const char *path, GError **error)
{
  g_autoptr (JsonNode) node = sb_record_to_json (&sb_run_schema, self, SB_JSON_FILE);
  JsonArray *rows = json_object_get_array_member (json_node_get_object (node), "results");
  g_autofree char *text = NULL;

  /* The window can save while it searches. */
  for (guint i = 0; i < self->results->len; i++)
    if (((const SbResult *) self->results->pdata[i])->status == SB_STATUS_SEARCHING)
      json_object_set_string_member (json_array_get_object_element (rows, i), "status",
                                     sb_status_names[SB_STATUS_STOPPED]);
  text = sb_json_to_text (node, FALSE);
  return sb_file_write (path, text, -1, error);
}
