#include "python/sb-surroundings.h"

void
sb_surroundings_init (SbSurroundings *self, gboolean is_risky)
{
  static const char *const names[] = { "stdin", "stdout", "stderr" };
  g_autoptr (PyObject) sys = PyImport_ImportModule ("sys");

  *self = (SbSurroundings){
    .sys = Py_NewRef (PyModule_GetDict (sys)),
    .closed = PyUnicode_InternFromString ("closed"),
    .recursion_limit = Py_GetRecursionLimit (),
    .risky = is_risky,
  };
  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    {
      self->names[i] = PyUnicode_InternFromString (names[i]);
      self->streams[i] = Py_XNewRef (PySys_GetObject (names[i]));
    }
}

void
sb_surroundings_clear (SbSurroundings *self)
{
  for (guint i = 0; i < G_N_ELEMENTS (self->streams); i++)
    {
      Py_CLEAR (self->names[i]);
      Py_CLEAR (self->streams[i]);
    }
  Py_CLEAR (self->closed);
  Py_CLEAR (self->sys);
}

static void
restore_stream (SbSurroundings *self, int fd)
{
  g_autoptr (PyObject) closed = PyObject_GetAttr (self->streams[fd], self->closed);

  /* Closing or detaching a standard stream leaves its descriptor open. */
  if (closed == Py_True || (closed == NULL && PyErr_ExceptionMatches (PyExc_ValueError)))
    {
      PyObject *stream;

      PyErr_Clear ();
      stream = PyFile_FromFd (fd, NULL, fd == 0 ? "r" : "w", -1, "utf-8", "backslashreplace", NULL,
                              FALSE);
      if (stream != NULL)
        Py_SETREF (self->streams[fd], stream);
    }
  PyErr_Clear ();

  if (PyDict_GetItem (self->sys, self->names[fd]) != self->streams[fd]
      && PyDict_SetItem (self->sys, self->names[fd], self->streams[fd]) < 0)
    PyErr_Clear ();
}

void
sb_surroundings_restore (SbSurroundings *self)
{
  Py_SetRecursionLimit (self->recursion_limit);
  for (int fd = 0; fd < (int) G_N_ELEMENTS (self->streams); fd++)
    if (self->streams[fd] != NULL)
      restore_stream (self, fd);
}
