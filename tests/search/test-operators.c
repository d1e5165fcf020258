/* The operators, the dictionary and the archive, driven by an algorithm that is not `auto`. */
#include "python/sb-described.h"

#include "search/operators/sb-input-to-state.h"

#define POPULATION 20
#define GENERATIONS 500

static const char ladder[] = "def climb(x: int, items: list[int], word: str):\n"
                             "    if x * 3 == 4011:\n"
                             "        if len(items) > 15:\n"
                             "            if word == 'lanep'[::-1] * 2:\n"
                             "                return 3\n"
                             "            return 2\n"
                             "        return 1\n"
                             "    return 0\n";

typedef struct
{
  SbLoaded *loaded;
  SbSubject *subject;
  guint callable;
  SbRng rng;
  SbOperators operators;
  SbArchive archive;
  SbDictionary dictionary;
  SbMutator mutator;
  SbInputToState input_to_state;
  gint64 nfe;
} Evolution;

static void
set_up (Evolution *self, gconstpointer source)
{
  const SbModule *module;
  const SbUnit *unit;

  self->loaded = sb_loaded_new (source, SB_PROBES_ALL);
  g_assert_true (sb_loaded_describe (self->loaded, NULL, NULL));
  self->subject = sb_described_new_caller (self->loaded);
  module = self->loaded->module;
  unit = module->catalog->units->pdata[0];
  self->callable = g_array_index (unit->callables, guint, 0);

  sb_rng_seed (&self->rng, 1);
  sb_operators_init (&self->operators, &self->rng);
  sb_archive_init (&self->archive, module, self->subject->trace, (SbArchiveOptions){ 0 }, NULL);
  sb_dictionary_init (&self->dictionary, module->catalog, unit, (SbSources){ TRUE, TRUE, TRUE },
                      &self->operators, self->archive.entries);
  sb_mutator_init (&self->mutator, &self->dictionary);
  sb_input_to_state_init (&self->input_to_state, &self->dictionary);
}

static void
tear_down (Evolution *self, gconstpointer source)
{
  sb_input_to_state_clear (&self->input_to_state);
  sb_mutator_clear (&self->mutator);
  sb_dictionary_clear (&self->dictionary);
  sb_archive_clear (&self->archive);
  sb_caller_free (self->subject);
  sb_loaded_free (self->loaded);
}

static void
evaluate (Evolution *self, const SbValue *input)
{
  SbExecution execution;

  sb_trace_begin (self->subject->trace);
  self->subject->call (self->subject, input, &execution);
  g_assert_cmpint (execution.end, ==, SB_END_RETURNED);
  sb_archive_observe (&self->archive, input, &execution, ++self->nfe, FALSE);
}

static void
try_compared_values (Evolution *self, const SbValue *input)
{
  SbInputToState *input_to_state = &self->input_to_state;

  self->subject->trace->wants_compare_log = TRUE;
  evaluate (self, input);
  self->subject->trace->wants_compare_log = FALSE;
  sb_input_to_state_load (input_to_state, input, self->subject->trace);
  for (guint i = 0; i < input_to_state->compare_log->len; i++)
    if (sb_input_to_state_propose (input_to_state,
                                   &g_array_index (input_to_state->compare_log, SbCompare, i)))
      evaluate (self, input_to_state->candidate);
}

/* As in MIO, the archive is the population: each child comes from one of its entries. */
static void
evolve (Evolution *self, guint n_generations)
{
  const GPtrArray *entries = self->archive.entries;
  g_autoptr (SbValue) child = sb_value_new ();

  for (guint generation = 0; generation < n_generations; generation++)
    {
      for (guint i = 0; i < POPULATION; i++)
        {
          child->len = 0;
          if (generation == 0)
            sb_generate_call (&self->dictionary, child, self->callable, FALSE, 0);
          else
            {
              const SbEntry *parent = entries->pdata[sb_rng_below (&self->rng, entries->len)];

              sb_value_assign (child, parent->input->nodes);
              sb_mutator_mutate (&self->mutator, child, NULL);
            }
          evaluate (self, child);
        }
      try_compared_values (self, child);
    }
}

static guint
count_open_targets (const Evolution *self)
{
  const GPtrArray *targets = self->loaded->module->targets;
  guint n = 0;

  for (guint i = 0; i < targets->len; i++)
    {
      const SbTarget *target = targets->pdata[i];

      n += self->archive.qualities[SB_GOAL (target->branch, target->outcome)] == SB_QUALITY_OPEN;
    }
  return n;
}

static void
test_evolution (Evolution *self, gconstpointer source)
{
  const SbNode *call;

  g_assert_cmpuint (count_open_targets (self), ==, 6);
  evolve (self, 1);
  g_assert_cmpuint (count_open_targets (self), ==, 5);
  evolve (self, GENERATIONS);
  g_assert_cmpuint (count_open_targets (self), ==, 0);

  call = sb_archive_get_goal (&self->archive, SB_GOAL (2, SB_OUTCOME_TRUE))->holder->input->nodes;
  g_assert_true (sb_node_child (call, 0)->integer == 1337);
  g_assert_cmpuint (sb_node_child (call, 1)->count, >, 15);
  g_assert_cmpuint (sb_node_child (call, 2)->count, ==, strlen ("penalpenal"));
}

static void
test_counts (Evolution *self, gconstpointer source)
{
  const guint64 *counts = self->operators.counts;
  guint64 n_mutations = 0;

  evolve (self, 101);
  for (SbOperator op = SB_MUTATE_REGENERATE; op <= SB_MUTATE_EDIT; op++)
    n_mutations += counts[op];
  g_assert_cmpuint (n_mutations, ==, 100 * POPULATION);
  g_assert_cmpuint (counts[SB_MUTATE_TEXT_REPEAT], >, 0);
  g_assert_cmpuint (counts[SB_MUTATE_OBJECT_ADD_STEP], ==, 0);
  g_assert_cmpstr (sb_operator_get_name (SB_MUTATE_TEXT_REPEAT), ==, "MUTATE_TEXT.REPEAT");
}

static void
test_switch_off (Evolution *self, gconstpointer source)
{
  SbTextBuffer text;

  for (SbOperator op = SB_MUTATE_TEXT_INSERT_CHARACTER; op <= SB_MUTATE_TEXT_SWAP_CASE; op++)
    if (op != SB_MUTATE_TEXT_DELETE_CHARACTER)
      g_assert_true (sb_operators_switch_off (&self->operators, op));
  g_assert_false (sb_operators_switch_off (&self->operators, SB_MUTATE_TEXT_DELETE_CHARACTER));

  for (text.len = 0; text.len < 50;)
    sb_text_buffer_append_unit (&text, 'a');
  for (guint left = 50; left-- > 0;)
    {
      sb_mutate_text (&self->dictionary, &text);
      g_assert_cmpuint (text.len, ==, left);
    }

  /* No operator is left that applies to an empty text. */
  sb_mutate_text (&self->dictionary, &text);
  g_assert_cmpuint (text.len, ==, 0);
}

static void
test_weights (void)
{
#define ROW(table, name, weight) { SB_TABLE_##table, weight },
  static const guint rows[][2] = { SB_OPERATORS (ROW) };
  const guint draws_per_ticket = 2000;
  SbOperators operators;
  SbRng rng;

  sb_rng_seed (&rng, 1);
  sb_operators_init (&operators, &rng);
  for (SbOperator op = 0; op < SB_N_OPERATORS; op++)
    for (guint i = 0; i < draws_per_ticket * rows[op][1]; i++)
      sb_operators_draw (&operators, rows[op][0]);
  for (SbOperator op = 0; op < SB_N_OPERATORS; op++)
    g_assert_cmpfloat_with_epsilon ((double) operators.counts[op] / draws_per_ticket, rows[op][1],
                                    0.3);
}

/* Fails if a file in @folder of src/core whose name ends in @suffix includes a header of `auto`. */
static void
assert_no_auto_in (const char *folder, const char *suffix)
{
  const char *path = g_test_get_filename (G_TEST_DIST, "..", "src", "core", folder, NULL);
  g_autoptr (GDir) files = g_dir_open (path, 0, NULL);

  g_assert_nonnull (files);
  for (const char *name; (name = g_dir_read_name (files)) != NULL;)
    if (g_str_has_suffix (name, suffix))
      {
        g_autofree char *text = sb_scratch_read (path, name);

        if (g_regex_match_simple ("#include \".*auto/", text, 0, 0))
          g_test_fail_printf ("%s/%s includes a header of auto", folder, name);
      }
}

static void
test_independence (void)
{
  assert_no_auto_in ("search/operators", "");
  assert_no_auto_in ("search", ".h");
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add ("/operators/evolution", Evolution, ladder, set_up, test_evolution, tear_down);
  g_test_add ("/operators/counts", Evolution, ladder, set_up, test_counts, tear_down);
  g_test_add ("/operators/switch-off", Evolution, ladder, set_up, test_switch_off, tear_down);
  g_test_add_func ("/operators/weights", test_weights);
  g_test_add_func ("/operators/independence", test_independence);
  return g_test_run ();
}
