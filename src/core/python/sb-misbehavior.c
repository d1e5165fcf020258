#include "python/sb-misbehavior.h"

volatile sig_atomic_t sb_misbehaved;

static SbFindingKind noted_kind;
static gboolean noted_accident;
static int noted_line;
static char noted_code[32];
static char noted_name[256];
static char noted_detail[64];

void
sb_misbehavior_note (SbFindingKind kind, int line, const SbReason *reason)
{
  if (sb_misbehaved)
    return;

  sb_misbehaved = TRUE;
  noted_accident = FALSE;
  noted_kind = kind;
  noted_line = line;
  g_strlcpy (noted_code, reason->code, sizeof noted_code);
  g_strlcpy (noted_name, reason->name ?: "", sizeof noted_name);
  g_strlcpy (noted_detail, reason->detail ?: "", sizeof noted_detail);
}

void
sb_misbehavior_note_accident (SbAccidentCause cause)
{
  if (sb_misbehaved)
    return;

  /* A finding needs a kind, and an exit is the kind that changes the course of a search least. */
  sb_misbehavior_note (SB_FINDING_EXIT, 0, &(SbReason){ sb_accident_get_code (cause) });
  noted_accident = TRUE;
}

gboolean
sb_misbehavior_is_accident (void)
{
  return sb_misbehaved && noted_accident;
}

void
sb_misbehavior_place (int line)
{
  if (sb_misbehaved && noted_line == 0)
    noted_line = line;
}

SbFinding *
sb_misbehavior_dup_finding (void)
{
  SbFinding *finding = sb_finding_new ();

  finding->kind = noted_kind;
  finding->line = noted_line;
  finding->reason =
      sb_reason_copy (&(SbReason){ noted_code, .name = *noted_name != '\0' ? noted_name : NULL,
                                   .detail = *noted_detail != '\0' ? noted_detail : NULL });
  return finding;
}
