"""Stands in for pytest in a replay.

Each case gets what its test will have: the file's fixtures, captured output, empty input, and
recorded warnings and logs.
"""

from __future__ import annotations

import os
import sys
from io import BytesIO, TextIOWrapper

from .. import native
from ..frameworks.helpers import define_fixtures
from ..reflect.leftovers import list_open_files
from ..runtime import home, preload
from . import fallbacks, fixtures
from .monkeypatch import MonkeyPatch, make_globals
from .records import Setup
from .traits import MISSING, get, is_class

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterator

    from .records import Case, Module, Replay

_LOGGING_WARNING = 30
# What io.StringIO has too. A test that needs more of standard input gets a stream with a buffer.
_SIMPLE_INPUT = frozenset("read readline readlines isatty fileno close closed flush __class__"
                          .split())

# Every replay needs it, and this helper is loaded by the warm interpreter.
preload.import_unseen("warnings")


def _make_input(stage: Stage) -> object:
    """An empty standard input that notes its use."""
    stream = _make_stream()

    class Input:
        def __getattribute__(self, name: str) -> object:
            needs_buffer = name not in _SIMPLE_INPUT
            stage.uses |= native.USES_STDIN | native.USES_STDIN_BUFFER * needs_buffer
            return getattr(stream, name)

        def __iter__(self) -> Iterator[str]:
            stage.uses |= native.USES_STDIN
            return iter(stream)

        def __next__(self) -> str:
            return next(iter(self))

    return Input()


def _make_stream() -> Any:
    return TextIOWrapper(BytesIO(), "utf-8", "surrogatepass", "", False, True)


def _import_standard(name: str, attribute: str) -> Any:
    """None if a module of the project has taken the name."""
    try:
        module = __import__(name)
    except Exception as error:
        native.log_expected(error)
        return None
    return module if get(module, attribute) is not MISSING else None


class Stage:
    def __init__(self, module: Module, replay: Replay) -> None:
        self.uses = 0
        self.messages: list[str] = []
        self._folder = self._scratch = os.getcwd()

        self._has_files = bool(os.listdir(self._scratch))
        kinds = {step.kind for step in replay.setup}
        self._needs_own_folder = (self._has_files or "home" in kinds
                                  or replay.variation == "surroundings")
        self._n_folders = 0
        self._folder_stem = f"test_{replay.variation}_"
        self._is_deeper = replay.variation == "surroundings"
        self._home = home.Watch()
        # pytest keeps the folders of earlier tests, whose paths the code may have cached.
        if "home" in kinds:
            native.keep_scratch()
        self._guards_home = "import_home" in kinds
        self._open_files = list_open_files() if self._guards_home else set()
        self._import_files = self._list_import_files()
        self._argv = (["/usr/bin/pytest", "-q", "tests"] if replay.variation == "surroundings"
                      else [module.name])
        self._readers = [step.name for step in replay.setup if step.kind == "clock_reader"]
        self._recursion_limit = sys.getrecursionlimit()

        self._random: Any = None
        if module.name != "random" and (module.facts.imports_random or "random" in sys.modules):
            self._random = _import_standard("random", "SystemRandom")
        self._first_draws: dict[int, float] = {}
        self._seed = 0

        self._warnings: list[Any] = []
        preload.reveal(["warnings"])
        if (warnings := _import_standard("warnings", "catch_warnings")) is not None:
            self._catcher = warnings.catch_warnings(record=True, action="always")
            self._warnings = self._catcher.__enter__()

        self._input = _make_input(self)
        self._outputs: dict[str, Any] = {}
        self._handler: Any = None
        self.patch = MonkeyPatch()
        self._running: list[Iterator[None]] = []
        self._names = make_globals()
        self._names["monkeypatch"] = self.patch
        for source in fixtures.list_helpers([step for step in replay.setup
                                             if step.kind not in fallbacks.KINDS]):
            self._define(source)
        has_paths = not kinds.isdisjoint(fixtures.IN_OWN_FOLDER)
        self._make_path = self._names["__builtins__"]["Path"] if has_paths else str
        self._fixtures = [self._define(source) for source in fixtures.list_fixtures(replay.setup)]
        self._fixtures += define_fixtures(replay.setup)

    def _define(self, source: str) -> Any:
        defined: dict[str, Any] = {}
        exec(compile(source, "<fixture>", "exec", dont_inherit=True), self._names, defined)
        self._names.update(defined)
        return defined.popitem()[1]

    def _list_import_files(self) -> dict[str, object]:
        """The state of the home that the import had.

        If another test file imports the module first, that is the user's real home. So no test may
        change it through a path that the module has kept.
        """
        found: dict[str, object] = {}
        for folder, folders, files in os.walk(self._scratch) if self._guards_home else ():
            folders[:] = [name for name in folders if not name.startswith(self._folder_stem)]
            # Shared memory lies there too: see sandbox/sb-harmless.h.
            for path in (f"{folder}/{name}" for name in files + folders if name[:5] != ".shm-"):
                status = os.lstat(path)
                found[path] = path in self._open_files or (status.st_mode, status.st_ctime_ns)
        return found

    def begin(self, case: Case) -> bool:
        """Returns False if the case cannot have what it asks for. end() must follow either way."""
        self.uses = native.USES_FILES_OF_IMPORT if self._has_files else 0
        self._capture()
        # A test's folder is empty, and not the one in which the module was imported.
        if self._needs_own_folder:
            self._n_folders += 1
            self._folder = os.path.join(self._scratch, f"{self._folder_stem}{self._n_folders}")
            self._folder += "/deeper" * self._is_deeper
            os.makedirs(self._folder)

        given = {"tmp_path": self._make_path(self._folder), "monkeypatch": self.patch,
                 "capsys": None}
        try:
            for fixture in self._fixtures:
                parameters = fixture.__code__.co_varnames[:fixture.__code__.co_argcount]
                if (running := fixture(*[given[name] for name in parameters])) is not None:
                    next(running)
                    self._running.append(running)
            if case.moment:
                self._stop_clock(case.moment)
        except Exception as error:
            native.log_swallowed(error)
            return False  # The project has broken or replaced what a fixture uses.
        self._seed_random(case.seed)
        self._home.was_read = False
        return True

    def _capture(self) -> None:
        if get(self._input, "closed") is not False:
            self._input = _make_input(self)
        self.uses &= ~(native.USES_STDIN | native.USES_STDIN_BUFFER)
        self._outputs = {"stdout": _make_stream(), "stderr": _make_stream()}
        vars(sys).update(self._outputs, stdin=self._input, argv=list(self._argv))

        self.messages = []
        logging = sys.modules.get("logging")
        if self._handler is None and logging is not None and hasattr(logging, "root"):
            self._root, self._handler = logging.root, logging.Handler()
            self._handler.emit = self._note_record
        if self._handler is not None:
            self._root.addHandler(self._handler)

    def _note_record(self, record: Any) -> None:
        # As in pytest's handler, a bad format raises. Lower levels hang on how logging is set up.
        message = record.getMessage()
        if record.levelno >= _LOGGING_WARNING:
            self.messages.append(message)

    def _stop_clock(self, moment: str) -> None:
        if "stop_clock" not in self._names:
            for name in self._readers:
                if name not in sys.modules:
                    __import__(name)
            self._names["READERS"] = [sys.modules[name] for name in self._readers]
            self._define(fixtures.STOP_CLOCK)
        exec(fixtures.write_line(Setup("clock", value=moment)), self._names)

    def _seed_random(self, seed: int) -> None:
        if self._random is None:
            return
        if seed not in self._first_draws:
            self._random.seed(seed)
            self._first_draws[seed] = self._random.random()
        self._seed = seed
        self._random.seed(seed)

    def take_warning(self) -> type | None:
        """The class of the first warning since this was last called."""
        if not self._warnings:
            return None
        classes = [get(warning, "category") for warning in self._warnings]
        self._warnings.clear()
        # These two come from the collector or the compiler, whenever it happens to run.
        return next((cls for cls in classes
                     if is_class(cls) and cls is not ResourceWarning and cls is not SyntaxWarning),
                    None)

    def overlook(self, look: Callable[[], None]) -> None:
        """Forgets the warnings and messages that `look` causes, since a test will not look."""
        n_warnings, n_messages = len(self._warnings), len(self.messages)
        look()
        del self._warnings[n_warnings:], self.messages[n_messages:]

    def read_output(self, stream: str) -> str | None:
        """What was printed to "stdout" or "stderr"; None if pytest's `capsys` would refuse it."""
        try:
            return str(self._outputs[stream].buffer.getvalue(), "utf-8")
        except (AttributeError, ValueError):
            return None

    def end(self) -> bool:
        """Returns False if the case left things in a state that would break pytest."""
        is_sound = sys.getrecursionlimit() >= self._recursion_limit
        sys.setrecursionlimit(self._recursion_limit)
        self.uses |= native.USES_HOME * self._home.was_read
        before, self._import_files = self._import_files, self._list_import_files()
        is_sound &= self._import_files == before
        while self._running:
            next(self._running.pop(), None)
        self.patch.undo()
        if self._handler is not None:
            self._root.removeHandler(self._handler)

        if self._first_draws and self._random.random() != self._first_draws.get(self._seed):
            self.uses |= native.USES_RANDOM
        for name, stream in self._outputs.items():
            is_sound &= get(stream, "closed") is False and get(sys, name) is stream
        # The next case must not suffer for a descriptor that this one closed.
        for descriptor in range(3):
            try:
                os.get_inheritable(descriptor)
            except OSError:
                is_sound = False
                os.open(os.devnull, os.O_RDWR)
        return is_sound
