/* Reasons keep their codes in errors and in JSON, and files have their English wording too. */
#include "model/sb-json.h"
#include "model/sb-result.h"
#include "support/sb-scratch.h"

static const SbReason cause = { "write", .name = "/{line}" };
static const SbReason note = { "no-venv", .name = "env" };
static const SbReason nested = { "stopped-at", .line = 7, .cause = &cause, .note = &note };

#define NESTED_TEXT \
  "The import was stopped at line 7: Tried to write to /{line}\n" \
  "“env” is not a virtual environment"

/* @json has single quotes for double ones. */
static SbFinding *
read_finding (const char *json)
{
  g_autofree char *text = g_strdelimit (g_strdup (json), "'", '"');
  g_autoptr (JsonNode) node = sb_json_parse (text, strlen (text), NULL);

  return sb_record_from_json (&sb_finding_schema, node, NULL);
}

static void
test_file (void)
{
  SbFinding finding = { .reason = (SbReason *) &nested, .call = "f()" };
  g_autoptr (JsonNode) node = sb_record_to_json (&sb_finding_schema, &finding, SB_JSON_FILE);
  g_autoptr (SbFinding) read = sb_record_from_json (&sb_finding_schema, node, NULL);

  g_assert_cmpstr (json_object_get_string_member (json_node_get_object (node), "message"), ==,
                   NESTED_TEXT);
  g_assert_cmpstr (read->reason->cause->code, ==, "write");
  g_assert_cmpstr (sb_english (read->reason), ==, NESTED_TEXT);
}

static void
test_wording_stands_in_for_a_code (void)
{
  static const char *const files[] = {
    "{'message': 'Ran out of stack'}",
    "{'message': 'Ran out of stack', 'reason': null}",
    "{'message': 'Ran out of stack', 'reason': {'code': 'of-a-later-release'}}",
    "{'reason': {'code': 'stopped', 'cause': {'code': 'later'}}, 'message': 'Ran out of stack'}",
  };

  for (guint i = 0; i < G_N_ELEMENTS (files); i++)
    {
      g_autoptr (SbFinding) finding = read_finding (files[i]);

      g_assert_cmpstr (finding->reason->code, ==, SB_REASON_TEXT);
      g_assert_cmpstr (sb_english (finding->reason), ==, "Ran out of stack");
    }
  g_assert_null (read_finding ("{'message': 3}"));
}

static void
test_errors_carry_reasons (void)
{
  g_autoptr (GError) error = NULL;

  g_assert_false (sb_reason_fail (&nested, SB_ERROR_LOAD, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_LOAD);
  g_assert_cmpstr (error->message, ==, NESTED_TEXT);

  g_autoptr (GError) copy = g_error_copy (error);
  g_autoptr (GError) plain = g_error_new_literal (SB_ERROR, SB_ERROR_LOAD, "KeyError: 1");
  g_autoptr (SbReason) carried = sb_reason_new_from_error (copy);
  g_autoptr (SbReason) quoted = sb_reason_new_from_error (plain);

  g_assert_cmpstr (carried->code, ==, "stopped-at");
  g_assert_cmpstr (sb_english (quoted), ==, "KeyError: 1");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/reason/file", test_file);
  g_test_add_func ("/reason/wording-for-a-code", test_wording_stands_in_for_a_code);
  g_test_add_func ("/reason/errors", test_errors_carry_reasons);
  return g_test_run ();
}
