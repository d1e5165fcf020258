"""The helpers and fixtures that frameworks add to a test file, as a search and a replay run them.

Each is a *snippet*: imports, a blank line, and then code. printing.py copies it into the file. Code
names a helper as it does one of catalog/builders.py.
"""

from __future__ import annotations

import sys

from ..tests.monkeypatch import MonkeyPatch
from . import registry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

    from ..tests.records import Setup


def _define(snippet: str) -> Any:
    names: dict[str, Any] = {"__name__": "__test__"}
    exec(compile(snippet, "<fixture>", "exec", dont_inherit=True), names)
    return names.popitem()[1]


def define(name: str) -> Any:
    for framework in registry.loaded():
        if name in framework.HELPERS:
            return _define(framework.HELPERS[name])
    raise AttributeError(name)


def define_fixtures(setup: list[Setup]) -> list[Any]:
    return [_define(step.value) for step in setup if step.kind == "fixture"]


class Fixtures:
    """Gives each call of a search what its test will have, such as an empty database."""

    def __init__(self, name: str) -> None:
        from ..tests.module_state import ModuleState

        self._state = ModuleState(name, sys.modules[name]) if registry.is_server() else None
        self._patch = MonkeyPatch()
        self._fixtures = define_fixtures(registry.list_steps("fixture"))
        self._running: list[Iterator[None]] = []

    def __call__(self) -> None:
        try:
            while self._running:
                next(self._running.pop(), None)
        finally:
            self._patch.undo()
        if self._state is not None:
            self._state.restore(lambda holder, name, value: None)
        for fixture in self._fixtures:
            running = fixture(*[self._patch] * fixture.__code__.co_argcount)
            if running is not None:
                next(running)
                self._running.append(running)


def prepare(name: str) -> Fixtures | None:
    return Fixtures(name) if registry.list_steps("fixture") or registry.is_server() else None
