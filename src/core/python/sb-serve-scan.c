#include "python/sb-serve-scan.h"

#include "protocol/sb-scan-request.h"
#include "python/sb-bridge.h"

gboolean
sb_serve_scan_begin (SbService *service, gconstpointer request, GError **error)
{
  g_autoptr (PyObject) result =
      sb_python_call_helper ("runtime.environment", "run_site", error, "(N)",
                             sb_python_list_strings (service->module->search_path));

  return result != NULL;
}

gboolean
sb_serve_scan (SbService *service, gconstpointer request, GError **error)
{
  const SbScan *scan = request;

  /* Syntax trees hold no cycles, so collecting would only cost time. */
  PyGC_Disable ();
  for (guint i = 0; i < scan->uris->len; i++)
    {
      g_autofree char *path = g_filename_from_uri (scan->uris->pdata[i], NULL, NULL);
      g_autoptr (PyObject) result =
          sb_python_call_helper ("reflect.scan", "scan", error, "(Ni)",
                                 PyUnicode_DecodeFSDefault (path ?: ""), SB_PROGRAM_MAX_SIZE);

      if (result == NULL)
        return FALSE;

      g_autoptr (SbFileFacts) facts = sb_bridge_from_python (&sb_file_facts_schema, result);
      if (facts == NULL)
        return sb_python_take_error (error);
      sb_service_reply (service, facts);
    }
  return TRUE;
}
