"""After a failed import, chooses the fall-backs for the next attempt. It is loaded only then.

Each attempt adds what its failure asks for, so nothing that works is ever patched.
"""

from __future__ import annotations

import os
import sys

from ..reflect.facts import PLACEHOLDER
from ..tests.records import Setup
from ..tests.traits import get
from . import requirements

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType
    from typing import Any, Iterator

    from ..reflect.facts import Event
    from ..tests.records import Module, SetupKind

_ANSWERS: dict[str, SetupKind] = {
    "subprocess.Popen": "import_process",
    "os.system": "import_shell",
    "socket.getaddrinfo": "import_look_up",
    "socket.gethostbyname": "import_look_up",
    "socket.gethostbyaddr": "import_look_up",
    "socket.__new__": "import_socket",
    "os.mkdir": "import_no_folders",
}
# What a process prints, until the import accepts one. An import mostly asks for a version.
_OUTPUTS = [Setup("import_process", value=output) for output in (
    "", "1.0.0\n", "program version 1.0.0\n", "program 1.0.0\n", "1\n", "{}\n"
)] + [Setup("import_process", "missing")]
_MAX_ARGUMENTS = 4
# With more missing than this, the environment is the wrong one.
_MAX_STAND_INS = 3


def _list_frames(error: BaseException) -> list[FrameType]:
    frames = []
    traceback = error.__traceback__
    while traceback is not None:
        if not traceback.tb_frame.f_code.co_filename.startswith("<frozen importlib"):
            frames.append(traceback.tb_frame)
        traceback = traceback.tb_next
    return frames


def _list_causes(error: BaseException | None) -> list[BaseException]:
    """With those that it replaced, as when a module exits with advice on what to install."""
    causes: list[BaseException] = []
    while error is not None and not any(error is cause for cause in causes):
        causes.append(error)
        error = error.__cause__ or error.__context__
    return causes


def _list_required(parser: Any) -> Iterator[str]:
    """The shortest command line that an ArgumentParser takes."""
    for action in parser._actions:
        is_command = action.nargs == "A..."
        if action.required and (action.option_strings or action.nargs not in ("*", "?")):
            word = str(next(iter(action.choices or [PLACEHOLDER])))
            yield from action.option_strings[-1:]
            yield from [word] * (action.nargs if type(action.nargs) is int else 1)
            if is_command and word in action.choices:
                yield from _list_required(action.choices[word])


class _Failure:
    def __init__(self, module: Module, error: BaseException | None) -> None:
        self._module = module
        self._tried = module.fallbacks
        self._error = error
        self._frames = _list_frames(error) if error is not None else []

    def _list_tried(self, kind: SetupKind) -> list[Setup]:
        return [step for step in self._tried if step.kind == kind]

    def _is_own(self, frame: FrameType) -> bool:
        path, root = frame.f_code.co_filename, os.path.join(self._module.root, "")
        return path.startswith(root) and "-packages/" not in path[len(root):]

    def _find_missing(self, error: BaseException) -> str | None:
        """The module that the project imports and that is not there, unless a library lacks it."""
        name = get(error, "name")
        if not isinstance(error, ModuleNotFoundError) or type(name) is not str:
            return None
        frames = _list_frames(error)
        own = [i for i, frame in enumerate(frames) if self._is_own(frame)]
        inner = [str(frame.f_globals.get("__name__")).partition(".")[0]
                 for frame in frames[own[-1] + 1:]] if own else [""]
        if not sys.stdlib_module_names.issuperset(inner):
            return None
        # As `tkinter` is there without `_tkinter`.
        return next((top for top in inner if top != "importlib"), name)

    def _is_optional(self, top: str) -> bool:
        root, own_top = self._module.root, self._module.name.partition(".")[0]
        if os.path.isdir(os.path.join(root, top)) or top == own_top:
            return False
        # Then it belongs to another platform.
        if top in sys.stdlib_module_names:
            return True
        package = os.path.join(root, own_top, "__init__.py")
        if any(frame.f_code.co_filename == package for frame in self._frames):
            return False
        declared = requirements.list_declared(root)
        if declared is None:
            return own_top != self._module.name
        return all(map(requirements.is_installed, declared))

    def stand_in(self) -> list[Setup]:
        name = next(filter(None, map(self._find_missing, _list_causes(self._error))), None)
        names = {step.name for step in self._list_tried("import_stand_in")}
        if name is None or name in names:
            return []
        top = name.partition(".")[0]
        # A part that is missing from a package that is there means another version of it.
        if top not in names and (
                name != top or len([other for other in names if "." not in other]) >= _MAX_STAND_INS
                or not self._is_optional(top)):
            return []
        return [Setup("import_stand_in", name)]

    def enter_cycle_elsewhere(self) -> list[Setup]:
        """A cycle of imports may work only from the module through which the program enters it."""
        if not (isinstance(self._error, (ImportError, AttributeError))
                and "partially initialized module" in str(self._error)):
            return []
        return [Setup("import_first", name) for frame in reversed(self._frames)
                if self._is_own(frame) and frame.f_code.co_name == "<module>"
                and (name := str(frame.f_globals.get("__name__"))) != self._module.name]

    def set_variable(self, unset: list[str]) -> list[Setup]:
        """`unset` are the environment variables that the import looked for in vain."""
        message = str(self._error) if self._error is not None else ""
        words = "".join([c if c.isalnum() or c == "_" else " " for c in message]).split()
        names = [name for name in unset if name in words]
        if not names and "NoneType" in words:
            names = unset[-1:]
        return [Setup("set_variable", name, PLACEHOLDER) for name in dict.fromkeys(names)]

    def add_arguments(self) -> list[Setup]:
        if not isinstance(self._error, (IndexError, ValueError, TypeError, SystemExit)):
            return []
        given = self._list_tried("import_argument")
        for frame in self._frames:
            if frame.f_globals.get("__name__") == "argparse" and "self" in frame.f_locals:
                words = [] if given else _list_required(frame.f_locals["self"])
                return [Setup("import_argument", value=word) for word in words]
        reads = any("argv" in frame.f_code.co_names for frame in self._frames[-1:])
        return [Setup("import_argument", value=PLACEHOLDER)] * (
            reads and len(given) < _MAX_ARGUMENTS)

    def answer(self, refused: list[Event]) -> list[Setup]:
        kinds = [_ANSWERS.get(name) for name, _, _ in refused]
        if "logging" in sys.modules and any(name == "open" for name, _, _ in refused):
            kinds.append("import_no_logs")
        return [Setup(kind) for kind in dict.fromkeys(kinds)
                if kind is not None and not self._list_tried(kind)]

    def change_output(self) -> list[Setup]:
        keys = [(step.name, step.value) for step in _OUTPUTS]
        for step in self._list_tried("import_process") if self._error is not None else ():
            return _OUTPUTS[keys.index((step.name, step.value)) + 1:][:1]
        return []


def choose(module: Module, error: BaseException | None, refused: list[Event], unset: list[str],
           may_patch: bool) -> list[Setup] | None:
    """All fall-backs for the next attempt, or None if there is nothing more to try.

    `error` is None if the import came to its end, but did something forbidden on the way.
    """
    failure, tried = _Failure(module, error), module.fallbacks
    if may_patch and (added := failure.answer([event for event in refused if event[2]])
                      or failure.stand_in() or failure.add_arguments()):
        return tried + added

    # The module that tripped over the cycle goes first, so that it is the one left unfinished.
    for step in failure.enter_cycle_elsewhere():
        if all(step.name != old.name for old in tried):
            return [old for old in tried if old.kind != "import_first"] + [step]
    if added := failure.set_variable(unset):
        return tried + added
    if may_patch and (output := failure.change_output()):
        return [step for step in tried if step.kind != "import_process"] + output
    # A library's attempts are refused without a word, and most libraries cope.
    if may_patch and error is not None and (added := failure.answer(refused)):
        return tried + added
    return None
