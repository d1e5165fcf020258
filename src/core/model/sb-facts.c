#include "model/sb-facts.h"

SB_DEFINE_RECORD (SbFacts,
                  sb_facts,
                  SB_FIELD (SbFacts, setup, RECORDS, .detail = &sb_setup_schema),
                  SB_FIELD (SbFacts, local_texts, STRINGS),
                  SB_FIELD (SbFacts, quiet_modules, STRINGS),
                  SB_FIELD (SbFacts, chance_functions, INTS),
                  SB_FIELD (SbFacts, stamp_lines, INTS),
                  SB_FIELD (SbFacts, imports_random, BOOLEAN),
                  SB_FIELD (SbFacts, asks_for_process, BOOLEAN),
                  SB_FIELD (SbFacts, may_break_streams, BOOLEAN),
                  SB_FIELD (SbFacts, has_coroutines, BOOLEAN),
                  SB_FIELD (SbFacts, reads_file_stamps, BOOLEAN),
                  SB_FIELD (SbFacts, coarsens_times, BOOLEAN),
                  SB_FIELD (SbFacts, compares_date_classes, BOOLEAN),
                  SB_FIELD (SbFacts, hides_state, BOOLEAN),
                  SB_FIELD (SbFacts, imports_pytest, BOOLEAN),
                  SB_FIELD (SbFacts, looks_for_pytest, BOOLEAN),
                  SB_FIELD (SbFacts, has_test_cases, BOOLEAN),
                  SB_FIELD (SbFacts, is_hidden_by_package, BOOLEAN))

gboolean
sb_facts_list_has (const GArray *list, int number)
{
  g_return_val_if_fail (list != NULL, FALSE);

  for (guint i = 0; i < list->len; i++)
    if (g_array_index (list, int, i) == number)
      return TRUE;
  return FALSE;
}
