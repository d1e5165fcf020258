#include "python/sb-operands.h"

#include "python/sb-to-value.h"

#define MAX_CHARACTERS 120

static const char *const operator_texts[] = {
  [Py_LT] = " < ",     [Py_LE] = " <= ",
  [Py_EQ] = " == ",    [Py_NE] = " != ",
  [Py_GT] = " > ",     [Py_GE] = " >= ",
  [SB_OP_IS] = " is ", [SB_OP_IS_NOT] = " is not ",
  [SB_OP_IN] = " in ", [SB_OP_NOT_IN] = " not in ",
};

/* A plain value is written down at once, since it may change. The repr() of any other could disturb
 * the call, so it waits. */
typedef struct
{
  char *text;
  PyObject *object;
} Side;

/* Reads as: left, middle, right, end. */
typedef struct
{
  guint order;
  double distance;
  Side left;
  char *middle;
  Side right;
  const char *end;
} Record;

static char *
dup_repr (PyObject *object)
{
  g_autoptr (PyObject) repr = PyObject_Repr (object);
  if (repr == NULL)
    {
      PyErr_Clear ();
      return g_strdup_printf ("<%s>", Py_TYPE (object)->tp_name);
    }

  g_autofree char *text = g_strdelimit (sb_python_dup_text (repr), "\r\n", ' ');
  if (g_utf8_strlen (text, -1) <= MAX_CHARACTERS)
    return g_steal_pointer (&text);
  *g_utf8_offset_to_pointer (text, MAX_CHARACTERS - 1) = '\0';
  return g_strconcat (text, "…", NULL);
}

static Side
side_of (PyObject *object)
{
  if (object == NULL)
    return (Side){ g_strdup (""), NULL };

  g_autoptr (SbValue) value = sb_value_new ();
  sb_python_add_value (value, object);
  if (value->nodes[0].kind == SB_NODE_ABSENT)
    return (Side){ NULL, Py_NewRef (object) };
  return (Side){ dup_repr (object), NULL };
}

static void
record_clear (gpointer data)
{
  Record *self = data;

  g_free (self->left.text);
  g_free (self->middle);
  g_free (self->right.text);
  Py_XDECREF (self->left.object);
  Py_XDECREF (self->right.object);
}

void
sb_operands_stop (SbProbeSet *set)
{
  g_clear_pointer (&set->operands, g_hash_table_unref);
}

void
sb_operands_watch (SbProbeSet *set)
{
  sb_operands_stop (set);
  /* From a branch to a GArray of Record, in order. */
  set->operands = g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify) g_array_unref);
  /* That keeps the probes off their fast paths. */
  set->trace->wants_compare_log = TRUE;
}

static GArray *
get_records (SbProbeSet *set, int branch)
{
  GArray *records = g_hash_table_lookup (set->operands, GINT_TO_POINTER (branch));

  if (records == NULL)
    {
      records = g_array_new (FALSE, FALSE, sizeof (Record));
      g_array_set_clear_func (records, record_clear);
      g_hash_table_insert (set->operands, GINT_TO_POINTER (branch), records);
    }
  return records;
}

static void
keep (SbProbe *probe,
      int branch,
      double distance,
      PyObject *left,
      const char *middle,
      PyObject *right,
      const char *end)
{
  if (branch < 0)
    return;

  GArray *records = get_records (probe->set, branch);
  guint at = 0;
  while (at < records->len && g_array_index (records, Record, at).order < probe->order)
    at++;

  Record *old = at < records->len ? &g_array_index (records, Record, at) : NULL;
  gboolean replaces = old != NULL && old->order == probe->order;
  if (replaces && old->distance <= distance)
    return;

  Record record = {
    probe->order, distance, side_of (left), g_strdup (middle), side_of (right), end
  };
  if (replaces)
    {
      Record replaced = g_array_index (records, Record, at);

      g_array_index (records, Record, at) = record;
      record_clear (&replaced);
    }
  else
    g_array_insert_val (records, at, record);
}

void
sb_operands_keep_comparison (SbProbe *probe, double distance, int op, PyObject *a, PyObject *b)
{
  keep (probe, probe->branch, distance, a, operator_texts[op], b, "");
}

void
sb_operands_keep_value (SbProbe *probe, double distance, PyObject *value)
{
  keep (probe, probe->branch, distance, value, "", NULL, "");
}

void
sb_operands_keep_call (SbProbe *probe, double distance, PyObject *method, PyObject *argument)
{
  g_autofree char *middle = g_strdup_printf (".%s(", PyEval_GetFuncName (method));

  keep (probe, probe->branch, distance, PyCFunction_GET_SELF (method), middle, argument, ")");
}

void
sb_operands_keep_subject (SbProbe *probe, int branch, double distance, PyObject *subject)
{
  keep (probe, branch, distance, NULL, "match ", subject, "");
}

static char *
side_dup_text (const Side *side)
{
  return side->text != NULL ? g_strdup (side->text) : dup_repr (side->object);
}

GPtrArray *
sb_operands_dup_texts (SbProbeSet *set, int branch)
{
  GPtrArray *texts = g_ptr_array_new_with_free_func (g_free);
  if (set->operands == NULL)
    return texts;

  /* A __repr__ may have probes of its own. */
  const GArray *records = get_records (set, branch);
  GHashTable *operands = g_steal_pointer (&set->operands);
  for (guint i = 0; i < records->len; i++)
    {
      const Record *record = &g_array_index (records, Record, i);
      g_autofree char *left = side_dup_text (&record->left);
      g_autofree char *right = side_dup_text (&record->right);

      g_ptr_array_add (texts, g_strconcat (left, record->middle, right, record->end, NULL));
    }
  set->operands = operands;
  return texts;
}
