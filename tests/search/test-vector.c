#include <math.h>

#include "support/sb-landscape.h"

static double
one (const SbNode *x)
{
  return 1;
}

static const SbDimension *
get_dimension (const SbLandscape *land, guint index)
{
  return land->result->history->dimensions->pdata[index];
}

static const SbNode *
get_argument (const SbLandscape *land, guint call)
{
  return ((const SbValue *) land->inputs->pdata[call])->nodes + 1;
}

static void
test_domain (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("random", 1, one);

  sb_landscape_run (land, 1);
  g_assert_cmpint (get_dimension (land, 0)->low, ==, -300);
  g_assert_cmpint (get_dimension (land, 0)->high, ==, 300);

  sb_landscape_add_constant (land, 1000);
  sb_landscape_add_constant (land, -5);
  sb_landscape_add_constant (land, (SbCoord) 1 << 64);
  sb_landscape_run (land, 1);
  g_assert_cmpstr (get_dimension (land, 0)->name, ==, "x0");
  g_assert_cmpint (get_dimension (land, 0)->low, ==, -15);
  g_assert_cmpint (get_dimension (land, 0)->high, ==, 1010);
}

static double
share_near (const SbLandscape *land, guint param, gint64 center, gint64 radius)
{
  guint count = 0;

  for (guint i = 0; i < land->inputs->len; i++)
    count += ABS (sb_landscape_get_argument (land, i, param) - center) <= radius;
  return (double) count / land->inputs->len;
}

static void
test_initialization (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("random", 2, one);
  SbCoord own = 7000;

  /* σ is 100, and 68.5% of rounded normal draws lie within it. */
  sb_landscape_set (land, "0:10000");
  sb_landscape_add_constant (land, 3000);
  sb_landscape_add_constant (land, own);
  g_array_append_val (sb_landscape_get_param (land, 1)->constants, own);
  sb_landscape_run (land, 20000);
  g_assert_cmpfloat_with_epsilon (share_near (land, 0, 3000, 100), 0.4 * 0.685 + 0.2 * 0.02, 0.01);
  g_assert_cmpfloat_with_epsilon (share_near (land, 1, 7000, 100), 0.8 * 0.685 + 0.2 * 0.02, 0.01);

  land->settings->init = SB_INIT_RANDOM;
  sb_landscape_run (land, 20000);
  g_assert_cmpfloat_with_epsilon (share_near (land, 1, 7000, 1000), 0.2, 0.01);
}

static void
test_floats (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("random", 1, one);
  guint n_large = 0, n_whole = 0, n_nan = 0;

  sb_landscape_get_param (land, 0)->type = sb_landscape_add_type (land, SB_TYPE_FLOAT, -1, -1);
  sb_landscape_run (land, 2000);
  for (guint i = 0; i < 2000; i++)
    {
      double x = get_argument (land, i)->real;

      n_large += fabs (x) > 30;
      n_whole += x == round (x);
      n_nan += isnan (x) != 0;
    }
  g_assert_cmpuint (n_large, >, 1600);
  g_assert_cmpuint (n_whole, >, 400);
  g_assert_cmpuint (n_nan, >, 0);

  sb_landscape_set (land, "1:2");
  sb_landscape_run (land, 2000);
  for (guint i = 0; i < 2000; i++)
    g_assert_cmpfloat (fabs (get_argument (land, i)->real - 1.5), <=, 0.5);
}

static double
distance_to_word (const SbNode *x)
{
  const gunichar word[] = { 'c', 'a', 'f', 0xe9 };
  double distance = fabs ((double) x->count - 4) * 1000;

  for (guint i = 0; i < MIN (x->count, 4); i++)
    distance += fabs ((double) sb_node_text (x)[i] - word[i]);
  return distance;
}

static void
test_text (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("hc", 1, distance_to_word);

  sb_landscape_get_param (land, 0)->type = sb_landscape_add_type (land, SB_TYPE_STR, -1, -1);
  g_assert_cmpint (sb_landscape_run (land, 100000)->status, ==, SB_STATUS_COVERED);
  g_assert_cmpstr (get_dimension (land, 0)->name, ==, "len(x0)");
  g_assert_cmpstr (get_dimension (land, 4)->name, ==, "x0[3]");
  g_assert_cmpint (get_dimension (land, 4)->kind, ==, SB_DIMENSION_CHARACTER);
}

static double
needs_text_second (const SbNode *x)
{
  return x->kind == SB_NODE_INT && x[1].kind == SB_NODE_STR ? 1 : SB_LANDSCAPE_MISTYPED;
}

static double
needs_nothing_we_have (const SbNode *x)
{
  return SB_LANDSCAPE_MISTYPED;
}

static void
test_guesses (void)
{
  g_autoptr (SbLandscape) land = sb_landscape_new ("random", 2, one);
  int text = sb_landscape_add_type (land, SB_TYPE_STR, -1, -1);
  SbParam *second = sb_landscape_get_param (land, 1);

  sb_landscape_get_param (land, 0)->type = sb_landscape_add_type (land, SB_TYPE_ANY, -1, -1);
  second->type = sb_landscape_add_type (land, SB_TYPE_UNION, 0, text);
  second->origin = SB_ORIGIN_USAGE;
  g_assert_cmpuint (sb_landscape_run (land, 10)->history->dimensions->len, ==, 2);
  g_assert_cmpint (land->result->nfe, ==, 10);
  g_assert_cmpuint (land->inputs->len, ==, 11);

  land->function = needs_text_second;
  sb_landscape_run (land, 10);
  g_assert_cmpstr (get_dimension (land, 0)->name, ==, "x0");
  g_assert_cmpstr (get_dimension (land, 1)->name, ==, "len(x1)");

  land->function = needs_nothing_we_have;
  g_assert_cmpuint (sb_landscape_run (land, 10)->history->dimensions->len, ==, 2);

  land->function = one;
  second->origin = SB_ORIGIN_ANNOTATION;
  sb_landscape_run (land, 10);
  g_assert_cmpstr (get_dimension (land, 1)->name, ==, "type(x1)");
}

static int
add_callable (SbLandscape *land, SbStyle style, int type, guint n_params)
{
  SbCallable *callable = sb_callable_new ();

  callable->style = style;
  for (guint i = 0; i < n_params; i++)
    {
      SbParam *param = sb_param_copy (sb_landscape_get_param (land, 0));

      param->type = type;
      g_ptr_array_add (callable->params, param);
    }
  g_ptr_array_add (land->module->catalog->callables, callable);
  return (int) land->module->catalog->callables->len - 1;
}

/* Types that hold themselves, some with no way out, must still give finite, well-formed inputs. */
static void
test_recursive_types (void)
{
  for (guint n_fields = 0; n_fields < 12; n_fields += 1 + n_fields)
    {
      g_autoptr (SbLandscape) land = sb_landscape_new ("random", 3, one);
      int object = sb_landscape_add_type (land, SB_TYPE_OBJECT, -1, -1);
      int list = sb_landscape_add_type (land, SB_TYPE_LIST, object + 2, -1);
      int nested = sb_landscape_add_type (land, SB_TYPE_UNION, list, 0);
      int maker = add_callable (land, SB_STYLE_FUNCTION, object, n_fields);
      int method = add_callable (land, SB_STYLE_METHOD, nested, 2);
      guint n_with_steps = 0;

      g_array_append_val (sb_catalog_type (land->module->catalog, object)->makers, maker);
      g_array_append_val (sb_catalog_type (land->module->catalog, object)->steps, method);
      sb_landscape_get_param (land, 0)->type = object;
      sb_landscape_get_param (land, 1)->type = nested;
      sb_landscape_get_param (land, 2)->type = sb_landscape_add_type (land, SB_TYPE_DICT, 0, list);
      g_assert_cmpuint (sb_landscape_run (land, 50)->history->dimensions->len, <, 400);

      for (guint i = 0; i < land->inputs->len; i++)
        {
          const SbValue *input = land->inputs->pdata[i];
          g_autoptr (SbValue) checked =
              sb_value_new_from_data (input->nodes, input->len * sizeof (SbNode));

          g_assert_nonnull (checked);
          g_assert_true (sb_catalog_accepts (land->module->catalog, input->nodes));
          n_with_steps += get_argument (land, i)->count > 1;
        }
      g_assert_cmpuint (n_with_steps, >, 0);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/vector/domain", test_domain);
  g_test_add_func ("/vector/initialization", test_initialization);
  g_test_add_func ("/vector/floats", test_floats);
  g_test_add_func ("/vector/text", test_text);
  g_test_add_func ("/vector/guesses", test_guesses);
  g_test_add_func ("/vector/recursive-types", test_recursive_types);
  return g_test_run ();
}
