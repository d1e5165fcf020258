/* What a plot of one target is about, once all that the user left open has been chosen. */
#pragma once

#include "plot/sb-plot.h"
#include "plot/sb-slice.h"

/* It borrows from the run, and holds until the run changes. */
typedef struct
{
  const SbRun *run;
  const SbResult *result; /* the one whose history names the dimensions and the basins */
  SbSlice slices[2];      /* one for `warp`, two for `landscape` */
} SbFocus;

/* Errors are SB_ERROR_USAGE. */
gboolean
sb_focus_choose (SbFocus *self, const SbRun *run, const SbPlotOptions *options, GError **error);

/* The rows of the target that suit @kind, in the order of the algorithms; those of @algorithm
 * alone unless that is NULL. The array borrows them. */
GPtrArray *sb_focus_list_results (const SbFocus *self, SbPlotKind kind, const char *algorithm);

/* "triangle, line 7: a + b <= c is True" */
char *sb_focus_dup_title (const SbFocus *self);

/* Says in the note what the dimensions that the plot does not show are held at, if there are any.
 */
void sb_focus_note_held (const SbFocus *self, SbFigure *figure, const SbCoord *point);

/* A request for the plot's dimensions through @point, so far without coordinates. */
SbSample *sb_focus_new_request (const SbFocus *self, const SbCoord *point);

/* The run's latest sample for the same line or plane as @request, or NULL. With @exact, it must
 * have the same coordinates too. */
const SbSample *sb_run_find_sample (const SbRun *run, const SbSample *request, gboolean exact);

const char *sb_run_get_fitness_label (const SbRun *run);

/* Labels @axis for a dimension. */
void sb_plot_axis_set_dimension (SbPlotAxis *axis, const SbDimension *dimension, SbCoord origin);

/* The same for its compressed coordinate, in the range @z. Where that has too many digits to read,
 * the axis counts from @zero, as z₀. Returns the coordinate that the value 0 stands for. */
SbCoord sb_plot_axis_set_compressed (SbPlotAxis *axis,
                                     const SbDimension *dimension,
                                     SbRange z,
                                     SbCoord zero);

/* What to show of the dimension of slice @axis: @wanted, which is @core with a margin, as far as
 * the search could go. Around a single point, the whole domain. */
SbRange sb_focus_frame (const SbFocus *self, int axis, SbRange core, SbRange wanted);
