#pragma once

/* Call this before drawing. The wheel brings its own fontconfig, which then gets the configuration
 * and the font that come with it. Any other installation keeps the system's. */
void sb_use_bundled_fonts (void);
