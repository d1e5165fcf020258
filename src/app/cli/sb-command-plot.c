#include <glib/gi18n.h>

#include "app/cli/sb-cli.h"
#include "app/cli/sb-fonts.h"
#include "model/sb-error.h"
#include "plot/sb-plot.h"
#include "run/sb-runner.h"

typedef struct
{
  char *kind;
  char *output;
  char *target;
  char *param;
  char *algorithm;
  char *size;
  char *x_axis;
  gboolean compressed;
  gboolean sample;
  gboolean trust;
  gboolean for_excel;
  GStrv params;
} Arguments;

static void
arguments_clear (Arguments *self)
{
  g_free (self->kind);
  g_free (self->output);
  g_free (self->target);
  g_free (self->param);
  g_free (self->algorithm);
  g_free (self->size);
  g_free (self->x_axis);
  g_strfreev (self->params);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Arguments, arguments_clear)

static gboolean
parse (Arguments *self, int *argc, char ***argv, GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (_ ("RUN.json --kind KIND -o FILE"));
  const GOptionEntry entries[] = {
    { "kind", 0, 0, G_OPTION_ARG_FILENAME, &self->kind,
      N_ ("coverage, effort, convergence, warp or landscape"), N_ ("KIND") },
    { "output", 'o', 0, G_OPTION_ARG_FILENAME, &self->output,
      N_ ("The figure, as .svg, .pdf or .png; or its data, as .csv"), N_ ("FILE") },
    { "target", 0, 0, G_OPTION_ARG_FILENAME, &self->target,
      N_ ("The target to show (default: the most compressed)"), N_ ("MODULE:FUNCTION:ID:OUTCOME") },
    { "param", 0, 0, G_OPTION_ARG_FILENAME, &self->param,
      N_ ("The parameter of a warp, or the two of a landscape"), N_ ("NAME[,NAME]") },
    { "algorithm", 0, 0, G_OPTION_ARG_FILENAME, &self->algorithm, N_ ("Show only this algorithm"),
      N_ ("NAME") },
    { "sample", 0, 0, G_OPTION_ARG_NONE, &self->sample,
      N_ ("Run the source across the plotted range, and store the sample in RUN.json") },
    { "trust", 0, 0, G_OPTION_ARG_NONE, &self->trust,
      N_ ("Sample with the --allow and --no-sandbox options that RUN.json records") },
    { "size", 0, 0, G_OPTION_ARG_FILENAME, &self->size,
      N_ ("one-column (3.3 in) or two-column (7 in, the default)"), N_ ("SIZE") },
    { "x-axis", 0, 0, G_OPTION_ARG_FILENAME, &self->x_axis,
      N_ ("Plot coverage against time (the default) or nfe"), N_ ("AXIS") },
    { "compressed", 0, 0, G_OPTION_ARG_NONE, &self->compressed,
      N_ ("Plot a landscape on compressed axes") },
    { "excel", 0, 0, G_OPTION_ARG_NONE, &self->for_excel,
      N_ ("Begin CSV files with a byte-order mark, so that Excel reads them as UTF-8") },
    { NULL },
  };

  g_option_context_set_summary (
      context, _ ("Draws a figure from a saved run. Only --sample runs any Python."));
  g_option_context_add_main_entries (context, entries, GETTEXT_PACKAGE);
  return sb_cli_parse (context, argc, argv, error);
}

/* Leaves @index as it is if @name is NULL. */
static gboolean
look_up (const char *what, const char *name, const char *const *names, int *index, GError **error)
{
  for (int i = 0; name != NULL && names[i] != NULL; i++)
    if (g_str_equal (names[i], name))
      {
        *index = i;
        return TRUE;
      }
  return name == NULL || sb_error_unknown_name (error, SB_ERROR_USAGE, what, name, names);
}

/* An option that was given though the kind has no use for it, or NULL. */
static const char *
find_idle_option (const Arguments *self, SbPlotKind kind)
{
  if (self->target != NULL && kind < SB_PLOT_CONVERGENCE)
    return "--target";
  if (self->param != NULL && kind < SB_PLOT_WARP)
    return "--param";
  if (self->x_axis != NULL && kind != SB_PLOT_COVERAGE)
    return "--x-axis";
  return self->compressed && kind != SB_PLOT_LANDSCAPE ? "--compressed" : NULL;
}

static gboolean
read_options (Arguments *self, SbPlotOptions *options, int *size, GError **error)
{
  static const char *const axes[] = { "time", "nfe", NULL };
  SbFigureFormat format;
  int kind = 0;
  guint n_params;

  if (!look_up (_ ("kind of plot"), self->kind, sb_plot_kind_names, &kind, error)
      || !look_up (_ ("size"), self->size, sb_figure_size_names, size, error)
      || !look_up (_ ("axis"), self->x_axis, axes, &options->by_nfe, error)
      || !sb_figure_format_for_path (self->output, &format, error))
    return FALSE;
  if (find_idle_option (self, kind) != NULL)
    {
      g_set_error (error, SB_ERROR, SB_ERROR_USAGE, _ ("%s does not apply to --kind %s"),
                   find_idle_option (self, kind), self->kind);
      return FALSE;
    }
  self->params = g_strsplit (self->param != NULL ? self->param : "", ",", -1);
  n_params = g_strv_length (self->params);
  if (n_params > (kind == SB_PLOT_LANDSCAPE ? 2 : 1))
    {
      g_set_error_literal (error, SB_ERROR, SB_ERROR_USAGE,
                           _ ("--param takes one name for a warp, and two for a landscape"));
      return FALSE;
    }
  for (guint i = 0; i < n_params; i++)
    options->params[i] = g_strstrip (self->params[i]);
  options->kind = kind;
  options->algorithm = self->algorithm;
  options->compressed = self->compressed;
  options->for_excel = self->for_excel;
  return TRUE;
}

static gboolean
take_sample (SbRun *run, const SbSample *request, gboolean trust, GError **error)
{
  g_autoptr (GCancellable) cancellable = sb_cli_catch_interrupt ();
  g_autoptr (SbRunner) runner = sb_runner_new ();
  g_autoptr (SbSettings) confined = sb_settings_copy (run->settings);
  SbSettings *recorded = run->settings;
  gboolean sampled;

  /* The file may be someone else's, so it cannot open the sandbox on its own. */
  confined->sandbox = TRUE;
  g_ptr_array_set_size (confined->allow, 0);
  run->settings = trust ? recorded : confined;
  sampled = sb_runner_sample (runner, run, request, cancellable, error);
  run->settings = recorded;
  return sampled;
}

int
sb_command_plot (int argc, char **argv)
{
  g_auto (Arguments) arguments = { 0 };
  SbPlotOptions options = SB_PLOT_OPTIONS (SB_PLOT_COVERAGE);
  int size = SB_SIZE_TWO_COLUMN;
  g_autoptr (GError) error = NULL;
  g_autoptr (SbRun) run = NULL;
  g_autoptr (SbSample) request = NULL;
  gboolean sampled;

  if (!parse (&arguments, &argc, &argv, &error))
    return sb_cli_fail (error);
  if (argc != 2 || arguments.kind == NULL || arguments.output == NULL)
    return sb_cli_fail_usage (_ ("plot needs one RUN.json, --kind KIND and -o FILE"));
  if (!g_file_test (argv[1], G_FILE_TEST_EXISTS))
    return sb_cli_fail_usage (_ ("“%s” does not exist"), argv[1]);
  if (!read_options (&arguments, &options, &size, &error)
      || (run = sb_run_load (argv[1], &error)) == NULL
      || (arguments.target != NULL
          && !sb_run_find_target (run, arguments.target, &options.module, &options.target, &error)))
    return sb_cli_fail (error);

  sb_use_bundled_fonts ();
  request = sb_plot_request_sample (run, &options, &error);
  sampled = request != NULL && arguments.sample;
  if (error != NULL || (sampled && !take_sample (run, request, arguments.trust, &error))
      || !sb_plot_save (run, &options, arguments.output, size, &error)
      || (sampled && !sb_run_save (run, argv[1], &error)))
    return sb_cli_fail (error);
  if (request != NULL && !sampled)
    sb_cli_complain (
        _ ("This range has not been sampled. Add --sample to run the source across it."));
  return SB_EXIT_DONE;
}
