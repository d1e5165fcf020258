#include "app/cli/sb-summary-near-limit.h"

#include "app/cli/sb-cli.h"
#include "model/sb-near-limit.h"

void
sb_summary_print_near_limit (const SbRun *run)
{
  g_autofree char *text = sb_near_limit_dup_text (run);

  if (text != NULL)
    sb_cli_print (stdout, "\n%s\n", text);
}
