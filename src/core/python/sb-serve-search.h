/* The handlers of sb_describe_kind and sb_job_kind. */
#pragma once

#include "python/sb-service.h"

gboolean sb_serve_precede_describe (SbService *service, gconstpointer request, GError **error);
gboolean sb_serve_describe (SbService *service, gconstpointer request, GError **error);
void sb_serve_choose_fallbacks (SbService *service);
gboolean sb_serve_prepare_job (SbService *service, gconstpointer unused, GError **error);
gboolean sb_serve_job (SbService *service, gconstpointer request, GError **error);
