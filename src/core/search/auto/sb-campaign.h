/* The plan of `auto` for one module. Each function and class gets short jobs at first, and then
 * ever longer jobs while it makes progress. What a job learned is passed on to the next job. */
#pragma once

#include "search/sb-plan.h"

SbPlan *sb_campaign_new (const SbPlanContext *context);
