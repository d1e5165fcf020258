/* speed-loop FILE ALGORITHM MAX_EVALS ROUNDS
 *
 * Searches all targets of a module in this process, without a sandbox, and then calls the untouched
 * module on the inputs that the search made. For each round it prints the number of calls, and the
 * nanoseconds that one took in the search and alone. */
#include "python/sb-caller.h"
#include "python/sb-describe.h"

#include "sb-floor.h"
#include "search/sb-algorithm.h"

/* The floor is measured on evenly spread runs of consecutive inputs. */
#define N_SAMPLES 20000
#define RUN_LENGTH 50

typedef struct
{
  SbModule *module;
  SbSettings *settings;
  const char *algorithm;
  SbSubject *subject;
  SbProgress *progress;
  SbPlan *plan;
  const SbJob *job;
  gint64 time;

  /* A call that is cut short has no plain counterpart, so it is left out on both sides. */
  GArray *cut; /* gint64: their numbers, ascending */
  guint next_cut;
  SbFloor *floor;
  gint64 stride;
  void (*call) (SbSubject *self, const SbValue *input, SbExecution *execution);
} Bench;

static Bench bench;

static void
call_and_note_cuts (SbSubject *subject, const SbValue *input, SbExecution *execution)
{
  gint64 number = bench.progress->calls;

  bench.call (subject, input, execution);
  if (execution->end == SB_END_MISBEHAVED)
    g_array_append_val (bench.cut, number);
}

static void
call_and_sample (SbSubject *subject, const SbValue *input, SbExecution *execution)
{
  bench.call (subject, input, execution);
  if (execution->end != SB_END_MISBEHAVED && bench.progress->calls / RUN_LENGTH % bench.stride == 0)
    sb_floor_add (bench.floor, input);
}

static void
call_and_skip_cuts (SbSubject *subject, const SbValue *input, SbExecution *execution)
{
  if (bench.next_cut == bench.cut->len
      || g_array_index (bench.cut, gint64, bench.next_cut) != bench.progress->calls)
    {
      bench.call (subject, input, execution);
      return;
    }

  bench.next_cut++;
  bench.time += sb_cpu_time ();
  bench.call (subject, input, execution);
  bench.time -= sb_cpu_time ();
}

static void
take_report (const SbReport *report, gpointer user_data)
{
  bench.plan->take (bench.plan, bench.job, report);
}

static void
ignore_report (const SbReport *report, gpointer user_data)
{
}

static void
run_job (const SbJob *job)
{
  SbJobContext context = {
    job, bench.module, bench.settings, bench.subject, bench.progress, take_report,
  };
  SbTrace *trace = bench.subject->trace;

  /* As it would be in a fresh process. */
  for (guint i = 0; i < trace->n_sites; i++)
    trace->sites[i].settled = FALSE;
  trace->step_limit = bench.settings->step_limit;
  bench.progress->nfe = 0;
  bench.job = job;

  bench.time -= sb_cpu_time ();
  sb_job_run (&context);
  bench.time += sb_cpu_time ();
  bench.plan->end (bench.plan, job, &(SbJobEnd){ .nfe = bench.progress->nfe });
}

/* Returns the number of calls. */
static gint64
search (void (*call) (SbSubject *self, const SbValue *input, SbExecution *execution))
{
  g_autoptr (GArray) targets = g_array_new (FALSE, FALSE, sizeof (int));
  SbJob *job;

  for (int i = 0; i < (int) bench.module->targets->len; i++)
    if (sb_module_target (bench.module, i)->left_out == NULL
        && sb_module_target_function (bench.module, i)->callable >= 0)
      g_array_append_val (targets, i);

  bench.subject->call = call;
  bench.progress->calls = bench.time = bench.next_cut = 0;
  bench.plan = sb_plan_new (&(SbPlanContext){ bench.module, bench.settings, 0, bench.algorithm,
                                              targets, 1, ignore_report });
  while ((job = bench.plan->next (bench.plan, 0)) != NULL)
    {
      run_job (job);
      sb_job_free (job);
    }
  bench.plan->finish (bench.plan, FALSE);
  return bench.progress->calls;
}

/* For a file that is in no package. */
static SbModule *
new_module (const char *path)
{
  SbModule *module = sb_module_new ();

  g_free (module->path);
  g_free (module->root);
  g_free (module->name);
  module->path = g_canonicalize_filename (path, NULL);
  module->root = g_path_get_dirname (module->path);
  module->name = g_path_get_basename (path);
  module->name[strcspn (module->name, ".")] = '\0';
  /* As for these programs in a worker. Without facts, the streams are checked after each call. */
  module->facts = sb_facts_new ();
  return module;
}

static gboolean
load (const char *path, GError **error)
{
  SbProbes probes =
      sb_algorithm_find (bench.algorithm)->run != NULL ? SB_PROBES_ALL : SB_PROBES_BRANCHES;
  SbProgram *program;
  PyObject *object, *names;

  if (!sb_python_start (0, error))
    return FALSE;
  bench.module = new_module (path);
  if ((program = sb_program_open (bench.module, error)) == NULL
      || (object = sb_program_import (program, SB_PROBES_NONE, bench.settings, error)) == NULL
      || !sb_describe (program, Py_NewRef (object), bench.settings, error)
      || (names = sb_namespace_new (bench.module, object, error)) == NULL
      || (object = sb_program_import (program, probes, bench.settings, error)) == NULL
      || (bench.subject = sb_caller_new (program, object, error)) == NULL)
    return FALSE;

  bench.call = bench.subject->call;
  bench.floor = sb_floor_new (bench.module->catalog, names);
  return TRUE;
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  gint64 calls;

  if (argc != 5 || sb_algorithm_find (argv[2]) == NULL)
    {
      g_printerr ("Usage: speed-loop FILE ALGORITHM MAX_EVALS ROUNDS\n");
      return 2;
    }

  bench.algorithm = argv[2];
  bench.settings = sb_settings_new ();
  bench.settings->max_evals = g_ascii_strtoll (argv[3], NULL, 10);
  bench.settings->step_limit = 20000;
  bench.progress = g_new0 (SbProgress, 1);
  bench.cut = g_array_new (FALSE, FALSE, sizeof (gint64));
  if (!load (argv[1], &error))
    {
      g_printerr ("%s\n", error->message);
      return EXIT_FAILURE;
    }

  calls = search (call_and_note_cuts);
  bench.stride = calls / N_SAMPLES + 1;
  search (call_and_sample);
  /* The samples would make every collection during a search slower. */
  PyRun_SimpleString ("import gc; gc.freeze()");
  sb_floor_measure (bench.floor);

  for (gint64 round = g_ascii_strtoll (argv[4], NULL, 10); round > 0; round--)
    {
      gint64 whole = calls - bench.cut->len;

      if (search (bench.cut->len > 0 ? call_and_skip_cuts : bench.call) != calls)
        {
          g_printerr ("The search of %s does not repeat itself\n", argv[1]);
          return EXIT_FAILURE;
        }
      g_print ("%" G_GINT64_FORMAT " %.2f %.2f\n", whole, (double) bench.time / (double) whole,
               sb_floor_measure (bench.floor));
    }
  return EXIT_SUCCESS;
}
