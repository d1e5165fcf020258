#include <string.h>

#include "model/sb-error.h"
#include "protocol/sb-protocol.h"
#include "protocol/sb-stack.h"
#include "run/sb-job-request.h"

static void
test_round_trip (void)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();
  g_autoptr (SbJob) job = sb_job_new ();
  g_auto (SbInbox) inbox = { 0 };
  g_autoptr (GError) error = NULL;
  SbFrame frame;
  guint at = 0;

  job->serial = 7;
  job->state = g_bytes_new ("raw\0state", 9);
  sb_frame_append (out, SB_FRAME_REQUEST, -3, &sb_job_schema, job);
  guint size = out->len;
  sb_frame_append (out, SB_FRAME_DONE, 0, NULL, NULL);
  g_assert_nonnull (memmem (out->data, out->len, "raw\0state", 9));

  /* A byte at a time, the frame is whole exactly at its last. */
  while (!sb_inbox_next (&inbox, &frame, &error))
    sb_inbox_add (&inbox, out->data + at++, 1);
  g_assert_no_error (error);
  g_assert_cmpuint (at, ==, size);
  g_assert_cmpint (frame.type, ==, SB_FRAME_REQUEST);
  g_assert_cmpint (frame.number, ==, -3);

  g_autoptr (SbJob) copy = sb_frame_decode (&frame, &sb_job_schema, &error);
  g_assert_no_error (error);
  g_assert_cmpint (copy->serial, ==, 7);
  g_assert_true (g_bytes_equal (copy->state, job->state));

  sb_inbox_add (&inbox, out->data + at, out->len - at);
  g_assert_true (sb_inbox_next (&inbox, &frame, &error));
  g_assert_cmpint (frame.type, ==, SB_FRAME_DONE);
  g_assert_false (sb_inbox_next (&inbox, &frame, &error));
  g_assert_no_error (error);
}

static void
assert_refused (const guint8 *data, gsize size)
{
  g_auto (SbInbox) inbox = { 0 };
  g_autoptr (GError) error = NULL;
  SbFrame frame;

  sb_inbox_add (&inbox, data, size);
  g_assert_false (sb_inbox_next (&inbox, &frame, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_FORMAT);
}

static void
test_garbage (void)
{
  g_autoptr (GByteArray) huge = g_byte_array_new ();

  assert_refused ((const guint8 *) "print() went astray", 19);

  /* It is refused on its header, without waiting for gigabytes. */
  sb_frame_append (huge, SB_FRAME_REPLY, 0, NULL, NULL);
  memset (huge->data + huge->len - 8, 0xff, 8);
  assert_refused (huge->data, huge->len);
}

static void
test_stray_blob (void)
{
  SbFrame frame = { .text = "{}", .text_size = 2, .blob = (const guint8 *) "x", .blob_size = 1 };
  g_autoptr (GError) error = NULL;

  g_assert_null (sb_frame_decode (&frame, &sb_failure_schema, &error));
  g_assert_error (error, SB_ERROR, SB_ERROR_FORMAT);
}

static void
test_screening (void)
{
  static const char text[] = "{\"result\": {\"target\": 1, \"algorithm\": \"hc\"},"
                             " \"finding\": {\"function\": 5}, \"test_case\": {\"function\": -1}}";
  g_autoptr (SbReport) report = sb_record_decode (&sb_report_schema, text, strlen (text), NULL);
  g_autoptr (SbModule) module = sb_module_new ();
  SbJob job = { .algorithm = "hc" };

  g_ptr_array_add (module->targets, sb_target_new ());
  sb_job_request_screen (module, &job, report);
  g_assert_null (report->result);
  g_assert_null (report->finding);
  g_assert_nonnull (report->test_case);
}

static void
test_stack (void)
{
  const char *text = "Stack (most recent call first):\n"
                     "  File \"/caf\\xe9/\\ud55c.py\", line 3 in earlier\n"
                     "Fatal Python error: Segmentation fault\n\n"
                     "Stack (most recent call first):\n"
                     "  File \"/usr/lib/ctypes.py\", line 519 in string_at\n"
                     "  File \"/caf\\xe9/\\ud55c.py\", line 12 in inner\n"
                     "  File \"/caf\\xe9/\\ud55c.py\", line 40 in outer\n\n"
                     "Current thread's C stack trace (most recent call first):\n"
                     "  Binary file \"/lib/libc.so.6\", at +0x3c050 [0x7f5c0a45b050]\n";

  g_assert_cmpint (sb_stack_find_line (text, "/café/한.py"), ==, 12);
  g_assert_cmpint (sb_stack_find_line (text, "/café"), ==, 0);
  g_assert_cmpint (sb_stack_find_line ("", "/a.py"), ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/wire/round-trip", test_round_trip);
  g_test_add_func ("/wire/garbage", test_garbage);
  g_test_add_func ("/wire/stray-blob", test_stray_blob);
  g_test_add_func ("/wire/screening", test_screening);
  g_test_add_func ("/wire/stack", test_stack);
  return g_test_run ();
}
