#pragma once

/* The variants in which a module can be imported. */
typedef enum
{
  SB_PROBES_NONE,     /* the untouched module */
  SB_PROBES_BRANCHES, /* branches and the count of steps */
  SB_PROBES_ALL,      /* marks and logged compares too */
} SbProbes;
