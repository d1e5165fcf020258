/* Where the rest of Shiftbench is: in the build folder, or under whatever prefix holds the running
 * program, which need not be the one that it was configured for. The strings last for ever. */
#pragma once

#include <glib.h>

const char *sb_paths_get_worker (void);

/* The workers for other interpreters lie beside it. */
const char *sb_paths_get_launcher (void);

/* The system's Python: the one that the worker embeds. A build for pip embeds none, and takes
 * /usr/bin/python3 if it has a worker for that, or else the Python that it is installed for. */
const char *sb_paths_get_python (void);

/* The folder that holds `examples`. */
const char *sb_paths_get_data (void);

/* The folder of the bundled experiment specs. */
const char *sb_paths_get_experiments (void);

/* The folder with the compiled GSettings schema. */
const char *sb_paths_get_schemas (void);

/* Binds the text domain to the translations and to UTF-8. It does not set the locale. */
void sb_paths_bind_text_domain (void);
