"""Makes a replay's process differ from an ordinary one, in ways that no test may depend on."""

from __future__ import annotations

import os
import sys
import time

from .. import native
from . import listings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Module, Replay

# A time and a zone. The two times differ in every field, and in whether that field is odd.
_CLOCKS = {
    "surroundings": (2877138431, "XXX-13:45"),  # Friday, 2061-03-04 05:07:11 UTC
    "date": (2355417526, "XXX+11:30"),  # Sunday, 2044-08-21 18:38:46 UTC
}
# More than pytest and its plug-ins put under a test.
_FRAMES_OF_PYTEST = 150
# pytest and its plug-ins hold about so many descriptors.
_LAST_DESCRIPTOR = 15


def _replace_environment(replay: Replay) -> None:
    """Keeps only what the tests set, and what the worker needs to stay inside its sandbox."""
    kept = {"HOME", "TMPDIR", "XDG_RUNTIME_DIR",
            *(step.name for step in replay.setup if step.kind == "set_variable")}
    for name in list(os.environ):
        if name not in kept and not name.endswith("_THREADS"):
            del os.environ[name]
    others = {"COLUMNS": "53", "PYTEST_CURRENT_TEST": "test (call)"}
    os.environ.update({name: value for name, value in others.items() if name not in kept})


def _vary_world(module: Module, replay: Replay) -> None:
    """Changes what a module can keep from the time of its import."""
    is_elsewhere = replay.variation == "surroundings"
    # An empty module does for code that only asks whether pytest is loaded.
    if not module.facts.imports_pytest and (is_elsewhere or module.facts.looks_for_pytest):
        sys.modules.setdefault("pytest", type(sys)("pytest"))
    if is_elsewhere:
        _replace_environment(replay)
        listings.reverse()
    if replay.variation in _CLOCKS:
        seconds, os.environ["TZ"] = _CLOCKS[replay.variation]
        time.tzset()
        native.move_clock(seconds)


def _capture_descriptors() -> None:
    """Under pytest, 1 and 2 are a private file, and the next few are taken."""
    # A default argument may hold standard input, and pytest refuses to read it.
    if sys.__stdin__ is not None:
        sys.__stdin__.close()
    file = os.open("captured", os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600)
    os.unlink("captured")
    os.dup2(file, 1)
    os.dup2(file, 2)
    while os.dup(file) < _LAST_DESCRIPTOR:
        pass


def _ignore_signals() -> None:
    """As under `nohup`, and in a shell's background jobs."""
    signals = __import__("_signal")
    for number in (signals.SIGHUP, signals.SIGQUIT):
        if signals.getsignal(number) == signals.SIG_DFL:
            signals.signal(number, signals.SIG_IGN)


def precede_import(module: Module, replay: Replay) -> None:
    os.environ.update({step.name: step.value for step in replay.setup
                       if step.kind == "set_variable"})
    if not replay.spares_import:
        _vary_world(module, replay)


def follow_import(module: Module, replay: Replay) -> None:
    if replay.spares_import:
        _vary_world(module, replay)
    if replay.variation == "sets":
        native.reverse_sets()
    if replay.variation == "surroundings":
        _capture_descriptors()
        _ignore_signals()
        native.use_utf8_locale()
        sys.setrecursionlimit(max(sys.getrecursionlimit() - _FRAMES_OF_PYTEST, _FRAMES_OF_PYTEST))
    else:
        os.environ["LC_ALL"] = "C"
