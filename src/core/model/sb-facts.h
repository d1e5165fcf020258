/* What the search and the tests must know of a module beforehand. python/lib/reflect/facts.py reads
 * it from the syntax trees of the module and of the project's modules that it uses directly. */
#pragma once

#include "model/sb-test.h"

typedef struct
{
  GPtrArray *setup;         /* SbSetup: what all of its tests need */
  GPtrArray *local_texts;   /* char *: what belongs to this machine or process, such as a path */
  GPtrArray *quiet_modules; /* char *: a framework's, whose use of chance reaches no result */
  /* int: the functions that use what the import left to chance, such as `TODAY = date.today()` */
  GArray *chance_functions;
  GArray *stamp_lines; /* int: the lines that only store the time, as `self.made = time()` does */

  gboolean imports_random;
  gboolean asks_for_process;  /* it could tell a forked copy from a fresh import */
  gboolean may_break_streams; /* it could close or replace a standard stream */
  gboolean has_coroutines;
  gboolean reads_file_stamps;     /* times, inodes or owners */
  gboolean coarsens_times;        /* it takes a part, such as the year, of a time */
  gboolean compares_date_classes; /* as `type(x) is date` does */
  gboolean hides_state;           /* in a closure or a library, where no fixture puts it back */
  gboolean imports_pytest;
  gboolean looks_for_pytest;     /* as `"pytest" in sys.modules` does */
  gboolean has_test_cases;       /* classes that pytest would collect, were they imported */
  gboolean is_hidden_by_package; /* its package gives its name to something else */
} SbFacts;

SB_DECLARE_RECORD (SbFacts, sb_facts)

/* Each framework names some quiet modules. @self may be NULL. */
static inline gboolean
sb_facts_has_framework (const SbFacts *self)
{
  return self != NULL && self->quiet_modules->len > 0;
}

/* Whether one of the lists of numbers has @number. */
gboolean sb_facts_list_has (const GArray *list, int number);
