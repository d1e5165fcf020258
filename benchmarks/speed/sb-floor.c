#include "sb-floor.h"

#include <time.h>

#include "model/sb-render.h"

/* Few enough for their arguments to stay in the cache, and enough to hide the clock's cost. */
#define BATCH 512

typedef struct
{
  PyObject *function;
  PyObject *integers; /* a list of the arguments… */
  PyObject *recipe; /* …or code that makes a fresh one; with neither, @function is a whole test */
} Call;

struct _SbFloor
{
  const SbCatalog *catalog;
  PyObject *names;
  GArray *calls;
  GHashTable *functions; /* by their code */
};

gint64
sb_cpu_time (void)
{
  struct timespec now;

  clock_gettime (CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1000000000 + now.tv_nsec;
}

static PyObject *
checked (PyObject *object)
{
  if (object == NULL)
    {
      PyErr_Print ();
      exit (EXIT_FAILURE);
    }
  return object;
}

SbFloor *
sb_floor_new (const SbCatalog *catalog, PyObject *names)
{
  SbFloor *self = g_new (SbFloor, 1);

  self->catalog = catalog;
  self->names = names;
  self->calls = g_array_new (FALSE, FALSE, sizeof (Call));
  self->functions = g_hash_table_new (NULL, NULL);
  return self;
}

static PyObject *
dup_function (SbFloor *self, char *code)
{
  if (!g_hash_table_contains (self->functions, code))
    g_hash_table_insert (self->functions, code,
                         checked (PyRun_String (code, Py_eval_input, self->names, self->names)));
  return Py_NewRef (g_hash_table_lookup (self->functions, code));
}

static PyObject *
dup_integers (const SbNode *call)
{
  g_autoptr (PyObject) list = PyList_New (0);

  SB_NODE_FOREACH (child, call)
    {
      g_autoptr (PyObject) integer = PyLong_FromLong ((long) child->integer);

      if (child->kind != SB_NODE_INT || child->integer != (long) child->integer)
        return NULL;
      PyList_Append (list, integer);
    }
  return g_steal_pointer (&list);
}

static PyObject *
compile_test (SbFloor *self, const char *statements)
{
  g_autoptr (GString) source = g_string_new ("def _test():\n");

  g_string_append (source, statements);
  g_string_replace (source, "\n", "\n ", 0);
  Py_DECREF (checked (PyRun_String (source->str, Py_file_input, self->names, self->names)));
  return Py_NewRef (PyDict_GetItemString (self->names, "_test"));
}

/* NULL if the arguments cannot be made, like a set of lists. */
static PyObject *
compile_recipe (SbFloor *self, const char *literals)
{
  g_autoptr (PyObject) code = checked (Py_CompileString (literals, "<arguments>", Py_eval_input));
  g_autoptr (PyObject) arguments = PyEval_EvalCode (code, self->names, self->names);

  PyErr_Clear ();
  return arguments != NULL ? g_steal_pointer (&code) : NULL;
}

void
sb_floor_add (SbFloor *self, const SbValue *input)
{
  const SbCallable *callable = sb_catalog_callable (self->catalog, input->nodes->id);
  g_autofree char *text = NULL;
  Call call = { NULL };

  if (callable->style == SB_STYLE_FUNCTION && (call.integers = dup_integers (input->nodes)) == NULL
      && (text = sb_render_arguments (self->catalog, input->nodes)) != NULL)
    call.recipe = compile_recipe (self, text);

  if (call.integers != NULL || call.recipe != NULL)
    call.function = dup_function (self, callable->code);
  else
    {
      g_autofree char *statements = sb_render_call (self->catalog, input->nodes);

      call.function = compile_test (self, statements);
    }
  g_array_append_val (self->calls, call);
}

static gint64
time_batch (SbFloor *self, const Call *calls, guint count)
{
  PyObject *arguments[BATCH];
  gint64 time;

  for (guint i = 0; i < count; i++)
    if (calls[i].recipe != NULL)
      arguments[i] = checked (PyEval_EvalCode (calls[i].recipe, self->names, self->names));
    else
      arguments[i] = calls[i].integers != NULL ? PyList_GetSlice (calls[i].integers, 0, G_MAXINT)
                                               : PyList_New (0);

  time = sb_cpu_time ();
  for (guint i = 0; i < count; i++)
    {
      PyObject *result =
          PyObject_Vectorcall (calls[i].function, ((PyListObject *) arguments[i])->ob_item,
                               Py_SIZE (arguments[i]), NULL);

      if (result != NULL)
        Py_DECREF (result);
      else
        PyErr_Clear ();
    }
  time = sb_cpu_time () - time;

  for (guint i = 0; i < count; i++)
    Py_DECREF (arguments[i]);
  return time;
}

/* What the function around a test costs, which is no part of the call. */
static double
time_empty_test (SbFloor *self)
{
  g_autoptr (PyObject) empty = compile_test (self, "pass");
  Call calls[BATCH];

  for (guint i = 0; i < BATCH; i++)
    calls[i] = (Call){ empty };
  time_batch (self, calls, BATCH);
  return (double) time_batch (self, calls, BATCH) / BATCH;
}

double
sb_floor_measure (SbFloor *self)
{
  const Call *calls = (const Call *) self->calls->data;
  guint count = self->calls->len;
  double empty = time_empty_test (self);
  double total = 0;

  for (guint i = 0; i < count; i += BATCH)
    {
      total += (double) time_batch (self, calls + i, MIN (BATCH, count - i));
      total -= (double) time_batch (self, calls, 0);
    }
  for (guint i = 0; i < count; i++)
    if (calls[i].integers == NULL && calls[i].recipe == NULL)
      total -= empty;
  return total / count;
}
