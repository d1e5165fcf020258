/* What the campaign and its jobs tell each other, as the `state` of jobs and reports. */
#pragma once

#include "model/sb-module.h"

/* How good a test the best known input for a goal would make. */
typedef enum
{
  SB_QUALITY_OPEN,
  SB_QUALITY_TAINTED, /* seen only in calls that misbehaved, and often enough to stop trying */
  SB_QUALITY_MISTYPED,
  SB_QUALITY_TRIPPED,
  SB_QUALITY_PRIVATE_RAISED,
  SB_QUALITY_PRIVATE_RETURNED,
  SB_QUALITY_RAISED,
  SB_QUALITY_RETURNED,
  SB_QUALITY_UNWANTED,   /* not asked for, though it may lead somewhere */
  SB_QUALITY_IMPOSSIBLE, /* no outcome of its site */
} SbQuality;

typedef enum
{
  /* To a job: */
  SB_MESSAGE_QUALITIES, /* @data: an SbQuality byte for each goal */
  SB_MESSAGE_PAST,      /* the unit had @index jobs, with @number evaluations */
  SB_MESSAGE_SLICE,     /* the job should take about @number microseconds of processor time */
  SB_MESSAGE_DONOR,     /* @data: another unit's input; @index: its SbEnd */
  /* Both ways: */
  SB_MESSAGE_ENTRY, /* @data: an input worth keeping; @index: its SbEnd; @number: see `at` there */
  SB_MESSAGE_CULPRIT, /* @data: an input that was slow or misbehaved; @index: its SbOffense */
  SB_MESSAGE_TRIP,    /* an accidental exception on line @index has been shrunk */
  /* From a job: */
  SB_MESSAGE_DROP,    /* the entry with the hash @number is outdone */
  SB_MESSAGE_QUALITY, /* goal @index now has the quality @number */
  SB_MESSAGE_ENTERED, /* function @index ran */
  SB_MESSAGE_NEARER,  /* an open goal came much nearer */
  SB_MESSAGE_IDLE,    /* @number candidates were passed over without a call */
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

/* The function that @site is in, or -1. */
int sb_site_get_function (const SbModule *module, guint site);
int sb_site_get_line (const SbModule *module, guint site);

/* Conditions only show the way: no test is owed to them. */
gboolean sb_site_is_condition (const SbModule *module, guint site);
