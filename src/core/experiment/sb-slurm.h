/* Hands an experiment to Slurm: its shards as job arrays, and a job after them for the report. */
#pragma once

#include "experiment/sb-spec.h"

typedef struct
{
  const char *program; /* the absolute path of shiftbench-cli, which the nodes must see too */
  gboolean for_excel;
  guint n_shards;
  guint jobs;                        /* 0 for as many as Slurm gives each task */
  const char *const *sbatch_options; /* the user's, NULL-terminated */
} SbSlurmOptions;

typedef struct
{
  char *arrays; /* their ids, with commas between them; the caller's to free */
  guint64 report;
} SbSlurmJobs;

/* Whether sbatch is there, and the options leave the array to us. Errors are SB_ERROR_USAGE. */
gboolean sb_slurm_check (const char *const *sbatch_options, GError **error);

/* Writes the scripts and a copy of @spec under @folder, and submits them. */
gboolean sb_slurm_submit (const SbSpec *spec,
                          const char *folder,
                          const SbSlurmOptions *options,
                          SbSlurmJobs *jobs,
                          GError **error);
