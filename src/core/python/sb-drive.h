/* Generators and coroutines do nothing until they are driven. */
#pragma once

#include "python/sb-interpreter.h"

/* Drives @result, a stolen reference or NULL, if it is a generator, a coroutine or an asynchronous
 * generator (at most SB_DRIVER_LIMIT items). Returns a list of the items, the awaited value, or
 * @result itself; NULL with the exception set. */
PyObject *sb_drive (PyObject *result);

/* A list of as many items of any @iterator, or NULL with the exception set. */
PyObject *sb_drive_iterator (PyObject *iterator);
