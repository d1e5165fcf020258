#include "suite/sb-set-cover.h"

#define N_GOALS 26

/* Each word of @cases is a candidate: its goals as letters, a digit for its rank, ! if it is
 * required and ? if it is a makeshift. Returns the chosen words. */
static char *
choose (const char *cases)
{
  g_auto (GStrv) words = g_strsplit (cases, " ", -1);
  g_autoptr (GPtrArray) goals = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  g_autofree SbCoverSet *candidates = g_new0 (SbCoverSet, g_strv_length (words));
  GString *chosen = g_string_new (NULL);

  for (guint i = 0; words[i] != NULL; i++)
    {
      g_ptr_array_add (goals, g_array_new (FALSE, FALSE, sizeof (int)));
      candidates[i] = (SbCoverSet){ goals->pdata[i], 0, 10, strchr (words[i], '!') != NULL,
                                    strchr (words[i], '?') != NULL };
      for (const char *c = words[i]; *c != '\0'; c++)
        if (g_ascii_isalpha (*c))
          g_array_append_vals (goals->pdata[i], &(int){ *c - 'a' }, 1);
        else if (g_ascii_isdigit (*c))
          candidates[i].rank = *c - '0';
    }
  sb_set_cover_choose (candidates, goals->len, N_GOALS);
  for (guint i = 0; i < goals->len; i++)
    {
      if (candidates[i].chosen)
        g_string_append_printf (chosen, "%s%s", chosen->len > 0 ? " " : "", words[i]);
      g_clear_pointer (&candidates[i].own, g_array_unref);
    }
  return g_string_free (chosen, FALSE);
}

static void
test_examples (void)
{
  static const char *const examples[][2] = {
    { "a b ab", "ab" },
    { "abcd abe cdf", "abe cdf" }, /* the greedy first choice is taken back */
    { "ab1 a b", "a b" },
    { "a ab1", "ab1" },
    { "a ab1?", "a ab1?" },
    { "ab a!", "ab a!" },
    { "ab ba", "ab" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (examples); i++)
    {
      g_autofree char *chosen = choose (examples[i][0]);

      g_assert_cmpstr (chosen, ==, examples[i][1]);
    }
}

static void
test_minimal (void)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (int round = 0; round < 200; round++)
    {
      g_autoptr (GString) cases = g_string_new ("a");

      for (int i = 0; i < 30; i++)
        {
          g_string_append_printf (cases, " %d", g_rand_int_range (rand, 0, 3));
          for (int goal = 0; goal < N_GOALS; goal++)
            if (g_rand_int_range (rand, 0, 8) == 0)
              g_string_append_c (cases, 'a' + goal);
        }

      g_autofree char *chosen = choose (cases->str);
      g_auto (GStrv) words = g_strsplit (chosen, " ", -1);

      for (int c = 'a'; c <= 'z'; c++)
        g_assert_true ((strchr (cases->str, c) == NULL) == (strchr (chosen, c) == NULL));
      for (guint i = 0; words[i] != NULL; i++)
        {
          gboolean needed = FALSE;

          for (const char *c = words[i]; *c != '\0'; c++)
            needed |= g_ascii_isalpha (*c) && strchr (chosen, *c) == strrchr (chosen, *c);
          g_assert_true (needed);
        }
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/set-cover/examples", test_examples);
  g_test_add_func ("/set-cover/minimal", test_minimal);
  return g_test_run ();
}
