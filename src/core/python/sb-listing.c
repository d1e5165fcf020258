#include "python/sb-listing.h"

typedef gboolean (*ReadFunc) (PyObject *row, gpointer record);

static gboolean
read_function (PyObject *row, gpointer record)
{
  SbFunction *function = record;
  const char *name;

  if (!PyArg_ParseTuple (row, "siii", &name, &function->line, &function->end_line,
                         &function->parent))
    return FALSE;
  g_free (function->name);
  function->name = g_strdup (name);
  return TRUE;
}

static gboolean
read_branch (PyObject *row, gpointer record)
{
  SbBranch *branch = record;
  const char *kind;
  PyObject *condition;

  if (!PyArg_ParseTuple (row, "sii(iiii)Ui", &kind, &branch->function, &branch->number,
                         &branch->line, &branch->column, &branch->end_line, &branch->end_column,
                         &condition, &branch->guard))
    return FALSE;
  for (guint i = 0; sb_branch_kind_names[i] != NULL; i++)
    if (g_str_equal (kind, sb_branch_kind_names[i]))
      branch->kind = i;
  g_free (branch->condition);
  branch->condition = sb_python_dup_text (condition);
  return TRUE;
}

static gboolean
read_target (PyObject *row, gpointer record)
{
  SbTarget *target = record;
  int outcome;
  const char *code;

  if (!PyArg_ParseTuple (row, "iiz", &target->branch, &outcome, &code))
    return FALSE;
  target->outcome = outcome;
  if (code != NULL)
    target->left_out = sb_reason_copy (&(SbReason){ code });
  return TRUE;
}

static gboolean
read_guard (PyObject *row, gpointer record)
{
  SbGuard *guard = record;
  int outcome;

  if (!PyArg_ParseTuple (row, "iiii", &guard->branch, &outcome, &guard->previous,
                         &guard->alternative))
    return FALSE;
  guard->outcome = outcome;
  return TRUE;
}

static gboolean
read_mark (PyObject *row, gpointer record)
{
  SbMark *mark = record;
  const char *kind;

  if (!PyArg_ParseTuple (row, "sii", &kind, &mark->function, &mark->line))
    return FALSE;
  mark->kind = g_str_equal (kind, "condition") ? SB_MARK_CONDITION : SB_MARK_STATEMENT;
  return TRUE;
}

static gboolean
read_rows (GPtrArray *records, const SbSchema *schema, PyObject *rows, ReadFunc read)
{
  g_ptr_array_set_size (records, 0);
  for (Py_ssize_t i = 0; i < PyList_GET_SIZE (rows); i++)
    {
      g_ptr_array_add (records, sb_record_new (schema));
      if (!read (PyList_GET_ITEM (rows, i), records->pdata[i]))
        return FALSE;
    }
  return TRUE;
}

gboolean
sb_listing_read (SbModule *module, PyObject *description)
{
  PyObject *functions, *branches, *targets, *guards, *marks;

  return PyArg_ParseTuple (description, "OOOOO", &functions, &branches, &targets, &guards, &marks)
         && read_rows (module->functions, &sb_function_schema, functions, read_function)
         && read_rows (module->branches, &sb_branch_schema, branches, read_branch)
         && read_rows (module->targets, &sb_target_schema, targets, read_target)
         && read_rows (module->guards, &sb_guard_schema, guards, read_guard)
         && read_rows (module->marks, &sb_mark_schema, marks, read_mark);
}
