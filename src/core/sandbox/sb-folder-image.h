/* What a folder holds at one moment, so that it can be put back after untrusted code has run. */
#pragma once

#include <glib.h>

typedef struct _SbFolderImage SbFolderImage;

/* Of large files, and of those that this process has open, it records only that they are there. */
SbFolderImage *sb_folder_image_new (const char *path);

void sb_folder_image_free (SbFolderImage *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SbFolderImage, sb_folder_image_free)

/* Whether restoring it into an empty folder gives back all that there was. */
gboolean sb_folder_image_is_whole (const SbFolderImage *self);

/* Removes what has been added, and makes again what is gone or changed. It follows no links. */
void sb_folder_image_restore (const SbFolderImage *self);
