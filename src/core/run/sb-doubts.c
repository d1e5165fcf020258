#include "run/sb-doubts.h"

#include "report/sb-token.h"

#define READS_DATE "(?<!def )\\b(now|utcnow|today|localtime|gmtime|strftime)\\("
#define DRAWS "\\b(time\\.time|getpid|urandom|uuid\\d|(random|secrets)\\.(?!Random|seed)\\w+)\\("
#define READS_ENVIRONMENT "(?<!def )\\bgetenv\\(|\\benviron(\\.get\\(|\\[)| in os\\.environ\\b"

struct _SbDoubts
{
  const SbModule *module;
  GStrv local;       /* text that belongs to here and now */
  gboolean *tainted; /* for each function: it names something that the import left to chance */
};

static GStrv
list_local_text (const SbModule *module)
{
  g_autoptr (GStrvBuilder) list = g_strv_builder_new ();
  g_autofree char *parent = g_path_get_dirname (module->root);
  const char *paths[] = { module->root, parent, g_get_home_dir (), g_get_tmp_dir () };

  if (strstr (module->source, "sys.executable") != NULL)
    g_strv_builder_add (list, "python");
  /* The worker's streams and files spell it so, whatever the locale. */
  if (g_regex_match_simple ("(?<!self)\\.encoding\\b", module->source, 0, 0)
      && strstr (module->source, "utf-8") == NULL)
    g_strv_builder_add (list, "utf-8");
  for (gsize i = 0; i < G_N_ELEMENTS (paths); i++)
    if (strlen (paths[i]) > 1 && strstr (module->source, paths[i]) == NULL)
      g_strv_builder_add (list, paths[i]);
  g_strv_builder_add_many (list, " at 0x", "/lib/python3", "/bin/python", "<_io.", "<input>",
                           "<lambda>", "__test__", NULL);
  return g_strv_builder_end (list);
}

/* For each line, from 0, the innermost function around it or -1. */
static int *
map_lines (const SbModule *module, int n_lines)
{
  int *owners = g_new (int, n_lines + 1);

  memset (owners, -1, (n_lines + 1) * sizeof (int));
  for (guint i = 0; i < module->functions->len; i++)
    {
      const SbFunction *function = module->functions->pdata[i];

      for (int line = MAX (function->line, 1); line <= MIN (function->end_line, n_lines); line++)
        owners[line - 1] = (int) i;
    }
  return owners;
}

static int
count_open_brackets (const char *line)
{
  int count = 0;

  for (SbToken token; (token = sb_token_next (&line)).kind != SB_TOKEN_END && *token.text != '#';)
    count += (token.kind == SB_TOKEN_OPEN) - (token.kind == SB_TOKEN_CLOSE);
  return count;
}

/* Follows the names that are assigned a date, a random value or a variable of the environment
 * outside any function, such as `TODAY = date.today()`, and the names that are assigned from those.
 * A default value counts too. */
static gboolean *
find_tainted (const SbModule *module)
{
  g_auto (GStrv) lines = g_strsplit (module->source, "\n", -1);
  g_autofree int *owners = map_lines (module, (int) g_strv_length (lines));
  g_autoptr (GRegex) assignment = g_regex_new ("^\\s*(\\w+)\\s*(:[^=]+)?=[^=]", 0, 0, NULL);
  g_autoptr (GRegex) chance = g_regex_new (READS_DATE "|" DRAWS "|" READS_ENVIRONMENT, 0, 0, NULL);
  g_autoptr (GRegex) names = NULL;
  g_autoptr (GString) pattern = g_string_new (NULL);
  g_autofree char *name = NULL; /* that the statement in progress assigns */
  int depth = 0;
  gboolean *tainted = g_new0 (gboolean, module->functions->len + 1);

  for (int i = 0; lines[i] != NULL && !g_str_has_prefix (lines[i], "if __name__"); i++)
    {
      gboolean is_header = owners[i] >= 0 && strstr (lines[i], "def ") != NULL;
      g_autoptr (GMatchInfo) match = NULL;

      if (depth <= 0 || owners[i] >= 0)
        {
          g_free (name);
          name = owners[i] < 0 && g_regex_match (assignment, lines[i], 0, &match)
                     ? g_match_info_fetch (match, 1)
                     : NULL;
          depth = 0;
        }
      depth += name != NULL ? count_open_brackets (lines[i]) : 0;
      if ((owners[i] >= 0 && !is_header)
          || !(g_regex_match (chance, lines[i], 0, NULL)
               || (names != NULL && g_regex_match (names, lines[i], 0, NULL))))
        continue;
      if (is_header)
        tainted[owners[i]] = TRUE;
      else if (name != NULL)
        {
          g_string_append_printf (pattern, "%s\\b%s\\b", pattern->len > 0 ? "|" : "", name);
          g_clear_pointer (&names, g_regex_unref);
          names = g_regex_new (pattern->str, 0, 0, NULL);
        }
    }
  for (int i = 0; names != NULL && lines[i] != NULL; i++)
    if (owners[i] >= 0 && g_regex_match (names, lines[i], 0, NULL))
      tainted[owners[i]] = TRUE;
  return tainted;
}

SbDoubts *
sb_doubts_new (const SbModule *module)
{
  SbDoubts *self = g_new (SbDoubts, 1);

  *self = (SbDoubts){ module, list_local_text (module), find_tainted (module) };
  return self;
}

void
sb_doubts_free (SbDoubts *self)
{
  g_strfreev (self->local);
  g_free (self->tainted);
  g_free (self);
}

void
sb_doubts_apply (const SbDoubts *self, SbObservation *seen)
{
  const GPtrArray *branches = self->module->branches;

  for (guint i = 0; i < seen->goals->len; i++)
    {
      guint site = sb_goal_site (g_array_index (seen->goals, guint, i));
      int function =
          site < branches->len
              ? ((const SbBranch *) branches->pdata[site])->function
              : ((const SbMark *) self->module->marks->pdata[site - branches->len])->function;

      if (function >= 0 && self->tainted[function])
        seen->uses |= SB_USES_CHANCE;
    }
  sb_observation_drop_doubtful (seen, (const char *const *) self->local);
}
