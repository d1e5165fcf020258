/* A Python module as the search sees it: functions, branches and targets. All refer to each other
 * by their index in the module. Lines count from 1, and columns from 0, in characters. */
#pragma once

#include "model/sb-catalog.h"
#include "model/sb-facts.h"
#include "model/sb-reason.h"

typedef enum
{
  SB_OUTCOME_TRUE,
  SB_OUTCOME_FALSE,
  SB_OUTCOME_DONE,
  SB_OUTCOME_ENTRY,
} SbOutcome;

typedef enum
{
  SB_BRANCH_IF,
  SB_BRANCH_WHILE,
  SB_BRANCH_FOR,
  SB_BRANCH_CASE,
  SB_BRANCH_CONDITIONAL,
  SB_BRANCH_FILTER,
  SB_BRANCH_ASSERT,
  SB_BRANCH_EXCEPT,
  SB_BRANCH_ENTRY, /* stands in for the branches of a function that has none */
} SbBranchKind;

/* A link of a guard chain. Chains share their beginnings, so they take linear space. */
typedef struct
{
  int branch;
  SbOutcome outcome; /* the one that leads on */
  int previous;      /* the guard before it, of lower index, or -1 */
  /* A link, of lower index, whose outcome would do as well; or -1. After `if a: if b: return`, the
   * guard is b False, and its alternative is a False. Alternatives may have their own. */
  int alternative;
} SbGuard;

typedef struct
{
  SbBranchKind kind;
  int function;
  int number; /* from 1 in its function, in source order: the CSV's `lineno` */
  int line;
  int column;
  int end_line;
  int end_column;
  char *condition;
  int guard; /* the last link of its chain, or -1 */
} SbBranch;

typedef struct
{
  int branch;
  SbOutcome outcome;
  SbReason *left_out; /* why it is not counted, or NULL */
} SbTarget;

/* A probe that is no branch. Marks guide `auto` and the choice of tests, and are never counted. */
typedef enum
{
  SB_MARK_STATEMENT, /* execution got here, though something before it could have raised */
  SB_MARK_CONDITION, /* a comparison or an operand of `and` and `or`: True and False */
} SbMarkKind;

typedef struct
{
  SbMarkKind kind;
  int function; /* or -1, in a lambda outside any function */
  int line;
} SbMark;

#define SB_PROOF_EXIT (-1)

/* One way in which a report of coverage.py can show that a target was covered. */
typedef struct
{
  int branch;
  SbOutcome outcome;
  int line;   /* this line ran; after an origin, SB_PROOF_EXIT stands for leaving the function */
  int origin; /* unless 0: right after this line */
  int missed; /* unless 0: while this line never ran */
} SbProof;

/* What it takes to read a report of coverage.py on a module. */
typedef struct
{
  GArray *required_lines; /* int: every report on this source lists these… */
  GArray *optional_lines; /* …and may list these, but no others */
  GPtrArray *proofs;
} SbLineMap;

/* A parameter as the user sees it. */
typedef struct
{
  char *name;
  char *type;
  SbOrigin origin;
} SbParameter;

typedef struct
{
  char *name; /* qualified, without `<locals>`, and unique in the module */
  int line;
  int end_line;
  int parent; /* the function that it is nested in, of lower index, or -1 */
  GPtrArray *parameters;
  int callable; /* the catalog's callable that searches it, maybe through its parent, or -1 */
  SbReason *unsupported; /* why there is none */
} SbFunction;

typedef struct
{
  char *name;           /* the import name */
  char *path;           /* absolute */
  char *root;           /* the folder that must be on sys.path */
  char *source;         /* decoded, with \n for every line end */
  char *sha256;         /* of the file's bytes */
  SbReason *error;      /* why it failed to load, or NULL */
  char *python;         /* the path of the Python that was chosen for it, or NULL */
  char *python_version; /* X.Y of the Python that described it, or NULL */
  GPtrArray *stand_ins; /* char *: the missing packages that mocks replace in its import */
  GPtrArray *functions; /* these three in source order, with a function's branches together */
  GPtrArray *branches;
  GPtrArray *targets;
  GPtrArray *guards;
  GPtrArray *marks;   /* transient */
  SbCatalog *catalog; /* transient: NULL in a run that was read from a file */

  /* Transient, and set along with the catalog. The lists hold strings. */
  char *stamp; /* tells this description from every other */
  SbFacts *facts;
  /* SbSetup: in a request to describe it, what to import it with. In the reply to one that failed,
   * what to try next. Once it has loaded, its facts have them. */
  GPtrArray *fallbacks;
  /* The executable that runs it, or NULL for the system's Python. The path is absolute, with links
   * left as they are: Python finds a virtual environment by the path that it was started as. */
  char *interpreter;
  GPtrArray *search_path;      /* site-packages of an environment that has no interpreter */
  GPtrArray *standard_imports; /* the standard modules that importing it loads… */
  GPtrArray *uncached_imports; /* …and the paths of the files that it has to compile */
  SbLineMap *line_map;         /* NULL unless the settings have a report for `skip_covered` */

  /* Its last search found it changed since that report was made. Neither saved nor sent. */
  gboolean has_stale_report;
} SbModule;

SB_DECLARE_RECORD (SbGuard, sb_guard)
SB_DECLARE_RECORD (SbBranch, sb_branch)
SB_DECLARE_RECORD (SbTarget, sb_target)
SB_DECLARE_RECORD (SbMark, sb_mark)
SB_DECLARE_RECORD (SbProof, sb_proof)
SB_DECLARE_RECORD (SbLineMap, sb_line_map)
SB_DECLARE_RECORD (SbParameter, sb_parameter)
SB_DECLARE_RECORD (SbFunction, sb_function)
SB_DECLARE_RECORD (SbModule, sb_module)

extern const char *const sb_outcome_names[]; /* "True", "False", "Done", "Entry" */
extern const char *const sb_branch_kind_names[];

/* A site is a probe: the branches come first, then the marks. A goal is an outcome of a site; an
 * entry and a statement use the slot of True. */
#define SB_SLOTS 3
#define SB_GOAL(site, outcome) (SB_SLOTS * (site) + (int) (outcome) % SB_SLOTS)

static inline guint
sb_goal_site (guint goal)
{
  return goal / SB_SLOTS;
}

/* True, False or Done. The goal of an entry or a statement gives True. */
static inline SbOutcome
sb_goal_outcome (guint goal)
{
  return goal % SB_SLOTS;
}

/* The index of @outcome in an array with an element for each goal of a site. */
static inline guint
sb_outcome_slot (SbOutcome outcome)
{
  return outcome % SB_SLOTS;
}

static inline guint
sb_module_n_sites (const SbModule *self)
{
  return self->branches->len + self->marks->len;
}

static inline const SbTarget *
sb_module_target (const SbModule *self, int target)
{
  return self->targets->pdata[target];
}

static inline const SbBranch *
sb_module_target_branch (const SbModule *self, int target)
{
  return self->branches->pdata[sb_module_target (self, target)->branch];
}

static inline const SbFunction *
sb_module_target_function (const SbModule *self, int target)
{
  return self->functions->pdata[sb_module_target_branch (self, target)->function];
}

/* MODULE:FUNCTION:ID:OUTCOME */
char *sb_module_dup_target_id (const SbModule *self, int target);
char *sb_module_dup_outcome_id (const SbModule *self, const SbBranch *branch, SbOutcome outcome);

/* The NAME of NAME.csv and test_NAME.py. */
char *sb_module_dup_file_stem (const SbModule *self);

/* The innermost function around @line, or -1. */
int sb_module_function_at (const SbModule *self, int line);

/* Whether @inner is the function @outer or is nested in it. Either may be out of range. */
gboolean sb_module_encloses (const SbModule *self, int outer, int inner);

/* Whether every index points somewhere, the catalog's too. */
gboolean sb_module_validate (const SbModule *self, GError **error);

/* Exchanges what describing adds between a module and its refreshed form. Functions, branches and
 * targets keep their addresses. */
void sb_module_swap_descriptions (SbModule *a, SbModule *b);
