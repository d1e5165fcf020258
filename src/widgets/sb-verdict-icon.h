/* One target's mark, as a widget. */
#pragma once

#include <gtk/gtk.h>

#include "widgets/sb-verdict.h"

#define SB_TYPE_VERDICT_ICON (sb_verdict_icon_get_type ())
G_DECLARE_FINAL_TYPE (SbVerdictIcon, sb_verdict_icon, SB, VERDICT_ICON, GtkWidget)

GtkWidget *sb_verdict_icon_new (void);
void sb_verdict_icon_set (SbVerdictIcon *self, SbVerdict verdict, SbOutcome outcome);

/* The mark in words, as "True: Covered". */
char *sb_verdict_dup_description (SbVerdict verdict, SbOutcome outcome);
