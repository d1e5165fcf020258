#include "python/sb-stage.h"

#include <fcntl.h>

#include "python/sb-upset.h"
#include "report/sb-fixtures.h"
#include "report/sb-imports.h"
#include "report/sb-stopped-clock.h"

#define NAMES_VARIABLE \
  "(?|(?:environ\\.get\\(|environ\\[|getenv\\()\\s*[\"'](\\w+)[\"']" \
  "|[\"'](\\w+)[\"'] (?:not )?in (?:os\\.)?environ)"

struct _SbStage
{
  PyObject *io;
  PyObject *input_class;
  PyObject *argv;
  PyObject *random; /* the module, or NULL */
  PyObject *first_random;
  PyObject *decimal; /* the module, or NULL */
  PyObject *context;
  PyObject *catcher;
  PyObject *warnings; /* a list of those given */
  PyObject *outputs[3];
  PyObject *fixtures; /* of the case in progress */
  GPtrArray *unset;
  gboolean opens_loop;
  int recursion_limit;
  gboolean has_files; /* importing the module left some in the working folder */
  char *folder;       /* in which each case gets a folder of its own; or NULL */
};

static const char *const stream_names[] = { "stdin", "stdout", "stderr" };

/* Standard input is a stand-in that notes its use and passes all on to an empty stream. */
static PyObject *empty_input;
static int input_uses;

static PyObject *
get_input_attribute (PyObject *self, PyObject *name)
{
  static const char *const simple[] = { "read",  "readline", "readlines", "isatty",    "fileno",
                                        "close", "closed",   "flush",     "__class__", NULL };
  g_autofree char *text = sb_python_dup_text (name);

  input_uses |= SB_USES_STDIN | (g_strv_contains (simple, text) ? 0 : SB_USES_STDIN_BUFFER);
  return PyObject_GetAttr (empty_input, name);
}

static PyObject *
iterate_input (PyObject *self)
{
  input_uses |= SB_USES_STDIN;
  return PyObject_GetIter (empty_input);
}

static PyObject *
read_input_line (PyObject *self)
{
  input_uses |= SB_USES_STDIN;
  return PyIter_Next (empty_input);
}

static PyObject *
new_input_class (void)
{
  static PyType_Slot slots[] = {
    { Py_tp_getattro, get_input_attribute },
    { Py_tp_iter, iterate_input },
    { Py_tp_iternext, read_input_line },
    { 0 },
  };
  static PyType_Spec spec = { "shiftbench.Input", sizeof (PyObject), 0, Py_TPFLAGS_DEFAULT, slots };

  return PyType_FromSpec (&spec);
}

static void
discard (PyObject *result)
{
  Py_XDECREF (result);
  PyErr_Clear ();
}

/* A module under test may have taken the name of a standard one. */
static PyObject *
import_standard (const char *name, const char *function)
{
  g_autoptr (PyObject) module = PyImport_ImportModule (name);
  g_autoptr (PyObject) found = sb_python_dup_attribute (module, function);

  return found != NULL ? g_steal_pointer (&module) : NULL;
}

static void
record_warnings (SbStage *self)
{
  g_autoptr (PyObject) module = import_standard ("warnings", "catch_warnings");
  g_autoptr (PyObject) class = sb_python_dup_attribute (module, "catch_warnings");
  g_autoptr (PyObject) options = Py_BuildValue ("{sOss}", "record", Py_True, "action", "always");

  self->catcher = class != NULL ? PyObject_VectorcallDict (class, NULL, 0, options) : NULL;
  if (self->catcher != NULL)
    self->warnings = PyObject_CallMethod (self->catcher, "__enter__", NULL);
  PyErr_Clear ();
}

static gboolean
is_folder_empty (void)
{
  g_autoptr (GDir) folder = g_dir_open (".", 0, NULL);

  return folder == NULL || g_dir_read_name (folder) == NULL;
}

/* The variables of the environment that @module names and that are not set. */
static GPtrArray *
list_unset (const SbModule *module)
{
  GPtrArray *names = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GRegex) regex = NULL;
  g_autoptr (GMatchInfo) match = NULL;

  if (strstr (module->source, "environ") == NULL && strstr (module->source, "getenv") == NULL)
    return names;
  regex = g_regex_new (NAMES_VARIABLE, 0, 0, NULL);
  for (g_regex_match (regex, module->source, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL))
    {
      g_autofree char *name = g_match_info_fetch (match, 1);

      if (g_getenv (name) == NULL && !g_str_has_prefix (name, "PYTEST_")
          && !g_str_equal (name, "TZ")
          && !g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
        g_ptr_array_add (names, g_steal_pointer (&name));
    }
  return names;
}

static gboolean
stops_clock (const SbReplay *replay)
{
  for (guint i = 0; i < replay->cases->len; i++)
    if (((const SbReplayCase *) replay->cases->pdata[i])->moment != NULL)
      return TRUE;
  return FALSE;
}

SbStage *
sb_stage_new (const SbModule *module, const SbReplay *replay, GError **error)
{
  SbUpset upset = replay->upset;
  g_autoptr (SbStage) self = g_new0 (SbStage, 1);

  self->io = PyImport_ImportModule ("_io");
  self->input_class = self->io != NULL ? new_input_class () : NULL;
  if (self->input_class == NULL)
    {
      sb_python_take_error (error);
      return NULL;
    }

  if (upset == SB_UPSET_SURROUNDINGS && !sb_fixtures_patch_argv (module))
    self->argv = Py_BuildValue ("(sss)", "/usr/bin/pytest", "-q", "tests");
  else
    self->argv = Py_BuildValue ("(s)", module->name);
  if (!g_str_equal (module->name, "random")
      && (strstr (module->source, "random") != NULL || sb_python_get_module ("random") != NULL))
    self->random = import_standard ("random", "SystemRandom");
  if (sb_fixtures_guard_decimals (module)
      && (self->decimal = import_standard ("decimal", "getcontext")) != NULL)
    self->context = PyObject_CallMethod (self->decimal, "getcontext", NULL);
  record_warnings (self);
  self->has_files = !is_folder_empty ();
  if (self->has_files || upset == SB_UPSET_SURROUNDINGS)
    self->folder = g_get_current_dir ();

  sb_upset_follow_import (module, replay);
  if (stops_clock (replay) || sb_fixtures_fix_zone (module))
    discard (sb_python_call_helper ("stage", "set_zone", NULL, "(s)", "UTC0"));
  self->unset = list_unset (module);
  self->opens_loop = sb_fixtures_open_loop (module);
  self->recursion_limit = Py_GetRecursionLimit ();
  return g_steal_pointer (&self);
}

void
sb_stage_free (SbStage *self)
{
  PyObject *owned[] = { self->io,           self->input_class, self->argv,       self->random,
                        self->catcher,      self->warnings,    self->outputs[1], self->outputs[2],
                        self->first_random, self->decimal,     self->context,    self->fixtures };

  for (gsize i = 0; i < G_N_ELEMENTS (owned); i++)
    Py_XDECREF (owned[i]);
  g_clear_pointer (&self->unset, g_ptr_array_unref);
  g_free (self->folder);
  g_free (self);
}

static PyObject *
new_stream (const SbStage *self)
{
  return PyObject_CallMethod (self->io, "TextIOWrapper", "Nsssii",
                              PyObject_CallMethod (self->io, "BytesIO", NULL), "utf-8",
                              "surrogatepass", "", FALSE, TRUE);
}

/* A test's folder is empty, and not the one in which the module was imported. */
static void
enter_empty_folder (const SbStage *self)
{
  g_autofree char *path = g_build_filename (self->folder, "XXXXXX", NULL);

  if (g_mkdtemp (path) == NULL || chdir (path) != 0)
    g_debug ("The case runs beside the module's files");
}

static gboolean
stop_clock (SbStage *self, const SbReplayCase *input)
{
  g_autofree char *marked = sb_stopped_clock_dup_code ("readers");
  g_autofree char *code = sb_imports_dup_likely (marked);
  g_autoptr (PyObject) result =
      PyObject_CallMethod (self->fixtures, "stop_clock", "sssN", code, SB_STOP_CLOCK, input->moment,
                           sb_python_list_strings (input->readers));

  PyErr_Clear ();
  return result != NULL;
}

static gboolean
open_fixtures (SbStage *self, const SbReplayCase *input)
{
  Py_XSETREF (self->fixtures, sb_python_call_helper ("stage", "Fixtures", NULL, "()"));
  if (self->fixtures != NULL && self->opens_loop)
    discard (PyObject_CallMethod (self->fixtures, "open_loop", NULL));
  return input->moment == NULL || (self->fixtures != NULL && stop_clock (self, input));
}

gboolean
sb_stage_begin (SbStage *self, const SbReplayCase *input)
{
  gboolean is_ready = open_fixtures (self, input);
  int seed = input->seed;
  g_autoptr (PyObject) stream = PyObject_CallNoArgs (self->input_class);
  g_autoptr (PyObject) argv = PySequence_List (self->argv);

  if (self->folder != NULL)
    enter_empty_folder (self);
  input_uses = 0;
  Py_XSETREF (empty_input, new_stream (self));
  PySys_SetObject ("stdin", stream);
  PySys_SetObject ("argv", argv);
  for (int fd = 1; fd <= 2; fd++)
    {
      Py_XSETREF (self->outputs[fd], new_stream (self));
      PySys_SetObject (stream_names[fd], self->outputs[fd]);
    }
  if (self->context != NULL)
    discard (PyObject_CallMethod (self->decimal, "setcontext", "N",
                                  PyObject_CallMethod (self->context, "copy", NULL)));
  if (self->random != NULL)
    {
      discard (PyObject_CallMethod (self->random, "seed", "i", seed));
      Py_XSETREF (self->first_random, PyObject_CallMethod (self->random, "random", NULL));
      discard (PyObject_CallMethod (self->random, "seed", "i", seed));
    }
  PyErr_Clear ();
  return is_ready;
}

PyObject *
sb_stage_take_warning (SbStage *self)
{
  PyObject *found = NULL;

  if (self->warnings == NULL || !PyList_Check (self->warnings))
    return NULL;
  for (Py_ssize_t i = 0; found == NULL && i < PyList_GET_SIZE (self->warnings); i++)
    {
      found = sb_python_dup_attribute (PyList_GET_ITEM (self->warnings, i), "category");

      /* These come from the collector or the compiler, whenever it happens to run. */
      if (found != NULL
          && (!PyType_Check (found) || found == PyExc_ResourceWarning
              || found == PyExc_SyntaxWarning))
        Py_CLEAR (found);
    }
  PyList_SetSlice (self->warnings, 0, PY_SSIZE_T_MAX, NULL);
  return found;
}

PyObject *
sb_stage_dup_output (SbStage *self, int fd)
{
  g_autoptr (PyObject) buffer = sb_python_dup_attribute (self->outputs[fd], "buffer");
  g_autoptr (PyObject) bytes =
      buffer != NULL ? PyObject_CallMethod (buffer, "getvalue", NULL) : NULL;
  PyObject *text = bytes != NULL ? PyUnicode_FromEncodedObject (bytes, "utf-8", "strict") : NULL;

  PyErr_Clear ();
  return text;
}

PyObject *
sb_stage_dup_messages (SbStage *self)
{
  return sb_python_dup_attribute (self->fixtures, "messages");
}

gboolean
sb_stage_end (SbStage *self, SbObservation *seen)
{
  gboolean whole = Py_GetRecursionLimit () >= self->recursion_limit;

  if (self->fixtures != NULL)
    discard (PyObject_CallMethod (self->fixtures, "close", NULL));
  for (guint i = 0; i < self->unset->len; i++)
    g_ptr_array_add (seen->unset, g_strdup (self->unset->pdata[i]));
  seen->uses |= input_uses | (self->has_files ? SB_USES_FILES_OF_IMPORT : 0);
  if (self->random != NULL && self->first_random != NULL)
    {
      g_autoptr (PyObject) next = PyObject_CallMethod (self->random, "random", NULL);

      if (next == NULL || PyObject_RichCompareBool (next, self->first_random, Py_EQ) != 1)
        seen->uses |= SB_USES_RANDOM;
    }
  for (int fd = 1; fd <= 2; fd++)
    {
      g_autoptr (PyObject) closed = sb_python_dup_attribute (self->outputs[fd], "closed");

      whole &= closed == Py_False && PySys_GetObject (stream_names[fd]) == self->outputs[fd];
    }
  /* The next case must not suffer for a descriptor that this one closed. */
  for (int fd = 0; fd <= 2; fd++)
    if (fcntl (fd, F_GETFD) < 0)
      {
        whole = FALSE;
        if (open ("/dev/null", O_RDWR) != fd)
          g_debug ("A standard descriptor stays closed");
      }
  Py_SetRecursionLimit (self->recursion_limit);
  return whole;
}
