#include "report/sb-csv.h"

#include <glib/gi18n.h>
#include <math.h>

#include "model/sb-spelling.h"

const SbColumnInfo sb_columns[SB_N_COLUMNS] = {
  { "function", N_ ("Function"), N_ ("The qualified name of the function"), FALSE },
  { "lineno", N_ ("Branch"), N_ ("The number of the branch in its function, from 1"), TRUE },
  { "outcome", N_ ("Outcome"), N_ ("The outcome that was searched for"), FALSE },
  { "convergence_speed", N_ ("Steps"), N_ ("The steps or generations that the search took"), TRUE },
  { "nfe", N_ ("NFE"), N_ ("The number of fitness evaluations"), TRUE },
  { "best_fitness", N_ ("Fitness"), N_ ("The lowest fitness that was seen"), TRUE },
  { "best_solution", N_ ("Solution"), N_ ("The arguments that had that fitness"), FALSE },
  { "success", N_ ("Success"), N_ ("Whether the target was covered"), FALSE },
  { "num_trials", N_ ("Trials"), N_ ("How many times the search started"), TRUE },
  { "total_time", N_ ("Time"), N_ ("Seconds spent on the target"), TRUE },
  { "time_to_solution", N_ ("Time to Solution"), N_ ("Seconds until it was covered"), TRUE },
  { "generations", N_ ("Generations"), N_ ("Generations of the genetic algorithm"), TRUE },
  { "module", N_ ("Module"), N_ ("The import name of the module"), FALSE },
  { "line", N_ ("Line"), N_ ("The line of the branch in the source"), TRUE },
  { "algorithm", N_ ("Algorithm"), N_ ("The algorithm that searched"), FALSE },
  { "seed", N_ ("Seed"), N_ ("The seed of the random numbers"), TRUE },
  { "status", N_ ("Status"), N_ ("How the search ended"), FALSE },
  { "condition", N_ ("Condition"), N_ ("The source of the branch’s condition"), FALSE },
  { "call", N_ ("Input"), N_ ("The covering input, or else the closest, as Python source"), FALSE },
  { "reason", N_ ("Reason"), N_ ("Why the target was missed"), FALSE },
};

static char *
dup_double (double number)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strdup (isfinite (number) ? sb_format_double (number, text) : "");
}

static char *
dup_seconds (double seconds)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  return g_strdup (isfinite (seconds) ? g_ascii_formatd (text, sizeof text, "%.6f", seconds) : "");
}

/* The value of a numeric column; NAN where there is none. */
static double
get_number (SbColumn column, const SbRun *run, const SbResult *result)
{
  const SbModule *module = sb_run_module (run, result->module);

  switch (column)
    {
    case SB_COLUMN_LINENO:
      return sb_module_target_branch (module, result->target)->number;
    case SB_COLUMN_LINE:
      return sb_module_target_branch (module, result->target)->line;
    case SB_COLUMN_CONVERGENCE_SPEED:
      return result->convergence_speed;
    case SB_COLUMN_NFE:
      return result->nfe;
    case SB_COLUMN_BEST_FITNESS:
      return result->best_fitness;
    case SB_COLUMN_NUM_TRIALS:
      return result->num_trials;
    case SB_COLUMN_TOTAL_TIME:
      return result->total_time;
    case SB_COLUMN_TIME_TO_SOLUTION:
      return result->time_to_solution;
    case SB_COLUMN_GENERATIONS:
      return result->generations < 0 ? NAN : (double) result->generations;
    case SB_COLUMN_SEED:
      return result->seed;
    default:
      g_return_val_if_reached (NAN);
    }
}

static const char *
get_string (SbColumn column, const SbRun *run, const SbResult *result)
{
  const SbModule *module = sb_run_module (run, result->module);

  switch (column)
    {
    case SB_COLUMN_FUNCTION:
      return sb_module_target_function (module, result->target)->name;
    case SB_COLUMN_OUTCOME:
      return sb_outcome_names[sb_module_target (module, result->target)->outcome];
    case SB_COLUMN_BEST_SOLUTION:
      return result->best_solution ?: "";
    case SB_COLUMN_SUCCESS:
      return result->status == SB_STATUS_COVERED ? "True" : "False";
    case SB_COLUMN_MODULE:
      return module->name;
    case SB_COLUMN_ALGORITHM:
      return result->algorithm;
    case SB_COLUMN_STATUS:
      return sb_status_names[result->status];
    case SB_COLUMN_CONDITION:
      return sb_module_target_branch (module, result->target)->condition ?: "";
    case SB_COLUMN_CALL:
      return result->call ?: "";
    case SB_COLUMN_REASON:
      return result->reason != NULL ? result->reason->code : "";
    default:
      g_return_val_if_reached ("");
    }
}

char *
sb_column_dup_text (SbColumn column, const SbRun *run, const SbResult *result)
{
  if (column == SB_COLUMN_REASON && result->reason != NULL)
    {
      g_autofree char *sentence = sb_reason_dup_text (result->reason);

      return g_strconcat (result->reason->code, ": ", sentence, NULL);
    }
  if (!sb_columns[column].numeric)
    return g_strdup (get_string (column, run, result));
  if (column == SB_COLUMN_SEED)
    return g_strdup_printf ("%" G_GINT64_FORMAT, result->seed);
  if (column == SB_COLUMN_TOTAL_TIME || column == SB_COLUMN_TIME_TO_SOLUTION)
    return dup_seconds (get_number (column, run, result));
  return dup_double (get_number (column, run, result));
}

int
sb_column_compare (SbColumn column, const SbRun *run, const SbResult *a, const SbResult *b)
{
  if (!sb_columns[column].numeric)
    return strcmp (get_string (column, run, a), get_string (column, run, b));

  double x = get_number (column, run, a);
  double y = get_number (column, run, b);

  if (isnan (x) || isnan (y))
    return !!isnan (x) - !!isnan (y);
  return (x > y) - (x < y);
}

/* Spreadsheets skip white space before they look for a formula's first character. */
static gboolean
looks_like_formula (const char *text)
{
  const char *first = text + strspn (text, " \t\r\n");

  return *text == '\t' || *text == '\r' || (*first != '\0' && strchr ("=+-@", *first) != NULL);
}

void
sb_csv_add_text (GString *csv, const char *text)
{
  /* Semicolons and tabs separate fields where a spreadsheet's locale has a decimal comma. */
  gboolean quoted = strpbrk (text, ",;\t\"\r\n") != NULL;

  if (quoted)
    g_string_append_c (csv, '"');
  if (looks_like_formula (text))
    g_string_append_c (csv, '\'');
  for (; *text != '\0'; text++)
    {
      if (*text == '"')
        g_string_append_c (csv, '"');
      g_string_append_c (csv, *text);
    }
  g_string_append (csv, quoted ? "\"," : ",");
}

void
sb_csv_add_double (GString *csv, double number)
{
  g_autofree char *text = dup_double (number);

  g_string_append_printf (csv, "%s,", text);
}

void
sb_csv_end_row (GString *csv)
{
  if (csv->len > 0 && csv->str[csv->len - 1] == ',')
    g_string_truncate (csv, csv->len - 1);
  g_string_append (csv, "\r\n");
}

void
sb_csv_add_names (GString *csv)
{
  for (SbColumn column = 0; column < SB_N_COLUMNS; column++)
    sb_csv_add_text (csv, sb_columns[column].name);
}

void
sb_csv_add_cell (GString *csv, SbColumn column, const SbRun *run, const SbResult *result)
{
  SbResult row = *result;
  g_autofree char *text = NULL;

  /* In a file, a search that is still running has got this far and no further. */
  if (row.status == SB_STATUS_SEARCHING)
    row.status = SB_STATUS_STOPPED;
  text = sb_column_dup_text (column, run, &row);
  if (sb_columns[column].numeric)
    g_string_append_c (g_string_append (csv, text), ',');
  else
    sb_csv_add_text (csv, text);
}

void
sb_csv_add_result (GString *csv, const SbRun *run, const SbResult *result)
{
  for (SbColumn column = 0; column < SB_N_COLUMNS; column++)
    sb_csv_add_cell (csv, column, run, result);
}

char *
sb_csv_dup_table (const SbRun *run, int module)
{
  g_autoptr (GPtrArray) results = sb_run_list_results (run, module);
  GString *csv = g_string_new (NULL);

  sb_csv_add_names (csv);
  sb_csv_end_row (csv);
  for (guint i = 0; i < results->len; i++)
    {
      sb_csv_add_result (csv, run, results->pdata[i]);
      sb_csv_end_row (csv);
    }
  return g_string_free (csv, FALSE);
}

char *
sb_csv_mark (char *csv, gboolean for_excel)
{
  g_autofree char *plain = csv;

  return for_excel ? g_strconcat ("\ufeff", plain, NULL) : g_steal_pointer (&plain);
}
