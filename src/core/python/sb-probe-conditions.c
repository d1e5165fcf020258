/* The probes that stand in for comparisons and for the operands of tests.
 *
 * No probe surrounds a compound test. Each operand knows its place in it, so the one that decides
 * the test records the branch. */
#include "python/sb-hints.h"
#include "python/sb-operands.h"

#define N_KEPT 8
#define SLOW_FLAGS (SB_PROBE_KEEPS_OPERAND | SB_PROBE_KEEPS_RESULT)

/* These carry values from one probe to the very next, which puts them on the value stack. None of
 * the user's code runs between the two, but another thread may, or a signal handler. */
static _Thread_local struct
{
  PyObject *kept[N_KEPT];
  guint n_kept;
  /* By depth in the test: the least distance among the operands of that `and` or `or` so far. */
  double nearest[SB_PROBE_MAX_LINKS];
} relay;

static void
keep (PyObject *object)
{
  PyObject **slot = &relay.kept[relay.n_kept++ % N_KEPT];

  Py_XSETREF (*slot, Py_NewRef (object));
}

static PyObject *
probe_take (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  return g_steal_pointer (&relay.kept[--relay.n_kept % N_KEPT]);
}

static PyObject *
probe_save (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  return PyBytes_FromStringAndSize ((const char *) &relay.nearest[1],
                                    (Py_ssize_t) sizeof (double) * (self->n_links - 1));
}

/* Carries an operand's result outwards, for as long as it decides what it is part of. */
static void
propagate (const SbProbe *self, gboolean truth, double distance, PyObject *const *args)
{
  if (self->flags & SB_PROBE_RESUMES)
    memcpy (&relay.nearest[1], PyBytes_AS_STRING (args[0]), PyBytes_GET_SIZE (args[0]));

  for (int i = 0; i < self->n_links; i++)
    {
      const SbLink *link = &self->links[i];
      int depth = self->n_links - 1 - i;

      if (truth != link->is_and)
        {
          distance = link->is_first ? distance : sb_distance_squash (distance);
          distance += SB_DISTANCE_SKIPPED * link->n_left;
          continue;
        }
      if (depth > 0 && !link->is_first)
        distance = MIN (distance, relay.nearest[depth]);
      if (link->n_left == 0)
        continue;
      if (depth > 0)
        relay.nearest[depth] = distance;
      else
        sb_site_offer (sb_probe_touch (self->trace, self->branch), sb_outcome_of (!truth),
                       distance);
      return;
    }
  sb_probe_record (self->trace, self->branch, truth, distance);
}

static inline G_ALWAYS_INLINE PyObject *
conclude (SbProbe *self, gboolean truth, double distance, PyObject *const *args)
{
  gboolean outcome = truth != ((self->flags & SB_PROBE_NEGATED) != 0);

  if ((self->flags & SB_PROBE_COUNTS) && !sb_probe_step (self))
    return NULL;
  if (self->site >= 0)
    sb_probe_record (self->trace, self->site, truth, distance);
  if (self->n_links > 0)
    propagate (self, outcome, distance, args);
  else if (self->branch >= 0)
    sb_probe_record (self->trace, self->branch, outcome, distance);
  return Py_NewRef (truth ? Py_True : Py_False);
}

static gboolean
wants_distance (const SbProbe *self, gboolean truth)
{
  gboolean outcome = truth != ((self->flags & SB_PROBE_NEGATED) != 0);

  return sb_probe_is_open (self->trace, self->site, sb_outcome_of (!truth))
         || sb_probe_is_open (self->trace, self->branch, sb_outcome_of (!outcome))
         || self->set->operands != NULL;
}

/* The truth of a result, as far as the original code would learn it. Else -1, with an exception
 * set if the probe asks. */
static inline int
truth_of (const SbProbe *self, PyObject *result)
{
  if (result == Py_True || result == Py_False)
    return result == Py_True;
  return self->flags & SB_PROBE_ASKS ? PyObject_IsTrue (result) : sb_quiet_truth (result);
}

/* Records a @result, which is borrowed, and returns what the code goes on with. */
static PyObject *
hand_on (SbProbe *self, PyObject *result, int truth, double distance, PyObject *const *args)
{
  if (self->flags & SB_PROBE_ASKS)
    return truth < 0 ? NULL : conclude (self, truth, distance, args);
  if (truth >= 0)
    sb_probe_record (self->trace, self->site, truth, distance);
  return Py_NewRef (result);
}

static PyObject *
operate (int op, PyObject *a, PyObject *b)
{
  if (op <= Py_GE)
    return PyObject_RichCompare (a, b, op);
  if (op <= SB_OP_IS_NOT)
    return PyBool_FromLong ((a == b) == (op == SB_OP_IS));

  int found = PySequence_Contains (b, a);
  return found < 0 ? NULL : PyBool_FromLong (found == (op == SB_OP_IN));
}

static PyObject *
compare_anything (SbProbe *self, PyObject *const *args, Py_ssize_t n_args, int op)
{
  PyObject *a = args[n_args - 2];
  PyObject *b = args[n_args - 1];

  if (self->trace->wants_hints)
    sb_hints_add_comparison (self, op, a, b);

  g_autoptr (PyObject) result = operate (op, a, b);
  if (result == NULL)
    return NULL;

  int truth = truth_of (self, result);
  double distance = 1;
  if (truth >= 0 && wants_distance (self, truth))
    {
      distance = sb_distance_compare (op, truth, a, b);
      if (self->set->operands != NULL)
        sb_operands_keep_comparison (self, distance, op, a, b);
    }

  PyObject *answer = hand_on (self, result, truth, distance, args);
  if (answer == Py_True && (self->flags & SB_PROBE_KEEPS_OPERAND))
    keep (b);
  else if (answer == Py_False && (self->flags & SB_PROBE_KEEPS_RESULT))
    keep (result);
  return answer;
}

/* Reads an exact int or float that a double holds exactly, as it does the difference of two ints.
 */
static inline G_ALWAYS_INLINE gboolean
read_small (PyObject *object, double *number, double *unit)
{
  if (PyLong_CheckExact (object))
    {
      int overflow;
      long integer = PyLong_AsLongAndOverflow (object, &overflow);

      *number = (double) integer;
      return overflow == 0 && __builtin_fabs (*number) < 0x1p52;
    }
  if (!PyFloat_CheckExact (object))
    return FALSE;
  *number = PyFloat_AS_DOUBLE (object);
  *unit = 0;
  return TRUE;
}

static inline G_ALWAYS_INLINE gboolean
holds (int op, double x, double y)
{
  switch (op)
    {
    case Py_LT:
      return x < y;
    case Py_LE:
      return x <= y;
    case Py_EQ:
      return x == y;
    case Py_NE:
      return x != y;
    case Py_GT:
      return x > y;
    default:
      return x >= y;
    }
}

static inline G_ALWAYS_INLINE PyObject *
compare (SbProbe *self, PyObject *const *args, Py_ssize_t n_args, int op)
{
  PyObject *a = args[n_args - 2];
  PyObject *b = args[n_args - 1];
  double x, y, unit = 1;

  if (G_UNLIKELY (self->trace->wants_hints || (self->flags & SLOW_FLAGS)) || op >= SB_OP_IN)
    return compare_anything (self, args, n_args, op);
  if (op >= SB_OP_IS)
    return conclude (self, (a == b) == (op == SB_OP_IS), 1, args);
  if (!read_small (a, &x, &unit) || !read_small (b, &y, &unit))
    return compare_anything (self, args, n_args, op);

  gboolean truth = holds (op, x, y);
  double distance = sb_distance_of_difference (op, truth, x - y, unit);
  return conclude (self, truth, sb_distance_clamp (distance), args);
}

#define DEFINE_COMPARISON(name, op) \
  static PyObject *name (SbProbe *self, PyObject *const *args, Py_ssize_t n_args) \
  { \
    return compare (self, args, n_args, op); \
  }

DEFINE_COMPARISON (probe_less, Py_LT)
DEFINE_COMPARISON (probe_less_or_equal, Py_LE)
DEFINE_COMPARISON (probe_equal, Py_EQ)
DEFINE_COMPARISON (probe_unequal, Py_NE)
DEFINE_COMPARISON (probe_greater, Py_GT)
DEFINE_COMPARISON (probe_greater_or_equal, Py_GE)
DEFINE_COMPARISON (probe_is, SB_OP_IS)
DEFINE_COMPARISON (probe_is_not, SB_OP_IS_NOT)
DEFINE_COMPARISON (probe_in, SB_OP_IN)
DEFINE_COMPARISON (probe_not_in, SB_OP_NOT_IN)

static PyObject *
probe_truth (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  PyObject *object = args[n_args - 1];
  int truth = truth_of (self, object);
  double distance = 1;

  if (truth > 0 && object != Py_True && wants_distance (self, truth))
    distance = sb_distance_truth (truth, object);
  if (G_UNLIKELY (self->set->operands != NULL) && truth >= 0)
    sb_operands_keep_value (self, distance, object);
  return hand_on (self, object, truth, distance, args);
}

static double
predicate_distance (const SbProbe *self, gboolean truth, PyObject *text, PyObject *argument)
{
  if (self->role == SB_ROLE_CLASS)
    return sb_distance_class (truth, text, PyUnicode_AsUTF8 (PyTuple_GET_ITEM (self->detail, 1)));
  if (argument == NULL)
    return 1;
  return sb_distance_affix (truth, text, argument, self->role == SB_ROLE_SUFFIX);
}

/* predicate (text.method, argument…) */
static PyObject *
probe_predicate (SbProbe *self, PyObject *const *args, Py_ssize_t n_args, PyObject *keywords)
{
  PyObject *const *call = args + ((self->flags & SB_PROBE_RESUMES) != 0);
  Py_ssize_t n_passed = n_args - (call - args) - 1;

  if (self->trace->wants_hints)
    sb_hints_add_call (self, call[0], call + 1, n_passed, keywords);

  g_autoptr (PyObject) result = PyObject_Vectorcall (call[0], call + 1, n_passed, keywords);
  if (result == NULL)
    return NULL;

  int truth = truth_of (self, result);
  PyObject *text = PyCFunction_Check (call[0]) ? PyCFunction_GET_SELF (call[0]) : NULL;
  double distance = 1;
  if (truth >= 0 && text != NULL && wants_distance (self, truth))
    {
      PyObject *argument = n_passed == 1 ? call[1] : NULL;

      distance = predicate_distance (self, truth, text, argument);
      if (self->set->operands != NULL)
        sb_operands_keep_call (self, distance, call[0], argument);
    }
  return hand_on (self, result, truth, distance, args);
}

/* call (function, argument…), only for its hints */
static PyObject *
probe_call (SbProbe *self, PyObject *const *args, Py_ssize_t n_args, PyObject *keywords)
{
  if (self->trace->wants_hints)
    sb_hints_add_call (self, args[0], args + 1, n_args - 1, keywords);
  return PyObject_Vectorcall (args[0], args + 1, n_args - 1, keywords);
}

/* item (container, key), likewise */
static PyObject *
probe_item (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  if (self->trace->wants_hints && PyDict_Check (args[0]))
    sb_hints_add_comparison (self, SB_OP_IN, args[1], args[0]);
  return PyObject_GetItem (args[0], args[1]);
}

PyMethodDef sb_condition_probes[] = {
  SB_PROBE_METHOD ("<", probe_less, 0),
  SB_PROBE_METHOD ("<=", probe_less_or_equal, 0),
  SB_PROBE_METHOD ("==", probe_equal, 0),
  SB_PROBE_METHOD ("!=", probe_unequal, 0),
  SB_PROBE_METHOD (">", probe_greater, 0),
  SB_PROBE_METHOD (">=", probe_greater_or_equal, 0),
  SB_PROBE_METHOD ("is", probe_is, 0),
  SB_PROBE_METHOD ("is not", probe_is_not, 0),
  SB_PROBE_METHOD ("in", probe_in, 0),
  SB_PROBE_METHOD ("not in", probe_not_in, 0),
  SB_PROBE_METHOD ("truth", probe_truth, 0),
  SB_PROBE_METHOD ("predicate", probe_predicate, METH_KEYWORDS),
  SB_PROBE_METHOD ("call", probe_call, METH_KEYWORDS),
  SB_PROBE_METHOD ("item", probe_item, 0),
  SB_PROBE_METHOD ("take", probe_take, 0),
  SB_PROBE_METHOD ("save", probe_save, 0),
  { NULL },
};
