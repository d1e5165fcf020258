"""Stands in for pytest in a replay: the Python side of sb-stage.c and sb-upset.c."""

from __future__ import annotations

import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

_WARNING = 30
# Pytest and its plug-ins hold about so many descriptors.
_LAST_DESCRIPTOR = 15

_compiled: dict[str, CodeType] = {}


def set_zone(zone: str) -> None:
    os.environ["TZ"] = zone
    time.tzset()


def ask_for_locale(name: str) -> None:
    os.environ["LC_ALL"] = name


def replace_environment() -> None:
    """Keeps only what the worker needs to stay inside its sandbox."""
    for name in list(os.environ):
        if name != "TMPDIR" and not name.endswith("_THREADS"):
            del os.environ[name]
    os.environ.update(HOME="/nonexistent", COLUMNS="53", PYTEST_CURRENT_TEST="test (call)")


def feign_pytest() -> None:
    sys.modules.setdefault("pytest", type(sys)("pytest"))


def capture_descriptors() -> None:
    """Under pytest, 1 and 2 are a private file, and the next few are taken."""
    # A default argument may hold it, and pytest refuses to read it.
    if sys.__stdin__ is not None:
        sys.__stdin__.close()
    file = os.open("captured", os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600)
    os.unlink("captured")
    os.dup2(file, 1)
    os.dup2(file, 2)
    while os.dup(file) < _LAST_DESCRIPTOR:
        pass


class Fixtures:
    """What one case has for as long as it runs."""

    def __init__(self) -> None:
        self.messages: list[str] = []
        self._patched: list[tuple[object, str, object]] = []
        self._loop: Any = None
        self._root: Any = None
        logging = sys.modules.get("logging")
        if logging is not None and hasattr(logging, "root"):
            self._root, self._handler = logging.root, logging.Handler()
            self._handler.emit = self._note
            self._root.addHandler(self._handler)

    def _note(self, record: Any) -> None:
        # As in pytest's handler, a bad format raises. Lower levels hang on how logging is set up.
        message = record.getMessage()
        if record.levelno >= _WARNING:
            self.messages.append(message)

    def setattr(self, owner: object, name: str, value: object) -> None:
        self._patched.append((owner, name, getattr(owner, name)))
        setattr(owner, name, value)

    def stop_clock(self, code: str, function: str, moment: str, readers: list[str]) -> None:
        names: dict[str, Any] = {name: __import__(name) for name in ("datetime", "time", "types")}
        for name in readers:
            if name not in sys.modules:
                __import__(name)
        names["readers"] = [sys.modules[name] for name in readers]
        if code not in _compiled:
            _compiled[code] = compile(code, "<stage>", "exec")
        exec(_compiled[code], names)
        names[function](self, moment)

    def open_loop(self) -> None:
        import asyncio

        self._loop = asyncio.new_event_loop()
        asyncio.set_event_loop(self._loop)

    def close(self) -> None:
        for owner, name, value in reversed(self._patched):
            setattr(owner, name, value)
        if self._root is not None:
            self._root.removeHandler(self._handler)
        if self._loop is not None:
            self._loop.close()
