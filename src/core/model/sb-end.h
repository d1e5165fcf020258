/* How a call of the code under test ended. */
#pragma once

typedef enum
{
  SB_END_RETURNED,
  SB_END_RAISED,     /* by a `raise`, an `assert`, the system or a protocol: an ordinary result */
  SB_END_TRIPPED,    /* by an operation that failed, like an index or a division */
  SB_END_MISTYPED,   /* tripped, with TypeError or AttributeError */
  SB_END_MISBEHAVED, /* a finding; the call covers nothing */
} SbEnd;
