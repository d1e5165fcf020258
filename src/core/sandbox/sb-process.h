/* Keeps track of the processes that untrusted code runs in. */
#pragma once

#include <glib.h>
#include <sys/types.h>

/* If memory runs out, the kernel should kill this process, or one that it starts, before any
 * program of the user's. */
void sb_process_volunteer_for_oom_kill (void);

/* Kills and reaps every child of this thread but @spared. In a subreaper, that ends all their
 * descendants too. */
void sb_process_end_children (pid_t spared);

/* Whether the process or thread @pid is a child of @ancestor, or of a child of it, and so on. */
gboolean sb_process_descends_from (pid_t pid, pid_t ancestor);

/* 0 if there is no such process. */
pid_t sb_process_get_parent (pid_t pid);

/* The oldest child of the main thread of @pid, or 0. */
pid_t sb_process_get_first_child (pid_t pid);
