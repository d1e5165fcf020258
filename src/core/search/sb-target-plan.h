/* The plan of the algorithms that search each target alone: a job for each. */
#pragma once

#include "search/sb-plan.h"

SbPlan *sb_target_plan_new (const SbPlanContext *context);
