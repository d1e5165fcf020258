/* Making probes, and cutting a call that takes too many steps. */
#include "python/sb-probe.h"

#include "model/sb-reason.h"
#include "python/sb-misbehavior.h"

#define DEEP_STACK 2000

static const char *const role_names[] = { "member",  "prefix", "suffix", "substring",
                                          "pattern", "number", "class" };

static PyObject *cut_class;

SbProbeSet *
sb_probe_set_new (guint n_sites)
{
  SbProbeSet *self = g_rc_box_new0 (SbProbeSet);

  self->trace = sb_trace_new (n_sites, G_MAXINT64);
  return self;
}

static void
clear_set (gpointer data)
{
  SbProbeSet *self = data;

  sb_trace_free (self->trace);
  g_clear_pointer (&self->operands, g_hash_table_unref);
}

void
sb_probe_set_unref (SbProbeSet *self)
{
  g_rc_box_release_full (self, clear_set);
}

static void
probe_dealloc (PyObject *object)
{
  SbProbe *self = (SbProbe *) object;

  Py_XDECREF (self->detail);
  sb_probe_set_unref (self->set);
  PyObject_Free (self);
}

static PyTypeObject probe_type = {
  .ob_base = { PyObject_HEAD_INIT (NULL) 0 },
  .tp_name = "shiftbench.Probe",
  .tp_basicsize = sizeof (SbProbe),
  .tp_dealloc = probe_dealloc,
};

static SbProbe *
probe_new (SbProbeSet *set)
{
  static guint n_made;
  SbProbe *self = (SbProbe *) PyType_GenericAlloc (&probe_type, 0);

  if (self != NULL)
    {
      self->set = g_rc_box_acquire (set);
      self->trace = set->trace;
      self->order = n_made++;
    }
  return self;
}

static PyMethodDef *
find_kind (PyMethodDef *kinds, const char *name)
{
  for (; kinds->ml_name != NULL; kinds++)
    if (strcmp (kinds->ml_name, name) == 0)
      return kinds;
  return NULL;
}

static gboolean
read_links (SbProbe *self, PyObject *links)
{
  self->n_links = MIN (PyTuple_GET_SIZE (links), SB_PROBE_MAX_LINKS);
  for (int i = 0; i < self->n_links; i++)
    {
      SbLink *link = &self->links[i];

      if (!PyArg_ParseTuple (PyTuple_GET_ITEM (links, i), "bbi", &link->is_and, &link->is_first,
                             &link->n_left))
        return FALSE;
    }
  return TRUE;
}

/* The detail of a probe around a call begins with its role. */
static void
read_role (SbProbe *self)
{
  PyObject *name = PyTuple_GET_ITEM (self->detail, 0);

  for (guint i = 0; i < G_N_ELEMENTS (role_names); i++)
    if (PyUnicode_CompareWithASCIIString (name, role_names[i]) == 0)
      self->role = i;
}

/* The factory is bound to a probe of its own, which holds the set. */
static PyObject *
make_probe (PyObject *factory, PyObject *args)
{
  g_autoptr (PyObject) object = (PyObject *) probe_new (((SbProbe *) factory)->set);
  SbProbe *self = (SbProbe *) object;
  const char *name;
  PyObject *links, *detail;

  if (self == NULL
      || !PyArg_ParseTuple (args, "siiiIO!O", &name, &self->line, &self->site, &self->branch,
                            &self->flags, &PyTuple_Type, &links, &detail)
      || !read_links (self, links))
    return NULL;
  self->detail = Py_NewRef (detail);
  if (self->flags & SB_PROBE_HAS_CONSTANT)
    self->constant = PyLong_AsLong (detail);

  PyMethodDef *kind = find_kind (sb_condition_probes, name);
  if (kind == NULL)
    kind = find_kind (sb_flow_probes, name);
  if (kind == NULL)
    return PyErr_Format (PyExc_ValueError, "no probe of the kind %s", name);
  if (kind->ml_flags & METH_KEYWORDS)
    read_role (self);
  return PyCFunction_New (kind, object);
}

PyObject *
sb_probe_set_new_factory (SbProbeSet *self)
{
  static PyMethodDef method = { "make_probe", make_probe, METH_VARARGS };

  if (cut_class == NULL)
    cut_class = PyErr_NewException ("shiftbench.StepLimit", PyExc_BaseException, NULL);
  if (cut_class == NULL || PyType_Ready (&probe_type) < 0)
    return NULL;

  g_autoptr (PyObject) holder = (PyObject *) probe_new (self);
  return holder != NULL ? PyCFunction_New (&method, holder) : NULL;
}

static gboolean
stack_is_deep (void)
{
  PyFrameObject *frame = (PyFrameObject *) Py_XNewRef (PyEval_GetFrame ());
  int depth = 0;

  while (frame != NULL)
    {
      PyFrameObject *back = ++depth < DEEP_STACK ? PyFrame_GetBack (frame) : NULL;

      Py_DECREF (frame);
      frame = back;
    }
  return depth == DEEP_STACK;
}

static void
note_cut (gint64 limit, int line)
{
  g_autofree char *count = g_strdup_printf ("%" G_GINT64_FORMAT, limit);
  gboolean is_recursion = stack_is_deep ();
  SbReason reason = { is_recursion ? "deep-steps" : "steps", .detail = count };

  sb_misbehavior_note (is_recursion ? SB_FINDING_RECURSION : SB_FINDING_HANG, line, &reason);
}

/* The very last step may fall in any function that an endless loop calls. So that one fault is one
 * finding, the blame goes to a while loop among the last steps, and then to the first line. */
gboolean
sb_probe_step_near_limit (SbProbe *self)
{
  static struct
  {
    const SbTrace *trace;
    guint32 epoch;
    gboolean in_while;
    int line;
  } blamed;
  const SbTrace *trace = self->trace;
  gboolean in_while = (self->flags & SB_PROBE_IN_WHILE) != 0;

  if (blamed.trace != trace || blamed.epoch != trace->epoch || in_while > blamed.in_while
      || (in_while == blamed.in_while && self->line < blamed.line)
      || trace->steps == MAX (trace->step_limit - SB_PROBE_LAST_STEPS, 0) + 1)
    {
      blamed.trace = trace;
      blamed.epoch = trace->epoch;
      blamed.in_while = in_while;
      blamed.line = self->line;
    }
  if (trace->steps <= trace->step_limit)
    return TRUE;

  if (!sb_misbehaved)
    note_cut (trace->step_limit, blamed.line);
  PyErr_SetNone (cut_class);
  return FALSE;
}
