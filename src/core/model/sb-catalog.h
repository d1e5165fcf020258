/* What a search can call in a module, and how to make arguments for it. */
#pragma once

#include "model/sb-record.h"
#include "model/sb-value.h"

typedef enum
{
  SB_TYPE_ANY, /* nothing is known: any plain value, or any object that the catalog can make */
  SB_TYPE_NONE,
  SB_TYPE_BOOL,
  SB_TYPE_INT,
  SB_TYPE_FLOAT,
  SB_TYPE_STR,
  SB_TYPE_BYTES,
  SB_TYPE_LIST,       /* members: the element */
  SB_TYPE_TUPLE,      /* members: the element; of any length */
  SB_TYPE_SET,        /* members: the element */
  SB_TYPE_FROZENSET,  /* members: the element */
  SB_TYPE_DICT,       /* members: the key and the value */
  SB_TYPE_RECORD,     /* a tuple of fixed length; members: each element */
  SB_TYPE_TYPED_DICT, /* keys, and members: their values; the first n_required must be present */
  SB_TYPE_UNION,      /* members, the likeliest first, with weights; none is itself a union */
  SB_TYPE_CHOICE,     /* one of the values in @choices: Literal, Enum, callables, classes */
  SB_TYPE_OBJECT,     /* made by one of @makers, then changed by any of @steps */
} SbTypeKind;

/* Types refer to each other by index, and may do so in circles. */
typedef struct
{
  SbTypeKind kind;
  char *name; /* as an annotation would write it */
  GArray *members;
  GArray *weights; /* int, positive; empty for equal weights */
  GPtrArray *keys;
  int n_required;
  GPtrArray *choices;  /* SbValue */
  GPtrArray *patterns; /* SbValue: regular expressions for the well-formed among a STR or BYTES */
  GArray *makers;      /* callables, the best first */
  GArray *steps;       /* callables whose first parameter is the object */
  gboolean bounded;    /* an INT or FLOAT that must lie in [low, high], like a date's month */
  SbCoord low;
  SbCoord high;
} SbType;

typedef enum
{
  SB_PARAM_POSITIONAL_ONLY,
  SB_PARAM_POSITIONAL,     /* passed by keyword once an earlier argument is absent */
  SB_PARAM_VAR_POSITIONAL, /* its type is a TUPLE */
  SB_PARAM_KEYWORD_ONLY,
  SB_PARAM_VAR_KEYWORD, /* its type is a DICT with STR keys, or a TYPED_DICT */
  /* An answer from the surroundings, such as an environment variable or a patch. It is not passed:
   * its @code runs before the call. These come last, and count only at the root of an input. */
  SB_PARAM_SURROUNDINGS,
} SbParamKind;

/* In rising order of authority. */
typedef enum
{
  SB_ORIGIN_UNKNOWN,
  SB_ORIGIN_USAGE,
  SB_ORIGIN_DOCSTRING,
  SB_ORIGIN_DOCTEST,
  SB_ORIGIN_DEFAULT,
  SB_ORIGIN_ANNOTATION,
  SB_ORIGIN_USER,
} SbOrigin;

typedef struct
{
  char *name;
  SbParamKind kind;
  int type;
  SbOrigin origin;
  gboolean optional;
  gboolean is_refined; /* @type adds guesses to its annotation, such as the keys of a dict */
  GPtrArray *examples; /* SbValue: its default, and values that doctests and callers pass */
  GArray *tested;      /* types outside @type that the body tests for, as with isinstance */
  GArray *constants;   /* SbCoord: integers that the body compares it with */
  GArray *stand_ins;   /* types with mocks in place of real objects, for when those get nowhere */
  gboolean is_costly;  /* making a real object leads outside, so stand-ins come first */
  int presence;        /* the percentage of new inputs that give an optional one; 0 for the usual */
  char *code;          /* of SURROUNDINGS: statements, with {0} for the answer */
  gboolean is_guard;   /* without this answer, the call may start a process or use the network */
} SbParam;

typedef enum
{
  SB_STYLE_FUNCTION,   /* @code(arguments), where @code is an expression such as `Version.parse` */
  SB_STYLE_METHOD,     /* first.@code(other arguments) */
  SB_STYLE_EXPRESSION, /* @code with {0}, {1}… for the arguments: `{0} < {1}`, `{0}.size` */
  SB_STYLE_STATEMENT,  /* the same for a statement: `{0}.size = {1}`, `del {0}[{1}]` */
  SB_STYLE_DEFINITION, /* the same for a `def`, whose function is the result */
  /* An expression with its positional parameters, whose result then has each other argument
   * assigned to it. Their names are paths, such as `get.return_value.status`. */
  SB_STYLE_ASSIGNED,
} SbStyle;

typedef struct
{
  SbStyle style;
  char *code;
  GPtrArray *params;
  int function;        /* the module's function that a call enters, or -1 */
  int unit;            /* the unit that searches it, or -1 if it only makes arguments */
  gboolean is_partial; /* it goes without what the code relies on: a mixin's host, or a decorator */
} SbCallable;

/* What one job of `auto` searches: a function, or a class with its methods. */
typedef struct
{
  char *name;
  gboolean is_private;
  GArray *callables;
  GArray *reaches; /* the module's functions that these calls may run, as far as the source shows */
} SbUnit;

/* What must be imported before a name in some code means something. */
typedef struct
{
  char *name;
  char *module;
  char *attribute; /* `from module import attribute as name`; NULL for `import module as name` */
} SbImport;

/* What the source of one function, and the module-level data that it names, suggests as input. */
typedef struct
{
  GPtrArray
      *literals;    /* SbValue: numbers after folding, strings, bytes; of containers, the items */
  GArray *integers; /* SbCoord: the constants from which the paper infers the domain */
  GArray *periods;  /* SbCoord: constant divisors and moduli, and 2^k for shifts and masks */
  GPtrArray *patterns; /* SbValue: regular expressions, as STR or BYTES; flags inline, as (?x) */
} SbClues;

typedef struct
{
  GPtrArray *types;
  GPtrArray *callables;
  GPtrArray *units;
  GPtrArray *constants; /* char *: Python expressions */
  GPtrArray *imports;   /* for every name in the callables' code and in the constants */
  GPtrArray *clues;     /* one for each function of the module, and a last for the module itself */
  GPtrArray *seeds;     /* SbValue: whole inputs that the documentation shows */
} SbCatalog;

SB_DECLARE_RECORD (SbType, sb_type)
SB_DECLARE_RECORD (SbParam, sb_param)
SB_DECLARE_RECORD (SbCallable, sb_callable)
SB_DECLARE_RECORD (SbUnit, sb_unit)
SB_DECLARE_RECORD (SbImport, sb_import)
SB_DECLARE_RECORD (SbClues, sb_clues)
SB_DECLARE_RECORD (SbCatalog, sb_catalog)

extern const char *const sb_origin_names[];

static inline const SbType *
sb_catalog_type (const SbCatalog *self, int index)
{
  return self->types->pdata[index];
}

static inline const SbCallable *
sb_catalog_callable (const SbCatalog *self, guint index)
{
  return self->callables->pdata[index];
}

static inline const SbParam *
sb_callable_param (const SbCallable *self, guint index)
{
  return self->params->pdata[index];
}

/* How many of its parameters are passed. The surroundings, or an ASSIGNED's paths, follow them. */
guint sb_callable_count_passed (const SbCallable *self);

/* Whether any part of @input is a stand-in or a mock. */
gboolean sb_catalog_has_stand_in (const SbCatalog *self, const SbValue *input);

/* The name in the code of a valid DEFINITION, and its @length. */
const char *sb_callable_find_name (const SbCallable *self, gsize *length);

/* Whether every index points somewhere, for a module with @n_functions. */
gboolean sb_catalog_validate (const SbCatalog *self, guint n_functions, GError **error);

/* Whether every CALL and CONSTANT in a well-formed tree fits this catalog. */
gboolean sb_catalog_accepts (const SbCatalog *self, const SbNode *node);

/* The same for a whole input, which must have a CALL at its root. */
static inline gboolean
sb_catalog_accepts_input (const SbCatalog *self, const SbValue *input)
{
  return input->nodes->kind == SB_NODE_CALL && sb_catalog_accepts (self, input->nodes);
}
