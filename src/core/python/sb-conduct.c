#include "python/sb-conduct.h"

volatile sig_atomic_t sb_conduct_broken;

static SbFindingKind noted_kind;
static gboolean noted_accident;
static int noted_line;
static char noted_message[256];

void
sb_conduct_note (SbFindingKind kind, int line, const char *message)
{
  if (sb_conduct_broken)
    return;

  sb_conduct_broken = TRUE;
  noted_accident = FALSE;
  noted_kind = kind;
  noted_line = line;
  g_strlcpy (noted_message, message, sizeof noted_message);
}

void
sb_conduct_note_accident (SbAccidentCause cause)
{
  if (sb_conduct_broken)
    return;

  /* Of all kinds, this one makes a search change its course least. */
  sb_conduct_note (SB_FINDING_EXIT, 0, sb_accident_get_message (cause));
  noted_accident = TRUE;
}

gboolean
sb_conduct_is_accident (void)
{
  return sb_conduct_broken && noted_accident;
}

void
sb_conduct_place (int line)
{
  if (sb_conduct_broken && noted_line == 0)
    noted_line = line;
}

SbFinding *
sb_conduct_dup_finding (void)
{
  SbFinding *finding = sb_finding_new ();

  finding->kind = noted_kind;
  finding->line = noted_line;
  g_free (finding->message);
  finding->message = g_utf8_make_valid (noted_message, -1);
  return finding;
}
