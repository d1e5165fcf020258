#include "python/sb-serve-dependencies.h"

#include "protocol/sb-dependencies-request.h"

gboolean
sb_serve_dependencies (SbService *service, gconstpointer unused, GError **error)
{
  const SbModule *module = service->module;
  g_autoptr (SbDependencies) reply = sb_dependencies_new ();
  g_autoptr (PyObject) lists =
      sb_python_call_helper ("reflect.dependencies", "list_files", error, "(sNNs)", module->name,
                             PyUnicode_DecodeFSDefault (module->path),
                             PyUnicode_DecodeFSDefault (module->root), module->source);

  if (lists == NULL)
    return FALSE;
  sb_python_add_strings (reply->files, PyTuple_GetItem (lists, 0));
  sb_python_add_strings (reply->legacy_files, PyTuple_GetItem (lists, 1));
  sb_service_reply (service, reply);
  return TRUE;
}
