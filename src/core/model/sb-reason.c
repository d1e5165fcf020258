#include "model/sb-reason.h"

#include <glib/gi18n.h>

/* Codes are saved in run.json: a sentence may change, but its code may not. */
static const struct
{
  const char *code;
  const char *sentence;
} sentences[] = {
  { SB_REASON_TEXT, "{detail}" },

  /* Why a module does not load, or a request is refused. */

  /* Translators: in these messages, keep the words in braces, such as {line}, as they are. */
  { "wide", N_ ("The file is saved as {detail}, which Python cannot read. Save it as UTF-8.") },
  { "null", N_ ("There is a null byte at line {line}, so this is not Python source text") },
  { "two-encodings", N_ ("The file begins with a UTF-8 byte-order mark, but its coding line says "
                         "{detail}. Remove one of the two.") },
  { "unknown-encoding", N_ ("The coding line names an unknown encoding, “{detail}”") },
  { "misencoded", N_ ("The text at line {line} is not valid {detail}. Save the file as UTF-8, or "
                      "name its encoding in a first line such as “# coding: cp1252”.") },
  { "syntax", N_ ("Syntax error at line {line}, column {column}: {detail}") },
  { "python-2", N_ ("Syntax error at line {line}, column {column}: {detail}. This looks like "
                    "Python 2, and Shiftbench runs Python {version}.") },
  { "newer", N_ ("Syntax error at line {line}, column {column}. This looks like syntax of Python "
                 "{detail} or later, but the code ran in Python {version}. Choose another with "
                 "--python.") },
  { "nesting", N_ ("The code is nested too deeply at line {line}, column {column}: {detail}") },
  { "depth", N_ ("The code is nested too deeply for Python to compile. Look for a very long "
                 "expression or chain of elif.") },
  { "parameters", N_ ("The function at line {line} has more than {detail} parameters") },
  { "package", N_ ("Importing the module’s package failed: {detail}") },
  { "missing", N_ ("The import failed at line {line}: {detail}. If that package is in a virtual "
                   "environment, choose it with --venv.") },
  { "raised", N_ ("The import failed at line {line}: {detail}") },
  { "arguments", N_ ("The module reads the command line (sys.argv) at line {line} when it is "
                     "imported. Move that code under “if __name__ == \"__main__\":”.") },
  { "input", N_ ("The module reads input at line {line} when it is imported. Move that code "
                 "under “if __name__ == \"__main__\":”.") },
  { "exit", N_ ("The module exits at line {line} when it is imported ({detail}). Move that code "
                "under “if __name__ == \"__main__\":”.") },
  { "unreadable", N_ ("The file cannot be read: {detail}") },
  { "large", N_ ("The file is larger than the limit of {detail} MB for a module") },
  { "stopped", N_ ("The import was stopped: {detail}") },
  { "stopped-at", N_ ("The import was stopped at line {line}: {detail}") },
  { "hang", N_ ("The module loops or waits at line {line} when it is imported ({detail}). Move "
                "that code under “if __name__ == \"__main__\":”.") },
  { "forbidden", N_ ("The sandbox stopped the import at line {line}: {detail}. If that is "
                     "harmless, permit it with --allow.") },
  { "other-python", N_ ("The virtual environment “{name}” was made for Python {detail}, but has no "
                        "working bin/python. Make the environment again.") },
  { "no-interpreter", N_ ("Cannot run “{name}” as Python: there is no such executable file") },
  { "python-path", N_ ("Cannot use “{name}”, since its path is not valid UTF-8") },
  { "active-environment", N_ ("That Python belongs to the active environment, “{name}”.") },
  { "project-environment", N_ ("That Python belongs to the project’s environment, “{name}”.") },
  { "no-venv", N_ ("“{name}” is not a virtual environment") },
  { "type", N_ ("Cannot read the type in “{detail}”. Write it as an annotation, such as "
                "“list[int]” or “str | None”, with names that {name} knows.") },
  { "factory", N_ ("Cannot find the class or the function in “{detail}”. {name} must be able to "
                   "import the module, and one of the two must know the class.") },
  { "no-python", N_ ("Python could not start: {detail}") },
  { "unsupported", N_ ("“{name}” is {detail}. Shiftbench needs CPython 3.11 or later, in a build "
                       "that is not free-threaded. Choose one with --python.") },
  { "no-worker",
    N_ ("“{name}” is Python {detail}, and this copy of Shiftbench has no worker for it. "
        "Install Shiftbench’s wheel, or build Shiftbench with that Python and its "
        "headers on PATH, or choose another with --python.") },
  { "no-start", N_ ("“{name}” could not start as a Python interpreter ({detail}). Choose another "
                    "with --python.") },
  { "unconfinable", N_ ("“{name}” may have come with the project, and this kernel has no Landlock "
                        "to confine it. Choose another interpreter with --python, or if you trust "
                        "the project, use --no-sandbox.") },
  { "no-sandbox", N_ ("The sandbox cannot be set up ({name}: {detail}). If you trust the code, run "
                      "it with --no-sandbox.") },
  { "no-folder", N_ ("Cannot allow writing to “{name}”: there is no such folder") },
  { "namesake", N_ ("It is left out, since its tests and those of {detail} would share one "
                    "file. Search it in a run of its own, with another --out.") },
  { "imports-namesake", N_ ("It is left out, since it imports a module “{name}”, and pytest could "
                            "not tell that from {detail}. Search it in a run of its own, with "
                            "another --out.") },
  { "mismatch", N_ ("{name} does not match its description") },
  { "irregular", N_ ("This is not a regular file") },
  { "path-encoding", N_ ("Its path is not valid UTF-8; rename it") },
  { "dotted-name", N_ ("Python cannot import a module with a dot in its name; rename it") },
  { "unreadable-folder", N_ ("This folder cannot be read; check its permissions") },
  { "signatures", N_ ("The module was imported, but reading its signatures hung or crashed") },
  { "empty-input", N_ ("The input is empty") },

  /* Findings, which can also be the cause of an import that was stopped. */
  { "steps", N_ ("Still running after {detail} loop iterations and calls") },
  { "deep-steps", N_ ("Still recursing after {detail} calls and loop iterations") },
  { "slow", N_ ("Did not finish within {detail} s") },
  { "filling", N_ ("Was still filling memory after {detail} s") },
  { "status", N_ ("Ended the process with status {detail}") },
  { "signal", N_ ("Crashed with SIG{name}") },
  { "odd-signal", N_ ("Crashed with signal {detail}") },
  { "write", N_ ("Tried to write to {name}") },
  { "create", N_ ("Tried to create {name}") },
  { "remove", N_ ("Tried to remove {name}") },
  { "move", N_ ("Tried to move {name}") },
  { "replace", N_ ("Tried to replace {name}") },
  { "link", N_ ("Tried to link to {name}") },
  { "truncate", N_ ("Tried to truncate {name}") },
  { "database", N_ ("Tried to create the database {name}") },
  { "mode", N_ ("Tried to change the mode of a file") },
  { "owner", N_ ("Tried to change the owner of a file") },
  { "times", N_ ("Tried to change the times of a file") },
  { "attributes", N_ ("Tried to change the attributes of a file") },
  { "metadata", N_ ("Tried to change the mode, owner, times or attributes of a file") },
  { "outside", N_ ("Tried to change a file outside its scratch folder") },
  { "network", N_ ("Tried to use the network") },
  { "process", N_ ("Tried to start a process") },
  { "kill", N_ ("Tried to signal another process") },
  { "control", N_ ("Tried to signal or control another process") },
  { "system", N_ ("Tried to change the system") },
  { "foreign-open", N_ ("Tried to open a file descriptor that is not its own") },
  { "foreign-write", N_ ("Wrote to a file descriptor that is not its own") },
  { "forbidden-call", N_ ("Made a forbidden system call") },
  { "worker-ended", N_ ("Ended the worker") },
  { "stack", N_ ("Ran out of stack") },
  { "caught-stack", N_ ("Ran out of stack, and caught the RecursionError") },
  { "memory", N_ ("Ran out of memory") },
  { "disk", N_ ("Filled its scratch folder") },
  { "tasks", N_ ("Started too many threads or processes") },

  /* Accidents, under the names that sb-accident.c gives them. */
  { "disk_full", N_ ("The disk was full (TMPDIR chooses the disk for scratch files)") },
  { "resources", N_ ("A limit on open files, file size or memory was reached") },
  { "system_call", N_ ("The sandbox or the kernel does not offer a system call") },
  { "killed", N_ ("A worker was killed from outside, perhaps for lack of memory") },

  /* Why a function cannot be searched. */
  { "undefined",
    N_ ("It does not exist once the module is imported, or another definition replaces it") },
  { "no-instance", N_ ("No way was found to make an instance of its class") },

  /* Why a target is left out. */
  { "constant", N_ ("the test is constant") },
  { "irrefutable", N_ ("the pattern matches anything") },
  { "nonempty", N_ ("the iterable is never empty") },
  { "leaves", N_ ("the first iteration always leaves the loop") },
  { "unreachable", N_ ("the code can never run") },
  { "signature", N_ ("the method only declares a signature") },
  { "pragma", N_ ("“# pragma: no cover” excludes it") },

  /* Why a target was missed. */
  { "raises", N_ ("The closest calls raised at line {line}: {detail}") },
  { "refused", N_ ("The sandbox refused a call at line {line}: {detail}") },
  { "misbehaves", N_ ("The closest calls misbehaved at line {line}: {detail}") },
  { "instance", N_ ("No {name} could be made: {detail}") },
  { "argument", N_ ("The argument “{name}” could not be made: {detail}") },
  { "not-entered", N_ ("Calls failed before they entered the function: {detail}") },
  { "uncalled", N_ ("No call entered the function") },
  { "left", N_ ("Every call left the function, or skipped ahead, before line {line}") },
  /* Translators: {name} is True, False or Done. */
  { "guard", N_ ("The guard at line {line} was never {name}") },
  { "distance", N_ ("Line {line} was never {name}; the closest distance was {detail}") },
  { "never", N_ ("Line {line} was never {name}, and gave no distance to follow") },
  { "empty", N_ ("The loop at line {line} never ran its body") },
  { "uncaught", N_ ("Nothing raised what the clause at line {line} catches") },
  { "lost", N_ ("The closest calls hung or ended their worker") },
  { "no-time", N_ ("The search ended before it had tried this target") },

  /* Why no test covers a target that the search reached. */
  { "misbehaved", N_ ("its input misbehaved when it was replayed") },
  { "unstable", N_ ("its input ends differently from one run to another") },
  { "wrong-guess", N_ ("its input fails only because a stand-in does not fit") },
  { "no-assertion", N_ ("its input leaves nothing that a test could assert") },
  { "not-replayed", N_ ("no input reaches it when it is replayed alone") },
};

SB_DEFINE_RECORD (SbReason,
                  sb_reason,
                  SB_FIELD (SbReason, code, TEXT),
                  SB_FIELD (SbReason, line, INT),
                  SB_FIELD (SbReason, column, INT),
                  SB_FIELD (SbReason, name, STRING),
                  SB_FIELD (SbReason, detail, STRING),
                  SB_FIELD (SbReason, version, STRING),
                  SB_FIELD (SbReason, cause, RECORD, .detail = &sb_reason_schema),
                  SB_FIELD (SbReason, note, RECORD, .detail = &sb_reason_schema))

static const char *
find_sentence (const char *code)
{
  for (guint i = 0; i < G_N_ELEMENTS (sentences); i++)
    if (g_str_equal (code, sentences[i].code))
      return sentences[i].sentence;
  return NULL;
}

gboolean
sb_reason_is_known (const SbReason *self)
{
  return self != NULL && find_sentence (self->code) != NULL
         && (self->cause == NULL || sb_reason_is_known (self->cause))
         && (self->note == NULL || sb_reason_is_known (self->note));
}

static char *
dup_wording (const SbReason *self, gboolean translated)
{
  if (self == NULL)
    return NULL;

  const char *sentence = find_sentence (self->code);
  g_autofree char *cause = dup_wording (self->cause, translated);
  g_autofree char *note = dup_wording (self->note, translated);
  g_autofree char *line = g_strdup_printf ("%d", self->line);
  g_autofree char *column = g_strdup_printf ("%d", self->column);
  const char *const blanks[][2] = {
    { "{line}", line },
    { "{column}", column },
    { "{name}", self->name },
    { "{detail}", cause != NULL ? cause : self->detail },
    { "{version}", self->version },
  };
  GString *text = g_string_new (sentence != NULL ? NULL : self->code);

  for (const char *at = sentence != NULL && translated ? _ (sentence) : sentence;
       at != NULL && *at != '\0';)
    {
      guint i = 0;

      while (i < G_N_ELEMENTS (blanks) && !g_str_has_prefix (at, blanks[i][0]))
        i++;
      if (i == G_N_ELEMENTS (blanks))
        g_string_append_c (text, *at++);
      else
        {
          g_string_append (text, blanks[i][1] != NULL ? blanks[i][1] : "");
          at += strlen (blanks[i][0]);
        }
    }
  if (note != NULL)
    g_string_append_printf (text, "\n%s", note);
  return g_string_free (text, FALSE);
}

char *
sb_reason_dup_text (const SbReason *self)
{
  return dup_wording (self, FALSE);
}

char *
sb_reason_translate (const SbReason *self)
{
  return dup_wording (self, TRUE);
}

/* Every GError of the domain SB_ERROR has room for a reason. */
typedef struct
{
  SbReason *reason;
} SbErrorPrivate;

static void
sb_error_private_init (SbErrorPrivate *self)
{
  self->reason = NULL;
}

static void
sb_error_private_copy (const SbErrorPrivate *self, SbErrorPrivate *copy)
{
  copy->reason = sb_reason_copy (self->reason);
}

static void
sb_error_private_clear (SbErrorPrivate *self)
{
  sb_reason_free (self->reason);
}

G_DEFINE_EXTENDED_ERROR (SbError, sb_error)

gboolean
sb_reason_fail (const SbReason *self, SbError code, GError **error)
{
  g_return_val_if_fail (self != NULL, FALSE);

  g_autofree char *message = sb_reason_translate (self);
  GError *failure = g_error_new_literal (SB_ERROR, code, message);

  sb_error_get_private (failure)->reason = sb_reason_copy (self);
  g_propagate_error (error, failure);
  return FALSE;
}

SbReason *
sb_reason_new_from_error (const GError *error)
{
  g_return_val_if_fail (error != NULL, NULL);

  const SbReason *kept = error->domain == SB_ERROR ? sb_error_get_private (error)->reason : NULL;

  return sb_reason_copy (kept != NULL ? kept
                                      : &(SbReason){ SB_REASON_TEXT, .detail = error->message });
}
