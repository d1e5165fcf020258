/* Frames on a stream between two processes of one machine: a header, a record as JSON, and that
 * record's first field of bytes, raw. */
#pragma once

#include "model/sb-json.h"
#include "model/sb-record.h"

#define SB_FRAME_MAX_SIZE SB_JSON_MAX_SIZE

typedef enum
{
  /* To the worker. */
  SB_FRAME_MODULE,  /* an SbModule, for the slot @number */
  SB_FRAME_TASK,    /* an SbTask */
  SB_FRAME_REQUEST, /* the task's record: start it, with the random seed @number */
  /* From the worker. */
  SB_FRAME_STARTED, /* the process to watch is now @number */
  SB_FRAME_EXITED,  /* with the status @number, or by the signal -@number */
  /* From the worker's child; or from the worker itself, before it forks or if it cannot. */
  SB_FRAME_IMPORTED,
  SB_FRAME_REPLY,
  SB_FRAME_FAILED, /* an SbFailure */
  SB_FRAME_DONE,
  SB_FRAME_SWALLOWED, /* an SbSwallowed */
  SB_N_FRAME_TYPES,
} SbFrameType;

/* A received frame. Its pointers lead into the inbox, and are valid until the inbox is filled
 * again. */
typedef struct
{
  SbFrameType type;
  int number;
  const char *text;
  gsize text_size;
  const guint8 *blob;
  gsize blob_size;
} SbFrame;

/* Appends a frame. Without a @schema it has only its @number. */
void sb_frame_append (
    GByteArray *out, SbFrameType type, int number, const SbSchema *schema, gconstpointer record);

void sb_frame_append_copy (GByteArray *out, const SbFrame *frame);

/* Writes a frame whole to a blocking @fd. */
gboolean
sb_frame_send (int fd, SbFrameType type, int number, const SbSchema *schema, gconstpointer record);

/* The frame's record, which the caller owns. Errors are SB_ERROR_FORMAT. */
gpointer sb_frame_decode (const SbFrame *self, const SbSchema *schema, GError **error);

/* Bytes that have arrived and are not yet frames. It starts zeroed. */
typedef struct
{
  GByteArray *bytes;
  gsize start;
} SbInbox;

void sb_inbox_clear (SbInbox *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (SbInbox, sb_inbox_clear)

void sb_inbox_add (SbInbox *self, const guint8 *data, gsize size);

/* Reads once from @fd, and returns what read() does. */
gssize sb_inbox_fill (SbInbox *self, int fd);

/* Takes the next frame. Returns FALSE if no complete frame has arrived, and also sets @error if the
 * stream is corrupt. */
gboolean sb_inbox_next (SbInbox *self, SbFrame *frame, GError **error);
