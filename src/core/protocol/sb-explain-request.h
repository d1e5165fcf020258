/* Running one input, to explain how it fared against a target. */
#pragma once

#include "model/sb-explanation.h"
#include "protocol/sb-request.h"

typedef struct
{
  int target;
  char *call;
} SbExplainRequest;

SB_DECLARE_RECORD (SbExplainRequest, sb_explain_request)

/* The reply is an SbExplanation. */
extern const SbRequestKind sb_explain_kind;
