/* Generators and coroutines do nothing until they are driven. */
#pragma once

#include "python/sb-interpreter.h"

#include "model/sb-test.h"

/* Drives @result, a stolen reference or NULL, if it is a generator, a tuple of them, a coroutine or
 * an asynchronous generator (at most SB_DRIVER_LIMIT items). Returns a list of the items or of such
 * lists, the awaited value, or @result itself; NULL with the exception set. */
PyObject *sb_drive (PyObject *result);

/* The same for a @result that is not NULL, and for the other iterators whose items a test should
 * look at. Sets @driver to how the test does it. */
PyObject *sb_drive_as_test (PyObject *result, SbDriver *driver);
