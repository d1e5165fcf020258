"""The records that pass between C and Python, field for field.

model/sb-test.h, model/sb-facts.h and the headers of protocol/ say what the fields mean. An
enumeration is a string here, and C refuses one that it does not know.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal

    End = Literal["returned", "raised", "tripped", "mistyped", "misbehaved"]
    Driver = Literal["none", "list", "slice", "await", "collect", "lists", "slices"]
    Variation = Literal["none", "surroundings", "sets", "date"]
    Subject = Literal["result", "argument", "variable", "stdout", "stderr", "log", "file"]
    View = Literal["itself", "str", "repr"]
    Strength = Literal["partial", "whole", "type"]
    AssertionKind = Literal[
        "equals", "is", "is_nan", "is_not_none", "is_instance", "is_callable", "type_name",
        "starts_with", "length", "sorted", "bit_length", "remainder", "contains",
        "file_text", "file_bytes", "is_file", "is_folder", "is_gone", "called_once", "called",
        "raises", "warns",
    ]
    SetupKind = Literal[
        "argv", "set_variable", "unset_variable", "decimal_context", "no_descriptors", "utc",
        "event_loop", "clock_reader", "import_argv", "import_folder",
        "home", "import_home", "import_made_folder", "import_made_file", "moved_path", "moved_text",
        "no_processes", "no_network",
        "import_argument", "import_process", "import_shell", "import_look_up", "import_socket",
        "import_no_folders", "import_no_logs", "import_stand_in", "import_first",
        "preamble", "fixture",
        "clock", "locale", "stdin", "stdin_buffer", "seed",
    ]
    ResetKind = Literal["rebound", "added", "updated", "extended", "cached", "advanced"]


class Record:
    def __init__(self, **fields: object) -> None:
        self.__dict__ = fields


class Binding(Record):
    name: str
    module: str
    attribute: str
    is_standard: bool


class Setup:
    def __init__(self, kind: SetupKind, name: str = "", value: str = "") -> None:
        self.kind, self.name, self.value = kind, name, value


class Assertion(Record):
    kind: AssertionKind
    subject: Subject = "result"
    name = ""
    path = ""
    view: View = "itself"
    expected = ""
    message = ""
    strength: Strength = "partial"
    evidence = ""
    is_filler = False
    echoes_input = False
    may_be_duration = False


class Reset(Record):
    kind: ResetKind
    owner: str
    name: str
    start: str
    order: int
    bindings: list[Binding]


class Test(Record):
    function: str
    setup: list[Setup]
    calls: list[str]
    driver: Driver
    assertions: list[Assertion]
    bindings: list[Binding]
    resets: list[Reset]
    records_bug: bool
    parameters: list[str]
    branch_kind: str
    condition: str
    outcome: str


class Facts(Record):
    setup: list[Setup]
    local_texts: list[str]
    quiet_modules: list[str]
    chance_functions: list[int]
    stamp_lines: list[int]
    imports_random: bool
    asks_for_process: bool
    may_break_streams: bool
    has_coroutines: bool
    reads_file_stamps: bool
    coarsens_times: bool
    compares_date_classes: bool
    hides_state: bool
    imports_pytest: bool
    looks_for_pytest: bool
    has_test_cases: bool
    is_hidden_by_package: bool


class Module(Record):
    """The part of an SbModule that tests need."""

    name: str
    path: str
    root: str
    facts: Facts
    fallbacks: list[Setup]


class Case(Record):
    source: str
    by_user: bool
    seed: int
    is_wary: bool
    moment: str


class Replay(Record):
    setup: list[Setup]
    wants_assertions: bool
    variation: Variation
    spares_import: bool


class Observation(Record):
    end: End = "returned"
    line = 0
    entry_line = 0
    ended_early = False
    driver: Driver = "none"
    uses = 0
    goals: list[int]
    readers: list[str]
    resets: list[Reset]
    calls: list[str]
    assertions: list[Assertion]
    bindings: list[Binding]


class Suite(Record):
    setup: list[Setup]
    tests: list[Test]


class Printout(Record):
    text: str
    names: list[str]
    ids: list[str]
