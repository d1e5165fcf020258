#include "python/sb-refusal.h"

#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "sb-config.h"

/* NULL if @refusal is of another class with that name. */
static SbReason *
dup_reason (PyObject *refusal)
{
  g_autoptr (PyObject) args = PyObject_GetAttrString (refusal, "args");
  g_autofree char *detail_text = NULL;
  SbReason reason = { .version = SB_WORKER_VERSION };
  PyObject *detail;

  if (args == NULL
      || !PyArg_ParseTuple (args, "siiU", &reason.code, &reason.line, &reason.column, &detail))
    return NULL;
  reason.detail = detail_text = sb_python_dup_text (detail);
  return sb_reason_is_known (&reason) ? sb_reason_copy (&reason) : NULL;
}

gboolean
sb_refusal_take_error (GError **error)
{
  PyObject *type, *value, *traceback;
  g_autoptr (SbReason) reason = NULL;

  PyErr_Fetch (&type, &value, &traceback);
  PyErr_NormalizeException (&type, &value, &traceback);
  if (value != NULL && g_str_equal (Py_TYPE (value)->tp_name, "Refusal"))
    reason = dup_reason (value);
  PyErr_Restore (type, value, traceback);
  if (reason == NULL)
    return sb_python_take_error (error);

  PyErr_Clear ();
  return sb_reason_fail (reason, SB_ERROR_LOAD, error);
}
