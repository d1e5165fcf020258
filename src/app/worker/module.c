/* shiftbench-worker.SOABI.so: the worker for any other interpreter. See app/launcher. */
#include "app/worker/sb-handlers.h"

#include "python/sb-calendar.h"

static PyObject *
check (PyObject *self, PyObject *unused)
{
  if (!sb_calendar_can_move ())
    return PyErr_Format (PyExc_ImportError, "it ignores LD_PRELOAD, so its clock cannot be moved");
  Py_RETURN_NONE;
}

static PyObject *
serve (PyObject *self, PyObject *args)
{
  PyObject *scratch;

  if (!PyArg_ParseTuple (args, "O&", PyUnicode_FSConverter, &scratch))
    return NULL;
  /* The running interpreter has its hash seed already. */
  sb_handlers_serve (0, PyBytes_AS_STRING (scratch));
}

PyMODINIT_FUNC PyInit__shiftbench_worker (void);

PyMODINIT_FUNC
PyInit__shiftbench_worker (void)
{
  static PyMethodDef methods[] = {
    { "check", check, METH_NOARGS, "Raises ImportError if the worker cannot work here." },
    { "serve", serve, METH_VARARGS, "Takes the scratch folder, and never returns." },
    { NULL },
  };
  static PyModuleDef module = { PyModuleDef_HEAD_INIT, "_shiftbench_worker", .m_methods = methods };

  return PyModuleDef_Init (&module);
}
