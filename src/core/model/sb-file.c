#include "model/sb-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "model/sb-error.h"

#define WRITER_WAIT_MS 2000

static gboolean
fail_with_errno (GError **error)
{
  int number = errno;

  g_set_error_literal (error, G_FILE_ERROR, g_file_error_from_errno (number), g_strerror (number));
  return FALSE;
}

static gboolean
check_size (guint64 size, gsize limit, GError **error)
{
  g_autofree char *most = NULL;

  if (size <= limit)
    return TRUE;
  most = g_format_size_full (limit, G_FORMAT_SIZE_IEC_UNITS);
  /* Translators: follows “Cannot read FILE:”. */
  g_set_error (error, SB_ERROR, SB_ERROR_FORMAT, _ ("it may be at most %s long"), most);
  return FALSE;
}

/* Counts as it reads, since a pipe has no size, and a file can grow or, as in /proc, claim none. */
static gboolean
read_to_end (int fd, gsize limit, GString *contents, GError **error)
{
  char block[16384];

  for (ssize_t count; (count = TEMP_FAILURE_RETRY (read (fd, block, sizeof block))) != 0;)
    {
      if (count < 0)
        return fail_with_errno (error);
      if (!check_size (contents->len + count, limit, error))
        return FALSE;
      g_string_append_len (contents, block, count);
    }
  return TRUE;
}

static gboolean
read_into (GString *contents, const char *path, gsize limit, gboolean takes_pipe, GError **error)
{
  struct stat status;
  gboolean is_read;
  int fd;

  /* Before opening, because that alone can act on a device. */
  if (stat (path, &status) != 0)
    return fail_with_errno (error);
  if (!S_ISREG (status.st_mode) && !(takes_pipe && S_ISFIFO (status.st_mode)))
    {
      /* Translators: follows “Cannot read FILE:”. */
      g_set_error_literal (error, SB_ERROR, SB_ERROR_FORMAT, _ ("it is not a regular file"));
      return FALSE;
    }
  if (!check_size (status.st_size, limit, error))
    return FALSE;

  /* Without O_NONBLOCK, opening a FIFO waits for a writer without end. */
  fd = open (path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  if (fd < 0)
    return fail_with_errno (error);
  if (S_ISFIFO (status.st_mode))
    {
      poll (&(struct pollfd){ fd, POLLIN }, 1, WRITER_WAIT_MS);
      fcntl (fd, F_SETFL, 0);
    }
  is_read = read_to_end (fd, limit, contents, error);
  close (fd);
  return is_read;
}

static char *
dup_contents (const char *path, gsize limit, gboolean takes_pipe, gsize *length, GError **error)
{
  g_autoptr (GString) contents = g_string_new (NULL);
  g_autoptr (GError) cause = NULL;

  if (!read_into (contents, path, limit, takes_pipe, &cause))
    {
      g_autofree char *name = g_filename_display_name (path);

      g_set_error (error, cause->domain, cause->code, _ ("Cannot read %s: %s"), name,
                   cause->message);
      return NULL;
    }
  if (length != NULL)
    *length = contents->len;
  return g_string_free (g_steal_pointer (&contents), FALSE);
}

char *
sb_file_read (const char *path, gsize limit, gsize *length, GError **error)
{
  return dup_contents (path, limit, FALSE, length, error);
}

char *
sb_file_read_or_drain (const char *path, gsize limit, gsize *length, GError **error)
{
  return dup_contents (path, limit, TRUE, length, error);
}

gboolean
sb_file_write (const char *path, const char *data, gssize length, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autofree char *name = NULL;
  const char *reason;

  if (g_file_set_contents_full (path, data, length,
                                G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
                                0666, &cause))
    return TRUE;

  /* GLib's message names its temporary file, and ends with the system's reason. */
  name = g_filename_display_name (path);
  reason = g_strrstr (cause->message, ": ");
  g_set_error (error, SB_ERROR, SB_ERROR_WRITE, _ ("Cannot write %s: %s"), name,
               reason != NULL ? reason + 2 : cause->message);
  return FALSE;
}
