#include <glib/gi18n.h>

#include "app/cli/sb-cli.h"
#include "app/cli/sb-opening.h"
#include "app/cli/sb-text-table.h"
#include "model/sb-json.h"
#include "report/sb-options.h"

#define BRANCHES_FORMAT 1

/* The targets [first, end) of one function. */
typedef struct
{
  const SbModule *module;
  const SbFunction *function;
  guint first;
  guint end;
} Span;

/* A span for each function that the settings select. */
static GArray *
list_spans (const SbModule *module, const SbSettings *settings)
{
  GArray *spans = g_array_new (FALSE, TRUE, sizeof (Span));
  guint kept = 0;

  g_array_set_size (spans, module->functions->len);
  for (guint i = 0; i < module->targets->len; i++)
    {
      Span *span = &g_array_index (spans, Span, sb_module_target_branch (module, i)->function);

      if (span->end == 0)
        span->first = i;
      span->end = i + 1;
    }
  for (guint i = 0; i < spans->len; i++)
    {
      Span span = g_array_index (spans, Span, i);

      span.module = module;
      span.function = module->functions->pdata[i];
      if (sb_settings_selects (settings, span.function->name))
        g_array_index (spans, Span, kept++) = span;
    }
  return g_array_set_size (spans, kept);
}

static void
print_signature (const SbFunction *function)
{
  sb_cli_print (stdout, "\n  %s(", function->name);
  for (guint i = 0; i < function->parameters->len; i++)
    {
      const SbParameter *parameter = function->parameters->pdata[i];

      sb_cli_print (stdout, "%s%s: %s", i > 0 ? ", " : "", parameter->name, parameter->type);
    }
  sb_cli_print (stdout, ")\n");
  if (function->unsupported != NULL)
    {
      g_autofree char *reason = sb_reason_translate (function->unsupported);

      sb_cli_print (stdout, "    ");
      sb_cli_print (stdout, _ ("cannot be searched: %s"), reason);
      sb_cli_print (stdout, "\n");
    }
}

/* Returns how many of its targets count. */
static guint
print_function (const Span *span)
{
  g_autoptr (SbTextTable) table = sb_text_table_new ("rllll");
  guint counted = 0;

  print_signature (span->function);
  for (guint i = span->first; i < span->end;)
    {
      const SbBranch *branch = sb_module_target_branch (span->module, i);
      g_autoptr (GString) outcomes = g_string_new (NULL);
      g_autoptr (GString) text = g_string_new (branch->condition);

      for (; i < span->end && sb_module_target_branch (span->module, i) == branch; i++)
        {
          const SbTarget *target = sb_module_target (span->module, i);
          const char *outcome = sb_outcome_names[target->outcome];
          g_autofree char *reason = sb_reason_translate (target->left_out);

          counted += target->left_out == NULL;
          if (target->left_out == NULL)
            g_string_append_printf (outcomes, "%s%s", outcomes->len > 0 ? " " : "", outcome);
          else
            g_string_append_printf (g_string_append (text, "  "), _ ("[%s left out: %s]"), outcome,
                                    reason);
        }
      sb_text_table_add (table, "%d", branch->number);
      sb_text_table_add (table, _ ("line %d"), branch->line);
      sb_text_table_add (table, "%s", outcomes->str);
      sb_text_table_add (table, "%s", sb_branch_kind_names[branch->kind]);
      sb_text_table_add (table, "%s", text->str);
    }
  sb_text_table_print (table, 4);
  return counted;
}

static void
print_text (const SbRun *run)
{
  guint counted = 0;

  for (guint i = 0; i < run->modules->len; i++)
    {
      const SbModule *module = sb_run_module (run, i);
      g_autoptr (GArray) spans = list_spans (module, run->settings);

      if (module->error != NULL)
        continue;
      sb_cli_print (stdout, "%s (%s)\n", module->name, sb_opening_get_short_path (module->path));
      for (guint j = 0; j < spans->len; j++)
        counted += print_function (&g_array_index (spans, Span, j));
      sb_cli_print (stdout, "\n");
    }
  if (sb_opening_count_failures (run) < run->modules->len)
    sb_cli_print (stdout, ngettext ("%u target\n", "%u targets\n", counted), counted);
}

static void
set_string (JsonObject *object, const char *key, const char *text)
{
  if (text != NULL)
    json_object_set_string_member (object, key, text);
  else
    json_object_set_null_member (object, key);
}

static void
set_reason (JsonObject *object, const char *key, const SbReason *reason)
{
  g_autofree char *text = sb_reason_dup_text (reason);

  set_string (object, key, text);
}

/* These two return what they add, borrowed. */
static JsonArray *
set_array (JsonObject *object, const char *key)
{
  JsonArray *array = json_array_new ();

  json_object_set_array_member (object, key, array);
  return array;
}

static JsonObject *
add_object (JsonArray *array)
{
  JsonObject *object = json_object_new ();

  json_array_add_object_element (array, object);
  return object;
}

static void
describe_target (JsonObject *object, const SbModule *module, int index)
{
  const SbTarget *target = sb_module_target (module, index);
  const SbBranch *branch = sb_module_target_branch (module, index);
  g_autofree char *id = sb_module_dup_target_id (module, index);

  set_string (object, "id", id);
  json_object_set_int_member (object, "branch", branch->number);
  json_object_set_int_member (object, "line", branch->line);
  set_string (object, "kind", sb_branch_kind_names[branch->kind]);
  set_string (object, "condition", branch->condition);
  set_string (object, "outcome", sb_outcome_names[target->outcome]);
  set_reason (object, "left_out", target->left_out);
}

static void
describe_function (JsonObject *object, const Span *span)
{
  const SbFunction *function = span->function;
  JsonArray *array;

  set_string (object, "name", function->name);
  json_object_set_int_member (object, "line", function->line);
  set_reason (object, "unsupported", function->unsupported);
  array = set_array (object, "parameters");
  for (guint i = 0; i < function->parameters->len; i++)
    json_array_add_element (
        array,
        sb_record_to_json (&sb_parameter_schema, function->parameters->pdata[i], SB_JSON_FILE));
  array = set_array (object, "targets");
  for (guint i = span->first; i < span->end; i++)
    describe_target (add_object (array), span->module, i);
}

static void
print_json (const SbRun *run)
{
  g_autoptr (JsonObject) top = json_object_new ();
  g_autoptr (JsonNode) root = json_node_init_object (json_node_alloc (), top);
  g_autofree char *text = NULL;
  JsonArray *modules;

  json_object_set_int_member (top, "format", BRANCHES_FORMAT);
  modules = set_array (top, "modules");
  for (guint i = 0; i < run->modules->len; i++)
    {
      const SbModule *module = sb_run_module (run, i);
      g_autoptr (GArray) spans = list_spans (module, run->settings);
      JsonObject *object = add_object (modules);
      JsonArray *functions;

      set_string (object, "name", module->name);
      set_string (object, "path", module->path);
      set_string (object, "python", module->python);
      set_string (object, "python_version", module->python_version);
      set_reason (object, "error", module->error);
      functions = set_array (object, "functions");
      for (guint j = 0; j < spans->len; j++)
        describe_function (add_object (functions), &g_array_index (spans, Span, j));
    }
  text = sb_json_to_text (root, TRUE);
  sb_cli_print_verbatim (g_strchomp (text));
}

int
sb_command_branches (int argc, char **argv)
{
  gboolean as_json = FALSE;
  const GOptionEntry entries[] = {
    { "json", 0, 0, G_OPTION_ARG_NONE, &as_json, N_ ("Print JSON") },
    { NULL },
  };
  g_autoptr (SbSettings) settings = sb_settings_new ();
  g_autoptr (GOptionContext) context = g_option_context_new (_ ("PATH…"));
  g_autoptr (GCancellable) interrupt = sb_cli_catch_interrupt ();
  g_autoptr (SbRunner) runner = sb_runner_new ();
  g_autoptr (SbRun) run = NULL;
  g_autoptr (GError) error = NULL;

  g_option_context_set_summary (context, _ ("Lists the functions, parameter types and targets of "
                                            "Python files, or of folders of them."));
  sb_options_add_to_context (context, settings, TRUE);
  g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  if (!sb_cli_parse (context, &argc, &argv, &error))
    return sb_cli_fail (error);
  if (argc < 2)
    return sb_cli_fail_usage ("%s", _ ("Name a Python file or a folder"));

  run = sb_opening_load (runner, (const char *const *) argv + 1, settings, interrupt, &error);
  if (run == NULL)
    return sb_cli_fail (error);

  if (as_json)
    print_json (run);
  else
    print_text (run);
  return sb_opening_count_failures (run) > 0 ? SB_EXIT_FAILED : SB_EXIT_DONE;
}
