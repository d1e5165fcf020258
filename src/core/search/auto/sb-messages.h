/* What the campaign and its jobs tell each other, as the `state` of jobs and reports. */
#pragma once

#include "search/operators/sb-archive.h"

typedef enum
{
  /* To a job: */
  SB_MESSAGE_QUALITIES, /* @data: an SbQuality byte for each goal */
  SB_MESSAGE_PAST,      /* the unit had @index jobs, with @number evaluations */
  SB_MESSAGE_SLICE,     /* the job should take about @number microseconds of processor time */
  SB_MESSAGE_DONOR,     /* @data: another unit's input; @index: its SbEnd */
  /* Both ways: */
  SB_MESSAGE_ENTRY,   /* @data: an entry's input; @index: its SbEnd; @number: its `at` */
  SB_MESSAGE_CULPRIT, /* @data: an input that was slow or misbehaved; @index: its SbOffense */
  SB_MESSAGE_TRIP,    /* an accidental exception on line @index has been shrunk */
  /* From a job: */
  SB_MESSAGE_DROP,    /* the entry with the hash @number is no longer needed */
  SB_MESSAGE_QUALITY, /* goal @index now has the quality @number */
  SB_MESSAGE_ENTERED, /* function @index ran */
  SB_MESSAGE_NEARER,  /* an open goal came much nearer */
  SB_MESSAGE_IDLE,    /* @number candidates were passed over without a call */
  SB_MESSAGE_DRAWS,   /* @data: a guint64 for each SbOperator, how often the job drew it */
} SbMessageKind;

typedef struct
{
  guint32 kind;
  guint32 index;
  guint64 number;
  gsize size;
  const guint8 *data;
} SbMessage;

void sb_messages_add (GByteArray *messages, SbMessage message);
void sb_messages_add_value (GByteArray *messages, SbMessage message, const SbValue *value);

/* Reads the message at *@offset and moves on. FALSE at the end, or where the bytes are no message.
 */
gboolean sb_messages_next (GBytes *messages, gsize *offset, SbMessage *message);

/* The input in @message, or NULL unless it is a whole input that @catalog accepts. */
SbValue *sb_message_dup_input (const SbMessage *message, const SbCatalog *catalog);
