#include "app/cli/sb-fonts.h"

#include <fontconfig/fontconfig.h>

#include "pool/sb-paths.h"

/* Setting FONTCONFIG_FILE would be shorter, but the code under test would inherit it. */
void
sb_use_bundled_fonts (void)
{
  g_autofree char *path = g_build_filename (sb_paths_get_data (), "fonts", "fonts.conf", NULL);

  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return;

  FcConfig *config = FcConfigCreate ();

  if (FcConfigParseAndLoad (config, (const FcChar8 *) path, FcTrue))
    FcConfigSetCurrent (config);
  FcConfigDestroy (config);
}
