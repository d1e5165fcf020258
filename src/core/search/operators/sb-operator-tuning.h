/* Every threshold and chance of the operators; their weights are in sb-operators.h. These are
 * heuristics, and changing one changes the results of every seed.
 *
 * NAME_ONE_IN is the n of a chance of 1 in n. NAME_BELOW is the exclusive bound of a uniform draw.
 * A depth counts levels from the root of an input, where arguments are at 1. Only the .c files of
 * this folder include this header, so its names have no prefix. */
#pragma once

/* New numbers */

#define POWER_OF_TWO_BELOW 20         /* exponents of common sizes and flags */
#define HIGH_POWER_OF_TEN_ONE_IN 3    /* few limits lie beyond a billion */
#define HIGH_POWER_OF_TEN_BELOW 36    /* 10^35 still fits an SbCoord */
#define POWER_OF_TEN_BELOW 10         /* up to a billion */
#define NEGATIVE_ONE_IN 6             /* most code refuses negative numbers early */
#define MEDIUM_INTEGER_BELOW 100      /* percentages and ages */
#define LARGE_INTEGER_BELOW 3000      /* years and status codes */
#define WIDE_INTEGER_BITS 24          /* up to millions */
#define HUGE_INTEGER_BITS 56          /* timestamps and identifiers */
#define DROPPED_BITS_BELOW 24         /* spreads both of those over many magnitudes */
#define TINY_INTEGER_BELOW 4          /* indices that fit a short list */
#define SMALL_INTEGER_BELOW 13        /* counts and months */
#define NEAR_LITERAL_WIDTH 0.125      /* a band around a limit, as a share of the limit */
#define MAX_MANTISSA 999              /* three digits stay readable in a test */
#define SCALED_EXPONENTS 12           /* everyday magnitudes */
#define EXTREME_EXPONENTS 80          /* past both ends of a 32-bit float */
#define LOWEST_SCALED_EXPONENT (-5)   /* so they run to 10^6 */
#define LOWEST_EXTREME_EXPONENT (-40) /* so they run to 10^39 */
#define FRACTION_BELOW 101            /* in hundredths or tenths, so 1.0 and 10.0 are included */

/* New text */

#define SMALL_ALPHABET 3     /* with only a, b and c, equal characters are common */
#define MAX_WORD_LENGTH 7    /* like a name or a keyword */
#define CAPITALIZED_ONE_IN 4 /* for istitle() and isupper() on the first letter */
#define MAX_DIGIT_RUN 20     /* long enough for a card number */
#define MAX_FEW_TOKENS 4     /* the fields of a date or a version */
#define MAX_MANY_TOKENS 15   /* a sentence or a row of a table */
#define MALFORMED_ONE_IN 3   /* a text with a known format must also reach the error paths */

/* New containers, objects and calls */

/* From here half of the containers are empty and objects use their best maker. */
#define RICH_DEPTH 7
#define BARE_DEPTH 13 /* from here all containers are empty, so that recursive types end */
/* Leaves room to wrap a part in an object or a call. */
#define MAX_PART_DEPTH (SB_VALUE_MAX_DEPTH - 6)
#define MAX_GENERATED_DEPTH (MAX_PART_DEPTH - 6) /* from here every new value is None */
#define MAX_PART_SIZE 1024        /* in nodes: no single mutation may fill an input */
#define LONG_CONTAINER_ONE_IN 8   /* only for a whole argument, as nested lengths multiply */
#define LONG_CONTAINER_BELOW 13   /* passes the usual checks of len() */
#define SHALLOW_DEPTH 3           /* down to here, values are worth more variety */
#define SHALLOW_CONTAINER_BELOW 4 /* short inputs run fast, and mutation can grow them */
#define DEEP_CONTAINER_BELOW 3    /* keeps nested containers small */
#define N_KEY_KINDS 12            /* how many of pick_plain_kind()'s classes suit a key or a set */
#define BIG_INTEGER_ONE_IN 16     /* a literal beyond an SbCoord, which no descent can move */
#define INTEGER_KEYS_ONE_IN 4     /* most dicts have strings for keys */
#define MIXED_TUPLE_ONE_IN 3      /* unlike lists, tuples often mix classes */
#define BOUND_ONE_IN 16           /* an end of a bounded type, such as month 12 */
#define NEW_OBJECT_ONE_IN 3       /* otherwise reuse an object that its constructor accepted */
#define MAX_NEW_STEPS 4           /* mutation adds more where they pay */
#define NEW_STEP_ONE_IN 3         /* for each step, so most new objects are fresh */
#define OMIT_ONE_IN 2             /* an optional argument is left out */
#define REAL_OBJECT_ONE_IN 3      /* an argument that could be a stand-in is real all the same */
#define COSTLY_OBJECT_ONE_IN 40   /* the same where a real object is slow to make */
#define SPARING_CALL_ONE_IN 2     /* such a call passes few options, as one bad option spoils it */
#define SPARING_OPTION_ONE_IN 4   /* an option that such a call still considers */
#define CALLEE_FOCUS_ONE_IN 2     /* arguments take the literals of the function they go to */
#define UNPROBED_EXAMPLE_ONE_IN 2 /* examples first, for code that gives no distances */

/* The dictionary */

/* Code that builds patterns from its input would never stop adding them. */
#define MAX_PATTERNS 256
#define MAX_OPERAND_LENGTH 64  /* a longer string is data rather than a keyword */
#define LITERAL_TRIES 6        /* draws to find a literal of the wanted class */
#define OPERAND_ONE_IN 4       /* a value seen at run time in place of a literal */
#define USED_PATTERN_ONE_IN 2  /* a pattern seen at run time in place of one in the source */
#define DONOR_ONE_IN 2         /* another unit's input in place of one from the archive */
#define RAISING_ENTRY_ONE_IN 4 /* values that the code accepted are rarer and worth more */
#define MAX_SCANNED_NODES 256  /* bounds the cost of looking through a large entry */
#define PART_TRIES 4           /* entries to look through for a value */
#define OBJECT_TRIES 10        /* more, since a valid object is hard to make anew */

/* Mutating */

#define MAX_OBJECT_STEPS 24 /* an object with more makes an unreadable test */
#define MAX_ITEMS 512       /* a container stops growing here */
#define NODE_TRIES 12       /* draws to find a node that may change */
#define CHOOSY_NODE_TRIES 8 /* after these, any such node will do */
#define TEXT_INTEREST 6     /* the weight of a text among nodes: it has the most ways to change */
#define FLAG_INTEREST 2     /* None, a bool and an omitted option have the fewest */
#define OTHER_INTEREST 4    /* numbers, containers and objects */
#define TWIN_TRIES 4        /* draws to find another node of the same class */
#define MAX_INTEGER_STEP 8  /* smaller steps are likelier */
#define MAX_REAL_STEP 10    /* in units or in hundredths, which keeps a price a price */
#define JITTER_HALVINGS_BELOW 12 /* noise from the value's own size to 1/2048 of it */
#define BULK_INSERT_ONE_IN 16    /* rare, since long inputs are slow */
#define MAX_BULK_INSERT 256      /* reaches limits on size */
#define MAX_INSERT 8             /* items of an ordinary INSERT_MANY */
#define INSERT_INSIDE_ONE_IN 3   /* otherwise append, which keeps what came before */
#define SERIES_ONE_IN 3          /* a new integer continues its list, as sorted input needs */
#define BREAK_SERIES_ONE_IN 4    /* the series goes on by 1 instead of by its last step */
#define DESCENDING_ONE_IN 4      /* that step of 1 goes down */
#define DUPLICATE_ONE_IN 3       /* duplicates hardly come about by chance */
#define ODD_ITEM_ONE_IN 4        /* otherwise an untyped item takes the class of a sibling */
#define MAX_STEP_REPEATS 8       /* fills a small buffer or cache */
#define KEEP_CALL_ONE_IN 4       /* a redirected input keeps its old call as a step */
#define STEP_DEPTH 3             /* room for a call to sink into its own object */

/* Mutating text */

#define SPLIT_NUMBER_ONE_IN 8     /* at each digit: fields like 20240131 have no separators */
#define MAX_NUMBER_DIGITS 30      /* fits an SbCoord */
#define MAX_NUMBER_STEP 4         /* crosses a nearby limit, such as day 31 */
#define SIGNED_NUMBER_ONE_IN 8    /* a minus sign breaks most formats */
#define CROSS_TAIL_ONE_IN 3       /* a crossover replaces the tail instead of inserting */
#define REPEAT_HEAD_ONE_IN 4      /* repeat the start of the text, as nesting needs */
#define REPEAT_OFTEN_ONE_IN 3     /* otherwise a span is only doubled */
#define LONG_REPEAT_ONE_IN 8      /* rare, since long inputs are slow */
#define MAX_LONG_REPEATS 260      /* just passes a limit of 255 */
#define MAX_REPEATS 9             /* a few more fields or items */
#define MAX_REPEATED_LENGTH 320   /* the characters that one repetition adds, roughly */
#define REPEAT_ELSEWHERE_ONE_IN 4 /* otherwise the copies stand beside the original */
#define ENCLOSE_ALL_ONE_IN 3      /* the whole text instead of a span */
#define MAX_INSERTED_TOKENS 3     /* a key, a separator and a value */

/* Input-to-state */

#define MAX_RESIZED_TEXT 4400      /* just passes the 4,300 digits that int() accepts */
#define MAX_RESIZED_ITEMS 300      /* just passes a limit of 256 */
#define ROUND_NUMBER 100000        /* a multiple of this is a constant and not an address */
#define TEXT_END_WEIGHT 2          /* an operand at the end of a text is likelier to be the one */
#define NEW_FILLER_ONE_IN 4        /* otherwise a list grows by its last item, which was accepted */
#define MAX_RECOUNT 64             /* a larger difference is hardly a count of fields */
#define RECOUNT_CHARACTER_ONE_IN 4 /* repeat one character instead of a whole field */
#define HEXADECIMAL_ONE_IN 4       /* most numbers in text are decimal */
#define STOP_PADDING_ONE_IN 4      /* for each leading zero: most formats have fixed widths */
#define SKIP_WIDTH_ONE_IN 3        /* gives the narrower binary fields a turn */
#define WHOLE_STRING_ONE_IN 16     /* replace an equal or omitted argument instead of a substring */
#define KEEP_OPERAND_ONE_IN 6      /* insert the wanted text before the old one */
#define NUDGE_DIGITS 12            /* a float moves in one of its first so many digits */
#define AFFIX_INSIDE_ONE_IN 4      /* the code may have cut the text before testing its ends */
#define OVERWRITE_PREFIX_ONE_IN 3  /* keeps the length of the text */
#define CHANGE_NEEDLE_ONE_IN 4     /* for `a in b`, change a although b is in the input */
#define NUDGE_EQUAL_ONE_IN 8       /* miss an equality on purpose, for its other outcome */
#define NUDGE_ORDER_ONE_IN 2       /* `<` needs a value beside the operand, and `<=` does not */
#define SWAP_OPERANDS_ONE_IN 4     /* the input is usually on the left of a comparison */
#define APPEND_MATCH_ONE_IN 3      /* a sample of a pattern goes after the text */
#define KEEP_TAIL_ONE_IN 3         /* a sample is inserted instead of replacing the rest */
#define MAX_PARSED_DIGITS 40       /* of a number made for int(), as long as a SHA-1 in hex */

/* Sampling regular expressions */

#define MAX_REGEX_NESTING 64   /* bounds the parser's recursion */
#define MAX_REGEX_WORK 20000   /* parts visited for one sample, since nested repetitions multiply */
#define NEGATED_TRIES 64       /* draws to find a character outside a class like [^a-z] */
#define NEGATED_LETTER_TRIES 2 /* the first are letters, which upset no other part of a format */
#define NEGATED_ASCII_TRIES 48 /* then printable ASCII */
#define NEGATED_CHARACTER_BELOW 0x400 /* and at last the Latin and Greek blocks */
#define SWAP_CASE_ONE_IN 16           /* under (?i); rare, since later code may mind the case */
#define REPEAT_SCALE 8                /* a repetition goes on with a chance of n in this many */
#define REPEAT_AGAIN 3                /* that n after the first round, which keeps samples short */

/* Slow inputs */

#define HARMLESS_SIZE 48 /* numbers below this are never blamed for a slow call */
/* A slow call with only smaller numbers has another cause. */
#define MIN_BLAMED_SIZE (4 * HARMLESS_SIZE)
#define GRAVE_MARGIN 64 /* after a hang or a crash, numbers this many times smaller are suspect */
#define SLOW_MARGIN 4   /* the same after a call that was only slow */
/* A rule covers all from here up, however large its culprit was. */
#define MAX_SAFE_SIZE (1 << 16)
#define MAX_RULES 128        /* every large input is checked against each rule */
#define MAX_STRIKES 2        /* grave offenses after which even aimed inputs are refused */
#define RETRY_SLOW_ONE_IN 64 /* a merely slow region is still visited now and then */

/* The archive */

#define MAX_GAINS 48     /* points of a goal's curve; when full, it is thinned by half */
#define MUCH_NEARER 0.9  /* a distance must fall to this share to count as progress */
#define DRIFT_PERIOD 256 /* one evaluation in this many may replace an equally near input */
#define DRIFT_SLACK 2    /* if it is less than this much heavier */
/* Loop counts up to this are told apart, and later ones by powers of two. */
#define MAX_EXACT_COUNT 8
#define STEPS_PER_WEIGHT 128 /* an entry weighs one for each node, and one for so many steps */
#define MADE_UP_WEIGHT 6     /* more than the value that would take the place of such a mock */
#define MAX_MADE_UP 50
#define RAISED_WEIGHT 2   /* added, since an input that returned is a better base */
#define TRIPPED_WEIGHT 4  /* an accidental exception is a worse base still */
#define MISTYPED_WEIGHT 8 /* and a wrong type the worst */
