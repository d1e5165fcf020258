#include <math.h>

#include "model/sb-render.h"
#include "search/sb-rng.h"

static SbValue *
parse (const char *text)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (JsonNode) node = json_from_string (text, &error);

  g_assert_no_error (error);
  return sb_value_from_json (node, NULL);
}

static SbCatalog *
new_catalog (void)
{
  static const char text[] =
      "{\"types\": [{\"kind\": \"any\"}], \"constants\": [\"lambda x: x\"], \"clues\": [{}],"
      " \"callables\": ["
      "{\"code\": \"f\", \"params\": [{\"name\": \"a\"}, {\"name\": \"b\"}, {\"name\": \"c\"}]},"
      "{\"code\": \"HTTPServer\"},"
      "{\"code\": \"bind\", \"style\": \"method\","
      " \"params\": [{\"name\": \"self\"}, {\"name\": \"port\"}]},"
      "{\"code\": \"{0} ** {1}\", \"style\": \"expression\","
      " \"params\": [{\"name\": \"a\"}, {\"name\": \"b\"}]},"
      "{\"code\": \"g\", \"params\": [{\"name\": \"rest\", \"kind\": \"var_positional\"},"
      " {\"name\": \"more\", \"kind\": \"var_keyword\"}]},"
      "{\"code\": \"D(str({0}))\", \"style\": \"expression\", \"params\": [{\"name\": \"x\"}]},"
      "{\"code\": \"lambda: {0}\", \"style\": \"expression\", \"params\": [{\"name\": \"x\"}]},"
      "{\"code\": \"def fail():\\n    raise {0}\", \"style\": \"definition\","
      " \"params\": [{\"name\": \"x\"}]},"
      "{\"code\": \"\\\"-n=\\\" + {0}\", \"style\": \"expression\","
      " \"params\": [{\"name\": \"x\"}]}]}";
  g_autoptr (GError) error = NULL;
  SbCatalog *catalog = sb_record_decode (&sb_catalog_schema, text, strlen (text), &error);

  g_assert_no_error (error);
  g_assert_true (sb_catalog_validate (catalog, 0, NULL));
  return catalog;
}

static void
test_render (void)
{
  static const char *const cases[][3] = {
    { "['call', 0, ['int', '-3'], ['float', '0.1'], null]", "f(-3, 0.1, None)", "[-3, 0.1, None]" },
    { "['call', 0, ['tuple', true], ['set'], ['absent']]", "f((True,), set())",
      "[(True,), set()]" },
    { "['call', 0, ['float', '-inf'], ['absent'], 'é']", "f(float(\"-inf\"), c=\"\\xe9\")", NULL },
    { "['call', 0, ['str', [34, 0, 55296]], ['bytes', [92]], ['constant', 0]]",
      "f('\"\\x00\\ud800', b\"\\\\\", lambda x: x)", NULL },
    { "['call', 2, ['object', ['call', 1], ['call', 2, ['self'], ['int', '1']]], ['int', '2']]",
      "http_server = HTTPServer()\nhttp_server.bind(1)\nhttp_server.bind(2)", NULL },
    { "['call', 5, ['float', '2']]", "D(\"2.0\")", "[2.0]" },
    { "['call', 5, ['float', '1e20']]", "D(str(1e+20))", "[1e+20]" },
    { "['call', 0, ['object', ['call', 6, ['int', '-1']]], ['object', ['call', 6, ['list']]],"
      " ['object', ['call', 8, '3']]]",
      "reply = []\nf(lambda: -1, lambda: reply, \"-n=3\")", NULL },
    { "['call', 0, ['object', ['call', 7, ['object', ['call', 1]]]], ['object', ['call', 7, null]],"
      " null]",
      "def fail():\n    raise HTTPServer()\ndef other_fail():\n    raise None\n"
      "f(fail, other_fail, None)",
      NULL },
    { "['call', 3, ['int', '-2'], ['int', '2']]", "(-2) ** 2", "[-2, 2]" },
    { "['call', 4, ['tuple', null, null], ['dict', 'k', true]]", "g(None, None, k=True)", NULL },
    { "['call', 4, ['tuple'], ['dict', 'if', true]]", "g(**{\"if\": True})", NULL },
  };
  g_autoptr (SbCatalog) catalog = new_catalog ();

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *json = g_strdelimit (g_strdup (cases[i][0]), "'", '"');
      g_autoptr (SbValue) input = parse (json);
      g_autofree char *call = sb_render_call (catalog, input->nodes);
      g_autofree char *arguments = sb_render_arguments (catalog, input->nodes);

      g_assert_true (sb_catalog_accepts (catalog, input->nodes));
      g_assert_cmpstr (call, ==, cases[i][1]);
      g_assert_cmpstr (arguments, ==, cases[i][2]);
    }
}

static void
add_random (SbValue *value, SbRng *rng, guint depth)
{
  guint dice = sb_rng_below (rng, depth < 4 ? 5 : 3);
  guint at;

  if (dice == 0)
    sb_value_add_int (value, sb_rng_range (rng, -SB_COORD_MAX, SB_COORD_MAX));
  else if (dice == 1)
    sb_value_add_float (value, sb_rng_gaussian (rng));
  else if (dice == 2)
    {
      at = sb_value_add_text (value, SB_NODE_STR, NULL, sb_rng_below (rng, 20));
      for (guint i = 0; i < value->nodes[at].count; i++)
        sb_node_text (&value->nodes[at])[i] = sb_rng_below (rng, 1 << sb_rng_below (rng, 18));
    }
  else
    {
      at = sb_value_add (value, SB_NODE_LIST, 0);
      for (guint n = sb_rng_below (rng, 4); n > 0; n--)
        add_random (value, rng, depth + 1);
      sb_value_close (value, at);
    }
}

static void
test_edits_and_json_keep_the_tree (void)
{
  g_autoptr (SbValue) value = sb_value_new ();
  SbRng rng;

  sb_rng_seed (&rng, 1);
  sb_value_add (value, SB_NODE_LIST, 0);
  for (guint round = 0; round < 500; round++)
    {
      g_autoptr (SbValue) part = sb_value_new ();
      g_autoptr (SbValue) checked = NULL;
      g_autoptr (SbValue) reread = NULL;
      g_autoptr (JsonNode) json = NULL;
      const SbNode *list = value->nodes;
      guint index = sb_rng_below (&rng, list->count);

      while (list->count > 0 && sb_node_child (list, index)->kind == SB_NODE_LIST)
        {
          list = sb_node_child (list, index);
          index = sb_rng_below (&rng, list->count);
        }
      add_random (part, &rng, 3);
      if (list->count == 0 || round % 3 == 0)
        sb_value_insert_child (value, list - value->nodes, index, part->nodes);
      else if (round % 3 == 1)
        sb_value_replace (value, sb_node_child (list, index) - value->nodes, part->nodes);
      else
        sb_value_remove_child (value, list - value->nodes, index);

      checked = sb_value_new_from_data (value->nodes, value->len * sizeof (SbNode));
      g_assert_nonnull (checked);
      g_assert_cmpuint (checked->len, ==, value->len);
      json = sb_value_to_json (value);
      reread = sb_value_from_json (json, NULL);
      g_assert_true (sb_node_equal (reread->nodes, value->nodes));
    }
}

static void
test_malformed_values_are_refused (void)
{
  static const char *const cases[] = {
    "3",
    "[]",
    "[\"dict\", null]",
    "[\"object\"]",
    "[\"object\", null]",
    "[\"bytes\", [256]]",
    "[\"int\", \"1.5\"]",
    "[\"int\", \"0x1 + f()\"]",
    "[\"self\", null]",
    "[\"call\", -1]",
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    g_assert_null (parse (cases[i]));
}

static void
test_floats_are_ordered (void)
{
  static const double ascending[] = {
    -INFINITY, -1e300, -1, -5e-324, -0.0, 0.0, 1e-9, 2, INFINITY
  };

  for (guint i = 0; i < G_N_ELEMENTS (ascending); i++)
    {
      SbCoord x = sb_coord_from_ordered (ascending[i]);

      g_assert_true (sb_coord_to_ordered (x) == ascending[i]);
      g_assert_true (i == 0 || sb_coord_from_ordered (ascending[i - 1]) < x);
    }
  g_assert_true (sb_coord_to_ordered (sb_coord_from_ordered (1) + 1) == nextafter (1, 2));
  g_assert_true (isnan (sb_coord_to_ordered (sb_coord_from_ordered (INFINITY) + 1)));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/value/render", test_render);
  g_test_add_func ("/value/edits-and-json", test_edits_and_json_keep_the_tree);
  g_test_add_func ("/value/malformed", test_malformed_values_are_refused);
  g_test_add_func ("/value/ordered-floats", test_floats_are_ordered);
  return g_test_run ();
}
