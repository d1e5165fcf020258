/* The worker's side of protocol/sb-scan-request.h. */
#pragma once

#include "python/sb-service.h"

/* Runs `site`, since one of the facts is which names are installed. That may run the code of .pth
 * files, so it belongs in `before_import`, under the time limit of an import. */
gboolean sb_serve_scan_begin (SbService *service, gconstpointer request, GError **error);

gboolean sb_serve_scan (SbService *service, gconstpointer request, GError **error);
