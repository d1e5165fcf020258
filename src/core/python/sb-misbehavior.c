#include "python/sb-misbehavior.h"

volatile sig_atomic_t sb_misbehaved;

static SbFindingKind noted_kind;
static gboolean noted_accident;
static int noted_line;
static char noted_message[256];

void
sb_misbehavior_note (SbFindingKind kind, int line, const char *message)
{
  if (sb_misbehaved)
    return;

  sb_misbehaved = TRUE;
  noted_accident = FALSE;
  noted_kind = kind;
  noted_line = line;
  g_strlcpy (noted_message, message, sizeof noted_message);
}

void
sb_misbehavior_note_accident (SbAccidentCause cause)
{
  if (sb_misbehaved)
    return;

  /* Of all kinds, this one makes a search change its course least. */
  sb_misbehavior_note (SB_FINDING_EXIT, 0, sb_accident_get_message (cause));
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
  g_free (finding->message);
  finding->message = g_utf8_make_valid (noted_message, -1);
  return finding;
}
