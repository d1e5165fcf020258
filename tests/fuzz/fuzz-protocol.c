/* All that a supervisor does with bytes from a worker's child. The first byte says what the rest
 * is, so that mutations reach the records without having to keep a header right. */
#include <stdint.h>

#include "model/sb-render.h"
#include "protocol/sb-protocol.h"
#include "protocol/sb-stack.h"
#include "run/sb-job-request.h"

int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

static void
take_report (const SbFrame *frame)
{
  g_autoptr (SbReport) report = sb_frame_decode (frame, &sb_report_schema, NULL);
  g_autoptr (SbModule) module = sb_module_new ();
  g_autoptr (SbSample) sample = sb_sample_new ();
  SbJob job = { .algorithm = "hc-shift", .sample = sample };

  if (report == NULL)
    return;
  g_ptr_array_add (module->targets, sb_target_new ());
  g_ptr_array_add (module->functions, sb_function_new ());
  sb_job_request_screen (module, &job, report);
  g_assert (report->result == NULL || report->result->target == 0);
  sb_report_free (sb_report_copy (report));
}

/* What passes validation must be safe to follow. */
static void
take_module (const SbFrame *frame)
{
  g_autoptr (SbModule) module = sb_frame_decode (frame, &sb_module_schema, NULL);

  if (module == NULL || !sb_module_validate (module, NULL))
    return;
  for (int i = 0; i < (int) module->targets->len; i++)
    g_free (sb_module_dup_target_id (module, i));
  for (guint i = 0; module->catalog != NULL && i < module->catalog->seeds->len; i++)
    {
      const SbValue *seed = module->catalog->seeds->pdata[i];

      if (seed->nodes->kind == SB_NODE_CALL && sb_catalog_accepts (module->catalog, seed->nodes))
        g_free (sb_render_call (module->catalog, seed->nodes));
    }
}

static void
take_stream (const uint8_t *data, size_t size)
{
  g_auto (SbInbox) inbox = { 0 };
  g_autoptr (GError) error = NULL;
  SbFrame frame;

  for (size_t at = 0; at < size && error == NULL; at += 7)
    {
      sb_inbox_add (&inbox, data + at, MIN (7, size - at));
      while (sb_inbox_next (&inbox, &frame, &error))
        if (frame.type == SB_FRAME_FAILED)
          sb_failure_free (sb_frame_decode (&frame, &sb_failure_schema, NULL));
        else
          take_report (&frame);
    }
}

/* The input in shared memory. */
static void
take_value (const uint8_t *data, size_t size)
{
  g_autofree gpointer aligned = g_memdup2 (data, size);
  g_autoptr (SbValue) value = size > 0 ? sb_value_new_from_data (aligned, size) : NULL;

  if (value != NULL)
    json_node_unref (sb_value_to_json (value));
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  if (size == 0)
    return 0;

  SbFrame frame = { .text = (const char *) data + 1, .text_size = size - 1 };
  g_autofree char *text = g_strndup (frame.text, frame.text_size);

  if (data[0] == 'r')
    take_report (&frame);
  else if (data[0] == 'm')
    take_module (&frame);
  else if (data[0] == 'v')
    take_value (data + 1, size - 1);
  else if (data[0] == 't')
    g_assert (sb_stack_find_line (text, "/subject.py") >= 0);
  else
    take_stream (data + 1, size - 1);
  return 0;
}
