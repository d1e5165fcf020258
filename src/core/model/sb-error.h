#pragma once

#include <glib.h>

#define SB_ERROR (sb_error_quark ())

typedef enum
{
  SB_ERROR_USAGE,  /* a wrong option, setting or path: exit status 2 */
  SB_ERROR_FORMAT, /* data that does not follow its format, or exceeds a limit */
  SB_ERROR_LOAD,   /* a module that cannot be read, compiled or imported */
  SB_ERROR_WORKER, /* a worker that cannot start, or that failed a request */
  SB_ERROR_WRITE,  /* a write that failed or was refused */
} SbError;

/* Defined in sb-reason.c, since these errors can carry a reason. */
GQuark sb_error_quark (void);

/* The member of @known that is spelled most like @name, or NULL if none is close. Borrowed. */
const char *sb_nearest_name (const char *name, const char *const *known);

/* Sets @error to "Unknown @what “@name”", with the nearest of @known or else the list of them.
 * Returns FALSE. */
gboolean sb_error_unknown_name (
    GError **error, SbError code, const char *what, const char *name, const char *const *known);
