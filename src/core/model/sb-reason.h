/* Why a module failed to load, a function cannot be searched, a target is left out or has no test,
 * a worker refused a request, or a call is a finding.
 *
 * A reason is a code with arguments, such as &(SbReason){ "syntax", .line = 3, .detail = text }. It
 * travels from the worker and into run.json in that form, and is worded where it is shown. To add
 * a reason, add a row to the table in sb-reason.c. */
#pragma once

#include "model/sb-error.h"
#include "model/sb-record.h"

/* The code of a reason that is only its @detail, in words that are not ours to translate: an
 * exception's message, or a sentence in a file that has no codes. */
#define SB_REASON_TEXT "text"

typedef struct _SbReason SbReason;

struct _SbReason
{
  const char *code;

  /* The arguments. Each fills the blank of its name, such as {line}, in the code's sentence. */
  int line;
  int column;
  const char *name;
  const char *detail;
  const char *version; /* of Python */

  const SbReason *cause; /* fills {detail} in place of @detail; or NULL */
  const SbReason *note;  /* follows on a line of its own; or NULL */
};

SB_DECLARE_RECORD (SbReason, sb_reason)

/* The row for an `SbReason *` in a record's table. Its JSON key is `reason`, and a file has the
 * English wording too, under the key @english. */
#define SB_REASON_FIELD(Type, member, english) \
  { \
    .key = "reason", .kind = SB_FIELD_RECORD, .offset = G_STRUCT_OFFSET (Type, member), \
    .detail = &sb_reason_schema, .text_key = (english) \
  }

/* Whether there is a sentence for each code in @self. FALSE for NULL. */
gboolean sb_reason_is_known (const SbReason *self);

/* The wording in English, for files; and in the user's language, for showing. NULL gives NULL. */
char *sb_reason_dup_text (const SbReason *self);
char *sb_reason_translate (const SbReason *self);

/* Sets @error to one that carries the reason, with a translated message. Returns FALSE. */
gboolean sb_reason_fail (const SbReason *self, SbError code, GError **error);

/* The reason that @error carries, or else its message as SB_REASON_TEXT. */
SbReason *sb_reason_new_from_error (const GError *error);
