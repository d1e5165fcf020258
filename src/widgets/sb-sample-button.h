/* Offers to evaluate the fitness that a plot lacks, which executes the source, and then to cancel.
 *
 * Signals:
 *   sampling (gboolean active)     an operation on the run began or ended
 *   sampled (const char *problem)  the run has the sample now; or else why not */
#pragma once

#include <gtk/gtk.h>

#include "run/sb-runner.h"

#define SB_TYPE_SAMPLE_BUTTON (sb_sample_button_get_type ())
G_DECLARE_FINAL_TYPE (SbSampleButton, sb_sample_button, SB, SAMPLE_BUTTON, GtkBox)

/* Borrows @run until the next call, and both may be NULL. Sampling works on a copy of the run, and
 * this call cancels it, so the old run may be freed at once. */
void sb_sample_button_set_run (SbSampleButton *self, SbRun *run, SbRunner *runner);

/* What a press evaluates. NULL hides the button. */
void sb_sample_button_take_request (SbSampleButton *self, SbSample *request);

/* It cannot be pressed while the window has an operation on the run. */
void sb_sample_button_set_busy (SbSampleButton *self, gboolean busy);
