#include "experiment/sb-slurm.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <string.h>

#include "experiment/sb-store.h"
#include "model/sb-error.h"

/* Slurm's default MaxArraySize is 1001, and indices must lie below it. */
#define USUAL_ARRAY_LIMIT 1000

gboolean
sb_slurm_check (const char *const *sbatch_options, GError **error)
{
  g_return_val_if_fail (sbatch_options != NULL, FALSE);

  g_autofree char *sbatch = g_find_program_in_path ("sbatch");

  for (const char *const *option = sbatch_options; *option; option++)
    if (g_str_has_prefix (*option, "--array") || g_str_has_prefix (*option, "-a"))
      {
        g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
                     _ ("Set the size of the array with --shards, not with “%s”"), *option);
        return FALSE;
      }
  if (!sbatch)
    g_set_error (error, SB_ERROR, SB_ERROR_USAGE,
                 _ ("There is no sbatch on PATH; use --slurm on a machine that can submit jobs"));
  return sbatch != NULL;
}

static char *
dup_script (const SbSpec *spec,
            const char *spec_path,
            const char *folder,
            const SbSlurmOptions *options,
            gboolean sharded)
{
  g_autofree char *program = g_shell_quote (options->program);
  g_autofree char *quoted_spec = g_shell_quote (spec_path);
  g_autofree char *quoted_folder = g_shell_quote (folder);
  GString *script = g_string_new ("#!/bin/sh\n");

  g_string_append_printf (script, "exec %s experiment %s --out %s", program, quoted_spec,
                          quoted_folder);
  if (spec->quick)
    g_string_append (script, " --quick");
  if (options->for_excel)
    g_string_append (script, " --excel");
  if (options->jobs > 0)
    g_string_append_printf (script, " --jobs %u", options->jobs);
  else
    /* Slurm sets SLURM_CPUS_PER_TASK only for --cpus-per-task, and not for --exclusive. */
    g_string_append (script, " --jobs \"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"");
  /* The script's argument is the number of shards in the arrays before its own. */
  if (sharded)
    g_string_append_printf (script, " --shard \"$((${1:-0} + SLURM_ARRAY_TASK_ID))/%u\"",
                            options->n_shards);
  g_string_append_c (script, '\n');
  return g_string_free (script, FALSE);
}

/* sbatch obeys the last of two options, so the user's can replace the name and the log, but not
 * @binding, on which the experiment depends. */
static GStrv
build_command (const char *place,
               const char *name,
               const char *binding,
               const char *argument,
               const char *const *user_options)
{
  g_autoptr (GStrvBuilder) command = g_strv_builder_new ();
  g_autoptr (GString) escaped = g_string_new (place);
  g_autofree char *job_name = g_strconcat ("--job-name=shiftbench-", name, NULL);
  g_autofree char *script = g_strdup_printf ("%s/%s.sh", place, name);
  g_autofree char *log = NULL;

  g_string_replace (escaped, "%", "%%", 0);
  log = g_strdup_printf ("--output=%s/%s-%%j.log", escaped->str, name);
  g_strv_builder_add_many (command, "sbatch", job_name, log, NULL);
  g_strv_builder_addv (command, (const char **) user_options);
  g_strv_builder_add_many (command, "--parsable", binding, script, argument, NULL);
  return g_strv_builder_end (command);
}

static gboolean
submit (const char *place,
        const char *name,
        const char *binding,
        const char *argument,
        const SbSlurmOptions *options,
        guint64 *job,
        GError **error)
{
  g_auto (GStrv) command = build_command (place, name, binding, argument, options->sbatch_options);
  g_autofree char *answer = NULL;
  g_autofree char *complaint = NULL;
  int status;

  if (!g_spawn_sync (NULL, command, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &answer, &complaint,
                     &status, error))
    return FALSE;

  /* The answer is ID or ID;CLUSTER. */
  *job = g_ascii_strtoull (answer, NULL, 10);
  if (g_spawn_check_wait_status (status, NULL) && *job > 0)
    return TRUE;
  g_set_error (error, SB_ERROR, SB_ERROR_WORKER, _ ("sbatch did not accept the job: %s"),
               g_strstrip (*complaint ? complaint : answer));
  return FALSE;
}

/* The number after @key in the output of `scontrol show config`, or 0. */
static guint64
read_setting (const char *configuration, const char *key)
{
  const char *at = strstr (configuration, key);

  if (!at)
    return 0;
  at += strlen (key);
  return g_ascii_strtoull (at + strspn (at, " ="), NULL, 10);
}

/* The largest N for which the cluster accepts --array=1-N. */
static guint
find_array_limit (void)
{
  const char *command[] = { "scontrol", "show", "config", NULL };
  g_autofree char *configuration = NULL;
  guint64 size, tasks;

  if (!g_spawn_sync (NULL, (char **) command, NULL,
                     G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL, &configuration,
                     NULL, NULL, NULL))
    return USUAL_ARRAY_LIMIT;
  size = read_setting (configuration, "MaxArraySize");
  tasks = read_setting (configuration, "max_array_tasks");
  if (size < 2 || size > G_MAXINT)
    return USUAL_ARRAY_LIMIT;
  return (guint) (tasks > 0 ? MIN (tasks, size - 1) : size - 1);
}

/* Submits as many arrays as the shards need, and adds their ids to @ids, with commas between. */
static gboolean
submit_shards (const char *place, const SbSlurmOptions *options, GString *ids, GError **error)
{
  guint limit = find_array_limit ();

  for (guint before = 0; before < options->n_shards; before += limit)
    {
      g_autofree char *array =
          g_strdup_printf ("--array=1-%u", MIN (limit, options->n_shards - before));
      g_autofree char *offset = g_strdup_printf ("%u", before);
      guint64 job;

      if (!submit (place, "shard", array, offset, options, &job, error))
        {
          if (before > 0)
            g_prefix_error (error,
                            _ ("Shards 1 to %u are queued as job %s, but the rest are not: "),
                            before, ids->str);
          return FALSE;
        }
      g_string_append_printf (ids, "%s%" G_GUINT64_FORMAT, before > 0 ? "," : "", job);
    }
  return TRUE;
}

gboolean
sb_slurm_submit (const SbSpec *spec,
                 const char *folder,
                 const SbSlurmOptions *options,
                 SbSlurmJobs *jobs,
                 GError **error)
{
  g_return_val_if_fail (spec != NULL && folder != NULL && options != NULL, FALSE);
  g_return_val_if_fail (jobs != NULL, FALSE);

  /* Jobs may wait for days, while the user goes on editing the spec. They get a copy, in a place
   * that a different spec submitted to the same folder does not share. */
  g_autofree char *hash = g_compute_checksum_for_string (G_CHECKSUM_SHA256, spec->json, -1);
  g_autofree char *absolute = g_canonicalize_filename (folder, NULL);
  g_autofree char *place = g_strdup_printf ("%s/slurm/%.8s", absolute, hash);
  g_autofree char *spec_path = g_build_filename (place, "spec.json", NULL);
  g_autofree char *shard = dup_script (spec, spec_path, absolute, options, TRUE);
  g_autofree char *report = dup_script (spec, spec_path, absolute, options, FALSE);
  g_autoptr (GString) ids = g_string_new (NULL);
  g_autofree char *dependency = NULL;

  if (!sb_store_write (place, "spec.json", spec->json, error)
      || !sb_store_write (place, "shard.sh", shard, error)
      || !sb_store_write (place, "report.sh", report, error)
      || !submit_shards (place, options, ids, error))
    return FALSE;

  /* Not afterok: the report's job is a plain run, which also finishes what a failed shard left. */
  dependency = g_strdelimit (g_strconcat ("--dependency=afterany:", ids->str, NULL), ",", ':');
  if (!submit (place, "report", dependency, NULL, options, &jobs->report, error))
    {
      g_prefix_error (error, _ ("The shards are queued as job %s, but the report is not: "),
                      ids->str);
      return FALSE;
    }
  jobs->arrays = g_strdup (ids->str);
  return TRUE;
}
