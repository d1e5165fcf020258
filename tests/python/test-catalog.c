#include "python/sb-described.h"

#include "model/sb-error.h"
#include "model/sb-render.h"
#include "search/sb-typed-nodes.h"

typedef char *(*Describe) (const SbModule *module, const SbFunction *function);

static SbLoaded *
load_subject_in (const char *folder, const char *name)
{
  SbLoaded *loaded =
      sb_loaded_new_in (g_test_get_filename (G_TEST_DIST, "subjects", folder, NULL), name);
  g_autoptr (GError) error = NULL;

  if (sb_loaded_open (loaded, &error) && sb_loaded_import (loaded, SB_PROBES_BRANCHES, &error))
    sb_loaded_describe (loaded, NULL, &error);
  g_assert_no_error (error);
  return loaded;
}

static SbLoaded *
load_subject (const char *name)
{
  return load_subject_in ("types", name);
}

/* Compares what @describe says of each function with the `#:` comment on its `def`. */
static void
check_comments (const char *folder, const char *name, Describe describe)
{
  g_autoptr (SbLoaded) loaded = load_subject_in (folder, name);
  g_auto (GStrv) lines = g_strsplit (loaded->module->source, "\n", -1);

  g_assert_cmpuint (loaded->module->functions->len, >=, 5);
  for (guint i = 0; i < loaded->module->functions->len; i++)
    {
      const SbFunction *function = loaded->module->functions->pdata[i];
      g_autofree char *actual = describe (loaded->module, function);
      g_autofree char *expected = NULL;
      int line = function->line - 1;

      while (strstr (lines[line], "#:") == NULL)
        line++;
      expected = g_strstrip (g_strcompress (strstr (lines[line], "#:") + 2));
      if (!g_str_equal (actual, expected))
        {
          g_test_message ("%s: “%s” instead of “%s”", function->name, actual, expected);
          g_test_fail ();
        }
    }
}

static char *
describe_types (const SbModule *module, const SbFunction *function)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < function->parameters->len; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? "; " : "",
                            ((SbParameter *) function->parameters->pdata[i])->type);
  return g_string_free (text, FALSE);
}

static char *
describe_likeliest_types (const SbModule *module, const SbFunction *function)
{
  const GPtrArray *params = sb_catalog_callable (module->catalog, function->callable)->params;
  guint first = params->len - function->parameters->len;
  GString *text = g_string_new (NULL);

  for (guint i = first; i < params->len; i++)
    {
      const SbType *type = sb_catalog_type (module->catalog, ((SbParam *) params->pdata[i])->type);

      if (type->kind == SB_TYPE_UNION)
        type = sb_catalog_type (module->catalog, g_array_index (type->members, int, 0));
      g_string_append_printf (text, "%s%s", i > first ? "; " : "", type->name);
    }
  return g_string_free (text, FALSE);
}

static char *
describe_code (const SbModule *module, const SbFunction *function)
{
  g_assert_true ((function->callable < 0) == (function->unsupported != NULL));
  if (function->callable < 0)
    return g_strdup ("none");
  return g_strdup (sb_catalog_callable (module->catalog, function->callable)->code);
}

static void
test_annotations (void)
{
  static const char *const since_3_12[] = { "needs_312", "types_313", "types_314", "needs_315" };

  check_comments ("types", "annotated", describe_types);
  for (int i = 0; i < (int) G_N_ELEMENTS (since_3_12) && 12 + i <= PY_MINOR_VERSION; i++)
    check_comments ("versions", since_3_12[i], describe_types);
}

static void
test_inference (void)
{
  check_comments ("types", "inferred", describe_likeliest_types);
}

static void
test_callables (void)
{
  check_comments ("types", "callables", describe_code);
}

static void add_simplest (SbValue *value, const SbCatalog *catalog, int index);

static void
add_call (SbValue *value, const SbCatalog *catalog, guint id)
{
  const GPtrArray *params = sb_catalog_callable (catalog, id)->params;
  guint call = sb_value_add (value, SB_NODE_CALL, id);

  for (guint i = 0; i < params->len; i++)
    add_simplest (value, catalog, ((SbParam *) params->pdata[i])->type);
  sb_value_close (value, call);
}

static void
add_simplest (SbValue *value, const SbCatalog *catalog, int index)
{
  static const SbNodeKind empty[] = {
    [SB_TYPE_BOOL] = SB_NODE_BOOL,       [SB_TYPE_FLOAT] = SB_NODE_FLOAT,
    [SB_TYPE_STR] = SB_NODE_STR,         [SB_TYPE_BYTES] = SB_NODE_BYTES,
    [SB_TYPE_LIST] = SB_NODE_LIST,       [SB_TYPE_TUPLE] = SB_NODE_TUPLE,
    [SB_TYPE_SET] = SB_NODE_SET,         [SB_TYPE_FROZENSET] = SB_NODE_FROZENSET,
    [SB_TYPE_DICT] = SB_NODE_DICT,       [SB_TYPE_RECORD] = SB_NODE_TUPLE,
    [SB_TYPE_TYPED_DICT] = SB_NODE_DICT,
  };
  const SbType *type = sb_catalog_type (catalog, index);

  if (type->kind == SB_TYPE_INT)
    sb_value_add_int (value, type->bounded ? type->high : 1);
  else if (type->kind == SB_TYPE_UNION)
    add_simplest (value, catalog, g_array_index (type->members, int, 0));
  else if (type->kind == SB_TYPE_CHOICE)
    sb_value_add_node (value, ((SbValue *) type->choices->pdata[0])->nodes);
  else if (type->kind == SB_TYPE_OBJECT)
    add_call (value, catalog, g_array_index (type->makers, guint, 0));
  else
    sb_value_add (value, empty[type->kind], 0);
}

/* Every maker works on values of its parameters' types, and so does every constant. */
static void
test_makers_work (void)
{
  g_autoptr (SbLoaded) loaded = load_subject ("annotated");
  g_autoptr (SbSubject) subject = sb_described_new_caller (loaded);
  const SbCatalog *catalog = loaded->module->catalog;
  g_autoptr (SbScratch) scratch = sb_scratch_new ();
  g_autofree char *home = g_get_current_dir ();

  /* Some steps write a file. */
  g_assert_cmpint (chdir (scratch), ==, 0);
  g_assert_cmpuint (catalog->callables->len, >, 40);
  for (guint i = 0; i < catalog->callables->len + catalog->constants->len; i++)
    {
      g_autoptr (SbValue) input = sb_value_new ();
      g_autofree char *source = NULL;
      SbExecution execution;

      if (i < catalog->callables->len)
        add_call (input, catalog, i);
      else
        {
          sb_value_add (input, SB_NODE_CALL, sb_described_find (loaded, "classes"));
          sb_value_add (input, SB_NODE_CONSTANT, i - catalog->callables->len);
          sb_value_close (input, 0);
        }
      source = sb_render_call (catalog, input->nodes);
      sb_trace_begin (subject->trace);
      subject->call (subject, input, &execution);
      if (execution.end != SB_END_RETURNED && !g_str_has_prefix (source, "open_elements"))
        g_error ("%s raised", source);
    }
  g_assert_cmpint (chdir (home), ==, 0);
}

static char *
join_codes (const SbCatalog *catalog, const GArray *callables)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < callables->len; i++)
    g_string_append_printf (
        text, "%s; ", sb_catalog_callable (catalog, g_array_index (callables, guint, i))->code);
  return g_string_free (text, FALSE);
}

static const SbParam *
find_param (const SbLoaded *loaded, const char *code, guint index)
{
  return sb_catalog_callable (loaded->module->catalog, sb_described_find (loaded, code))
      ->params->pdata[index];
}

static void
test_objects (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("class Door:\n"
                        "    def __init__(self): self.open = False; self.debug = 0\n"
                        "    @classmethod\n"
                        "    def ajar(cls): return cls()\n"
                        "    def push(self): self._move()\n"
                        "    def _move(self): self.open = True\n"
                        "    def look(self): return 'x' if self.debug else self.open\n"
                        "def build(): return Door()\n");
  const SbCatalog *catalog = loaded->module->catalog;
  const SbType *door = sb_catalog_type (catalog, find_param (loaded, "look", 0)->type);
  g_autofree char *makers = join_codes (catalog, door->makers);
  g_autofree char *steps = join_codes (catalog, door->steps);
  const SbUnit *public = catalog->units->pdata[0], *private = catalog->units->pdata[1];
  g_autofree char *searched = join_codes (catalog, public->callables);

  g_assert_cmpstr (makers, ==, "Door; Door.ajar; build; ");
  g_assert_cmpstr (steps, ==, "push; {0}.debug = {1}; ");
  g_assert_cmpstr (searched, ==, "Door; Door.ajar; push; look; ");
  g_assert_false (public->is_private);
  g_assert_cmpuint (public->reaches->len, ==, 5);
  g_assert_true (private->is_private);
  g_assert_cmpuint (private->callables->len, ==, 1);
}

static void
expect_values (const SbLoaded *loaded, const GPtrArray *values, const char *expected)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < values->len; i++)
    {
      g_autofree char *source =
          sb_render_call (loaded->module->catalog, ((SbValue *) values->pdata[i])->nodes);

      g_string_append_printf (text, "%s%s", i > 0 ? "; " : "", source);
    }
  g_assert_cmpstr (text->str, ==, expected);
}

static void
expect_coords (const GArray *coords, const char *expected)
{
  g_autoptr (GString) text = g_string_new (NULL);
  char number[SB_COORD_TEXT_SIZE];

  for (guint i = 0; i < coords->len; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? " " : "",
                            sb_coord_format (g_array_index (coords, SbCoord, i), number));
  g_assert_cmpstr (text->str, ==, expected);
}

static void
test_clues (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("import re\n"
                        "LIMIT, UNUSED = 500, 77\n"
                        "UNITS = {'kB': 1.5}\n"
                        "WORD = re.compile(r'\\w+', re.I)\n"
                        "def numbers(t):\n"
                        "    if t == -5 or t // (60 * 60) > LIMIT or t >> 4 == 2**70: return True\n"
                        "def texts(s, mode='r'):\n"
                        "    if s in UNITS or WORD.match(s) or re.search('a|b', s, re.X): pass\n"
                        "    raise ValueError('a message')\n");
  const SbClues *numbers = loaded->module->catalog->clues->pdata[0];
  const SbClues *texts = loaded->module->catalog->clues->pdata[1];

  expect_coords (numbers->integers, "-5 3600 4 500");
  expect_coords (numbers->periods, "3600 16");
  expect_coords (find_param (loaded, "numbers", 0)->constants, "-5");
  expect_coords (texts->integers, "");
  expect_values (loaded, texts->literals, "\"r\"; \"a|b\"; \"kB\"; 1.5");
  expect_values (loaded, texts->patterns, "\"(?x)a|b\"; \"(?i)\\\\w+\"");
  expect_values (loaded, find_param (loaded, "texts", 0)->examples, "\"kB\"");
  expect_values (loaded, find_param (loaded, "texts", 1)->examples, "\"r\"");
}

static void
test_seeds (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("'''\n"
                        ">>> n = 10**3\n"
                        ">>> bag = subject.Bag('a b'.split())\n"
                        ">>> bag.add('c')\n"
                        ">>> weigh(bag,\n"
                        "...       scale=n)\n"
                        ">>> weigh(unknown)\n"
                        ">>> not Python\n"
                        "'''\n"
                        "class Bag:\n"
                        "    def __init__(self, items): self.items = items\n"
                        "    def add(self, item): self.items.append(item)\n"
                        "def weigh(what, unit='g', scale=1): pass\n");

  expect_values (loaded, loaded->module->catalog->seeds,
                 "Bag([\"a\", \"b\"]); "
                 "bag = Bag([\"a\", \"b\"])\nbag.add(\"c\"); "
                 "bag = Bag([\"a\", \"b\"])\nbag.add(\"c\")\nweigh(bag, scale=1000)");
}

static const SbType *
get_first_member (const SbLoaded *loaded, const SbParam *param)
{
  const SbCatalog *catalog = loaded->module->catalog;

  return sb_catalog_type (catalog,
                          g_array_index (sb_catalog_type (catalog, param->type)->members, int, 0));
}

static void
test_protocol (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("import typing\n"
                                                  "class Sized(typing.Protocol):\n"
                                                  "    def size(self) -> bool: ...\n"
                                                  "def f(x: Sized): return x.size()\n");
  const SbParam *size = find_param (loaded, "SimpleNamespace", 0);

  g_assert_cmpstr (size->name, ==, "size");
  expect_values (loaded, get_first_member (loaded, size)->choices,
                 "lambda *args, **kwargs: True; lambda *args, **kwargs: False");
}

static void
test_functions_as_arguments (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("from typing import Callable\n"
                                                  "def fits(text): return text.lower().encode()\n"
                                                  "def misfits(n): return n.to_bytes(2)\n"
                                                  "def f(g: Callable[[str], bytes]): pass\n");

  expect_values (loaded, get_first_member (loaded, find_param (loaded, "f", 0))->choices,
                 "lambda x: b\"\"; lambda x: b\"a\"; fits");
}

/* Only where it is somebody else's is a standard class made without its optional arguments. */
static void
test_standard_class_under_test (void)
{
  g_autoptr (SbLoaded) user = sb_described_new ("import os\nfrom wsgiref.headers import Headers\n"
                                                "def f(headers: Headers): pass\n");
  const char *os_path = PyUnicode_AsUTF8 (
      PyDict_GetItemString (PyModule_GetDict (sb_python_get_module ("os")), "__file__"));
  g_autofree char *library = g_path_get_dirname (os_path);
  g_autoptr (SbLoaded) own = sb_loaded_new_in (library, "wsgiref.headers");

  g_assert_cmpuint (
      sb_catalog_callable (user->module->catalog, sb_described_find (user, "Headers"))->params->len,
      ==, 0);
  g_assert_true (sb_loaded_open (own, NULL) && sb_loaded_import (own, SB_PROBES_BRANCHES, NULL)
                 && sb_loaded_describe (own, NULL, NULL));
  g_assert_cmpstr (find_param (own, "Headers", 0)->name, ==, "headers");
}

static void
test_tested_types (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("def plain(x: str): return x.upper()\n"
                                                  "def wary(x: str):\n"
                                                  "    if isinstance(x, bytes): raise TypeError\n");
  const GArray *tested = find_param (loaded, "wary", 0)->tested;

  g_assert_cmpuint (find_param (loaded, "plain", 0)->tested->len, ==, 0);
  g_assert_cmpuint (tested->len, ==, 1);
  g_assert_cmpint (sb_catalog_type (loaded->module->catalog, g_array_index (tested, int, 0))->kind,
                   ==, SB_TYPE_BYTES);
}

/* The keys of the first type are fixed, so a dict with others must count as the second. */
static void
test_named_keys (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("def f(d: dict[str, int]): return d['a']\n");
  const SbParam *param = find_param (loaded, "f", 0);

  g_assert_true (param->is_refined);
  for (int is_named = 0; is_named < 2; is_named++)
    {
      g_autoptr (SbValue) dict = sb_value_new ();

      sb_value_add (dict, SB_NODE_DICT, 0);
      sb_value_add_utf8 (dict, SB_NODE_STR, is_named ? "a" : "b");
      sb_value_add_int (dict, 0);
      sb_value_close (dict, 0);
      g_assert_cmpint (sb_type_resolve (loaded->module->catalog, param->type, dict->nodes)->kind,
                       ==, is_named ? SB_TYPE_TYPED_DICT : SB_TYPE_DICT);
    }
}

static void
test_origins (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("def f(a, b, c, d, e=1, *, g: int):\n"
                                                  "    ''':param int c: a number\n"
                                                  "    >>> f(d=1)\n"
                                                  "    '''\n"
                                                  "    return b % 2\n");

  for (guint i = SB_ORIGIN_UNKNOWN; i <= SB_ORIGIN_ANNOTATION; i++)
    g_assert_cmpuint (find_param (loaded, "f", i)->origin, ==, i);
}

static void
test_user_types (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new ("class Box:\n"
                                                  "    def __init__(self, x: int): pass\n");
  static const char *const wrong[] = { "Box.x=list[", "Box.x=lisst", "Box.x=list[Nope]",
                                       "Box.x=3" };
  const SbParameter *parameter;

  g_assert_true (sb_loaded_describe (loaded, "Box.x=Optional[list[Decimal | Box]]", NULL));
  parameter = sb_described_function (loaded, "Box.__init__")->parameters->pdata[0];
  g_assert_cmpstr (parameter->type, ==, "list[Decimal | Box] | None");
  g_assert_cmpint (parameter->origin, ==, SB_ORIGIN_USER);

  for (guint i = 0; i < G_N_ELEMENTS (wrong); i++)
    {
      g_autoptr (GError) error = NULL;

      g_assert_false (sb_loaded_describe (loaded, wrong[i], &error));
      g_assert_error (error, SB_ERROR, SB_ERROR_USAGE);
      g_assert_nonnull (strstr (error->message, wrong[i]));
    }
}

static void
test_many_parameters (void)
{
  g_autoptr (GString) source = g_string_new ("def f(");
  g_autoptr (SbLoaded) loaded = NULL;

  for (guint i = 0; i < 10000; i++)
    g_string_append_printf (source, "p%u, ", i);
  loaded = sb_described_new (g_string_append (source, "): return p9999.lower()\n")->str);
  g_assert_cmpint (
      sb_catalog_type (loaded->module->catalog, find_param (loaded, "f", 9999)->type)->kind, ==,
      SB_TYPE_STR);
}

/* Describing runs none of the module's code, and survives objects that resist being looked at. */
static void
test_odd_objects (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("looks = []\n"
                        "class Proxy:\n"
                        "    def __getattr__(self, name): looks.append(name); raise OSError\n"
                        "    def __call__(self): pass\n"
                        "    def __eq__(self, other): looks.append('eq')\n"
                        "    def __bool__(self): looks.append('bool')\n"
                        "    @property\n"
                        "    def __class__(self): looks.append('class'); raise OSError\n"
                        "lazy = Proxy()\n"
                        "loop = [1]; loop.append(loop)\n"
                        "huge = 10**9000\n"
                        "def f(x: lazy, y=lazy, z=huge):\n"
                        "    return lazy.a(x) or lazy(y) or x in loop or x == lazy or x > huge\n");

  g_assert_cmpint (sb_described_function (loaded, "f")->callable, >=, 0);
  sb_loaded_expect (loaded, "looks", "[]");
}

static void
test_many_decorators (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("import functools\n"
                        "def checked(f):\n"
                        "    a, b, c = (lambda: 0), (lambda: 1), (lambda: 2)\n"
                        "    return functools.wraps(f)(lambda x: a() + b() + c() + f(x))\n"
                        "@checked\n@checked\n@checked\n@checked\n@checked\n@checked\n"
                        "def f(x): return x\n");

  g_assert_cmpint (sb_described_function (loaded, "f")->callable, >=, 0);
}

/* The length of a registry makes a class false while it has no entries. */
static void
test_false_class (void)
{
  g_autoptr (SbLoaded) loaded = sb_described_new (
      "looks = []\n"
      "class Registry(type):\n"
      "    def __len__(cls): looks.append('len'); return 0\n"
      "class Thing(metaclass=Registry):\n"
      "    '''>>> use(Thing(), Thing)'''\n"
      "    def __init__(self): self.n = 0\n"
      "    def size(self, other): return self.n if self == other else other.size(1)\n"
      "def use(thing, kind: type[Thing]): return thing.size(thing)\n");
  const SbParameter *kind = sb_described_function (loaded, "use")->parameters->pdata[1];

  g_assert_cmpint (sb_described_function (loaded, "Thing.size")->callable, >=, 0);
  g_assert_cmpstr (kind->type, ==, "type[Thing]");
  sb_loaded_expect (loaded, "looks", "[]");
}

static void
test_unhashable_class (void)
{
  g_autoptr (SbLoaded) loaded =
      sb_described_new ("class Alike(type):\n"
                        "    def __eq__(cls, other): return cls is other\n"
                        "class Thing(metaclass=Alike):\n"
                        "    def size(self): return 1\n"
                        "ONE = Thing()\n"
                        "def f(x: Thing, y=ONE): return Thing() if x else ONE\n");

  g_assert_cmpint (sb_described_function (loaded, "f")->callable, >=, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/catalog/annotations", test_annotations);
  g_test_add_func ("/catalog/inference", test_inference);
  g_test_add_func ("/catalog/callables", test_callables);
  g_test_add_func ("/catalog/makers-work", test_makers_work);
  g_test_add_func ("/catalog/objects", test_objects);
  g_test_add_func ("/catalog/clues", test_clues);
  g_test_add_func ("/catalog/seeds", test_seeds);
  g_test_add_func ("/catalog/protocol", test_protocol);
  g_test_add_func ("/catalog/functions-as-arguments", test_functions_as_arguments);
  g_test_add_func ("/catalog/tested-types", test_tested_types);
  g_test_add_func ("/catalog/named-keys", test_named_keys);
  g_test_add_func ("/catalog/origins", test_origins);
  g_test_add_func ("/catalog/user-types", test_user_types);
  g_test_add_func ("/catalog/many-parameters", test_many_parameters);
  g_test_add_func ("/catalog/odd-objects", test_odd_objects);
  g_test_add_func ("/catalog/many-decorators", test_many_decorators);
  g_test_add_func ("/catalog/false-class", test_false_class);
  g_test_add_func ("/catalog/unhashable-class", test_unhashable_class);
  g_test_add_func ("/catalog/standard-class", test_standard_class_under_test);
  return g_test_run ();
}
