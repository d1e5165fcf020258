/* The C side of lib/tests/replay.py and lib/tests/printer.py. */
#include "python/sb-serve-cases.h"

#include "protocol/sb-test-requests.h"
#include "python/sb-bridge.h"
#include "python/sb-caller.h"
#include "python/sb-misbehavior.h"
#include "python/sb-native.h"
#include "python/sb-swallow.h"

/* The cases are handed over one at a time, so the request goes without them. */
static PyObject *
to_python_without_cases (const SbReplay *replay)
{
  g_autoptr (GPtrArray) none = g_ptr_array_new ();
  SbReplay outline = *replay;

  outline.cases = none;
  return sb_bridge_to_python (&sb_replay_schema, &outline);
}

gboolean
sb_serve_precede_replay (SbService *service, gconstpointer request, GError **error)
{
  g_autoptr (PyObject) result = NULL;

  sb_native_set_service (service);
  result = sb_python_call_helper ("tests.variations", "precede_import", error, "(NN)",
                                  sb_bridge_outline_module (service->module),
                                  to_python_without_cases (request));
  return result != NULL;
}

static PyObject *
new_player (SbService *service, const SbReplay *replay, GError **error)
{
  g_autoptr (PyObject) names = sb_namespace_new (service->module, service->module_object, error);

  if (names == NULL)
    return NULL;
  return sb_python_call_helper (
      "tests.replay", "Player", error, "(NNOON)", sb_bridge_outline_module (service->module),
      to_python_without_cases (replay), service->module_object, names,
      sb_bridge_list_to_python (&sb_import_schema, service->module->catalog->imports));
}

/* Returns FALSE if the case left the process unfit for others. */
static gboolean
play (SbService *service, PyObject *player, const SbReplayCase *input)
{
  g_autoptr (PyObject) result = NULL;
  g_autoptr (SbObservation) seen = NULL;

  sb_service_begin_call (service);
  result = PyObject_CallMethod (player, "play", "N",
                                sb_bridge_to_python (&sb_replay_case_schema, input));
  sb_service_end_call (service);
  if (result == NULL || result == Py_None
      || (seen = sb_bridge_from_python (&sb_observation_schema, result)) == NULL)
    return FALSE;
  if (sb_misbehaved)
    seen->end = SB_END_MISBEHAVED;
  sb_service_reply (service, seen);
  return TRUE;
}

gboolean
sb_serve_replay (SbService *service, gconstpointer request, GError **error)
{
  const SbReplay *replay = request;
  g_autoptr (PyObject) player = new_player (service, replay, error);

  /* The supervisor blames the first case without a reply, and has another process do the rest. */
  for (guint i = 0; player != NULL && i < replay->cases->len; i++)
    if (!play (service, player, replay->cases->pdata[i]))
      break;
  sb_swallow_pending (FALSE);
  return player != NULL;
}

gboolean
sb_serve_nothing (SbService *service, gconstpointer request, GError **error)
{
  return TRUE;
}

gboolean
sb_serve_print (SbService *service, gconstpointer request, GError **error)
{
  g_autoptr (PyObject) result = NULL;
  g_autoptr (SbPrintout) printout = NULL;

  /* The process ends with this request, so collecting garbage would only take time. */
  PyGC_Disable ();
  result = sb_python_call_helper ("tests.printer", "print_suite", error, "(NN)",
                                  sb_bridge_outline_module (service->module),
                                  sb_bridge_to_python (&sb_print_job_schema, request));
  if (result == NULL)
    return FALSE;
  if ((printout = sb_bridge_from_python (&sb_printout_schema, result)) == NULL)
    return sb_python_take_error (error);
  sb_service_reply (service, printout);
  return TRUE;
}
