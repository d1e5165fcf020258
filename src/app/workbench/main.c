#include <locale.h>

#include "app/workbench/sb-application.h"
#include "pool/sb-paths.h"

int
main (int argc, char **argv)
{
  g_autoptr (SbApplication) application = NULL;

  setlocale (LC_ALL, "");
  sb_paths_bind_text_domain ();
  application = sb_application_new ();
  return g_application_run (G_APPLICATION (application), argc, argv);
}
