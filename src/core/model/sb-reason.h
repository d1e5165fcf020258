/* Why a module failed to load, a function cannot be searched, a target is left out, a worker
 * refused a request, or a call is a finding.
 *
 * Reasons are saved in run.json, which never changes with the locale, and workers have no locale,
 * so that the code under test sees none. So reasons are made and kept in English, and translated
 * where they are shown. One that is always the same is just marked N_(). */
#pragma once

#include "model/sb-error.h"

/* A reason with blanks to fill in. */
typedef struct
{
  const char *cause; /* names one of the sentences in sb-reason.c */
  int line;
  int column;
  const char *name;
  const char *detail;
} SbReason;

/* The English sentence, or NULL if there is no such cause. */
char *sb_reason_dup_text (const SbReason *self);

/* Sets @error to that sentence. Returns FALSE. */
gboolean sb_reason_fail (const SbReason *self, SbError code, GError **error);

/* @text in the user's language, line by line, with any reason that is the detail of another. What
 * is not a known reason stays as it is, and so does NULL. */
char *sb_reason_translate (const char *text);

/* Sets @error to an SB_ERROR_LOAD that is to be shown, with the translation of @text. */
void sb_reason_set_error (GError **error, const char *text);

/* A worker says here which Python it is, for the sentences that name one. @version must last. */
void sb_reason_set_python_version (const char *version);
