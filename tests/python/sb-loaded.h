/* A module that a test has written, opened and imported in its own process. */
#pragma once

#include "python/sb-program.h"

#include "python/sb-misbehavior.h"
#include "support/sb-scratch.h"

typedef struct
{
  SbScratch *scratch;
  SbModule *module;
  SbProgram *program;
  SbTrace *trace;
  PyObject *globals;
} SbLoaded;

static inline void
sb_loaded_free (SbLoaded *self)
{
  Py_XDECREF (self->globals);
  g_clear_pointer (&self->program, sb_program_free);
  sb_module_free (self->module);
  g_clear_pointer (&self->scratch, sb_scratch_free);
  g_free (self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbLoaded, sb_loaded_free)

/* For the file of module @name in @root, which need not exist yet. */
static inline SbLoaded *
sb_loaded_new_in (const char *root, const char *name)
{
  SbLoaded *self = g_new0 (SbLoaded, 1);
  g_autofree char *relative = g_strdelimit (g_strdup (name), ".", '/');

  g_assert_true (sb_python_start (0, NULL));
  if (root == NULL)
    root = self->scratch = sb_scratch_new ();
  self->module = sb_module_new ();
  g_free (self->module->name);
  g_free (self->module->root);
  g_free (self->module->path);
  self->module->name = g_strdup (name);
  self->module->root = g_strdup (root);
  self->module->path = g_strdup_printf ("%s/%s.py", root, relative);
  return self;
}

static inline gboolean
sb_loaded_open (SbLoaded *self, GError **error)
{
  self->program = sb_program_open (self->module, error);
  if (self->program == NULL)
    return FALSE;
  g_assert_true (sb_module_validate (self->module, NULL));
  self->trace = sb_program_get_trace (self->program);
  return TRUE;
}

static inline gboolean
sb_loaded_import (SbLoaded *self, SbProbes probes, GError **error)
{
  g_autoptr (SbSettings) settings = sb_settings_new ();
  PyObject *module_object = sb_program_import (self->program, probes, settings, error);

  if (module_object != NULL)
    Py_XSETREF (self->globals, Py_NewRef (PyModule_GetDict (module_object)));
  return module_object != NULL;
}

static inline SbLoaded *
sb_loaded_new (const char *source, SbProbes probes)
{
  SbLoaded *self = sb_loaded_new_in (NULL, "subject");
  g_autoptr (GError) error = NULL;

  g_free (sb_scratch_write (self->scratch, "subject.py", source));
  if (sb_loaded_open (self, &error))
    sb_loaded_import (self, probes, &error);
  g_assert_no_error (error);
  return self;
}

/* Evaluates an expression in the module, as one call of the trace. Returns the repr() of its value,
 * or the exception as text. */
static inline char *
sb_loaded_eval (SbLoaded *self, const char *expression)
{
  sb_misbehaved = FALSE;
  sb_trace_begin (self->trace);

  g_autoptr (PyObject) value =
      PyRun_String (expression, Py_eval_input, self->globals, self->globals);
  g_autoptr (PyObject) repr = value != NULL ? PyObject_Repr (value) : NULL;
  if (repr != NULL)
    return sb_python_dup_text (repr);

  g_autoptr (GError) error = NULL;
  sb_python_take_error (&error);
  return g_strdup (error->message);
}

static inline void
sb_loaded_expect (SbLoaded *self, const char *expression, const char *expected)
{
  g_autofree char *actual = sb_loaded_eval (self, expression);
  gsize same = 0;

  while (actual[same] != '\0' && actual[same] == expected[same])
    same++;
  if (actual[same] != expected[same])
    {
      gsize from = MAX (same, 100) - 100;

      g_test_fail ();
      g_test_message ("%s gave %.200s, not %.200s", expression, actual + from, expected + from);
    }
}

static inline void
sb_loaded_assert_left_out_unseen (const SbLoaded *self)
{
  for (int i = 0; i < (int) self->module->targets->len; i++)
    {
      const SbTarget *target = sb_module_target (self->module, i);

      if (target->left_out != NULL
          && sb_trace_saw (self->trace, SB_GOAL (target->branch, target->outcome)))
        g_test_fail_printf ("Line %d had an outcome that is left out, as %s",
                            sb_module_target_branch (self->module, i)->line,
                            target->left_out->code);
    }
}

/* Runs one of the scripts in tests/python/scripts. The caller owns the module. */
static inline PyObject *
sb_test_import_script (const char *name)
{
  g_autofree char *file_name = g_strconcat (name, ".py", NULL);
  g_autofree char *path = g_test_build_filename (G_TEST_DIST, "python", "scripts", file_name, NULL);
  g_autofree char *source = NULL;

  g_assert_true (sb_python_start (0, NULL));
  g_assert_true (g_file_get_contents (path, &source, NULL, NULL));

  g_autoptr (PyObject) code = Py_CompileString (source, path, Py_file_input);
  PyObject *module = code != NULL ? PyImport_ExecCodeModule (name, code) : NULL;
  g_assert_nonnull (module);
  return module;
}

/* The folder of the standard library. */
static inline char *
sb_test_dup_library (void)
{
  g_assert_true (sb_python_start (0, NULL));

  g_autoptr (PyObject) os = PyImport_ImportModule ("os");
  g_autoptr (PyObject) os_file = PyModule_GetFilenameObject (os);
  return g_path_get_dirname (PyUnicode_AsUTF8 (os_file));
}
