"""Runs the source of fixtures.py without pytest."""

from __future__ import annotations

import builtins
import os
import sys

from . import fallbacks, fixtures

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from .records import Setup

_ABSENT = object()


class MonkeyPatch:
    """As much of pytest's class as fixtures.py and the inputs use."""

    def __init__(self) -> None:
        self._undoing: list[Callable[[], object]] = []

    @classmethod
    def context(cls) -> MonkeyPatch:
        return cls()

    def __enter__(self) -> MonkeyPatch:
        return self

    def __exit__(self, *exception: object) -> None:
        self.undo()

    def setattr(self, *arguments: Any, raising: bool = True) -> None:
        if len(arguments) == 2:
            place, _, attribute = arguments[0].rpartition(".")
            arguments = _resolve(place), attribute, arguments[1]
        owner, name, value = arguments
        old = getattr(owner, name) if raising else getattr(owner, name, _ABSENT)
        if isinstance(owner, type):
            old = vars(owner).get(name, _ABSENT)
        setattr(owner, name, value)
        self._undoing.append(
            lambda: delattr(owner, name) if old is _ABSENT else setattr(owner, name, old))

    def setitem(self, mapping: dict[Any, Any], key: object, value: object) -> None:
        old = mapping.get(key, _ABSENT)
        self._undoing.append(
            lambda: mapping.pop(key, None) if old is _ABSENT else mapping.update({key: old}))
        mapping[key] = value

    def setenv(self, name: str, value: str | None) -> None:
        old = os.environ.get(name)
        _set_variable(name, value)
        self._undoing.append(lambda: _set_variable(name, old))

    def delenv(self, name: str, raising: bool) -> None:
        if name in os.environ:
            self.setenv(name, None)

    def chdir(self, path: str | os.PathLike[str]) -> None:
        """The worker itself goes back to the scratch folder between cases."""
        if os.getcwd() != os.fspath(path):
            os.chdir(path)

    def undo(self) -> None:
        while self._undoing:
            self._undoing.pop()()


def _resolve(place: str) -> object:
    """The object with a dotted name, such as `app.settings.Paths`."""
    name, *parts = place.split(".")
    found: object = sys.modules.get(name) or __import__(name, globals())
    for part in parts:
        name += "." + part
        if not hasattr(found, part):
            __import__(name, globals())
        found = getattr(found, part)
    return found


def _set_variable(name: str, value: str | None) -> None:
    if value is None:
        os.environ.pop(name, None)
    else:
        os.environ[name] = value


class _Tools(dict[str, object]):
    """The built-ins of fixtures, among which a standard module appears when it is first named."""

    def __missing__(self, name: str) -> object:
        if name in fixtures.TAKEN_TOOLS:
            tool = getattr(__import__(fixtures.TAKEN_TOOLS[name], globals(), None, [name]), name)
        elif name in fixtures.TOOLS:
            tool = __import__(name, globals())
        else:
            raise KeyError(name)
        self[name] = tool
        return tool


def make_globals() -> dict[str, Any]:
    """Those of a test file, before it has defined anything."""
    return {"__name__": "__test__",
            "__builtins__": _Tools(vars(builtins), pytest=sys.modules[__name__])}


def apply_fallbacks(setup: list[Setup], patch: MonkeyPatch) -> None:
    """Does what a test file does just before it imports the module."""
    names = make_globals()
    names["patch"] = patch
    for source in fixtures.list_helpers(setup) + fallbacks.list_lines(setup):
        exec(compile(source, "<fixture>", "exec", dont_inherit=True), names)
