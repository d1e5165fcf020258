#include "python/sb-upset.h"

#include <locale.h>

#include "python/sb-calendar.h"
#include "python/sb-influences.h"

/* More than pytest and its plug-ins put under a test. */
#define FRAMES_OF_PYTEST 150

/* They differ in every field, and in whether it is odd. */
#define FRIDAY_MORNING 2877138431 /* 2061-03-04 05:07:11 UTC */
#define SUNDAY_EVENING 2355417526 /* 2044-08-21 18:38:46 UTC */

static void
call (const char *function, const char *text)
{
  Py_XDECREF (sb_python_call_helper ("stage", function, NULL, text != NULL ? "(s)" : "()", text));
}

/* An empty module does for code that only asks whether pytest is loaded. */
static gboolean
feigns_pytest (const SbModule *module, SbUpset upset)
{
  const char *source = module->source;

  return strstr (source, "import pytest") == NULL && strstr (source, "from pytest") == NULL
         && (upset == SB_UPSET_SURROUNDINGS || strstr (source, "\"pytest\"") != NULL
             || strstr (source, "'pytest'") != NULL);
}

/* What a module can keep from its import. */
static void
upset_world (const SbModule *module, SbUpset upset)
{
  if (feigns_pytest (module, upset))
    call ("feign_pytest", NULL);
  if (upset == SB_UPSET_SURROUNDINGS)
    {
      call ("replace_environment", NULL);
      call ("set_zone", "XXX-13:45");
      sb_calendar_move (FRIDAY_MORNING);
    }
  else if (upset == SB_UPSET_DATE)
    {
      call ("set_zone", "XXX+11:30");
      sb_calendar_move (SUNDAY_EVENING);
    }
}

void
sb_upset_precede_import (const SbModule *module, const SbReplay *replay)
{
  if (!replay->spares_import)
    upset_world (module, replay->upset);
}

void
sb_upset_follow_import (const SbModule *module, const SbReplay *replay)
{
  if (replay->spares_import)
    upset_world (module, replay->upset);
  if (replay->upset == SB_UPSET_SETS)
    sb_influences_reverse_sets ();
  if (replay->upset != SB_UPSET_SURROUNDINGS)
    {
      call ("ask_for_locale", "C");
      return;
    }
  call ("capture_descriptors", NULL);
  setlocale (LC_CTYPE, "C.UTF-8");
  Py_SetRecursionLimit (MAX (Py_GetRecursionLimit () - FRAMES_OF_PYTEST, FRAMES_OF_PYTEST));
}
