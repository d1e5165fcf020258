#include "python/sb-compare-log.h"

#include "python/sb-to-value.h"
#include "python/sb-versions.h"

#define MAX_NODES 65536    /* of operands; then no entry is replaced */
#define MAX_TRIES 1024     /* for one probe in one call: a long loop stays quick */
#define SETTLED_COMPARES 2 /* for a site that has nothing left to reach */

static int
site_of (const SbProbe *probe)
{
  return probe->site >= 0 ? probe->site : probe->branch;
}

/* Whether @probe may log another comparison in this call. */
static gboolean
has_turn (SbProbe *probe)
{
  const SbTrace *trace = probe->trace;
  gboolean is_settled = site_of (probe) >= 0 && trace->sites[site_of (probe)].settled;

  if (probe->compare_epoch != trace->epoch)
    {
      probe->compare_epoch = trace->epoch;
      probe->n_tries = probe->n_compares = 0;
    }
  if (probe->n_tries >= MAX_TRIES)
    return FALSE;
  probe->n_tries++;

  /* As the log fills up, room is kept for each probe's first comparison, and then for probes whose
   * site still has goals to reach. */
  guint room = SB_TRACE_MAX_COMPARES;
  if (probe->n_compares > 0)
    room = is_settled ? room / 4 : room * 3 / 4;
  else if (is_settled)
    room /= 2;

  /* A probe that has had its share overwrites its last entry, because the comparison that ends a
   * loop tells the most. */
  probe->replaces_compare =
      trace->compare_log->len >= room
      || probe->n_compares >= (is_settled ? SETTLED_COMPARES : SB_PROBE_MAX_COMPARES);
  return !probe->replaces_compare || (probe->n_compares > 0 && trace->operands->len < MAX_NODES);
}

static gboolean
append (SbTrace *trace, SbCompareKind kind, int site, PyObject *have, PyObject *want)
{
  SbCompare compare = { .kind = kind, .site = site };
  SbValue *operands = trace->operands;

  compare.have = sb_python_add_likeness (operands, have);
  /* Half a regular expression is of no use. */
  compare.want =
      (kind == SB_COMPARE_PATTERN ? sb_python_add_value : sb_python_add_likeness) (operands, want);
  if (trace->compare_log->len >= SB_TRACE_MAX_COMPARES
      || (operands->nodes[compare.have].kind == SB_NODE_ABSENT
          && operands->nodes[compare.want].kind == SB_NODE_ABSENT))
    {
      operands->len = compare.have;
      return FALSE;
    }
  g_array_append_val (trace->compare_log, compare);
  return TRUE;
}

/* Logs a comparison, unless @probe has already logged the same one in this call. */
static void
add (SbProbe *probe, SbCompareKind kind, PyObject *have, PyObject *want)
{
  SbTrace *trace = probe->trace;

  if (!append (trace, kind, site_of (probe), have, want))
    return;

  const SbCompare *compare =
      &g_array_index (trace->compare_log, SbCompare, trace->compare_log->len - 1);
  const SbNode *nodes = trace->operands->nodes;
  guint32 hash = sb_node_hash (&nodes[compare->have]) * 31 + sb_node_hash (&nodes[compare->want]);
  for (guint i = 0; i < probe->n_compares; i++)
    if (probe->compare_hashes[i] == hash)
      {
        trace->operands->len = compare->have;
        g_array_set_size (trace->compare_log, trace->compare_log->len - 1);
        return;
      }
  if (probe->replaces_compare)
    {
      g_array_index (trace->compare_log, SbCompare, probe->last_compare) = *compare;
      g_array_set_size (trace->compare_log, trace->compare_log->len - 1);
    }
  else
    {
      probe->last_compare = trace->compare_log->len - 1;
      probe->n_compares++;
    }
  probe->compare_hashes[probe->n_compares - 1] = hash;
}

void
sb_compare_log_add_comparison (SbProbe *probe, int op, PyObject *a, PyObject *b)
{
  gboolean is_equality = op == Py_EQ || op == Py_NE || op == SB_OP_IS || op == SB_OP_IS_NOT;

  if (has_turn (probe))
    add (probe,
         op >= SB_OP_IN ? SB_COMPARE_MEMBER
         : is_equality  ? SB_COMPARE_EQUAL
                        : SB_COMPARE_ORDER,
         a, b);
}

static gboolean
is_text (PyObject *object)
{
  return PyUnicode_Check (object) || PyBytes_Check (object) || PyByteArray_Check (object);
}

/* Regular expressions */

static gboolean
is_compiled_pattern (PyObject *object)
{
  return strcmp (Py_TYPE (object)->tp_name, "re.Pattern") == 0;
}

static PyObject *
with_inline_flags (PyObject *source, long flags)
{
  static const struct
  {
    long bit;
    char letter;
  } letters[] = { { 2, 'i' }, { 8, 'm' }, { 16, 's' }, { 64, 'x' }, { 256, 'a' } };
  char group[G_N_ELEMENTS (letters) + 1] = "";

  for (guint i = 0, n = 0; i < G_N_ELEMENTS (letters); i++)
    if (flags & letters[i].bit)
      group[n++] = letters[i].letter;
  if (*group == '\0')
    return Py_NewRef (source);
  if (PyUnicode_Check (source))
    return PyUnicode_FromFormat ("(?%s)%U", group, source);

  PyObject *bytes = PyBytes_FromFormat ("(?%s)", group);
  PyBytes_Concat (&bytes, source);
  return bytes;
}

static void
add_pattern (SbProbe *probe, PyObject *pattern, PyObject *flags, PyObject *text)
{
  gboolean is_compiled = is_compiled_pattern (pattern);
  g_autoptr (PyObject) source =
      is_compiled ? PyObject_GetAttrString (pattern, "pattern") : Py_NewRef (pattern);
  g_autoptr (PyObject) bits =
      is_compiled ? PyObject_GetAttrString (pattern, "flags") : Py_XNewRef (flags);

  if (source != NULL && (PyUnicode_CheckExact (source) || PyBytes_CheckExact (source)))
    {
      g_autoptr (PyObject) whole = with_inline_flags (
          source, bits != NULL && PyLong_Check (bits) ? PyLong_AsLong (bits) : 0);
      if (whole != NULL)
        add (probe, SB_COMPARE_PATTERN, text, whole);
    }
  PyErr_Clear ();
}

typedef struct
{
  PyObject *const *args;
  Py_ssize_t n_args;
  PyObject *keywords;
} Arguments;

static PyObject *
get_argument (const Arguments *call, Py_ssize_t position, const char *name)
{
  if (position < call->n_args)
    return call->args[position];
  for (Py_ssize_t i = 0; call->keywords != NULL && i < PyTuple_GET_SIZE (call->keywords); i++)
    if (PyUnicode_CompareWithASCIIString (PyTuple_GET_ITEM (call->keywords, i), name) == 0)
      return call->args[call->n_args + i];
  return NULL;
}

/* What a method that starts at @position, which may be NULL, sees of @text. */
static PyObject *
dup_rest (PyObject *text, PyObject *position)
{
  PyObject *rest = NULL;

  if (position != NULL && PyLong_CheckExact (position)
      && (PyUnicode_CheckExact (text) || PyBytes_CheckExact (text)))
    {
      Py_ssize_t start = PyLong_AsSsize_t (position);

      if (start > 0)
        rest = PySequence_GetSlice (text, start, PY_SSIZE_T_MAX);
      PyErr_Clear ();
    }
  return rest != NULL ? rest : Py_NewRef (text);
}

static void
add_re_function (SbProbe *probe, PyObject *function, const Arguments *call)
{
  PyObject *module = PyFunction_GetModule (function);
  if (module == NULL || !PyUnicode_Check (module)
      || PyUnicode_CompareWithASCIIString (module, "re") != 0)
    return;

  const char *name = PyEval_GetFuncName (function);
  gboolean replaces = g_str_has_prefix (name, "sub");
  PyObject *pattern = get_argument (call, 0, "pattern");
  PyObject *text = get_argument (call, 1 + replaces, "string");
  PyObject *flags = get_argument (call,
                                  replaces                      ? 4
                                  : g_str_equal (name, "split") ? 3
                                                                : 2,
                                  "flags");
  if (pattern != NULL && text != NULL)
    add_pattern (probe, pattern, flags, text);
}

/* Methods */

static void
add_text_method (SbProbe *probe, const char *name, PyObject *text, const Arguments *call)
{
  static const SbCompareKind kinds[] = { [SB_ROLE_PREFIX] = SB_COMPARE_PREFIX,
                                         [SB_ROLE_SUFFIX] = SB_COMPARE_SUFFIX,
                                         [SB_ROLE_SUBSTRING] = SB_COMPARE_SUBSTRING };
  gboolean splits_lines = g_str_equal (name, "splitlines");
  PyObject *part = splits_lines ? NULL : get_argument (call, 0, "sep");

  if (probe->role < SB_ROLE_PREFIX || probe->role > SB_ROLE_SUBSTRING)
    return;
  if (part != NULL && part != Py_None)
    {
      gboolean has_start = probe->role == SB_ROLE_PREFIX || g_str_equal (name, "find")
                           || g_str_equal (name, "index");
      g_autoptr (PyObject) rest =
          dup_rest (text, has_start ? get_argument (call, 1, "start") : NULL);

      add (probe, kinds[probe->role], rest, part);
    }
  else if (probe->role == SB_ROLE_SUBSTRING)
    {
      g_autoptr (PyObject) separator =
          Py_BuildValue (PyUnicode_Check (text) ? "s" : "y", splits_lines ? "\n" : " ");

      if (separator != NULL)
        add (probe, SB_COMPARE_SUBSTRING, text, separator);
      PyErr_Clear ();
    }
}

static void
add_method (SbProbe *probe, PyObject *method, PyObject *receiver, const Arguments *call)
{
  const char *name = PyEval_GetFuncName (method);

  if (is_text (receiver))
    add_text_method (probe, name, receiver, call);
  else if (is_compiled_pattern (receiver))
    {
      PyObject *text = get_argument (call, g_str_has_prefix (name, "sub"), "string");
      gboolean has_start = !g_str_has_prefix (name, "sub") && !g_str_equal (name, "split");
      g_autoptr (PyObject) rest =
          text != NULL ? dup_rest (text, has_start ? get_argument (call, 1, "pos") : NULL) : NULL;

      if (rest != NULL)
        add_pattern (probe, receiver, NULL, rest);
    }
  else if (call->n_args > 0 && sb_peek_length (receiver) >= 0
           && !(PyList_Check (receiver) && g_str_equal (name, "pop")))
    add (probe, SB_COMPARE_MEMBER, call->args[0], receiver);
}

void
sb_compare_log_add_call (SbProbe *probe,
                         PyObject *function,
                         PyObject *const *args,
                         Py_ssize_t n_args,
                         PyObject *keywords)
{
  const Arguments call = { args, n_args, keywords };

  if (probe->role == SB_ROLE_CLASS || !has_turn (probe))
    return;
  if (probe->role == SB_ROLE_NUMBER)
    {
      PyObject *base = get_argument (&call, 1, "base");

      if (n_args > 0 && is_text (args[0]))
        add (probe, SB_COMPARE_NUMBER, args[0], base != NULL ? base : Py_None);
    }
  else if (PyFunction_Check (function))
    add_re_function (probe, function, &call);
  else if (PyCFunction_Check (function) && PyCFunction_GET_SELF (function) != NULL)
    add_method (probe, function, PyCFunction_GET_SELF (function), &call);
}

/* Cases */

static void
add_literals (SbTrace *trace, int branch, PyObject *outline, PyObject *subject)
{
  Py_UCS4 kind = PyUnicode_READ_CHAR (PyTuple_GET_ITEM (outline, 0), 0);

  for (Py_ssize_t i = 1; i < PyTuple_GET_SIZE (outline); i++)
    {
      PyObject *part = PyTuple_GET_ITEM (outline, i);
      PyObject *inner = NULL;

      if (kind == 'v')
        append (trace, SB_COMPARE_EQUAL, branch, subject, part);
      else if (kind == 'o')
        inner = subject;
      else if (kind == 's' && (PyList_Check (subject) || PyTuple_Check (subject))
               && i <= PySequence_Fast_GET_SIZE (subject))
        inner = PySequence_Fast_GET_ITEM (subject, i - 1);
      else if (kind == 'm' && PyAnyDict_Check (subject))
        {
          append (trace, SB_COMPARE_MEMBER, branch, PyTuple_GET_ITEM (part, 0), subject);
          if (sb_distance_to_key (PyTuple_GET_ITEM (part, 0), subject, &inner) > 0)
            inner = NULL;
          part = PyTuple_GET_ITEM (part, 1);
        }

      g_autoptr (PyObject) held = Py_XNewRef (inner);
      if (held != NULL)
        add_literals (trace, branch, part, held);
    }
}

void
sb_compare_log_add_pattern (SbProbe *probe, int branch, PyObject *outline, PyObject *subject)
{
  /* One probe serves all the cases, so its tries are counted by the case's own evaluations. */
  const SbSite *site = &probe->trace->sites[branch];
  guint n_before = site->epoch == probe->trace->epoch ? site->hits : 0;

  if (n_before < (site->settled ? 1 : SETTLED_COMPARES)
      && probe->trace->compare_log->len < SB_TRACE_MAX_COMPARES * 3 / 4)
    add_literals (probe->trace, branch, outline, subject);
}
