#include "model/sb-accident.h"

#include <errno.h>
#include <glib/gi18n.h>

#define MAX_NAMED 10

static const char *const cause_names[] = {
  "none", "disk_full", "resources", "system_call", "killed", NULL,
};

SB_DEFINE_RECORD (SbAccident,
                  sb_accident,
                  SB_FIELD (SbAccident, module, INT),
                  SB_FIELD (SbAccident, cause, ENUM, .detail = cause_names))

SbAccidentCause
sb_accident_from_errno (int code)
{
  switch (code)
    {
    case ENOSPC:
    case EDQUOT:
      return SB_ACCIDENT_DISK_FULL;
    case EMFILE:
    case ENFILE:
    case ENOMEM:
    case EFBIG:
      return SB_ACCIDENT_RESOURCES;
    case ENOSYS:
      return SB_ACCIDENT_SYSTEM_CALL;
    default:
      return SB_ACCIDENT_NONE;
    }
}

const char *
sb_accident_get_code (SbAccidentCause cause)
{
  return cause_names[cause];
}

static gboolean
is_listed (const SbRun *run, int module, SbAccidentCause cause)
{
  for (guint i = 0; i < run->accidents->len; i++)
    {
      const SbAccident *accident = run->accidents->pdata[i];

      if (accident->module == module && accident->cause == cause)
        return TRUE;
    }
  return FALSE;
}

void
sb_accident_add (SbRun *run, int module, guint causes)
{
  for (int cause = SB_ACCIDENT_NONE + 1; cause < SB_N_ACCIDENT_CAUSES; cause++)
    if ((causes >> cause & 1) && !is_listed (run, module, cause))
      g_ptr_array_add (run->accidents, sb_accident_copy (&(SbAccident){ module, cause }));
}

static char *
dup_module_names (const SbRun *run, SbAccidentCause cause)
{
  GString *names = g_string_new (NULL);
  guint count = 0;

  for (guint i = 0; i < run->accidents->len && count <= MAX_NAMED; i++)
    {
      const SbAccident *accident = run->accidents->pdata[i];

      if (accident->cause != cause)
        continue;
      g_string_append (names, count > 0 ? ", " : "");
      g_string_append (names,
                       count++ < MAX_NAMED ? sb_run_module (run, accident->module)->name : "…");
    }
  return g_string_free (names, count == 0);
}

char *
sb_accident_dup_text (const SbRun *run)
{
  GString *text = g_string_new (NULL);

  for (int cause = SB_ACCIDENT_NONE + 1; cause < SB_N_ACCIDENT_CAUSES; cause++)
    {
      g_autofree char *names = dup_module_names (run, cause);
      g_autofree char *reason = sb_reason_translate (&(SbReason){ cause_names[cause] });

      if (names == NULL)
        continue;
      g_string_append (text, text->len > 0 ? "\n" : "");
      /* Translators: a list of modules, and a sentence such as “The disk was full”. */
      g_string_append_printf (text, _ ("Some calls in %s gave neither tests nor findings: %s"),
                              names, reason);
    }
  return g_string_free (text, text->len == 0);
}
