#pragma once

#include "python/sb-interpreter.h"

/* Like sb_python_take_error(), but a Refusal from lib/instrument/source.py becomes an SbReason. */
gboolean sb_refusal_take_error (GError **error);
