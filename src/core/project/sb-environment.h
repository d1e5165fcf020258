/* Chooses the Python that runs a module. It only looks at the names of files, and executes nothing:
 * an interpreter that came with a project is that project's code. */
#pragma once

#include "model/sb-module.h"
#include "model/sb-settings.h"

typedef struct
{
  char *interpreter; /* these two as in SbModule */
  GPtrArray *search_path;
  SbReason *origin; /* if the settings did not name the interpreter, a reason that says what did */
  SbReason *notice; /* why an environment that was found could not be used, or NULL */
} SbEnvironment;

/* The environment for the file at the absolute @path. The first of these decides: the settings'
 * `python`, their `venv`, $VIRTUAL_ENV, $CONDA_PREFIX, the nearest `.venv` above the file, and the
 * system's Python.
 *
 * It is an SB_ERROR_USAGE if the settings name something that is neither an interpreter nor an
 * environment. Such a folder that was only found is passed over. */
SbEnvironment *sb_environment_choose (const char *path, const SbSettings *settings, GError **error);

void sb_environment_free (SbEnvironment *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbEnvironment, sb_environment_free)

/* Makes workers run @module in this environment. */
void sb_environment_apply (const SbEnvironment *self, SbModule *module);

/* Whether @path is an executable file, and not just the system's Python. */
gboolean sb_environment_is_other_python (const char *path);

/* A text that tells the Python of a described @module from others. It stays the same when a project
 * is moved together with its `.venv`. */
char *sb_environment_dup_identity (const SbModule *module);
