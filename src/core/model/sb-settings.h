/* All that the user chooses for a run. Each field is an option of `shiftbench-cli run`. */
#pragma once

#include "model/sb-record.h"

typedef enum
{
  SB_INIT_BIASED,
  SB_INIT_RANDOM,
} SbInit;

typedef struct
{
  GPtrArray *algorithms; /* ids; empty for SB_DEFAULT_ALGORITHM */
  double budget;         /* seconds per target; 0 for the default */
  double module_budget;  /* seconds per module and algorithm; 0 for the default */
  gint64 max_evals;      /* per target; 0 for no limit */
  gint64 seed;
  SbInit init;
  GPtrArray *ranges;    /* [[FUNCTION.]PARAM=]LO:HI */
  GPtrArray *set;       /* [ALGORITHM.]NAME=VALUE */
  GPtrArray *types;     /* FUNCTION.PARAM=TYPE */
  GPtrArray *factories; /* TYPE=MODULE:FUNCTION */
  char *from_tests;     /* the path of tests whose values are tried too */
  GPtrArray *functions; /* search only these, or the methods of these classes; empty for all */
  char *minimize;       /* minimize this function's return value instead of covering branches */
  double goal;          /* the value at which minimizing ends; NAN for none */
  char *skip_covered;   /* the path of coverage.py's JSON report */
  char *python;         /* the interpreter to run the code in; NULL to go by @venv */
  char *venv;           /* a virtual or conda environment; NULL to look for one */
  gboolean mock;        /* whether inputs and tests may patch what the code calls */
  int jobs;             /* 0 for one per core */
  gboolean sandbox;
  GPtrArray *allow;    /* write=DIR, network, processes */
  gint64 step_limit;   /* loop iterations and calls in one evaluation */
  double call_timeout; /* seconds for one evaluation */
  int memory_limit;    /* MiB per worker */
} SbSettings;

SB_DECLARE_RECORD (SbSettings, sb_settings)

#define SB_DEFAULT_ALGORITHM "auto"

extern const char *const sb_init_names[];

/* The time budgets in force, defaults applied, in seconds; 0 for none. */
double sb_settings_get_target_seconds (const SbSettings *self);
double sb_settings_get_module_seconds (const SbSettings *self, const char *algorithm);

/* The range that the user set for a parameter, if any; the most specific one wins. */
gboolean sb_settings_get_range (
    const SbSettings *self, const char *function, const char *param, SbCoord *low, SbCoord *high);

/* Whether `functions` and `minimize` let the function of this qualified name be searched. */
gboolean sb_settings_selects (const SbSettings *self, const char *function);

/* Checks all but the algorithms and their hyperparameters. Errors are SB_ERROR_USAGE. */
gboolean sb_settings_validate (const SbSettings *self, GError **error);
