/* Python has many ways to the date, and extension modules have their own. All end in one of two
 * functions of the C library, and a program's own definitions of those take precedence. */
#include "python/sb-interpreter.h"

#include "python/sb-calendar.h"

#include <dlfcn.h>
#include <time.h>

static time_t shift;
static void (*watcher) (void);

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
  now->tv_sec += shift;
  if (watcher != NULL && PyGILState_Check ())
    watcher ();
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

void
sb_calendar_move (gint64 seconds)
{
  struct timespec now = { 0 };

  read_real_clock (CLOCK_REALTIME, &now);
  shift = (time_t) seconds - now.tv_sec;
}

void
sb_calendar_watch (void (*func) (void))
{
  watcher = func;
}
