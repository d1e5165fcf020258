#include "report/sb-options.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-error.h"
#include "search/sb-algorithm.h"

typedef enum
{
  LOADING = 1 << 0,  /* it bears on importing a module */
  POSITIVE = 1 << 1, /* in the settings, 0 means that the option was not given */
  COMMAS = 1 << 2,   /* a list that one argument can give whole */
  PATH = 1 << 3,
  OR_NONE = 1 << 4, /* `none` gives NAN */
  PROGRAM = 1 << 5, /* a path if it has a slash, or else a name to look up in $PATH */
} Traits;

/* The kind of an option's value, and its default, are those of its field in the settings' schema.
 * An option for a Boolean turns it off, or if it has an argument, takes `auto` or `off`. */
typedef struct
{
  const char *name;
  char letter;
  gsize offset;
  Traits traits;
  const char *argument;
  const char *help;
} Option;

#define AT(member) G_STRUCT_OFFSET (SbSettings, member)

static const Option options[] = {
  { "algorithm", 'a', AT (algorithms), COMMAS, N_ ("NAME[,NAME…]"),
    N_ ("The algorithm, or several to compare (default: auto)") },
  { "budget", 0, AT (budget), POSITIVE, N_ ("SECONDS"), N_ ("Time for each target (default: 20)") },
  { "module-budget", 0, AT (module_budget), POSITIVE, N_ ("SECONDS"),
    N_ ("Time for each module (default: 60 for auto, else no limit)") },
  { "max-evals", 0, AT (max_evals), POSITIVE, N_ ("N"),
    N_ ("Evaluations for each target; turns off the default times") },
  { "seed", 0, AT (seed), 0, N_ ("N"), N_ ("Seed of the random numbers (default: 42)") },
  { "init", 0, AT (init), 0, "biased|random",
    N_ ("Start near the code’s constants (default), or anywhere") },
  { "range", 0, AT (ranges), 0, N_ ("[PARAM=]LO:HI"),
    N_ ("Bound all integers, or one PARAM or FUNCTION.PARAM") },
  { "set", 0, AT (set), 0, N_ ("NAME=VALUE"), N_ ("Set a hyperparameter (listed below)") },
  { "type", 0, AT (types), LOADING, N_ ("FUNCTION.PARAM=TYPE"),
    N_ ("Give a parameter a type, as in an annotation") },
  { "factory", 0, AT (factories), LOADING, N_ ("TYPE=MODULE:FUNCTION"),
    N_ ("Make the objects of a class with this function") },
  { "from-tests", 0, AT (from_tests), LOADING | PATH, N_ ("PATH"),
    N_ ("Take values and sample files from these tests") },
  { "function", 'f', AT (functions), LOADING, N_ ("NAME"), N_ ("Only this function or class") },
  { "minimize", 0, AT (minimize), 0, N_ ("FUNCTION"),
    N_ ("Minimize its return value instead of covering branches") },
  { "goal", 0, AT (goal), OR_NONE, N_ ("VALUE|none"),
    N_ ("Stop minimizing at this value or below (default: 0)") },
  { "skip-covered", 0, AT (skip_covered), PATH, N_ ("FILE"),
    N_ ("Skip what coverage.py’s JSON report proves covered") },
  { "python", 0, AT (python), LOADING | PROGRAM, N_ ("PATH"),
    N_ ("Run the code in this Python interpreter") },
  { "venv", 0, AT (venv), LOADING | PATH, N_ ("DIR"),
    N_ ("Run the code in this virtual or conda environment") },
  { "mock", 0, AT (mock), LOADING, "auto|off",
    N_ ("Patch what leads outside the program (default), or not") },
  { "jobs", 'j', AT (jobs), LOADING, N_ ("N"), N_ ("Worker processes (default: one per core)") },
  { "allow", 0, AT (allow), LOADING, N_ ("WHAT"),
    N_ ("Lift a ban of the sandbox: write=DIR, network or processes") },
  { "no-sandbox", 0, AT (sandbox), LOADING, NULL, N_ ("Run the code without any sandbox") },
  { "step-limit", 0, AT (step_limit), LOADING | POSITIVE, N_ ("N"),
    N_ ("Loop iterations and calls after which an input hangs") },
  { "call-timeout", 0, AT (call_timeout), LOADING | POSITIVE, N_ ("SECONDS"),
    N_ ("Time after which an input hangs") },
  { "memory-limit", 0, AT (memory_limit), LOADING | POSITIVE, N_ ("MIB"),
    N_ ("Memory for each worker (default: 2048)") },
};

static const SbField *
get_field (const Option *option)
{
  const SbField *field = sb_settings_schema.fields;

  while (field->offset != option->offset)
    field++;
  return field;
}

/* @word is as it was typed: `--jobs` or `-j`. */
static const Option *
find_option (const char *word)
{
  const Option *option = options;

  while (word[1] == '-' ? !g_str_equal (word + 2, option->name) : word[1] != option->letter)
    option++;
  return option;
}

static gboolean
refuse (GError **error, const char *format, const Option *option, const char *text)
{
  g_set_error (error, SB_ERROR, SB_ERROR_USAGE, format, option->name, text);
  return FALSE;
}

static gboolean
parse_number (const Option *option, const char *text, double *number, GError **error)
{
  char *end;

  *number = g_ascii_strtod (text, &end);
  if ((option->traits & OR_NONE) && g_str_equal (text, "none"))
    *number = NAN;
  else if (end == text || *end != '\0' || !isfinite (*number))
    return refuse (error, _ ("--%s takes a number, not “%s”"), option, text);
  if ((option->traits & POSITIVE) && *number <= 0)
    return refuse (error, _ ("--%s must be more than 0, not “%s”"), option, text);
  return TRUE;
}

/* Takes 1e6 too. */
static gboolean
parse_integer (const Option *option, const char *text, gint64 max, gint64 *integer, GError **error)
{
  double number;

  if (!parse_number (option, text, &number, error))
    return FALSE;
  if (g_ascii_string_to_signed (text, 10, -max, max, integer, NULL))
    return TRUE;
  if (number != floor (number))
    return refuse (error, _ ("--%s takes a whole number, not “%s”"), option, text);
  if (fabs (number) > MIN (max, (gint64) 1 << 53))
    return refuse (error, _ ("--%s cannot be as large as “%s”"), option, text);
  *integer = (gint64) number;
  return TRUE;
}

static gboolean
parse_choice (const Option *option, const char *text, int *choice, GError **error)
{
  const char *const *names = get_field (option)->detail;

  for (*choice = 0; names[*choice] != NULL; ++*choice)
    if (g_str_equal (names[*choice], text))
      return TRUE;
  *choice = 0;
  return sb_error_unknown_name (error, SB_ERROR_USAGE, _ ("initialization"), text, names);
}

static void
parse_list (const Option *option, const char *text, GPtrArray *list)
{
  g_auto (GStrv) items = g_strsplit (text, ",", option->traits & COMMAS ? -1 : 1);

  if (items[0] == NULL)
    g_ptr_array_add (list, g_strdup (""));
  for (guint i = 0; items[i] != NULL; i++)
    if (!g_ptr_array_find_with_equal_func (list, g_strstrip (items[i]), g_str_equal, NULL)
        || !(option->traits & COMMAS))
      g_ptr_array_add (list, g_strdup (items[i]));
}

static gboolean
is_path (const Option *option, const char *text)
{
  return (option->traits & PATH) || ((option->traits & PROGRAM) && strchr (text, '/') != NULL);
}

static gboolean
parse_option (const char *word, const char *text, gpointer settings, GError **error)
{
  const Option *option = find_option (word);
  gpointer member = G_STRUCT_MEMBER_P (settings, option->offset);
  gint64 integer;

  switch (get_field (option)->kind)
    {
    case SB_FIELD_BOOLEAN:
      *(gboolean *) member = g_strcmp0 (text, "auto") == 0;
      return text == NULL || *(gboolean *) member || g_str_equal (text, "off")
             || refuse (error, _ ("--%s takes auto or off, not “%s”"), option, text);
    case SB_FIELD_INT:
      if (!parse_integer (option, text, G_MAXINT, &integer, error))
        return FALSE;
      *(int *) member = (int) integer;
      return TRUE;
    case SB_FIELD_INT64:
      return parse_integer (option, text, G_MAXINT64, member, error);
    case SB_FIELD_DOUBLE:
      return parse_number (option, text, member, error);
    case SB_FIELD_ENUM:
      return parse_choice (option, text, member, error);
    case SB_FIELD_STRINGS:
      parse_list (option, text, *(GPtrArray **) member);
      return TRUE;
    default:
      g_free (*(char **) member);
      *(char **) member =
          is_path (option, text) ? g_canonicalize_filename (text, NULL) : g_strdup (text);
      return TRUE;
    }
}

void
sb_options_add_to_context (GOptionContext *context, SbSettings *settings, gboolean loading_only)
{
  GOptionGroup *group = g_option_group_new (NULL, NULL, NULL, settings, NULL);

  for (const Option *option = options; option < options + G_N_ELEMENTS (options); option++)
    {
      /* As a file name, a value is passed on as it is, whatever the locale's encoding. */
      GOptionEntry entries[2] = { {
          option->name,
          option->letter,
          option->argument != NULL ? G_OPTION_FLAG_FILENAME : G_OPTION_FLAG_NO_ARG,
          G_OPTION_ARG_CALLBACK,
          parse_option,
          option->help,
          option->argument,
      } };

      if (!loading_only || (option->traits & LOADING))
        g_option_group_add_entries (group, entries);
    }
  g_option_group_set_translation_domain (group, GETTEXT_PACKAGE);
  g_option_context_set_main_group (context, group);
}

static void
append_hyper_help (GString *help, const SbHyper *hyper)
{
  g_autofree char *initial = sb_hyper_format (hyper, hyper->initial);
  g_autofree char *values = NULL;

  if (hyper->kind == SB_HYPER_CHOICE)
    values = g_strjoinv ("|", (GStrv) hyper->choices);
  else if (hyper->kind == SB_HYPER_BOOLEAN)
    values = g_strdup ("true|false");
  else
    {
      g_autofree char *low = sb_hyper_format (hyper, hyper->low);
      g_autofree char *high = sb_hyper_format (hyper, hyper->high);

      values = g_strdup_printf (_ ("%s to %s"), low, high);
    }
  g_string_append_printf (help, "      %s=%s (%s)\n          %s\n", hyper->name, initial, values,
                          _ (hyper->help));
}

char *
sb_options_dup_algorithms_help (void)
{
  GString *help = g_string_new (_ ("Algorithms, and the defaults of their hyperparameters "
                                   "(--set [ALGORITHM.]NAME=VALUE):"));

  g_string_append_c (help, '\n');
  for (const SbAlgorithm *const *algorithm = sb_algorithm_list (); *algorithm != NULL; algorithm++)
    {
      g_string_append_printf (help, "  %s: %s\n", (*algorithm)->id, _ ((*algorithm)->help));
      for (const SbHyper *hyper = (*algorithm)->hypers; hyper && hyper->name != NULL; hyper++)
        append_hyper_help (help, hyper);
    }
  return g_string_free (help, FALSE);
}

static void
append_word (GString *command, const char *word)
{
  gboolean plain = *word != '\0'
                   && word[strspn (word, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "+,-./:=@_")] == 0;
  g_autofree char *quoted = plain ? g_strdup (word) : g_shell_quote (word);

  g_string_append_printf (command, " %s", quoted);
}

static void
append_option (GString *command, const Option *option, const char *value)
{
  g_string_append_printf (command, " --%s", option->name);
  if (value != NULL)
    append_word (command, value);
}

static void
append_list (GString *command, const Option *option, const GPtrArray *list)
{
  g_autoptr (GString) joined = g_string_new (NULL);

  for (guint i = 0; i < list->len; i++)
    if (option->traits & COMMAS)
      g_string_append_printf (joined, "%s%s", i > 0 ? "," : "", (char *) list->pdata[i]);
    else
      append_option (command, option, list->pdata[i]);
  if (joined->len > 0 && !g_str_equal (joined->str, SB_DEFAULT_ALGORITHM))
    append_option (command, option, joined->str);
}

static void
append_setting (GString *command, const Option *option, const SbSettings *settings)
{
  const SbField *field = get_field (option);
  gconstpointer member = G_STRUCT_MEMBER_P (settings, option->offset);
  char buffer[G_ASCII_DTOSTR_BUF_SIZE];
  const char *text = buffer;
  double number;

  switch (field->kind)
    {
    case SB_FIELD_BOOLEAN:
      number = *(const gboolean *) member;
      text = option->argument != NULL ? "off" : NULL;
      break;
    case SB_FIELD_INT:
      number = *(const int *) member;
      g_snprintf (buffer, sizeof buffer, "%d", *(const int *) member);
      break;
    case SB_FIELD_INT64:
      number = *(const gint64 *) member;
      g_snprintf (buffer, sizeof buffer, "%" G_GINT64_FORMAT, *(const gint64 *) member);
      break;
    case SB_FIELD_DOUBLE:
      number = *(const double *) member;
      g_ascii_formatd (buffer, sizeof buffer, "%.15g", number);
      text = isnan (number) ? "none" : buffer;
      break;
    case SB_FIELD_ENUM:
      number = *(const int *) member;
      text = ((const char *const *) field->detail)[*(const int *) member];
      break;
    case SB_FIELD_STRINGS:
      append_list (command, option, *(GPtrArray *const *) member);
      return;
    default:
      if (*(char *const *) member != NULL)
        append_option (command, option, *(char *const *) member);
      return;
    }
  if (number != field->initial)
    append_option (command, option, text);
}

char *
sb_options_dup_command (const SbSettings *settings, const GPtrArray *paths, const char *folder)
{
  GString *command = g_string_new ("shiftbench-cli run");

  for (guint i = 0; i < paths->len; i++)
    {
      const char *path = paths->pdata[i];
      g_autofree char *operand = g_strconcat (*path == '-' ? "./" : "", path, NULL);

      append_word (command, operand);
    }
  g_string_append (command, " --out");
  append_word (command, folder);
  for (gsize i = 0; i < G_N_ELEMENTS (options); i++)
    append_setting (command, &options[i], settings);
  return g_string_free (command, FALSE);
}
