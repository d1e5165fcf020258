/* The probes that stand in for comparisons and for the operands of tests.
 *
 * No probe surrounds a compound test. Each operand knows its place in it, so the one that decides
 * the test records the branch. */
#include "python/sb-compare-log.h"
#include "python/sb-operands.h"
#include "python/sb-versions.h"

#define N_KEPT 8
#define SLOW_FLAGS (SB_PROBE_KEEPS_OPERAND | SB_PROBE_KEEPS_RESULT)
#define SMALL ((long) 1 << 61)

/* By depth in a test: the least distance among the operands of that `and` or `or` so far. */
typedef struct
{
  double at[SB_PROBE_MAX_LINKS];
} Nearest;

/* These carry values from one probe to the very next, which puts them on the value stack. None of
 * the user's code runs between the two, but another thread may, or a signal handler. */
static _Thread_local struct
{
  PyObject *kept[N_KEPT];
  guint n_kept;
  Nearest nearest;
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
  return PyBytes_FromStringAndSize ((const char *) &relay.nearest.at[1],
                                    (Py_ssize_t) sizeof (double) * (self->n_links - 1));
}

/* The distance of an `and` or `or` that this operand cut short. */
static inline double
with_skipped (const SbLink *link, double distance)
{
  return (link->is_first ? distance : sb_distance_squash (distance))
         + SB_DISTANCE_SKIPPED * link->n_left;
}

/* Carries an operand's result outwards, for as long as it decides what it is part of. */
static void
propagate (const SbProbe *self, gboolean truth, double distance, PyObject *const *args)
{
  if (self->flags & SB_PROBE_RESUMES)
    memcpy (&relay.nearest.at[1], PyBytes_AS_STRING (args[0]), PyBytes_GET_SIZE (args[0]));

  for (int i = 0; i < self->n_links; i++)
    {
      const SbLink *link = &self->links[i];
      int depth = self->n_links - 1 - i;

      if (truth != link->is_and)
        {
          distance = with_skipped (link, distance);
          continue;
        }
      if (depth > 0 && !link->is_first)
        distance = MIN (distance, relay.nearest.at[depth]);
      if (link->n_left == 0)
        continue;
      if (depth > 0)
        relay.nearest.at[depth] = distance;
      else
        sb_site_offer (sb_probe_touch (self->trace, self->branch), sb_outcome_of (!truth),
                       distance);
      return;
    }
  sb_probe_record (self->trace, self->branch, truth, distance);
}

static G_NO_INLINE PyObject *
conclude_anything (SbProbe *self, gboolean truth, double distance, PyObject *const *args)
{
  gboolean outcome = truth != ((self->flags & SB_PROBE_NEGATED) != 0);

  if ((self->flags & SB_PROBE_COUNTS) && !sb_probe_step (self))
    return NULL;
  if (self->site >= 0)
    sb_probe_record (self->trace, self->site, truth, distance);
  if (self->branch >= 0)
    propagate (self, outcome, distance, args);
  return Py_NewRef (truth ? Py_True : Py_False);
}

/* The same, with the common cases written out: a whole test, or an operand of a flat one. */
static inline G_ALWAYS_INLINE PyObject *
conclude (SbProbe *self, gboolean truth, double distance, PyObject *const *args)
{
  SbTrace *trace = self->trace;
  const SbLink *link = &self->links[0];
  gboolean outcome = truth != ((self->flags & SB_PROBE_NEGATED) != 0);

  if (G_UNLIKELY (self->n_links > 1))
    return conclude_anything (self, truth, distance, args);
  if (self->flags & SB_PROBE_COUNTS)
    {
      if (G_UNLIKELY (trace->steps >= trace->step_limit - SB_PROBE_LAST_STEPS))
        return conclude_anything (self, truth, distance, args);
      trace->steps++;
    }
  if (self->site >= 0)
    sb_probe_record (trace, self->site, truth, distance);
  if (self->branch >= 0)
    {
      SbSite *site = sb_probe_touch (trace, self->branch);
      gboolean cuts_short = self->n_links > 0 && outcome != link->is_and;

      if (cuts_short || link->n_left == 0)
        sb_site_see (site, sb_outcome_of (outcome));
      sb_site_offer (site, sb_outcome_of (!outcome),
                     cuts_short ? with_skipped (link, distance) : distance);
    }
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
  return self->flags & SB_PROBE_ASKS ? PyObject_IsTrue (result) : sb_peek_truth (result);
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

static G_NO_INLINE PyObject *
compare_anything (SbProbe *self, PyObject *a, PyObject *b, int op, PyObject *const *args)
{
  if (self->trace->wants_compare_log)
    sb_compare_log_add_comparison (self, op, a, b);

  /* The operands' methods may have tests of their own. */
  Nearest nearest = relay.nearest;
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

  relay.nearest = nearest;

  PyObject *answer = hand_on (self, result, truth, distance, args);
  if (answer == Py_True && (self->flags & SB_PROBE_KEEPS_OPERAND))
    keep (b);
  else if (answer == Py_False && (self->flags & SB_PROBE_KEEPS_RESULT))
    keep (result);
  return answer;
}

static inline G_ALWAYS_INLINE gboolean
read_small (PyObject *integer, long *number)
{
  int overflow;

  *number = PyLong_AsLongAndOverflow (integer, &overflow);
  return overflow == 0 && *number > -SMALL && *number < SMALL;
}

/* Reads a float, or an int that a double holds exactly. */
static inline gboolean
read_real (PyObject *object, double *number)
{
  long integer;

  if (PyFloat_CheckExact (object))
    *number = PyFloat_AS_DOUBLE (object);
  else if (PyLong_CheckExact (object) && read_small (object, &integer) && ABS (integer) < 1L << 53)
    *number = (double) integer;
  else
    return FALSE;
  return TRUE;
}

#define HOLDS(op, x, y) \
  ((op) == Py_LT   ? (x) < (y) \
   : (op) == Py_LE ? (x) <= (y) \
   : (op) == Py_EQ ? (x) == (y) \
   : (op) == Py_NE ? (x) != (y) \
   : (op) == Py_GT ? (x) > (y) \
                   : (x) >= (y))

/* For operands that are not both small integers. */
static G_NO_INLINE PyObject *
compare_others (SbProbe *self, PyObject *a, PyObject *b, int op, PyObject *const *args)
{
  double x, y;

  if (!read_real (a, &x) || !read_real (b, &y))
    return compare_anything (self, a, b, op, args);

  gboolean truth = HOLDS (op, x, y);
  double distance = sb_distance_of_difference (op, truth, x - y, 0);
  return conclude (self, truth, sb_distance_clamp (distance), args);
}

static inline G_ALWAYS_INLINE PyObject *
compare (SbProbe *self, PyObject *const *args, Py_ssize_t n_args, int op)
{
  gboolean has_constant = self->flags & SB_PROBE_HAS_CONSTANT;
  PyObject *a = args[n_args - (has_constant ? 1 : 2)];
  PyObject *b = has_constant ? self->detail : args[n_args - 1];
  long x, y = self->constant;

  if (G_UNLIKELY (self->trace->wants_compare_log || (self->flags & SLOW_FLAGS)) || op >= SB_OP_IN)
    return compare_anything (self, a, b, op, args);
  if (op >= SB_OP_IS)
    return conclude (self, (a == b) == (op == SB_OP_IS), 1, args);
  if (!PyLong_CheckExact (a) || !read_small (a, &x)
      || !(has_constant || (PyLong_CheckExact (b) && read_small (b, &y))))
    return compare_others (self, a, b, op, args);

  gboolean truth = HOLDS (op, x, y);
  return conclude (self, truth, sb_distance_of_difference (op, truth, (double) (x - y), 1), args);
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
  long number;

  if (PyLong_CheckExact (object) && (self->flags & SB_PROBE_ASKS) && !self->trace->wants_compare_log
      && read_small (object, &number))
    return conclude (self, number != 0, number != 0 ? (double) ABS (number) : 1, args);

  Nearest nearest = relay.nearest;
  int truth = truth_of (self, object);
  double distance = 1;

  relay.nearest = nearest;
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

  if (self->trace->wants_compare_log)
    sb_compare_log_add_call (self, call[0], call + 1, n_passed, keywords);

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

/* call (function, argument…), only for its logged compares */
static PyObject *
probe_call (SbProbe *self, PyObject *const *args, Py_ssize_t n_args, PyObject *keywords)
{
  if (self->trace->wants_compare_log)
    sb_compare_log_add_call (self, args[0], args + 1, n_args - 1, keywords);
  return PyObject_Vectorcall (args[0], args + 1, n_args - 1, keywords);
}

/* extreme (min or max, a, b): of numbers, it hides a comparison. */
static PyObject *
probe_extreme (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  double x, y;

  if (read_real (args[1], &x) && read_real (args[2], &y))
    {
      double unit = PyLong_CheckExact (args[1]) && PyLong_CheckExact (args[2]);
      double distance = sb_distance_of_difference (Py_LT, x < y, x - y, unit);

      sb_probe_record (self->trace, self->site, x < y, sb_distance_clamp (distance));
      if (self->trace->wants_compare_log)
        sb_compare_log_add_comparison (self, Py_LT, args[1], args[2]);
    }
  return PyObject_Vectorcall (args[0], args + 1, 2, NULL);
}

/* item (container, key), likewise */
static PyObject *
probe_item (SbProbe *self, PyObject *const *args, Py_ssize_t n_args)
{
  if (self->trace->wants_compare_log && PyAnyDict_Check (args[0]))
    sb_compare_log_add_comparison (self, SB_OP_IN, args[1], args[0]);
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
  SB_PROBE_METHOD ("extreme", probe_extreme, 0),
  SB_PROBE_METHOD ("item", probe_item, 0),
  SB_PROBE_METHOD ("take", probe_take, 0),
  SB_PROBE_METHOD ("save", probe_save, 0),
  { NULL },
};
