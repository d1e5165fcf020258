/* Every threshold and chance of `auto` itself; those of its operators are in
 * operators/sb-operator-tuning.h. These are heuristics, and changing one changes the results of
 * every seed.
 *
 * NAME_ONE_IN is the n of a chance of 1 in n. A step is a loop iteration or a call in the code
 * under test. Only the .c files of this folder include this header, so its names have no prefix. */
#pragma once

/* Choosing what to try */

#define BURST 24 /* inputs tried for one decision, which spreads the cost of deciding */
/* For each callable, before stand-ins and patches are tried: real things make better tests. */
#define REAL_EVALUATIONS 25
#define FIRST_INPUTS 4 /* for each callable, to have something in the archive */
#define SEEDED_JOBS 2  /* the jobs of a unit that begin with doctests and new inputs */
/* A later job searches at least this many times as long as it took to start. */
#define SETUP_FACTOR 4
#define REPORT_PERIOD 4096        /* decisions between reports, so a killed job loses little */
#define GOAL_TOURNAMENT 6         /* goals drawn to find a neglected one */
#define WORTH_SCALE 48            /* a multiple of each WORTH, so dividing is exact */
#define CALLABLE_TRIES 3          /* draws to find a callable with open goals */
#define REDIRECT_ONE_IN 2         /* call a method on an object from the archive, not a new one */
#define FRESH_ONE_IN 2            /* input-to-state on a novel input comes before other work */
#define RESTART_ONE_IN 8          /* new inputs for a goal, as its nearest may be a dead end */
#define REPEAT_COMPARES_ONE_IN 6  /* input-to-state is random, so a second go can pay */
#define MAX_EXTRA_MUTATIONS 6     /* more would leave little of the base */
#define SECOND_MUTATION_ONE_IN 3  /* most candidates differ in one place */
#define FURTHER_MUTATION_ONE_IN 2 /* for each one after the second */

/* Sharing tries among the compares of one call */

#define OPERAND_TRIES 96   /* about the most for all of them together */
#define RATING_PER_TRY 8   /* a compare gets one try for so much of its rating */
#define RATING_PATTERN 24  /* a sample of a regular expression often misses */
#define RATING_UNPLACED 12 /* no known goal depends on it */
#define RATING_ON_LINE 64  /* it is on the line of the goal being pursued */
#define RATING_OPEN 24     /* its site has an outcome that is not yet seen */
#define RATING_COVERED 4   /* its site has none, but the path may go on differently */

/* When to descend */

#define MIXED_DESCENT_PERCENT 15  /* of a job's evaluations, for inputs with numbers and text */
#define NUMBER_DESCENT_PERCENT 60 /* with numbers only, distances are the best guide */
#define TEXT_DESCENT_PERCENT 5    /* with text only, mutation does better */
#define DESCENT_REWARD 500        /* evaluations beyond that share, earned by covering a goal */
#define DESCEND_AGAIN_ONE_IN 4    /* for a goal that has come no nearer since its last descent */
#define COMBINE_ONE_IN 3          /* such a goal may need several flags at once */
#define RESTART_TRIES 8           /* to find another start that reaches the goal's site */
#define MAX_RESTART_MUTATIONS 3   /* enough to leave a basin */

/* The worth of a goal, and the input to build on */

#define WORTH_COVERED 1      /* covered in another job, but it may lead to an open goal */
#define WORTH_UNREACHED 2    /* no input gets to its site, so there is no distance */
#define WORTH_CONDITION 6    /* it only guides the search */
#define WORTH_TARGET 16      /* an open target or statement, with a distance to follow */
#define OTHER_BASE_ONE_IN 4  /* the nearest input can be a dead end */
#define COUNT_BASE_ONE_IN 3  /* an input kept for its loop count, as goals may need many rounds */
#define BASE_LINE_JITTER 12  /* sites within so many lines of the goal compete */
#define LATER_LINE_PENALTY 3 /* a site after the goal says less about reaching it */

/* Calls that are slow or misbehave */

/* Calls are cut here, as a longer call is rarely worth its time. Some are rerun without the cut. */
#define EARLY_STEP_LIMIT 20000
/* Each call earns steps for those reruns, from up to this many of its own. */
#define MAX_CREDITED_STEPS 1000
#define STEPS_PER_CREDIT 16 /* at this rate, so that reruns stay a small part of a job */
#define SLOW_STEPS (EARLY_STEP_LIMIT / 4) /* a call with more counts as slow */
#define SLOW_MICROSECONDS 12000  /* the same in time: more than any tick of the coarse clock */
#define STEPS_PER_SLOW_TIME 8000 /* a call is allowed that time again for so many steps */
/* Skipped candidates that count as one evaluation, so a job that only skips ends. */
#define IDLE_PER_EVALUATION 8
#define MAX_TAINTS 8            /* a goal is given up after so many calls that saw it misbehaved */
#define FINDING_SHRINK_TRIES 64 /* few, since each try misbehaves */
/* A finding's numbers shrink to this or not at all: sizes between fill the memory. */
#define MAX_SHRUNK_SIZE 4096
#define MAX_FRESH 256 /* novel inputs that may wait for input-to-state */

/* Shrinking an input for a test */

#define SHRINK_TRIES 400                         /* calls for one input */
#define MISTYPED_SHRINK_TRIES (SHRINK_TRIES / 4) /* a better input will most likely replace it */
#define SHRINK_STEPS 400000 /* for all those calls together, so that a slow input gets fewer */
/* Charged for a call that misbehaved or was refused. */
#define FAILED_SHRINK_STEPS (SHRINK_STEPS / 4)
/* Always left for making the result worth asserting. */
#define FLESH_OUT_STEPS (SHRINK_STEPS / 16)
#define SHRINK_MICROSECONDS 20000 /* the same limit in time, under a time budget */
#define SHRINK_CLOCK_PERIOD 8  /* tries between readings of the clock, which cost a system call */
#define MAX_PLOTTED_NODES 2048 /* a larger input would bloat run.json */

/* Descents */

#define NUMBER_DESCENT_EVALS 3000 /* the budget of a descent through numbers only */
#define EVALS_PER_DIMENSION 12    /* added for each dimension */
#define TEXT_DESCENT_EVALS 150    /* the budget with text, where distances help less */
#define EVALS_PER_LEAF 6          /* added for each dimension */
#define MAX_BUDGETED_LEAVES 64    /* but not for all of a long text */
#define EVALS_PER_NUMBER 200      /* added for each number beside the text */
#define MAX_BUDGETED_NUMBERS 6    /* but not for all of a long list */
#define MAX_TEXT_LENGTH 1024      /* a descent makes no text longer, since long inputs are slow */
#define MAX_COMBINED 8            /* flags that are set one after the other for a goal */
#define RARITY_FLOOR 0.05         /* keeps the rarest flag from being picked every time */
#define PLOTTED_FLOAT_MARGIN ((SbCoord) 1 << 52) /* around a start in a plot: a factor of two */
#define PLOTTED_INTEGER_MARGIN 300               /* as wide as the paper's default domain */
#define PLOTTED_TEXT_MARGIN 32 /* for a character or a length: reaches the other case */
/* The budget under `minimize`, which has nothing else to try. */
#define MINIMIZE_DESCENT_EVALS 5000
#define SCREEN_ABOVE 6 /* with fewer dimensions, trying each is as cheap as testing groups */
#define CLIMB_PASSES 4 /* over all axes, after which a climb is taken for a zigzag */
#define MIN_SCAN 4     /* strides looked at to either side of a basin */
#define SCAN_DOUBLINGS_BELOW 5 /* an integer's scan varies, as no one width suits all code */
#define DIRECTION_SCAN 16      /* the same along a line that is no axis */
/* Divisors from the source that are tried, since most are irrelevant. */
#define MAX_PERIOD_TRIES 6
#define MAX_COUPLED 8     /* dimensions in coupled moves, whose cost is quadratic */
#define REPAIR_PASSES 3   /* for the other dimensions to get back onto a guard */
#define PERIODIC_PUSHES 4 /* pushes by a multiple of a divisor, after the fixed pushes */
#define MAX_PUSHED_PERIOD (SB_COORD_MAX / 64) /* so that such a push cannot overflow */
#define MAX_PUSHED_PERIODS 24                 /* the largest multiple, to either side */
/* In neighboring doubles, a small but visible change: about 0.4%. */
#define FLOAT_UNIT ((SbCoord) 1 << 44)
#define FLOAT_SHAKE_BITS 42  /* screening moves a float by about 0.1% at first */
#define FLOAT_SHAKE_GROWTH 8 /* and by this many bits more in each round */

/* Line search */

#define MAX_MOVES 200         /* on one line, before the other dimensions get a turn */
#define MAX_WORSE_IN_A_ROW 12 /* probes past a plateau's end before that side is given up */
#define FLOAT_STEP 1e-7 /* a float's neighbor, as a share of its size: a sum still notices this */
#define MIN_FLOAT_SCALE 1e-2 /* the size assumed near zero */
/* The edge of a plateau of floats is found to one part in this many. */
#define FLOAT_EDGE_PARTS 1024
#define SHORT_PERIOD 4 /* doubling crosses a plateau up to this long as quickly as a prediction */
#define FIRST_FLOAT_PROBE (1 << 8) /* in neighboring doubles: beyond rounding errors */
/* Probes below FLOAT_UNIT grow by this factor, and later ones double. */
#define TINY_FLOAT_GROWTH 16
#define FAR_PROBE (1 << 16)              /* integer probes double up to here */
#define REMOTE_PROBE ((SbCoord) 1 << 40) /* then grow by FAR_GROWTH up to here */
#define FAR_GROWTH 8                     /* long plateaus are rare */
#define REMOTE_GROWTH 256                /* beyond that, a flat axis should cost few probes */

/* What is saved between jobs */

#define MAX_ENTRIES 4096         /* of one unit: every job calls them all again */
#define MAX_STATE_SIZE (4 << 20) /* bytes sent to one job, well within a message */
/* Bytes of slow inputs and exceptions for one unit, since a job is not trusted. */
#define MAX_WARNINGS_SIZE (256 << 10)
#define MAX_DONORS 256         /* other units' inputs lent to one job */
#define MAX_DONOR_NODES 256    /* the dictionary looks no further into an input */
#define RAISING_DONOR_ONE_IN 4 /* values that the code accepted are worth more */
#define STATEMENT_PROMISE 0.3  /* an open statement against an open target: it may be dead code */
/* For a function that is not the unit's own, shared among its callers. */
#define CALLEE_PROMISE 0.5
#define UNTRIED_PROMISE 0.1 /* earns a first job for a unit that may lead to a private function */

/* The size of a job */

#define FIRST_EVALS 2000 /* for a unit's first job: short, since most targets are easy */
#define FIRST_EVALS_PER_CALLABLE 200 /* added, so that each method of a class gets called */
#define LATER_EVALS_FACTOR 8         /* a later job is at least this many times the first */
#define EVALS_GROWTH 2               /* and this many times all before it, so restarts stay few */
#define MAX_SLICE_EVALS 4000000      /* even a long search returns to a fresh import now and then */
#define MIN_SLICE_SECONDS 0.04       /* a shorter job would be mostly start-up */
#define CALLABLES_PER_SLICE 16.0     /* that time is given again for so many callables */
#define SLICES_PER_BUDGET 30 /* no job takes more than one part in so many of the module's time */
#define MIN_LONGEST_SECONDS 0.1    /* unless that is less than this */
#define MAX_SLICE_SECONDS 2        /* the limit without a module budget */
#define TURNS_PER_UNIT 3           /* jobs shrink until every unit can have this many */
#define SECONDS_PER_SLICE_SECOND 2 /* a job takes one second for so many that its unit has had */
#define LAST_START 0.995           /* no job starts after this share of the module's time */

/* Which unit comes next, and when it is given up */

/* Jobs of public units before any private unit, as they make better tests. */
#define PUBLIC_HEAD_START 2
#define FORGIVEN_SHARE 0.75  /* of a unit's time up to its last progress, not held against it */
#define PROMISE_EXPONENT 0.7 /* below 1, so that a large class does not take all the time */
#define IDLE_PER_EFFORT 2    /* skipped candidates that cost as much as one evaluation */
#define MIN_PATIENCE 0.2     /* of stall_evals, for a unit with little open */
#define MAX_PATIENCE 4       /* the most for a unit with much open, also of --budget */
#define EARNED_PATIENCE 2 /* slow progress so far suggests more: this times its effort is added */
#define STATEMENT_PATIENCE 20000 /* evaluations, once only statements are open */
#define MAX_FAILURES 3           /* jobs in a row that could call nothing */
#define MAX_AVOIDED 64           /* inputs that killed a worker, each at the cost of a job */
