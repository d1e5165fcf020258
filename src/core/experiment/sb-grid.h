/* All combinations that a spec asks for. A cell is one program under one configuration with one
 * seed, and is known by its number. Cells go seed by seed, so that an unfinished experiment holds
 * whole replications. */
#pragma once

#include <gio/gio.h>

#include "experiment/sb-fingerprint.h"
#include "experiment/sb-spec.h"
#include "model/sb-run.h"

typedef struct
{
  char *name; /* unique in the grid */
  const SbSpecProgram *entry;
  SbFingerprint *fingerprint;
  char *python;  /* see sb_environment_dup_identity() */
  SbRun *loaded; /* its one module, without results */
} SbGridProgram;

/* An algorithm with an initialization and one value for each of its hyperparameters in the spec. */
typedef struct
{
  const char *algorithm;
  const char *build; /* see sb-build.h */
  SbInit init;
  guint variant;     /* its place among those of its algorithm and initialization, from 0 */
  GPtrArray *values; /* for each of the spec's hyperparameters; NULL where it does not apply */
} SbConfiguration;

typedef struct
{
  SbSpec *spec;
  GPtrArray *programs;
  GPtrArray *configurations;
  GPtrArray *left_out;    /* SbModule: those of a folder that failed to load */
  GPtrArray *passed_over; /* what a folder has that was taken for tests, relative to that folder */
  GHashTable *legacy_cells; /* the numbers of those that the first release has stored */
} SbGrid;

typedef struct
{
  guint program;
  guint configuration;
  guint seed; /* an index into the spec's seeds */
} SbCell;

/* Imports the programs, in the sandbox, which blocks. Errors name the spec's key. */
SbGrid *sb_grid_new (const SbSpec *spec, GCancellable *cancellable, GError **error);
void sb_grid_free (SbGrid *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbGrid, sb_grid_free)

guint sb_grid_get_n_cells (const SbGrid *self);
SbCell sb_grid_get_cell (const SbGrid *self, guint number);
guint sb_grid_get_number (const SbGrid *self, SbCell cell);

/* Which of @n_shards runs a cell, from 0. Each gets its share of every configuration. */
guint sb_grid_get_shard (const SbGrid *self, guint number, guint n_shards);

/* A run of the cell's program, with its settings, ready to be searched. */
SbRun *sb_grid_new_run (const SbGrid *self, SbCell cell);

/* The cell's file, relative to the experiment's folder. The name holds a hash of all that decides
 * the results, so a cell whose source, settings, Python or build change is another cell. */
char *sb_grid_dup_cell_file (const SbGrid *self, SbCell cell);

/* The name that the first release gave the cell. It is the file of those in @legacy_cells. */
char *sb_grid_dup_legacy_cell_file (const SbGrid *self, SbCell cell);

/* Whether the algorithm searches many targets at once, on the sum of their budgets. */
gboolean sb_grid_pools_budget (const SbGrid *self, guint configuration);

typedef enum
{
  SB_LABEL_WITH_INIT = 1 << 0,
  SB_LABEL_FOR_PEOPLE = 1 << 1,  /* `HC-SHIFT` for `hc-shift` */
  SB_LABEL_VALUES_ONLY = 1 << 2, /* `ga: 50, 3` for `ga population=50 tournament_size=3` */
  SB_LABEL_NAMES_ONLY = 1 << 3,  /* `ga: population, tournament_size` */
} SbLabelFlags;

/* Names a configuration by its algorithm and by what varies in the spec, except the hyperparameter
 * at @omitted, if that is not -1. */
char *sb_grid_dup_label (const SbGrid *self, guint configuration, SbLabelFlags flags, int omitted);

/* @name with hyphens for all that might not suit a file's name. */
char *sb_dup_file_stem (const char *name);

static inline const SbGridProgram *
sb_grid_program (const SbGrid *self, guint program)
{
  return self->programs->pdata[program];
}

static inline const SbConfiguration *
sb_grid_configuration (const SbGrid *self, guint configuration)
{
  return self->configurations->pdata[configuration];
}

static inline gint64
sb_grid_seed (const SbGrid *self, guint seed)
{
  return g_array_index (self->spec->seeds, gint64, seed);
}
