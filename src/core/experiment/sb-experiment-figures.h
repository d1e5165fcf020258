#pragma once

#include "experiment/sb-measures.h"
#include "plot/sb-plot.h"

typedef struct
{
  char *name; /* the stem of its file */
  char *caption;
  SbFigureSize size;
  SbFigure *figure;
} SbNamedFigure;

/* The report's figures, as SbNamedFigure: box plots, coverage curves, sweeps, and pictures of the
 * cells that are stored in @folder. */
GPtrArray *sb_experiment_build_figures (const SbMeasures *measures, const char *folder);

/* Whether the report shows the landscape and the path of this cell's search. */
gboolean sb_experiment_pictures_cell (const SbGrid *grid, SbCell cell);

/* Chooses that picture, if @run has one. @options borrows from @run. */
gboolean sb_experiment_choose_picture (const SbRun *run, SbPlotOptions *options);
