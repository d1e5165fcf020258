/* The controls of app/worker/clock-shim.c. It needs only the C library, and so does this header. */
#pragma once

#include <time.h>

typedef struct
{
  time_t shift;           /* seconds that are added to the real time */
  void (*on_read) (void); /* called in any thread that reads the time; or NULL */
} SbClockShim;

/* Its address is NULL in a process without the shim. */
extern SbClockShim sb_clock_shim __attribute__ ((weak));
