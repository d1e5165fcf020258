/* The probes of statements: entries, loops, except clauses and cases. Those that take an argument
 * return it, so that they can stand around an expression. */
#include "python/sb-compare-log.h"
#include "python/sb-operands.h"

#include "python/sb-misbehavior.h"
#include "python/sb-raises.h"
#include "python/sb-versions.h"

#define MAX_NOTES 4096

/* A clause's later catches are only sampled, since some code catches in its inner loop. */
#define CATCHES_NOTED 256
#define CATCH_PERIOD 31

static PyObject *
pass_on (PyObject *const *args, Py_ssize_t n_args)
{
  return Py_NewRef (n_args > 0 ? args[0] : Py_None);
}

static int
detail_int (PyObject *tuple, Py_ssize_t index)
{
  return (int) PyLong_AsLong (PyTuple_GET_ITEM (tuple, index));
}

static PyObject *
probe_reach (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  if ((self->flags & SB_PROBE_COUNTS) && !sb_probe_step (self))
    return NULL;
  if (self->site >= 0)
    sb_site_see (sb_probe_touch (self->trace, self->site), SB_OUTCOME_TRUE);
  return pass_on (args, n_args);
}

/* The detail is an outcome, and the branches that have it. */
static PyObject *
probe_outcome (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  gboolean truth = detail_int (self->detail, 0) == SB_OUTCOME_TRUE;

  for (Py_ssize_t i = 1; i < PyTuple_GET_SIZE (self->detail); i++)
    sb_probe_record (self->trace, detail_int (self->detail, i), truth, 1);
  return pass_on (args, n_args);
}

/* The detail says whether the clause names RecursionError. One that catches it by accident hides a
 * call that ran out of stack, whose result would change with the depth of the caller. */
static PyObject *
probe_caught (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  g_autoptr (PyObject) exception = PyErr_GetHandledException ();

  if (exception != NULL && self->detail == Py_False
      && Py_IS_TYPE (exception, (PyTypeObject *) PyExc_RecursionError))
    {
      g_autofree char *text = sb_python_dup_text (exception);

      /* Not one that the code raised itself. If even str() overflowed, the text is empty. */
      if (*text == '\0' || sb_versions_is_overflow_message (text))
        sb_misbehavior_note (SB_FINDING_RECURSION, self->line, &(SbReason){ "caught-stack" });
    }
  if ((++self->n_caught <= CATCHES_NOTED || self->n_caught % CATCH_PERIOD == 0) && exception != NULL
      && self->trace->obstacles != NULL && !sb_misbehaved)
    sb_raises_note_caught (self->trace->obstacles, exception);
  sb_probe_record (self->trace, self->branch, TRUE, 1);
  Py_RETURN_NONE;
}

/* Loops. Wrapping the iterator is quicker than a probe in the body, and gives each run of a loop
 * a state of its own. */

typedef struct
{
  PyObject ob_base;
  PyObject *iterator;
  SbProbe *probe;
  Py_ssize_t length; /* of the iterable, or -1 */
  Py_ssize_t n_items;
  double to_nonempty;
} Loop;

static void
record_item (const Loop *self)
{
  SbSite *site = sb_probe_touch (self->probe->trace, self->probe->branch);

  if (self->probe->flags & SB_PROBE_DEFERS)
    sb_site_offer (site, SB_OUTCOME_TRUE, 1);
  else
    sb_site_see (site, SB_OUTCOME_TRUE);
  sb_site_offer (site, SB_OUTCOME_FALSE, (double) MAX (self->length, 1));
  sb_site_offer (site, SB_OUTCOME_DONE, (double) MAX (self->length - self->n_items, 1));
}

static void
record_end (const SbProbe *probe, gboolean was_empty, double to_nonempty)
{
  SbSite *site = sb_probe_touch (probe->trace, probe->branch);

  sb_site_see (site, SB_OUTCOME_DONE);
  if (was_empty)
    sb_probe_record (probe->trace, probe->branch, FALSE, to_nonempty);
}

static PyObject *
loop_next (PyObject *object)
{
  Loop *self = (Loop *) object;
  SbProbe *probe = self->probe;

  if (!sb_probe_step (probe))
    return NULL;

  PyObject *item = Py_TYPE (self->iterator)->tp_iternext (self->iterator);
  if (item != NULL)
    {
      if (probe->branch >= 0)
        record_item (self);
      self->n_items++;
    }
  else if (!PyErr_Occurred () || PyErr_ExceptionMatches (PyExc_StopIteration))
    {
      if (probe->branch >= 0)
        record_end (probe, self->n_items == 0, self->to_nonempty);
      if (probe->site >= 0)
        sb_site_see (sb_probe_touch (probe->trace, probe->site), SB_OUTCOME_TRUE);
    }
  return item;
}

static int
loop_traverse (PyObject *object, visitproc visit, void *arg)
{
  Py_VISIT (((Loop *) object)->iterator);
  return 0;
}

static void
loop_dealloc (PyObject *object)
{
  Loop *self = (Loop *) object;

  PyObject_GC_UnTrack (self);
  Py_DECREF (self->iterator);
  Py_DECREF (self->probe);
  PyObject_GC_Del (self);
}

static PyTypeObject loop_type = {
  .ob_base = { PyObject_HEAD_INIT (NULL) 0 },
  .tp_name = "shiftbench.Loop",
  .tp_basicsize = sizeof (Loop),
  .tp_flags = Py_TPFLAGS_HAVE_GC,
  .tp_dealloc = loop_dealloc,
  .tp_traverse = loop_traverse,
  .tp_iter = PyObject_SelfIter,
  .tp_iternext = loop_next,
};

static PyObject *
probe_iterate (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  if (!(loop_type.tp_flags & Py_TPFLAGS_READY) && PyType_Ready (&loop_type) < 0)
    return NULL;

  g_autoptr (PyObject) iterator = PyObject_GetIter (args[0]);
  Loop *loop = iterator != NULL ? PyObject_GC_New (Loop, &loop_type) : NULL;
  if (loop == NULL)
    return NULL;

  gboolean measures = self->branch >= 0 && !self->trace->sites[self->branch].settled;
  loop->iterator = g_steal_pointer (&iterator);
  loop->probe = (SbProbe *) Py_NewRef (self);
  loop->length = measures ? sb_peek_length (args[0]) : -1;
  loop->n_items = 0;
  loop->to_nonempty = loop->length == 0 ? sb_distance_to_nonempty (args[0]) : 1;
  PyObject_GC_Track (loop);
  return (PyObject *) loop;
}

/* Around what a `*` unpacks. It makes Python read a set through its iterator, which is what the
 * replay that reverses sets replaces. */
static PyObject *
probe_unpack (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  return PyAnySet_CheckExact (args[0]) ? PyObject_GetIter (args[0]) : Py_NewRef (args[0]);
}

/* Notes. The head of a `match` or an `async for` leaves one for the probes that follow it. Any code
 * may run in between, but no other statement of the same frame, so there is a note for each frame.
 */

typedef struct
{
  int branch; /* the loop that has had no item yet, or -1 */
  GArray *distances;
} Note;

static void
note_free (gpointer data)
{
  Note *note = data;

  g_array_unref (note->distances);
  g_free (note);
}

static Note *
get_note (const SbTrace *trace)
{
  static GHashTable *notes;
  static guint32 epoch;
  PyFrameObject *frame = PyEval_GetFrame ();

  if (notes == NULL)
    notes = g_hash_table_new_full (NULL, NULL, NULL, note_free);
  if (epoch != trace->epoch && g_hash_table_size (notes) > MAX_NOTES)
    g_hash_table_remove_all (notes);
  epoch = trace->epoch;

  Note *note = g_hash_table_lookup (notes, frame);
  if (note == NULL)
    {
      note = g_new (Note, 1);
      *note = (Note){ -1, g_array_new (FALSE, TRUE, sizeof (double)) };
      g_hash_table_insert (notes, frame, note);
    }
  return note;
}

static PyObject *
probe_begin (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  get_note (self->trace)->branch = self->branch;
  return pass_on (args, n_args);
}

static PyObject *
probe_turn (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  if (!sb_probe_step (self))
    return NULL;
  get_note (self->trace)->branch = -1;
  sb_probe_record (self->trace, self->branch, TRUE, 1);
  sb_site_offer (&self->trace->sites[self->branch], SB_OUTCOME_DONE, 1);
  Py_RETURN_NONE;
}

static PyObject *
probe_finish (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  record_end (self, get_note (self->trace)->branch == self->branch, 1);
  Py_RETURN_NONE;
}

/* The detail has the branch and the outline of each case. */
static PyObject *
probe_subject (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  Py_ssize_t n_cases = PyTuple_GET_SIZE (self->detail);
  GArray *distances = NULL;

  for (Py_ssize_t i = 0; i < n_cases; i++)
    {
      PyObject *item = PyTuple_GET_ITEM (self->detail, i);
      PyObject *outline = PyTuple_GET_ITEM (item, 1);
      int branch = detail_int (item, 0);

      if (self->trace->wants_compare_log)
        sb_compare_log_add_pattern (self, branch, outline, args[0]);
      if (!sb_probe_is_open (self->trace, branch, SB_OUTCOME_TRUE))
        continue;

      double distance = sb_distance_pattern (outline, args[0]);
      if (distances == NULL)
        distances = get_note (self->trace)->distances;
      if (distances->len < n_cases)
        g_array_set_size (distances, n_cases);
      g_array_index (distances, double, i) = distance;
      if (self->set->operands != NULL)
        sb_operands_keep_subject (self, branch, distance, args[0]);
    }
  return pass_on (args, n_args);
}

/* The detail is the position of the case, and whether it has a guard. */
static PyObject *
probe_miss (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  double distance = 0;

  if (sb_probe_is_open (self->trace, self->branch, SB_OUTCOME_TRUE))
    {
      GArray *distances = get_note (self->trace)->distances;
      guint position = detail_int (self->detail, 0);

      if (position < distances->len)
        distance = g_array_index (distances, double, position);
    }
  /* If it was the guard that failed, it has recorded a smaller distance. */
  distance = (distance > 0 ? distance : 1) + SB_DISTANCE_SKIPPED * detail_int (self->detail, 1);
  sb_probe_record (self->trace, self->branch, FALSE, distance);
  Py_RETURN_FALSE;
}

PyMethodDef sb_flow_probes[] = {
  SB_PROBE_METHOD ("reach", probe_reach, 0),
  SB_PROBE_METHOD ("outcome", probe_outcome, 0),
  SB_PROBE_METHOD ("caught", probe_caught, 0),
  SB_PROBE_METHOD ("iterate", probe_iterate, 0),
  SB_PROBE_METHOD ("begin", probe_begin, 0),
  SB_PROBE_METHOD ("turn", probe_turn, 0),
  SB_PROBE_METHOD ("finish", probe_finish, 0),
  SB_PROBE_METHOD ("subject", probe_subject, 0),
  SB_PROBE_METHOD ("miss", probe_miss, 0),
  SB_PROBE_METHOD ("unpack", probe_unpack, 0),
  { NULL },
};
