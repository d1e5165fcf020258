#include "protocol/sb-explain-request.h"

SB_DEFINE_RECORD (SbExplainRequest,
                  sb_explain_request,
                  SB_FIELD (SbExplainRequest, target, INT),
                  SB_FIELD (SbExplainRequest, call, TEXT))

const SbRequestKind sb_explain_kind = { "explain", &sb_explain_request_schema,
                                        &sb_explanation_schema };
