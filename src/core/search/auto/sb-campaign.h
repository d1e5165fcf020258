/* The plan of `auto` for one module. It gives each function and class short jobs, then ever longer
 * ones for as long as they pay, and carries what each job learned to the next. */
#pragma once

#include "search/sb-plan.h"

SbPlan *sb_campaign_new (const SbPlanContext *context);
