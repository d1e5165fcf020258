#include "python/sb-program.h"

#include <errno.h>
#include <sys/stat.h>

#include "model/sb-error.h"
#include "model/sb-reason.h"
#include "protocol/sb-protocol.h"
#include "python/sb-bridge.h"
#include "python/sb-misbehavior.h"
#include "python/sb-operands.h"
#include "python/sb-refusal.h"

/* A top level may build tables, so it gets more steps than a call. */
#define MIN_IMPORT_STEPS 5000000

struct _SbProgram
{
  SbModule *module;
  PyObject *program; /* a Program of lib/instrument/program.py */
  PyObject *tree;
  PyObject *function_nodes;
  PyObject *code[SB_PROBES_ALL + 1];
  PyObject *module_object;
  SbProbeSet *probes;
};

static gboolean
check_file (const char *path, GError **error)
{
  struct stat status;

  if (stat (path, &status) != 0)
    return sb_reason_fail (&(SbReason){ "unreadable", .detail = g_strerror (errno) }, SB_ERROR_LOAD,
                           error);
  if (!S_ISREG (status.st_mode))
    {
      sb_reason_fail (&(SbReason){ "irregular" }, SB_ERROR_LOAD, error);
      return FALSE;
    }
  if (status.st_size > SB_PROGRAM_MAX_SIZE)
    {
      g_autofree char *limit = g_strdup_printf ("%d", SB_PROGRAM_MAX_SIZE / 1000000);

      return sb_reason_fail (&(SbReason){ "large", .detail = limit }, SB_ERROR_LOAD, error);
    }
  return TRUE;
}

static gboolean
read_source (SbModule *module, GError **error)
{
  g_autofree char *data = NULL;
  g_autoptr (GError) failure = NULL;
  gsize size;

  if (!check_file (module->path, error))
    return FALSE;
  if (!g_file_get_contents (module->path, &data, &size, &failure))
    return sb_reason_fail (&(SbReason){ "unreadable", .detail = failure->message }, SB_ERROR_LOAD,
                           error);

  PyObject *helper = sb_python_get_helper ("instrument.source", error);
  if (helper == NULL)
    return FALSE;
  g_autoptr (PyObject) text = PyObject_CallMethod (helper, "decode", "y#", data, (Py_ssize_t) size);
  if (text == NULL)
    return sb_refusal_take_error (error);

  g_free (module->source);
  module->source = sb_python_dup_text (text);
  g_free (module->sha256);
  module->sha256 = g_compute_checksum_for_data (G_CHECKSUM_SHA256, (const guchar *) data, size);
  return TRUE;
}

/* Gives the module its functions, branches, targets, guards and marks. On failure an exception is
 * set. */
static gboolean
list_branches (SbProgram *self)
{
  g_autoptr (PyObject) fields = PyObject_CallMethod (self->program, "describe", NULL);
  g_autoptr (SbModule) listed =
      fields != NULL ? sb_bridge_from_python (&sb_module_schema, fields) : NULL;

  if (listed == NULL)
    return FALSE;
  SB_SWAP (self->module->functions, listed->functions);
  SB_SWAP (self->module->branches, listed->branches);
  SB_SWAP (self->module->targets, listed->targets);
  SB_SWAP (self->module->guards, listed->guards);
  SB_SWAP (self->module->marks, listed->marks);
  return TRUE;
}

static gboolean
parse (SbProgram *self, PyObject *helper)
{
  self->program = PyObject_CallMethod (helper, "Program", "sN", self->module->source,
                                       PyUnicode_DecodeFSDefault (self->module->path));
  if (self->program == NULL || !list_branches (self))
    return FALSE;
  self->tree = PyObject_GetAttrString (self->program, "tree");
  self->function_nodes = PyObject_GetAttrString (self->program, "function_nodes");
  self->code[SB_PROBES_NONE] = PyObject_GetAttrString (self->program, "plain");
  self->probes = sb_probe_set_new (sb_module_n_sites (self->module));
  return !PyErr_Occurred ();
}

/* Trees are many small objects that all live on: collecting while they grow only costs time. */
static gboolean
parse_without_collecting (SbProgram *self, PyObject *helper)
{
  gboolean collects = PyGC_Disable ();
  gboolean parsed = parse (self, helper);

  if (collects)
    PyGC_Enable ();
  return parsed;
}

SbProgram *
sb_program_open (SbModule *module, GError **error)
{
  gboolean has_source = module->source != NULL && module->sha256 != NULL && *module->sha256 != '\0';
  PyObject *helper = sb_python_get_helper ("instrument.program", error);

  /* The importer is loaded now, so that the children of a warm interpreter need not. */
  if (helper == NULL || sb_python_get_helper ("runtime.importing", error) == NULL
      || sb_python_get_helper ("tests.monkeypatch", error) == NULL
      || !(has_source || read_source (module, error)))
    return NULL;

  g_autoptr (SbProgram) self = g_new0 (SbProgram, 1);
  self->module = module;
  if (!parse_without_collecting (self, helper))
    {
      sb_refusal_take_error (error);
      return NULL;
    }
  return g_steal_pointer (&self);
}

SbProgram *
sb_program_open_untouched (SbModule *module, GError **error)
{
  g_return_val_if_fail (module != NULL && module->source != NULL, NULL);

  g_autoptr (SbProgram) self = g_new0 (SbProgram, 1);

  self->module = module;
  self->probes = sb_probe_set_new (0);
  self->code[SB_PROBES_NONE] =
      sb_python_call_helper ("runtime.importing", "compile_untouched", error, "(sN)",
                             module->source, PyUnicode_DecodeFSDefault (module->path));
  return self->code[SB_PROBES_NONE] != NULL ? g_steal_pointer (&self) : NULL;
}

void
sb_program_free (SbProgram *self)
{
  if (self->probes != NULL)
    {
      sb_operands_stop (self->probes);
      sb_probe_set_unref (self->probes);
    }
  Py_XDECREF (self->program);
  Py_XDECREF (self->tree);
  Py_XDECREF (self->function_nodes);
  for (guint i = 0; i < G_N_ELEMENTS (self->code); i++)
    Py_XDECREF (self->code[i]);
  Py_XDECREF (self->module_object);
  g_free (self);
}

SbModule *
sb_program_get_module (SbProgram *self)
{
  return self->module;
}

PyObject *
sb_program_get_tree (SbProgram *self)
{
  return self->tree;
}

PyObject *
sb_program_get_function_nodes (SbProgram *self)
{
  return self->function_nodes;
}

PyObject *
sb_program_dup_line_map (SbProgram *self)
{
  return PyObject_CallMethod (self->program, "map_lines", NULL);
}

SbTrace *
sb_program_get_trace (SbProgram *self)
{
  return self->probes->trace;
}

gboolean
sb_program_compile (SbProgram *self, SbProbes probes, GError **error)
{
  if (self->code[probes] != NULL)
    return TRUE;

  gboolean collects = PyGC_Disable ();
  self->code[probes] =
      PyObject_CallMethod (self->program, "instrument", "iN", probes == SB_PROBES_ALL,
                           sb_probe_set_new_factory (self->probes));
  if (collects)
    PyGC_Enable ();
  return self->code[probes] != NULL || sb_refusal_take_error (error);
}

PyObject *
sb_program_import (SbProgram *self, SbProbes probes, const SbSettings *settings, GError **error)
{
  const SbModule *module = self->module;
  SbTrace *trace = self->probes->trace;
  PyObject *helper = sb_python_get_helper ("runtime.importing", error);

  if (helper == NULL || !sb_program_compile (self, probes, error))
    return NULL;

  sb_misbehaved = FALSE;
  sb_trace_begin (trace);
  trace->step_limit = MAX (settings->step_limit, MIN_IMPORT_STEPS);
  Py_XSETREF (self->module_object, PyObject_CallMethod (helper, "load", "NNNOs",
                                                        PyUnicode_DecodeFSDefault (module->name),
                                                        PyUnicode_DecodeFSDefault (module->path),
                                                        PyUnicode_DecodeFSDefault (module->root),

                                                        self->code[probes], module->source));
  trace->step_limit = settings->step_limit;
  sb_trace_begin (trace);

  if (sb_misbehaved)
    {
      g_autoptr (SbFinding) finding = sb_misbehavior_dup_finding ();

      PyErr_Clear ();
      sb_protocol_fail_import (finding, error);
      return NULL;
    }
  if (self->module_object == NULL)
    sb_refusal_take_error (error);
  return self->module_object;
}

void
sb_program_watch_operands (SbProgram *self)
{
  sb_operands_watch (self->probes);
}

GPtrArray *
sb_program_dup_operands (SbProgram *self, int branch)
{
  return sb_operands_dup_texts (self->probes, branch);
}
