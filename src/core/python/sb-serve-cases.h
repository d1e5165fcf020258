/* The handlers of the requests that run inputs which are given as source, and print tests. */
#pragma once

#include "python/sb-service.h"

/* For sb_replay_kind. */
gboolean sb_serve_precede_replay (SbService *service, gconstpointer request, GError **error);
gboolean sb_serve_replay (SbService *service, gconstpointer request, GError **error);

/* For sb_get_ready_kind. */
gboolean sb_serve_nothing (SbService *service, gconstpointer request, GError **error);

/* For sb_print_kind. */
gboolean sb_serve_print (SbService *service, gconstpointer request, GError **error);

/* For sb_explain_kind. */
gboolean sb_serve_explain (SbService *service, gconstpointer request, GError **error);
