"""What the worker's C half offers its Python half. python/sb-native.c defines it all."""

from typing import Callable, TypeVar

from .tests.records import Driver, End

_T = TypeVar("_T")

DRIVER_LIMIT: int

# The bits of Observation.uses that Python finds out; see SbUses.
USES_STDIN: int
USES_STDIN_BUFFER: int
USES_RANDOM: int
USES_FILES_OF_IMPORT: int
USES_HIDDEN_STATE: int
USES_LIBRARY_CLOCK: int
USES_WRONG_GUESS: int
USES_HOME: int

# SbTypeKind
TYPE_ANY: int
TYPE_NONE: int
TYPE_BOOL: int
TYPE_INT: int
TYPE_FLOAT: int
TYPE_STR: int
TYPE_BYTES: int
TYPE_LIST: int
TYPE_TUPLE: int
TYPE_SET: int
TYPE_FROZENSET: int
TYPE_DICT: int
TYPE_RECORD: int
TYPE_TYPED_DICT: int
TYPE_UNION: int
TYPE_CHOICE: int
TYPE_OBJECT: int

# SbParamKind
PARAM_POSITIONAL_ONLY: int
PARAM_POSITIONAL: int
PARAM_VAR_POSITIONAL: int
PARAM_KEYWORD_ONLY: int
PARAM_VAR_KEYWORD: int
PARAM_SURROUNDINGS: int

# SbOrigin
ORIGIN_UNKNOWN: int
ORIGIN_USAGE: int
ORIGIN_DOCSTRING: int
ORIGIN_DOCTEST: int
ORIGIN_DEFAULT: int
ORIGIN_ANNOTATION: int
ORIGIN_USER: int

# SbStyle
STYLE_FUNCTION: int
STYLE_METHOD: int
STYLE_EXPRESSION: int
STYLE_STATEMENT: int
STYLE_DEFINITION: int
STYLE_ASSIGNED: int

# SbNodeKind
NODE_CONSTANT: int
NODE_CALL: int
NODE_OBJECT: int
NODE_SELF: int
NODE_ABSENT: int

# SbOutcome
OUTCOME_TRUE: int
OUTCOME_FALSE: int
OUTCOME_DONE: int
OUTCOME_ENTRY: int

# SbProbeFlags
PROBE_COUNTS: int
PROBE_NEGATED: int
PROBE_ASKS: int
PROBE_KEEPS_OPERAND: int
PROBE_KEEPS_RESULT: int
PROBE_RESUMES: int
PROBE_DEFERS: int
PROBE_IN_WHILE: int
PROBE_HAS_CONSTANT: int

def start_watching() -> None:
    """Clears the probes, and begins to note what the code uses besides its input."""

def stop_watching() -> tuple[int, list[str]]:
    """What the code used (SbUses), and the modules that read the real clock."""

def call(function: Callable[..., _T], *arguments: object) -> _T:
    """Calls what may run the user's code. Only then are all of its influences noted."""

def drive(value: object) -> tuple[Driver, object, BaseException | None]:
    """Runs a generator or a coroutine as its test will: how, and the result or the exception."""

def list_goals() -> list[int]:
    """The goals that the probes have seen since start_watching()."""

def read_exception(error: BaseException) -> tuple[End, int, int]:
    """How it came about, and the module's innermost and outermost lines in its traceback."""

def log_swallowed(error: BaseException) -> None:
    """Logs an error that is being ignored. It fails the test suite unless the user's code or a
    limit caused it: see sb-swallow.h."""

def log_expected(error: BaseException) -> None:
    """The same where failure is a normal answer, as in a call of the user's code. Never fatal."""

def keep_scratch() -> None:
    """From now on, what a call leaves in the scratch folder stays there for the next."""

def record_events(events: list[tuple[str, tuple[object, ...], bool]] | None) -> None:
    """Has the audit events of `tempfile`, and those that the sandbox refuses, appended there."""

def has_misbehaved() -> bool: ...
def note_made_up() -> None: ...
def is_in_scratch() -> bool: ...
def move_clock(seconds_since_epoch: int) -> None: ...
def reverse_sets() -> None: ...
def use_utf8_locale() -> None: ...
def checksum(data: bytes) -> str: ...
def list_changed(containers: list[object], fingerprints: bytearray) -> list[int]:
    """The positions of the built-in containers that hold other objects than at the last call.

    `fingerprints` is its memory between calls. What the first call returns means nothing.
    """
