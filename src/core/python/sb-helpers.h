/* The compiled modules of lib/, as build-aux/compile_helpers.py writes them for each version. */
#pragma once

#include <stddef.h>

extern const char sb_helpers_data[];
extern const size_t sb_helpers_size;
