/* The handler of sb_dependencies_kind. */
#pragma once

#include "python/sb-service.h"

gboolean sb_serve_dependencies (SbService *service, gconstpointer unused, GError **error);
