#include "python/sb-refusal.h"

#include "model/sb-error.h"
#include "model/sb-reason.h"

static char *
dup_sentence (PyObject *refusal)
{
  g_autoptr (PyObject) args = PyObject_GetAttrString (refusal, "args");
  g_autofree char *detail_text = NULL;
  SbReason reason = { 0 };
  PyObject *detail;

  if (args == NULL
      || !PyArg_ParseTuple (args, "siiU", &reason.cause, &reason.line, &reason.column, &detail))
    return NULL;
  reason.detail = detail_text = sb_python_dup_text (detail);
  return sb_reason_dup_text (&reason);
}

gboolean
sb_refusal_take_error (GError **error)
{
  PyObject *type, *value, *traceback;
  g_autofree char *sentence = NULL;

  PyErr_Fetch (&type, &value, &traceback);
  PyErr_NormalizeException (&type, &value, &traceback);
  if (value != NULL && g_str_equal (Py_TYPE (value)->tp_name, "Refusal"))
    sentence = dup_sentence (value);
  PyErr_Restore (type, value, traceback);
  if (sentence == NULL)
    return sb_python_take_error (error);

  PyErr_Clear ();
  g_set_error_literal (error, SB_ERROR, SB_ERROR_LOAD, sentence);
  return FALSE;
}
