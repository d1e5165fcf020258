#include "python/sb-serve-merge.h"

#include "protocol/sb-merge-request.h"

static char *
dup_text_or_null (PyObject *object, const char *name)
{
  g_autoptr (PyObject) value = sb_python_dup_attribute (object, name);

  return value != NULL && value != Py_None ? sb_python_dup_text (value) : NULL;
}

static int
get_int (PyObject *object, const char *name)
{
  g_autoptr (PyObject) value = sb_python_dup_attribute (object, name);

  return (int) PyLong_AsLong (value);
}

static void
add_strings (GPtrArray *strings, PyObject *object, const char *name)
{
  g_autoptr (PyObject) list = sb_python_dup_attribute (object, name);

  sb_python_add_strings (strings, list);
}

gboolean
sb_serve_merge (SbService *service, gconstpointer request, GError **error)
{
  const SbMerge *merge = request;
  g_autoptr (SbMerged) merged = sb_merged_new ();
  g_autoptr (PyObject) result = sb_python_call_helper (
      "tests.merging", "merge", error, "(sss(ssss)NNN)", merge->path, merge->earlier, merge->text,
      merge->module_name, merge->module_path, merge->module_root, merge->module_source,
      sb_python_list_strings (merge->functions), sb_python_list_strings (merge->finished),
      PyBool_FromLong (merge->is_partial));

  if (result == NULL)
    return FALSE;
  merged->text = dup_text_or_null (result, "text");
  merged->other_module = dup_text_or_null (result, "other_module");
  merged->n_tests = get_int (result, "n_tests");
  merged->n_kept = get_int (result, "n_kept");
  add_strings (merged->changed, result, "changed");
  add_strings (merged->removed, result, "removed");
  sb_service_reply (service, merged);
  return TRUE;
}

gboolean
sb_serve_orphans (SbService *service, gconstpointer request, GError **error)
{
  const SbFileList *files = request;
  g_autoptr (SbFileList) orphans = sb_file_list_new ();
  g_autoptr (PyObject) result = sb_python_call_helper (
      "tests.merging", "list_orphans", error, "(N)", sb_python_list_strings (files->paths));

  if (result == NULL)
    return FALSE;
  sb_python_add_strings (orphans->paths, result);
  sb_service_reply (service, orphans);
  return TRUE;
}
