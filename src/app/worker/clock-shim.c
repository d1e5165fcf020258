/* Python has many ways to the date, and extension modules have their own. All end in one of two
 * functions of the C library, and these definitions take precedence over the library's: as part of
 * shiftbench-worker, or as shiftbench-clock.so in an interpreter's LD_PRELOAD. */
#include <dlfcn.h>

#include "python/sb-clock-shim.h"

SbClockShim sb_clock_shim;

static int
read_real_clock (clockid_t clock, struct timespec *now)
{
  static int (*real) (clockid_t, struct timespec *);

  if (real == NULL)
    *(void **) &real =
        dlsym (RTLD_NEXT, sizeof (time_t) > sizeof (long) ? "__clock_gettime64" : "clock_gettime");
  return real (clock, now);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
int
clock_gettime (clockid_t clock, struct timespec *now)
{
  int status = read_real_clock (clock, now);

  if (status != 0 || clock != CLOCK_REALTIME)
    return status;
  now->tv_sec += sb_clock_shim.shift;
  if (sb_clock_shim.on_read != NULL)
    sb_clock_shim.on_read ();
  return 0;
}

time_t
time (time_t *seconds)
{
  struct timespec now = { 0 };

  clock_gettime (CLOCK_REALTIME, &now);
  if (seconds != NULL)
    *seconds = now.tv_sec;
  return now.tv_sec;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
