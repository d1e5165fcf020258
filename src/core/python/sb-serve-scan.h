/* The worker's side of protocol/sb-scan-request.h. */
#pragma once

#include "python/sb-service.h"

gboolean sb_serve_scan (SbService *service, gconstpointer request, GError **error);
