#include "report/sb-stopped-clock.h"

#include "report/sb-observation.h"

#define DATETIME SB_CODE_TOOL ("datetime")
#define TIME SB_CODE_TOOL ("time")
#define TYPES SB_CODE_TOOL ("types")

/* The classes of `datetime` cannot be patched, so the names that lead to them are. The stand-ins
 * make real dates, which compare, print and pickle as usual. */
static const char *const lines[] = {
  "def " SB_STOP_CLOCK "(monkeypatch, utc_time):",
  "    \"\"\"Show the code under test a fixed time in place of the present.\"\"\"",
  "    stopped = " DATETIME ".datetime.fromisoformat(utc_time + \"+00:00\")",
  "    secs = stopped.timestamp()",
  "",
  "    class StandIn(type):",
  "        def __call__(cls, *args, **kwargs):",
  "            return cls.__base__(*args, **kwargs)",
  "",
  "        def __instancecheck__(cls, obj):",
  "            return isinstance(obj, cls.__base__)",
  "",
  "    class StoppedDate(" DATETIME ".date, metaclass=StandIn):",
  "        today = stopped.date",
  "",
  "    class StoppedTime(" DATETIME ".datetime, metaclass=StandIn):",
  "        def now(tz=None):",
  "            return " DATETIME ".datetime.fromtimestamp(secs, tz)",
  "",
  "        today = utcnow = now",
  "",
  "    for_datetime = {\"date\": StoppedDate, \"datetime\": StoppedTime}",
  "    for_time = {\"time\": lambda: secs, \"time_ns\": lambda: int(secs) * 10**9, "
  "\"gmtime\": lambda t=secs: " TIME ".gmtime(t), "
  "\"localtime\": lambda t=secs: " TIME ".localtime(t), "
  "\"strftime\": lambda f, t=" TIME ".gmtime(secs): " TIME ".strftime(f, t)}",
  "    swaps = {}",
  "    for real, fakes in (" DATETIME ", for_datetime), (" TIME ", for_time):",
  "        swaps[id(real)] = " TYPES ".SimpleNamespace(**{**vars(real), **fakes})",
  "        swaps.update({id(getattr(real, k)): fakes[k] for k in fakes})",
  "    for mod in \7:",
  "        for k, obj in list(vars(mod).items()):",
  "            if id(obj) in swaps:",
  "                monkeypatch.setattr(mod, k, swaps[id(obj)])",
  NULL,
};

char *
sb_stopped_clock_dup_code (const char *modules)
{
  g_autofree char *text = g_strjoinv ("\n", (char **) lines);
  GString *code = g_string_new (text);

  g_string_replace (code, "\7", modules, 1);
  return g_string_free (code, FALSE);
}
