/* A test as data: its set-up, its calls and its assertions. python/lib/tests prints it.
 *
 * Code in these records is plain Python. Each name in it that needs an import has an SbBinding,
 * which gives the qualified name. The printer chooses the names that the whole file uses. */
#pragma once

#include "model/sb-record.h"

/* In the code of one record, @name means @attribute of @module, or if that is empty the module. */
typedef struct
{
  char *name;
  char *module;
  char *attribute;
  gboolean is_standard; /* Python's or pytest's module, even if the project has one of this name */
} SbBinding;

typedef enum
{
  /* For all tests of a file: */
  SB_SETUP_ARGV,            /* sys.argv is [@value] */
  SB_SETUP_SET_VARIABLE,    /* the environment's @name is @value, during the import too */
  SB_SETUP_UNSET_VARIABLE,  /* the environment lacks @name */
  SB_SETUP_DECIMAL_CONTEXT, /* each test has its own */
  SB_SETUP_NO_DESCRIPTORS,  /* the standard streams have no file descriptors */
  SB_SETUP_UTC,
  SB_SETUP_EVENT_LOOP,    /* each test has a new one as the current one */
  SB_SETUP_CLOCK_READER,  /* the module @name sees the clock that a test stops */
  SB_SETUP_IMPORT_ARGV,   /* sys.argv is [@value] during the import */
  SB_SETUP_IMPORT_FOLDER, /* the import runs in a temporary folder */
  SB_SETUP_HOME,          /* a test's folder is also the home and the folder for temporary files */
  SB_SETUP_IMPORT_HOME,   /* the same for the import's folder */
  /* In these four, a path begins with a slash, and starts from the test's folder: */
  SB_SETUP_IMPORT_MADE_FOLDER, /* there is a folder @name */
  SB_SETUP_IMPORT_MADE_FILE,   /* there is a file @name, with the text @value */
  SB_SETUP_MOVED_PATH,         /* the variable with the dotted @name is the Path @value */
  SB_SETUP_MOVED_TEXT,         /* the same, as a string */
  SB_SETUP_NO_PROCESSES,       /* a test fails if it starts or signals one */
  SB_SETUP_NO_NETWORK,         /* a test fails if it connects, or looks up a host */
  /* Fall-backs, which last for an import that fails without them: */
  SB_SETUP_IMPORT_ARGUMENT,   /* sys.argv goes on with @value */
  SB_SETUP_IMPORT_PROCESS,    /* each prints @value; or, if there is a @name, is not found */
  SB_SETUP_IMPORT_SHELL,      /* os.system() succeeds */
  SB_SETUP_IMPORT_LOOK_UP,    /* every host is the local one */
  SB_SETUP_IMPORT_SOCKET,     /* sockets connect, to nobody */
  SB_SETUP_IMPORT_NO_FOLDERS, /* none is made outside the working folder */
  SB_SETUP_IMPORT_NO_LOGS,    /* log files are not written */
  SB_SETUP_IMPORT_STAND_IN,   /* the module @name is a mock */
  SB_SETUP_IMPORT_FIRST,      /* the module @name is imported first */
  SB_SETUP_PREAMBLE,          /* a framework's: the source @value runs before the import */
  SB_SETUP_FIXTURE, /* a framework's: @value is the source of a fixture, with its imports */
  /* For one test: */
  SB_SETUP_CLOCK,        /* stopped at @value, in UTC */
  SB_SETUP_LOCALE,       /* LC_ALL is @value */
  SB_SETUP_STDIN,        /* it is empty */
  SB_SETUP_STDIN_BUFFER, /* it is empty, and has a `buffer` */
  SB_SETUP_SEED,         /* `random` is seeded with @value */
} SbSetupKind;

typedef struct
{
  SbSetupKind kind;
  char *name;
  char *value;
} SbSetup;

typedef enum
{
  SB_ASSERT_EQUALS,
  SB_ASSERT_IS,
  SB_ASSERT_IS_NAN,
  SB_ASSERT_IS_NOT_NONE,
  SB_ASSERT_IS_INSTANCE,
  SB_ASSERT_IS_CALLABLE,
  SB_ASSERT_TYPE_NAME,
  SB_ASSERT_STARTS_WITH,
  SB_ASSERT_LENGTH,
  SB_ASSERT_SORTED,
  SB_ASSERT_BIT_LENGTH, /* these two are for a huge integer */
  SB_ASSERT_REMAINDER,
  SB_ASSERT_CONTAINS,
  SB_ASSERT_FILE_TEXT,
  SB_ASSERT_FILE_BYTES,
  SB_ASSERT_IS_FILE,
  SB_ASSERT_IS_FOLDER,
  SB_ASSERT_IS_GONE,
  SB_ASSERT_CALLED_ONCE, /* these two are about a mock, and expect the arguments */
  SB_ASSERT_CALLED,
  SB_ASSERT_RAISES, /* these two are about the last call itself */
  SB_ASSERT_WARNS,
} SbAssertionKind;

/* What an assertion looks at. */
typedef enum
{
  SB_ABOUT_RESULT,   /* of the last call */
  SB_ABOUT_ARGUMENT, /* of the last call; the name is its position, from 0 */
  SB_ABOUT_VARIABLE, /* the name is code: a variable of the test, or of a module */
  SB_ABOUT_STDOUT,
  SB_ABOUT_STDERR,
  SB_ABOUT_LOG,  /* the logged messages */
  SB_ABOUT_FILE, /* the name is that of a file in the test's folder */
} SbAssertionSubject;

typedef enum
{
  SB_VIEW_ITSELF,
  SB_VIEW_STR,
  SB_VIEW_REPR,
} SbAssertionView;

typedef enum
{
  SB_STRENGTH_PARTIAL,
  SB_STRENGTH_WHOLE, /* it leaves nothing to say about what its path leads to */
  SB_STRENGTH_TYPE,  /* it says only what type that has */
} SbStrength;

/* `assert len(result.items) == 2` has the kind LENGTH, the path ".items", and expects "2". */
typedef struct
{
  SbAssertionKind kind;
  SbAssertionSubject subject;
  char *name;
  char *path; /* attributes and items, from the subject */
  SbAssertionView view;
  char *expected; /* code; empty where the kind needs none */
  char *message;  /* for RAISES, plain text: how the exception's message starts */

  /* Transient, for choosing among assertions: */
  SbStrength strength;
  char *evidence;           /* what else must be the same in every replay, such as a hash */
  gboolean is_filler;       /* like `is None`, it is worth making only if there is no other */
  gboolean echoes_input;    /* an attribute holds a string from the input, so it is no chance */
  gboolean may_be_duration; /* it expects a number that could be a measured time */
} SbAssertion;

typedef enum
{
  SB_RESET_REBOUND,  /* the attribute @name of @owner */
  SB_RESET_ADDED,    /* likewise */
  SB_RESET_UPDATED,  /* the contents of @owner, a mapping or a set */
  SB_RESET_EXTENDED, /* the contents of @owner, a sequence */
  SB_RESET_CACHED,   /* @owner is a function with functools' cache */
  SB_RESET_ADVANCED, /* the attribute @name of @owner is a counter, which @start makes anew */
} SbResetKind;

/* Module-level state that a test changes, and that a fixture puts back. */
typedef struct
{
  SbResetKind kind;
  char *owner; /* code */
  char *name;
  char *start; /* code */
  int order;   /* in which the changes are undone */
  GPtrArray *bindings;
} SbReset;

/* What makes the value of the last call do its work. */
typedef enum
{
  SB_DRIVER_NONE,
  SB_DRIVER_LIST,
  SB_DRIVER_SLICE, /* an iterator with more than SB_DRIVER_LIMIT items */
  SB_DRIVER_AWAIT,
  SB_DRIVER_COLLECT, /* an asynchronous generator */
  SB_DRIVER_LISTS,   /* a tuple of iterators */
  SB_DRIVER_SLICES,  /* a tuple of iterators, of which one has more than SB_DRIVER_LIMIT items */
} SbDriver;

#define SB_DRIVER_LIMIT 100

typedef struct
{
  char *id;       /* a hash of the set-up and the calls, so that edits elsewhere leave it alone */
  char *name;     /* of its function in the file */
  char *function; /* the qualified name of the function under test; empty if there is none */
  char *target;   /* MODULE:FUNCTION:ID:OUTCOME of a target that sets it apart; or empty */
  GPtrArray *setup;
  GPtrArray *calls; /* char *: statements, of which the last is the call under test */
  SbDriver driver;
  GPtrArray *assertions;
  GPtrArray *bindings;
  GPtrArray *resets;
  gboolean records_bug;

  /* Transient, for naming the test and its variables: */
  GPtrArray *parameters; /* char *: those of the function, without `self` */
  char *branch_kind;     /* these three are those of the target */
  char *condition;
  char *outcome;
} SbTest;

SB_DECLARE_RECORD (SbBinding, sb_binding)
SB_DECLARE_RECORD (SbSetup, sb_setup)
SB_DECLARE_RECORD (SbAssertion, sb_assertion)
SB_DECLARE_RECORD (SbReset, sb_reset)
SB_DECLARE_RECORD (SbTest, sb_test)

extern const char *const sb_driver_names[];

/* Appends a step to @setup, an array that owns its SbSetup. @name and @value may be NULL. */
void sb_setup_add (GPtrArray *setup, SbSetupKind kind, const char *name, const char *value);

gboolean sb_setup_has (const GPtrArray *setup, SbSetupKind kind);
