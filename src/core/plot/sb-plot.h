/* The five plots of a run. They show only what was really evaluated. */
#pragma once

#include "model/sb-run.h"
#include "plot/sb-figure-file.h"

typedef enum
{
  SB_PLOT_COVERAGE,
  SB_PLOT_EFFORT,
  SB_PLOT_CONVERGENCE,
  SB_PLOT_WARP,
  SB_PLOT_LANDSCAPE,
} SbPlotKind;

#define SB_N_PLOT_KINDS 5

extern const char *const sb_plot_kind_names[]; /* "coverage", "effort"… */

/* What to plot. A kind ignores what it has no use for. The strings are borrowed. */
typedef struct
{
  SbPlotKind kind;
  int module; /* with @target; -1 for the most compressed target that suits the kind */
  int target;
  const char *algorithm; /* NULL for all, or for `warp` the one that compressed most */
  const char *params[2]; /* names of dimensions; NULL for the most compressed */
  gboolean by_nfe;       /* `coverage` against evaluations instead of time */
  gboolean compressed;   /* `landscape` on compressed axes */
  int replay;            /* `warp` after this many compressions; -1 for all */
  gboolean for_excel;    /* a CSV that is saved gets sb_csv_mark() */
} SbPlotOptions;

#define SB_PLOT_OPTIONS(plot_kind) \
  ((SbPlotOptions){ .kind = (plot_kind), .module = -1, .target = -1, .replay = -1 })

/* Fails with SB_ERROR_USAGE, and a sentence that tells the user what to do, if the run has nothing
 * for this plot. The figure does not refer to the run. */
SbFigure *sb_plot_build (const SbRun *run, const SbPlotOptions *options, GError **error);

/* What sb_runner_sample() should evaluate to complete a `warp` or a `landscape`. Returns NULL
 * without an error if the run has that sample already, or the kind needs none. */
SbSample *sb_plot_request_sample (const SbRun *run, const SbPlotOptions *options, GError **error);

/* Builds a plot and writes it in the format that @path names. A CSV is never translated. */
gboolean sb_plot_save (const SbRun *run,
                       const SbPlotOptions *options,
                       const char *path,
                       SbFigureSize size,
                       GError **error);

/* Writes KIND.svg, .pdf, .png and .csv into @folder, which it makes, for each kind that the run
 * has something for. Runs no Python. Returns the number of figures, or -1 with SB_ERROR_WRITE. */
int sb_plot_save_all (
    const SbRun *run, const char *folder, SbFigureSize size, gboolean for_excel, GError **error);

/* The tag of a datum that stands for a target. */
#define SB_PLOT_TAG(module, target) (((gint64) (module) << 32) | (target))
#define SB_PLOT_TAG_MODULE(tag) ((int) ((tag) >> 32))
#define SB_PLOT_TAG_TARGET(tag) ((int) (G_MAXINT32 & (tag)))
