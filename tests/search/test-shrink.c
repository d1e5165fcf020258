#include "model/sb-render.h"
#include "search/sb-executor.h"
#include "support/sb-fixture.h"

static gboolean
are_equal (const SbValue *input, gpointer user_data)
{
  const SbNode *first = sb_node_child (input->nodes, 0);

  return sb_node_equal (first, sb_node_child (input->nodes, 1))
         && (!sb_node_is_string (first) || first->count > 0);
}

static gboolean
outweighs (const SbValue *input, gpointer user_data)
{
  return sb_node_child (input->nodes, 0)->integer > sb_node_child (input->nodes, 1)->integer + 1;
}

/* Shrinks the call of @source's one function that has the two trees in @arguments. */
static void
check (const char *source, const SbValue *arguments, SbKeepFunc keep, const char *expected)
{
  g_autoptr (SbFixture) fixture = sb_fixture_new ("hc");
  const SbModule *module = sb_fixture_load (fixture, source);
  SbJobContext context = { .module = module, .settings = fixture->settings };
  g_autoptr (SbValue) input = sb_value_new ();
  g_autofree char *call = NULL;

  sb_value_add (input, SB_NODE_CALL, ((SbFunction *) module->functions->pdata[0])->callable);
  sb_value_add_node (input, arguments->nodes);
  sb_value_add_node (input, arguments->nodes + arguments->nodes->size);
  sb_value_close (input, 0);
  sb_executor_shrink (&(SbExecutor){ .context = &context }, input, 200, keep, NULL);
  call = sb_render_call (module->catalog, input->nodes);
  g_assert_cmpstr (call, ==, expected);
}

static void
test_equal_numbers (void)
{
  g_autoptr (SbValue) arguments = sb_value_new ();

  sb_value_add_int (arguments, 123456789);
  sb_value_add_int (arguments, 123456789);
  check ("def f(a: int, b: int): pass\n", arguments, are_equal, "f(1, 1)");
}

static void
test_equal_texts (void)
{
  g_autoptr (SbValue) arguments = sb_value_new ();

  sb_value_add_utf8 (arguments, SB_NODE_STR, "q#x!");
  sb_value_add_utf8 (arguments, SB_NODE_STR, "q#x!");
  check ("def f(a: str, b: str): pass\n", arguments, are_equal, "f(\"a\", \"a\")");
}

static gboolean
has_two_arguments (const SbValue *input, gpointer user_data)
{
  return input->nodes->count == 2;
}

static void
test_an_object_that_nothing_needs (void)
{
  g_autoptr (SbValue) arguments = sb_value_new ();
  guint object = sb_value_add (arguments, SB_NODE_OBJECT, 0);

  sb_value_close (arguments, sb_value_add (arguments, SB_NODE_CALL, 1));
  sb_value_close (arguments, object);
  sb_value_add_int (arguments, 5);
  check ("def f(a: object, b: int): pass\ndef make(): pass\n", arguments, has_two_arguments,
         "f(0, 0)");
}

static void
test_a_number_that_outweighs_a_later_one (void)
{
  g_autoptr (SbValue) arguments = sb_value_new ();

  sb_value_add_int (arguments, 9000000000);
  sb_value_add_int (arguments, 7000000000);
  check ("def f(a: int, b: int): pass\n", arguments, outweighs, "f(2, 0)");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/shrink/equal-numbers", test_equal_numbers);
  g_test_add_func ("/shrink/equal-texts", test_equal_texts);
  g_test_add_func ("/shrink/needless-object", test_an_object_that_nothing_needs);
  g_test_add_func ("/shrink/outweighs", test_a_number_that_outweighs_a_later_one);
  return g_test_run ();
}
