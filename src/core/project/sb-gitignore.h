/* The ignore rules of Git, for a walk down a folder. Only files are read; Git is not run. */
#pragma once

#include <glib.h>

typedef struct _SbGitignore SbGitignore;

/* Stands in the absolute @folder, with the rules of the folders from @top down to it. @top is
 * @folder or a folder above it. */
SbGitignore *sb_gitignore_new (const char *top, const char *folder);
void sb_gitignore_free (SbGitignore *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbGitignore, sb_gitignore_free)

/* Steps into the entry @name of the present folder, which is found at @path, and out again. */
void sb_gitignore_enter (SbGitignore *self, const char *name, const char *path);
void sb_gitignore_leave (SbGitignore *self);

/* Whether the entry @name of the present folder is ignored. */
gboolean sb_gitignore_matches (SbGitignore *self, const char *name, gboolean is_folder);
