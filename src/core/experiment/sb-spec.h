/* The description of an experiment: programs × algorithms × initializations × hyperparameter
 * values × seeds, with a budget. docs/experiments.md describes its JSON. */
#pragma once

#include "model/sb-settings.h"

#define SB_SPEC_FORMAT 1

/* A file or folder to search. An entry with a `sweep` gives one of these for each value. */
typedef struct
{
  char *key;      /* where the spec names it, for messages: `programs[2]` */
  char *path;     /* absolute */
  char *name;     /* or NULL */
  char *function; /* or NULL for all */
  gboolean minimize;
  double sweep; /* its place on the axis of the sweep, or NAN */
} SbSpecProgram;

typedef struct
{
  char *name;        /* [ALGORITHM.]NAME */
  GPtrArray *values; /* as `--set` writes them; at least one */
} SbSpecHyper;

typedef struct
{
  char *title;
  char *description;
  char *sweep_label;
  gboolean quick; /* whether the `quick` budget and seeds replaced the others */
  GPtrArray *programs;
  GPtrArray *algorithms;
  GArray *inits; /* int: SbInit */
  GPtrArray *hypers;
  GArray *seeds;        /* gint64 */
  SbSettings *settings; /* what all cells share: budgets, ranges, types, limits */
  char *json;           /* the whole spec with its paths made absolute, so it reads anywhere */
} SbSpec;

SB_DECLARE_RECORD (SbSpecProgram, sb_spec_program)
SB_DECLARE_RECORD (SbSpecHyper, sb_spec_hyper)
SB_DECLARE_RECORD (SbSpec, sb_spec)

/* Checks all that can be checked without running Python. Relative paths start from @folder. Errors
 * are SB_ERROR_USAGE, and begin with the key at fault. */
SbSpec *sb_spec_from_json (JsonNode *node, const char *folder, gboolean quick, GError **error);
SbSpec *sb_spec_load (const char *path, gboolean quick, GError **error);

/* The name without its algorithm. */
const char *sb_spec_hyper_get_bare_name (const SbSpecHyper *self);

/* Whether @algorithm has the hyperparameter that @self names. */
gboolean sb_spec_hyper_applies (const SbSpecHyper *self, const char *algorithm);
