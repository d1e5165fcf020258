/* The algorithms, and the one declaration of their hyperparameters, from which the form, the
 * command line, the JSON and the manual all come. */
#pragma once

#include "search/sb-plan.h"

typedef enum
{
  SB_HYPER_INT,
  SB_HYPER_DOUBLE,
  SB_HYPER_BOOLEAN, /* 0 or 1; written `true` and `false` */
  SB_HYPER_CHOICE,  /* an index into @choices */
} SbHyperKind;

typedef struct
{
  const char *name;
  SbHyperKind kind;
  double low;
  double high;
  double initial;
  const char *const *choices; /* NULL-terminated */
  const char *title;          /* these two are marked with N_() */
  const char *help;
} SbHyper;

typedef struct _SbSearch SbSearch;

typedef struct
{
  const char *id;
  const char *title;
  const char *help;      /* marked with N_() */
  const SbHyper *hypers; /* ended by one without a name */

  /* An algorithm either searches each target alone… */
  void (*search) (SbSearch *search);

  /* …or plans and runs jobs of its own, except to minimize. */
  SbPlan *(*plan) (const SbPlanContext *context);
  void (*run) (const SbJobContext *context);
} SbAlgorithm;

/* NULL-terminated, the default first. */
const SbAlgorithm *const *sb_algorithm_list (void);

/* NULL for an unknown @id. */
const SbAlgorithm *sb_algorithm_find (const char *id);

/* The value of a hyperparameter under valid @settings. */
double sb_algorithm_get (const SbAlgorithm *self, const SbSettings *settings, const char *name);

/* A value as `--set` writes it. */
char *sb_hyper_format (const SbHyper *self, double value);

/* Checks all of @settings, algorithms and hyperparameters included. Errors are SB_ERROR_USAGE. */
gboolean sb_algorithm_check_settings (const SbSettings *settings, GError **error);
