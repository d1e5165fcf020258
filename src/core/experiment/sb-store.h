/* An experiment's folder. Every file in it is written atomically and has one writer, or writers
 * that agree, so shards on many machines can share it without locks. */
#pragma once

#include "experiment/sb-grid.h"

#define SB_STORE_FORMAT 1

/* Makes @folder, or checks that it may be written to, and records @grid in its manifest. Adds to
 * @notices a sentence for each thing that changed since the last time, and to the grid's
 * `legacy_cells` those that the folder has. A shard never replaces the manifest. */
gboolean sb_store_open (
    const char *folder, SbGrid *grid, gboolean is_shard, GPtrArray *notices, GError **error);

/* Writes the file @name under @folder, making the folders between them. A file that already holds
 * @text is left alone: on NFS, replacing it makes its readers on other machines fail. */
gboolean sb_store_write (const char *folder, const char *name, const char *text, GError **error);

/* Records that this machine runs cells, @jobs at a time. */
gboolean sb_store_add_machine (const char *folder, guint jobs, GError **error);

/* A line on each machine that was recorded, sorted. */
GPtrArray *sb_store_list_machines (const char *folder);

/* Records that the report now consists of @files, relative to @folder, and removes the files of the
 * report before it that are not among them. */
gboolean sb_store_replace_outputs (const char *folder, const GPtrArray *files, GError **error);
