#include "python/sb-set-order.h"

#include "python/sb-versions.h"

static getiterfunc iterate_set;

static gboolean
has_seeded_hash (PyObject *item)
{
  for (Py_ssize_t i = 0; PyTuple_CheckExact (item) && i < PyTuple_GET_SIZE (item); i++)
    if (has_seeded_hash (PyTuple_GET_ITEM (item, i)))
      return TRUE;
  return !PyTuple_CheckExact (item) && !PyLong_Check (item) && !PyFloat_Check (item);
}

/* The items of @set if the hash seed could order them, or else NULL. */
static PyObject *
list_if_unordered (PyObject *set)
{
  g_autoptr (PyObject) iterator = (iterate_set ?: PySet_Type.tp_iter) (set);
  g_autoptr (PyObject) items = iterator != NULL ? PySequence_List (iterator) : NULL;

  PyErr_Clear ();
  for (Py_ssize_t i = 0;
       items != NULL && PyList_GET_SIZE (items) > 1 && i < PyList_GET_SIZE (items); i++)
    if (has_seeded_hash (PyList_GET_ITEM (items, i)))
      return g_steal_pointer (&items);
  return NULL;
}

gboolean
sb_set_order_is_chance (PyObject *object)
{
  g_autoptr (PyObject) items = PyAnySet_Check (object) ? list_if_unordered (object) : NULL;

  return items != NULL;
}

static PyObject *
iterate_backwards (PyObject *set)
{
  g_autoptr (PyObject) items = list_if_unordered (set);

  if (items == NULL)
    return iterate_set (set);
  PyList_Reverse (items);
  return PyObject_GetIter (items);
}

/* From Python 3.13, a list is filled from a set without its iterator. So list(s), sorted(s),
 * list.extend(s) and += are handed that iterator in the set's place. A probe does it for [*s]. */
static struct
{
  vectorcallfunc make_list;
  PyObject *(*sort) (PyObject *, PyObject *const *, Py_ssize_t, PyObject *);
  PyCFunction extend;
  binaryfunc add_in_place;
} originals;

/* If the first of the @count @arguments is a set, a copy of them with *@iterator in its place. */
static PyObject **
dup_with_iterator (PyObject *const *arguments, gsize count, PyObject **iterator)
{
  PyObject **copy;

  if (count == 0 || !PyAnySet_CheckExact (arguments[0]))
    return NULL;
  if ((*iterator = iterate_backwards (arguments[0])) == NULL)
    {
      PyErr_Clear ();
      return NULL;
    }
  copy = g_memdup2 (arguments, count * sizeof (PyObject *));
  copy[0] = *iterator;
  return copy;
}

static PyObject *
make_list (PyObject *class, PyObject *const *arguments, size_t flagged_count, PyObject *keywords)
{
  gsize count = PyVectorcall_NARGS (flagged_count);
  g_autoptr (PyObject) iterator = NULL;
  g_autofree PyObject **changed =
      keywords == NULL ? dup_with_iterator (arguments, count, &iterator) : NULL;

  return originals.make_list (class, changed ?: arguments, count, keywords);
}

static PyObject *
sort (PyObject *module, PyObject *const *arguments, Py_ssize_t count, PyObject *keywords)
{
  gsize total = count > 0 ? count + (keywords != NULL ? PyTuple_GET_SIZE (keywords) : 0) : 0;
  g_autoptr (PyObject) iterator = NULL;
  g_autofree PyObject **changed = dup_with_iterator (arguments, total, &iterator);

  return originals.sort (module, changed ?: arguments, count, keywords);
}

static PyObject *
extend (PyObject *list, PyObject *argument)
{
  g_autoptr (PyObject) iterator = NULL;
  g_autofree PyObject **changed = dup_with_iterator (&argument, 1, &iterator);

  return originals.extend (list, changed != NULL ? iterator : argument);
}

static PyObject *
add_in_place (PyObject *list, PyObject *argument)
{
  g_autoptr (PyObject) iterator = NULL;
  g_autofree PyObject **changed = dup_with_iterator (&argument, 1, &iterator);

  return originals.add_in_place (list, changed != NULL ? iterator : argument);
}

/* Returns the C function that @method had. */
static void *
replace_function (PyMethodDef *method, void *function)
{
  void *original = (void *) method->ml_meth;

  method->ml_meth = (PyCFunction) function;
  return original;
}

static void
reverse_for_lists (void)
{
  g_autoptr (PyObject) sorted =
      sb_python_dup_attribute (sb_python_get_module ("builtins"), "sorted");
  g_autoptr (PyObject) method = sb_python_dup_attribute ((PyObject *) &PyList_Type, "extend");

  originals.make_list = PyList_Type.tp_vectorcall;
  PyList_Type.tp_vectorcall = make_list;
  originals.add_in_place = PyList_Type.tp_as_sequence->sq_inplace_concat;
  PyList_Type.tp_as_sequence->sq_inplace_concat = add_in_place;
  originals.extend = replace_function (((PyMethodDescrObject *) method)->d_method, extend);
  if (sorted != NULL && PyCFunction_Check (sorted)
      && PyCFunction_GET_FLAGS (sorted) == (METH_FASTCALL | METH_KEYWORDS))
    originals.sort = replace_function (((PyCFunctionObject *) sorted)->m_ml, sort);
}

void
sb_set_order_reverse (void)
{
  g_return_if_fail (iterate_set == NULL);

  iterate_set = PySet_Type.tp_iter;
  PySet_Type.tp_iter = PyFrozenSet_Type.tp_iter = iterate_backwards;
  if (SB_VERSIONS_LISTS_READ_SETS_DIRECTLY)
    reverse_for_lists ();
}
