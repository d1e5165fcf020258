/* Reads the tracebacks that Python's faulthandler module writes, which is the one way to learn
 * where a process is when it crashes or is stuck in C. */
#pragma once

#include <glib.h>

/* The innermost line of the file at @path in the last traceback of @text, or 0. */
int sb_stack_find_line (const char *text, const char *path);

/* The same for the contents of the file @fd, which is then emptied. -1 if the file was empty. */
int sb_stack_take_line (int fd, const char *path);
