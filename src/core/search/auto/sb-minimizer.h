/* `auto` for `minimize`: descents from fresh starting points. */
#pragma once

#include "search/sb-search.h"

void sb_minimizer_search (SbSearch *search);
