#include "python/sb-serve-cases.h"

#include "python/sb-checks.h"
#include "python/sb-conduct.h"
#include "python/sb-drive.h"
#include "python/sb-file-checks.h"
#include "python/sb-hidden-state.h"
#include "python/sb-influences.h"
#include "python/sb-literal.h"
#include "python/sb-module-state.h"
#include "python/sb-script.h"
#include "python/sb-stage.h"
#include "python/sb-upset.h"
#include "report/sb-token.h"

#define MAX_MESSAGE 120
#define MAX_LOGGED 3
#define WATCH "__watch__"

/* A variable or an argument, as it was before the call under test. */
typedef struct
{
  char *subject;
  PyObject *argument; /* NULL for a variable, which is looked up again */
  GPtrArray *state;
} Watched;

typedef struct
{
  SbService *service;
  const SbReplay *replay;
  SbTrace *trace; /* NULL on the untouched module */
  PyObject *names;
  SbStage *stage;
  SbModuleState *state;
  gboolean hides_state;

  /* Of the case in progress: */
  SbObservation *seen;
  SbLook wariness;
  PyObject *globals;
  GPtrArray *watched;
  GPtrArray *files; /* SbCheck, from before the call under test */
  int n_arguments;
  gboolean wants_globals; /* nothing else shows what it did */
} Player;

static void
watched_free (Watched *watched)
{
  g_free (watched->subject);
  Py_XDECREF (watched->argument);
  g_ptr_array_unref (watched->state);
  g_free (watched);
}

static void
watch (Player *self, char *subject, PyObject *object, gboolean is_argument)
{
  Watched *watched = g_new0 (Watched, 1);

  watched->subject = subject;
  watched->argument = is_argument ? Py_NewRef (object) : NULL;
  watched->state = sb_checks_list_state (subject, object, self->service->module_object);
  g_ptr_array_add (self->watched, watched);
}

static PyObject *
watch_argument (PyObject *capsule, PyObject *argument)
{
  Player *self = PyCapsule_GetPointer (capsule, NULL);

  watch (self,
         g_strdup_printf (SB_CODE_ARGUMENT_OPEN "%d" SB_CODE_ARGUMENT_CLOSE, self->n_arguments++),
         argument, TRUE);
  return Py_NewRef (argument);
}

static void
watch_variables (Player *self)
{
  PyObject *key, *value;
  Py_ssize_t at = 0;

  while (PyDict_Next (self->globals, &at, &key, &value))
    {
      g_autofree char *name = sb_python_dup_text (key);

      if (!g_str_has_prefix (name, "__"))
        watch (self, g_steal_pointer (&name), value, FALSE);
    }
}

/* @statement with a call of WATCH around each argument that is marked in @marked. The two differ
 * only in markers and in the names between them. */
static char *
dup_watching (const char *statement, const char *marked)
{
  GString *code = g_string_new (NULL);

  for (; *marked != '\0'; marked++)
    if (*marked == *SB_CODE_ARGUMENT_OPEN || *marked == *SB_CODE_ARGUMENT_CLOSE)
      g_string_append (code, *marked == *SB_CODE_ARGUMENT_OPEN ? WATCH "(" : ")");
    else if (*marked == '\1')
      {
        SbToken name = sb_token_next (&statement);

        g_string_append_len (code, name.text, name.length);
        marked = strchr (marked, '\3');
      }
    else if (*statement != '\0')
      g_string_append_c (code, *statement++);
  return g_string_free (code, FALSE);
}

/* Returns the value of the last statement, which is None if it is no expression. */
static PyObject *
run_statements (Player *self,
                const GPtrArray *statements,
                const GPtrArray *marked,
                gboolean *has_value)
{
  for (guint i = 0;; i++)
    {
      gboolean is_last = i + 1 == statements->len;
      g_autofree char *watching = NULL;
      g_autoptr (PyObject) value = NULL;

      if (marked != NULL)
        g_ptr_array_add (self->seen->statements, g_strdup (marked->pdata[i]));
      if (marked != NULL && is_last)
        {
          watch_variables (self);
          self->files = sb_file_checks_list ();
          watching = dup_watching (statements->pdata[i], marked->pdata[i]);
        }
      Py_XDECREF (sb_stage_take_warning (self->stage));
      value = sb_script_run (watching ?: statements->pdata[i], self->globals, has_value);
      self->seen->ended_early = !is_last;
      if (value == NULL || is_last)
        return value != NULL ? sb_drive_as_test (g_steal_pointer (&value), &self->seen->driver)
                             : NULL;
    }
}

/* Up to where it holds something that a test could not spell in a readable way. */
static char *
dup_message (PyObject *exception)
{
  g_autoptr (PyObject) text = PyObject_Str (exception);
  GString *message = g_string_new (NULL);

  PyErr_Clear ();
  for (Py_ssize_t i = 0; text != NULL && i < MIN (PyUnicode_GetLength (text), MAX_MESSAGE); i++)
    {
      gunichar c = PyUnicode_ReadChar (text, i);

      if (c == 0 || c == '\n' || !g_unichar_validate (c))
        break;
      g_string_append_unichar (message, c);
      if (i + 1 == MAX_MESSAGE && strrchr (message->str, ' ') != NULL)
        g_string_truncate (message, strrchr (message->str, ' ') - message->str);
    }
  return g_string_free (message, FALSE);
}

static void
add_checks (Player *self, GPtrArray *checks)
{
  g_ptr_array_extend_and_steal (self->seen->checks, checks);
}

static void
check_output (Player *self)
{
  g_autoptr (PyObject) out = sb_stage_dup_output (self->stage, 1);
  g_autoptr (PyObject) err = sb_stage_dup_output (self->stage, 2);
  gboolean has_out = out != NULL && PyUnicode_GetLength (out) > 0;

  if (out != NULL && err != NULL && (has_out || PyUnicode_GetLength (err) > 0))
    add_checks (self,
                sb_checks_list (has_out ? SB_CODE_OUTPUT ".out" : SB_CODE_OUTPUT ".err",
                                has_out ? out : err, self->service->module_object, SB_LOOK_WARILY));
}

/* A project may have pytest capture more, so the check allows for other messages. */
static void
check_log (Player *self)
{
  g_autoptr (PyObject) messages = sb_stage_dup_messages (self->stage);

  for (Py_ssize_t i = 0; messages != NULL && i < MIN (PyList_Size (messages), MAX_LOGGED); i++)
    {
      g_autofree char *literal = sb_literal_dup (PyList_GetItem (messages, i),
                                                 self->service->module_object, SB_LITERAL_WARY);
      g_autofree char *code = g_strconcat (literal ?: "", " in " SB_CODE_LOG, NULL);
      SbCheck check = { (char *) SB_CODE_LOG, code };

      if (literal != NULL && !sb_check_is_among (&check, self->seen->checks))
        g_ptr_array_add (self->seen->checks, sb_check_copy (&check));
    }
}

static PyObject *
get_watched (const Player *self, const Watched *watched)
{
  return watched->argument ?: PyDict_GetItemString (self->globals, watched->subject);
}

/* A constructor proves nothing by agreeing with itself. */
static gboolean
is_constructed (const Player *self, PyObject *value)
{
  const GPtrArray *statements = self->seen->statements;
  g_autofree char *class = sb_literal_dup_class ((PyObject *) Py_TYPE (value));
  g_autofree char *call = g_strconcat (class ?: "", "(", NULL);

  return class != NULL && *class == '\1'
         && g_str_has_prefix (statements->pdata[statements->len - 1], call)
         && !sb_literal_is_singleton (value) && !PyTuple_Check (value) && !PyUnicode_Check (value)
         && !PyLong_Check (value);
}

static void
check_value (Player *self, const char *subject, PyObject *value)
{
  for (guint i = 0; !sb_literal_is_singleton (value) && i < self->watched->len; i++)
    {
      const Watched *watched = self->watched->pdata[i];

      if (watched->argument == NULL && get_watched (self, watched) == value
          && PyType_HasFeature (Py_TYPE (value), Py_TPFLAGS_HEAPTYPE))
        {
          g_autofree char *code = g_strconcat (subject, " is ", watched->subject, NULL);
          SbCheck check = { (char *) subject, code, .whole = TRUE };

          g_ptr_array_add (self->seen->checks, sb_check_copy (&check));
        }
    }
  add_checks (self, sb_checks_list (subject, value, self->service->module_object,
                                    SB_LOOK_PUBLIC | SB_LOOK_DERIVED | self->wariness
                                        | (is_constructed (self, value) ? SB_LOOK_INSIDE : 0)));
}

static void
check_watched (Player *self, SbLook look, gboolean changed_only)
{
  PyObject *module = self->service->module_object;

  for (guint i = 0; i < self->watched->len; i++)
    {
      const Watched *watched = self->watched->pdata[i];
      PyObject *object = get_watched (self, watched);

      if (object != NULL && changed_only)
        add_checks (self, sb_checks_list_changes (watched->subject, object, module, watched->state,
                                                  look | self->wariness));
      else if (object != NULL)
        add_checks (self, sb_checks_list (watched->subject, object, module, look | self->wariness));
    }
}

static void
check_files (Player *self)
{
  GPtrArray *files = sb_file_checks_list ();

  for (guint i = files->len; i-- > 0;)
    if (sb_check_is_among (files->pdata[i], self->files))
      g_ptr_array_remove_index (files, i);
  add_checks (self, files);
}

static void
check_entered (Player *self)
{
  PyObject *entered = PyDict_GetItemString (self->globals, SB_CODE_ENTERED);

  if (entered != NULL)
    check_value (self, SB_CODE_ENTERED, entered);
}

static void
check_return (Player *self, PyObject *value, gboolean has_value)
{
  if (value == Py_None)
    check_output (self);
  else
    check_value (self, SB_CODE_RESULT, value);
  check_entered (self);
  check_files (self);
  check_watched (self, SB_LOOK_PUBLIC | (value == Py_None ? SB_LOOK_DERIVED | SB_LOOK_PRIVATE : 0),
                 TRUE);
  self->wants_globals = self->seen->checks->len == 0;

  if (value == Py_None)
    check_log (self);
  if (has_value && value == Py_None)
    check_value (self, SB_CODE_RESULT, value);
  else if (!has_value && self->wants_globals)
    {
      g_ptr_array_set_size (self->watched, 0);
      watch_variables (self);
      check_watched (self, SB_LOOK_PUBLIC | SB_LOOK_DERIVED, FALSE);
    }
}

static void
on_change (const SbChange *change, PyObject *value, gpointer user_data)
{
  Player *self = user_data;
  g_autofree char *subject =
      g_strconcat (change->owner, *change->name ? "." : "", change->name, NULL);

  g_ptr_array_add (self->seen->changes, sb_change_copy (change));
  if (self->wants_globals && value != NULL)
    add_checks (self, sb_checks_list (subject, value, self->service->module_object,
                                      SB_LOOK_PUBLIC | self->wariness));
}

static void
observe (Player *self, const GPtrArray *statements, const GPtrArray *marked)
{
  SbObservation *seen = self->seen;
  gboolean has_value = FALSE;
  g_autoptr (PyObject) value = run_statements (self, statements, marked, &has_value);
  g_autoptr (PyObject) exception = NULL;
  g_autoptr (PyObject) warning = NULL;

  if (value == NULL)
    exception = sb_script_take_exception (self->service->module, &seen->end, &seen->line,
                                          &seen->entry_line);
  if (self->trace != NULL)
    sb_script_list_goals (self->trace, seen->goals);
  if (marked == NULL || sb_conduct_broken)
    return;

  warning = sb_stage_take_warning (self->stage);
  if (warning != NULL)
    seen->warning = sb_literal_dup_nearest_class ((PyTypeObject *) warning);
  if (value != NULL)
    check_return (self, value, has_value);
  else
    {
      seen->exception = sb_literal_dup_nearest_class (Py_TYPE (exception));
      g_free (seen->message);
      seen->message = dup_message (exception);
    }
}

static gboolean
begin_case (Player *self, const SbReplayCase *input)
{
  static PyMethodDef watcher = { WATCH, watch_argument, METH_O };
  g_autoptr (PyObject) capsule = PyCapsule_New (self, NULL, NULL);
  g_autoptr (PyObject) function = PyCFunction_New (&watcher, capsule);

  self->wariness = input->wary ? SB_LOOK_WARILY : 0;
  self->globals = sb_script_new_globals (self->names);
  self->n_arguments = 0;
  self->wants_globals = FALSE;
  PyDict_SetItemString (self->globals, WATCH, function);

  sb_service_begin_call (self->service);
  gboolean is_ready = sb_stage_begin (self->stage, input);
  if (self->trace != NULL)
    sb_trace_begin (self->trace);
  sb_influences_begin (self->service->module, self->seen, self->trace == NULL);
  return is_ready;
}

static void
end_case (Player *self)
{
  sb_influences_end ();
  /* Finalizers are the user's code too. */
  g_ptr_array_set_size (self->watched, 0);
  g_clear_pointer (&self->files, g_ptr_array_unref);
  PyDict_Clear (self->globals);
  Py_CLEAR (self->globals);
  gboolean is_whole = sb_stage_end (self->stage, self->seen);
  sb_module_state_restore (self->state, on_change, self);
  if (!is_whole || sb_conduct_broken)
    self->seen->end = SB_END_MISBEHAVED;
  sb_service_end_call (self->service);
}

static void
play (Player *self, const SbReplayCase *input)
{
  g_autoptr (SbObservation) seen = sb_observation_new ();
  g_autoptr (GPtrArray) statements = sb_script_split (input->source, input->by_user, NULL);
  g_autoptr (GPtrArray) marked = NULL;

  self->seen = seen;
  seen->uses = self->hides_state ? SB_USES_HIDDEN_STATE : 0;
  if (statements != NULL && self->replay->wants_checks)
    marked = sb_script_mark (statements, self->service->module, self->names);
  if (statements == NULL || (marked == NULL && self->replay->wants_checks))
    seen->end = SB_END_MISBEHAVED;
  else
    {
      if (begin_case (self, input))
        observe (self, statements, marked);
      else
        seen->end = SB_END_MISBEHAVED;
      end_case (self);
    }
  sb_service_reply (self->service, seen);
  self->seen = NULL;
}

gboolean
sb_serve_precede_replay (SbService *service, gconstpointer request, GError **error)
{
  sb_upset_precede_import (service->module, request);
  return TRUE;
}

gboolean
sb_serve_replay (SbService *service, gconstpointer request, GError **error)
{
  const SbReplay *replay = request;

  /* A test drives a coroutine with asyncio, and sb_drive() does so only if that is imported. */
  if (replay->wants_checks && strstr (service->module->source, "async def") != NULL)
    Py_XDECREF (PyImport_ImportModule ("asyncio"));
  PyErr_Clear ();

  g_autoptr (PyObject) names = sb_script_new_names (service, error);
  g_autoptr (SbStage) stage = names != NULL ? sb_stage_new (service->module, replay, error) : NULL;

  if (stage == NULL)
    return FALSE;

  g_autoptr (SbModuleState) state =
      sb_module_state_new (service->module->name, service->module_object);
  g_autoptr (GPtrArray) watched = g_ptr_array_new_with_free_func ((GDestroyNotify) watched_free);
  SbTrace *trace =
      service->probes != SB_PROBES_NONE ? sb_program_get_trace (service->program) : NULL;
  Player player = { service, replay, trace, names, stage, state, .watched = watched };

  player.hides_state =
      sb_module_state_is_partial (state) || sb_hidden_state_is_named (service->module->source);
  for (guint i = 0; i < replay->cases->len; i++)
    play (&player, replay->cases->pdata[i]);
  return TRUE;
}
