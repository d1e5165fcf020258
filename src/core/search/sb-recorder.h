/* Watches one search and keeps a history of bounded size: the first trials and the one that got
 * best, each as a whole but evenly thinned trajectory. Memory grows only with what is recorded. */
#pragma once

#include "model/sb-result.h"

typedef struct _SbRecorder SbRecorder;

/* Every point that is passed later has @n_dimensions coordinates, and is copied. */
SbRecorder *sb_recorder_new (guint n_dimensions);
void sb_recorder_free (SbRecorder *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbRecorder, sb_recorder_free)

/* A trial begins after @nfe evaluations. What comes before the first call is a trial too. */
void sb_recorder_begin_trial (SbRecorder *self, gint64 nfe);

/* The best fitness of the whole search fell, which makes the present trial the best one. */
void sb_recorder_improve (SbRecorder *self, double fitness, gint64 nfe);

/* A starting point or an accepted move. A trial's first and last are always kept. */
void sb_recorder_step (SbRecorder *self, const SbCoord *point, double fitness, gint64 nfe);

/* An evaluation made by basin detection. */
void sb_recorder_probe (SbRecorder *self, const SbCoord *point, double fitness, gint64 nfe);

/* A basin along @dimension, found from @point. */
void sb_recorder_basin (SbRecorder *self,
                        guint dimension,
                        SbCoord start,
                        SbCoord length,
                        const SbCoord *point,
                        gint64 nfe);

/* The history so far. The caller adds its dimensions, and its anchor and alpha if it has them. */
SbHistory *sb_recorder_dup_history (const SbRecorder *self);
