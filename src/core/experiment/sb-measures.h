/* What the report needs of the finished cells, without their sources and histories. */
#pragma once

#include "experiment/sb-grid.h"

typedef enum
{
  SB_METRIC_COVERAGE, /* percent of the targets */
  SB_METRIC_TIME,     /* seconds, in all */
  SB_METRIC_NFE,      /* in all */
  SB_METRIC_TRIALS,   /* per target */
  SB_METRIC_BEST,     /* the lowest value of a function to minimize */
  SB_N_METRICS,
} SbMetric;

/* Reports are in English, whatever the locale. */
typedef struct
{
  const char *key;
  const char *title;
  int decimals; /* as sb_table_add_number() takes them */
} SbMetricInfo;

extern const SbMetricInfo sb_metrics[SB_N_METRICS];

typedef struct
{
  int targets;
  int covered;
  double seconds;
  double nfe;
  double trials;
  double best;         /* NAN unless the program is minimized */
  GArray *hit_nfe;     /* double: for each covered target, what it took… */
  GArray *hit_seconds; /* …in both currencies */
  char *rows;          /* its part of results.csv */
  char *version;
  char *build; /* or NULL */
  char *python_version;
} SbDigest;

typedef struct
{
  const SbGrid *grid;
  SbDigest **cells; /* by number; NULL until the cell is finished */
} SbMeasures;

/* For a `program` below: all of them together. */
#define SB_ALL_PROGRAMS (-1)

SbMeasures *sb_measures_new (const SbGrid *grid);
void sb_measures_free (SbMeasures *self);

/* Threads may set different cells at once. The functions after this one need every cell. */
void sb_measures_set (SbMeasures *self, guint number, const SbRun *run);

const SbDigest *sb_measures_get_digest (const SbMeasures *self, SbCell cell);

/* Whether @metric has a value for @program. Lowest values are not pooled over programs. */
gboolean sb_measures_has (const SbMeasures *self, SbMetric metric, int program);

/* An array of double, with the value of @metric for each seed. */
GArray *
sb_measures_collect (const SbMeasures *self, SbMetric metric, int program, guint configuration);

char *sb_measures_dup_csv (const SbMeasures *self);
