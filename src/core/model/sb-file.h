/* Reading and writing whole files. */
#pragma once

#include <glib.h>

/* A limit for sources, tests and configuration, far above what any real one needs. */
#define SB_FILE_MAX_TEXT ((gsize) 64 << 20)

/* The contents of a regular file of at most @limit bytes, with a NUL after them; or NULL. Any name
 * may be a link to a device or a FIFO, on which g_file_get_contents() would never return. @length
 * may be NULL. Errors name @path: G_FILE_ERROR from the system, or SB_ERROR_FORMAT for a file of
 * the wrong kind or size. */
char *sb_file_read (const char *path, gsize limit, gsize *length, GError **error);

/* The same for a path that the user named, which may also be a pipe, as in `<(zcat run.json.gz)`.
 * A FIFO that no program opens for writing within two seconds reads as empty. */
char *sb_file_read_or_drain (const char *path, gsize limit, gsize *length, GError **error);

/* Replaces @path atomically: after any failure the old file is whole. Errors are SB_ERROR_WRITE. */
gboolean sb_file_write (const char *path, const char *data, gssize length, GError **error);
