/* How a target stands, and the mark that shows it. The letter in a mark is the outcome; its shape
 * and its color each tell the verdict. */
#pragma once

#include <cairo.h>

#include "model/sb-run.h"

#define SB_VERDICT_SIZE 16

typedef enum
{
  SB_VERDICT_OPEN, /* not searched yet */
  SB_VERDICT_SEARCHING,
  SB_VERDICT_COVERED,
  SB_VERDICT_MISSED,
  SB_VERDICT_FINDING,
  SB_VERDICT_STOPPED,
  SB_VERDICT_UNSUPPORTED,
  SB_VERDICT_LEFT_OUT,
} SbVerdict;

SbVerdict sb_verdict_from_status (SbStatus status);

/* Whether a longer search could still cover the target. */
gboolean sb_verdict_is_missed (SbVerdict verdict);

/* Translated. */
const char *sb_verdict_get_label (SbVerdict verdict);

/* Draws a square of SB_VERDICT_SIZE at the origin. */
void sb_verdict_draw (cairo_t *cr, SbVerdict verdict, SbOutcome outcome);
