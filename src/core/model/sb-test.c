#include "model/sb-test.h"

/* clang-format off */
static const char *const setup_names[] = {
  "argv", "set_variable", "unset_variable", "decimal_context", "no_descriptors", "utc",
  "event_loop", "clock_reader", "import_argv", "import_folder",
  "home", "import_home", "import_made_folder", "import_made_file", "moved_path", "moved_text",
  "no_processes", "no_network",
  "import_argument", "import_process", "import_shell", "import_look_up", "import_socket",
  "import_no_folders", "import_no_logs", "import_stand_in", "import_first",
  "preamble", "fixture",
  "clock", "locale", "stdin", "stdin_buffer", "seed", NULL,
};
static const char *const assertion_names[] = {
  "equals", "is", "is_nan", "is_not_none", "is_instance", "is_callable", "type_name",
  "starts_with", "length", "sorted", "bit_length", "remainder", "contains",
  "file_text", "file_bytes", "is_file", "is_folder", "is_gone", "called_once", "called",
  "raises", "warns", NULL,
};
static const char *const subject_names[] = {
  "result", "argument", "variable", "stdout", "stderr", "log", "file", NULL,
};
static const char *const view_names[] = { "itself", "str", "repr", NULL };
static const char *const strength_names[] = { "partial", "whole", "type", NULL };
static const char *const reset_names[] = {
  "rebound", "added", "updated", "extended", "cached", "advanced", NULL,
};
const char *const sb_driver_names[] = {
  "none", "list", "slice", "await", "collect", "lists", "slices", NULL,
};
/* clang-format on */

SB_DEFINE_RECORD (SbBinding,
                  sb_binding,
                  SB_FIELD (SbBinding, name, TEXT),
                  SB_FIELD (SbBinding, module, TEXT),
                  SB_FIELD (SbBinding, attribute, TEXT),
                  SB_FIELD (SbBinding, is_standard, BOOLEAN))

SB_DEFINE_RECORD (SbSetup,
                  sb_setup,
                  SB_FIELD (SbSetup, kind, ENUM, .detail = setup_names),
                  SB_FIELD (SbSetup, name, TEXT),
                  SB_FIELD (SbSetup, value, TEXT))

SB_DEFINE_RECORD (
    SbAssertion,
    sb_assertion,
    SB_FIELD (SbAssertion, kind, ENUM, .detail = assertion_names),
    SB_FIELD (SbAssertion, subject, ENUM, .detail = subject_names),
    SB_FIELD (SbAssertion, name, TEXT),
    SB_FIELD (SbAssertion, path, TEXT),
    SB_FIELD (SbAssertion, view, ENUM, .detail = view_names),
    SB_FIELD (SbAssertion, expected, TEXT),
    SB_FIELD (SbAssertion, message, TEXT),
    SB_FIELD (SbAssertion, strength, ENUM, .detail = strength_names, .transient = TRUE),
    SB_FIELD (SbAssertion, evidence, TEXT, .transient = TRUE),
    SB_FIELD (SbAssertion, is_filler, BOOLEAN, .transient = TRUE),
    SB_FIELD (SbAssertion, echoes_input, BOOLEAN, .transient = TRUE),
    SB_FIELD (SbAssertion, may_be_duration, BOOLEAN, .transient = TRUE))

SB_DEFINE_RECORD (SbReset,
                  sb_reset,
                  SB_FIELD (SbReset, kind, ENUM, .detail = reset_names),
                  SB_FIELD (SbReset, owner, TEXT),
                  SB_FIELD (SbReset, name, TEXT),
                  SB_FIELD (SbReset, start, TEXT),
                  SB_FIELD (SbReset, order, INT),
                  SB_FIELD (SbReset, bindings, RECORDS, .detail = &sb_binding_schema))

SB_DEFINE_RECORD (SbTest,
                  sb_test,
                  SB_FIELD (SbTest, id, TEXT),
                  SB_FIELD (SbTest, name, TEXT),
                  SB_FIELD (SbTest, function, TEXT),
                  SB_FIELD (SbTest, target, TEXT),
                  SB_FIELD (SbTest, setup, RECORDS, .detail = &sb_setup_schema),
                  SB_FIELD (SbTest, calls, STRINGS),
                  SB_FIELD (SbTest, driver, ENUM, .detail = sb_driver_names),
                  SB_FIELD (SbTest, assertions, RECORDS, .detail = &sb_assertion_schema),
                  SB_FIELD (SbTest, bindings, RECORDS, .detail = &sb_binding_schema),
                  SB_FIELD (SbTest, resets, RECORDS, .detail = &sb_reset_schema),
                  SB_FIELD (SbTest, records_bug, BOOLEAN),
                  SB_FIELD (SbTest, parameters, STRINGS, .transient = TRUE),
                  SB_FIELD (SbTest, branch_kind, TEXT, .transient = TRUE),
                  SB_FIELD (SbTest, condition, TEXT, .transient = TRUE),
                  SB_FIELD (SbTest, outcome, TEXT, .transient = TRUE))

void
sb_setup_add (GPtrArray *setup, SbSetupKind kind, const char *name, const char *value)
{
  SbSetup step = { kind, (char *) (name ?: ""), (char *) (value ?: "") };

  g_return_if_fail (setup != NULL);

  g_ptr_array_add (setup, sb_setup_copy (&step));
}

gboolean
sb_setup_has (const GPtrArray *setup, SbSetupKind kind)
{
  g_return_val_if_fail (setup != NULL, FALSE);

  for (guint i = 0; i < setup->len; i++)
    if (((const SbSetup *) setup->pdata[i])->kind == kind)
      return TRUE;
  return FALSE;
}
