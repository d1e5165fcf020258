/* What a test could assert about the files in its folder. */
#pragma once

#include "report/sb-observation.h"

/* A check (SbCheck) on the contents of each of the first few files in the working folder. There
 * are none if the code has left the scratch folder: the files elsewhere are the user's. */
GPtrArray *sb_file_checks_list (void);
