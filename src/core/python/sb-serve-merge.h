/* The handlers of the requests in protocol/sb-merge-request.h. */
#pragma once

#include "python/sb-service.h"

gboolean sb_serve_merge (SbService *service, gconstpointer request, GError **error);
gboolean sb_serve_orphans (SbService *service, gconstpointer request, GError **error);
