/* Why a job missed a target. It is read from what the job's calls did; no call is made for it. */
#pragma once

#include "search/sb-obstacles.h"

/* Whether a call that behaved reached @site. */
typedef gboolean (*SbReachedFunc) (guint site, gconstpointer user_data);

/* Sets the reason and the remoteness of @row. @nearest is the best approach of any call that
 * behaved; its level is beyond the target's chain if none of the chain ran. @reached may be NULL if
 * the module has no marks. */
void sb_miss_explain (SbResult *row,
                      const SbObstacles *obstacles,
                      SbApproach nearest,
                      SbReachedFunc reached,
                      gconstpointer user_data);
