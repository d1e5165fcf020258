/* The worker's side of run/sb-scan.h. */
#pragma once

#include "python/sb-service.h"

gboolean sb_serve_scan (SbService *service, gconstpointer request, GError **error);
