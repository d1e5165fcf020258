#pragma once

#include "model/sb-module.h"

/* A SHA-256 that changes with @module's source, and with that of the modules and packages under its
 * root that its `import` statements name, directly or not. It does not depend on where they lie. */
char *sb_module_dup_fingerprint (const SbModule *module);
