#include "python/sb-drive.h"

#define MAX_SUSPENSIONS 100000

/* Ends @object without hiding an exception that is already pending. Steals @result. */
static PyObject *
close_after (PyObject *result, PyObject *object)
{
  PyObject *type, *value, *traceback;

  PyErr_Fetch (&type, &value, &traceback);
  g_autoptr (PyObject) closed = PyObject_CallMethod (object, "close", NULL);
  if (type != NULL)
    PyErr_Restore (type, value, traceback);
  else if (closed == NULL)
    Py_CLEAR (result);
  return result;
}

static PyObject *
drive_iterator (PyObject *iterator)
{
  g_autoptr (PyObject) items = PyList_New (0);

  while (items != NULL && PyList_GET_SIZE (items) < SB_DRIVER_LIMIT)
    {
      g_autoptr (PyObject) item = PyIter_Next (iterator);

      if (item == NULL ? PyErr_Occurred () != NULL : PyList_Append (items, item) < 0)
        return NULL;
      if (item == NULL)
        break;
    }
  return g_steal_pointer (&items);
}

/* Without an event loop there is nothing to wait for, so each suspension is resumed at once. */
static PyObject *
await_alone (PyObject *awaitable)
{
  for (guint i = 0; i < MAX_SUSPENSIONS; i++)
    {
      PyObject *value;

      if (PyIter_Send (awaitable, Py_None, &value) != PYGEN_NEXT)
        return value;
      Py_DECREF (value);
    }
  return PyErr_Format (PyExc_RuntimeError, "the coroutine needs an event loop");
}

static PyObject *
await (PyObject *runner, PyObject *awaitable)
{
  return runner != NULL ? PyObject_CallMethod (runner, "run", "(O)", awaitable)
                        : await_alone (awaitable);
}

static PyObject *
drive_async_generator (PyObject *runner, PyObject *generator)
{
  g_autoptr (PyObject) items = PyList_New (0);

  while (items != NULL && PyList_GET_SIZE (items) < SB_DRIVER_LIMIT)
    {
      g_autoptr (PyObject) next = PyObject_CallMethod (generator, "__anext__", NULL);
      g_autoptr (PyObject) item = next != NULL ? await (runner, next) : NULL;

      if (item == NULL && PyErr_ExceptionMatches (PyExc_StopAsyncIteration))
        {
          PyErr_Clear ();
          break;
        }
      if (item == NULL || PyList_Append (items, item) < 0)
        return NULL;
    }
  return g_steal_pointer (&items);
}

/* An event loop costs a hundred plain calls, and only code that imported asyncio can need one. */
static PyObject *
drive_async (PyObject *object)
{
  PyObject *asyncio = sb_python_get_module ("asyncio.runners");
  g_autoptr (PyObject) runner = NULL;
  PyObject *result;

  if (asyncio != NULL && (runner = PyObject_CallMethod (asyncio, "Runner", NULL)) == NULL)
    return NULL;

  result =
      PyCoro_CheckExact (object) ? await (runner, object) : drive_async_generator (runner, object);
  return runner != NULL ? close_after (result, runner) : result;
}

/* Objects that are iterators besides being something else, as files and the instances of classes in
 * Python are, are left whole. */
static gboolean
is_lazy_sequence (PyObject *object)
{
  return PyGen_CheckExact (object)
         || (PyIter_Check (object) && PyType_HasFeature (Py_TYPE (object), Py_TPFLAGS_IMMUTABLETYPE)
             && !PyObject_HasAttrString (object, "close"));
}

static gboolean
is_lazy_tuple (PyObject *object)
{
  if (!PyTuple_CheckExact (object))
    return FALSE;
  for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE (object); i++)
    if (!is_lazy_sequence (PyTuple_GET_ITEM (object, i)))
      return FALSE;
  return PyTuple_GET_SIZE (object) > 0;
}

static PyObject *
drive_parts (PyObject *tuple)
{
  g_autoptr (PyObject) lists = PyList_New (0);

  for (Py_ssize_t i = 0; lists != NULL && i < PyTuple_GET_SIZE (tuple); i++)
    {
      g_autoptr (PyObject) items = drive_iterator (PyTuple_GET_ITEM (tuple, i));

      if (items == NULL || PyList_Append (lists, items) < 0)
        return NULL;
    }
  return g_steal_pointer (&lists);
}

PyObject *
sb_drive (PyObject *result)
{
  g_autoptr (PyObject) owned = result;

  if (result != NULL && PyGen_CheckExact (result))
    return drive_iterator (result);
  if (result != NULL && is_lazy_tuple (result))
    return drive_parts (result);
  if (result != NULL && (PyCoro_CheckExact (result) || PyAsyncGen_CheckExact (result)))
    return drive_async (result);
  return g_steal_pointer (&owned);
}

static gboolean
was_cut (PyObject *items)
{
  return items != NULL && PyList_GET_SIZE (items) == SB_DRIVER_LIMIT;
}

PyObject *
sb_drive_as_test (PyObject *result, SbDriver *driver)
{
  g_autoptr (PyObject) owned = result;
  PyObject *items;

  if (is_lazy_sequence (result))
    {
      items = drive_iterator (result);
      *driver = was_cut (items) ? SB_DRIVER_SLICE : SB_DRIVER_LIST;
      return items;
    }
  if (is_lazy_tuple (result))
    {
      /* An endless part may come before one that raises. */
      items = drive_parts (result);
      *driver = items != NULL ? SB_DRIVER_LISTS : SB_DRIVER_SLICES;
      for (Py_ssize_t i = 0; items != NULL && i < PyList_GET_SIZE (items); i++)
        if (was_cut (PyList_GET_ITEM (items, i)))
          *driver = SB_DRIVER_SLICES;
      return items;
    }
  if (PyCoro_CheckExact (result) || PyAsyncGen_CheckExact (result))
    *driver = PyCoro_CheckExact (result) ? SB_DRIVER_AWAIT : SB_DRIVER_COLLECT;
  return sb_drive (g_steal_pointer (&owned));
}
