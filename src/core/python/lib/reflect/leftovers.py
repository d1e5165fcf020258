"""What an import leaves of its private folder: files in it, and variables that hold its paths.

A search has one folder for the import and the calls, but each test has a folder of its own. So a
test makes those files again, and points those variables at its folder.
"""

from __future__ import annotations

import os
import sys
from types import ModuleType, SimpleNamespace

from ..tests.records import Setup
from ..tests.shadowing import Shadowing
from ..tests.traits import MISSING, get, is_class, traits_of
from ..tests.words import is_identifier

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator

    from ..tests.records import Module

# Each is a line or two of a fixture.
_MAX_VARIABLES = 32
_MAX_ENTRIES = 16
_MAX_TEXT = 1000
# As in `settings.paths.cache`.
_MAX_DEPTH = 3


def _list_tops(module: Module) -> list[tuple[str, object]]:
    """The project's modules that monkeypatch.setattr() can find by name, the tested one first."""
    shadowing = Shadowing(module)
    found: list[tuple[str, object]] = []
    for name in sorted(sys.modules, key=lambda name: (name != module.name, name)):
        top, *rest = parts = name.split(".")
        path = vars(sys.modules[name]).get("__file__") if type(
            sys.modules[name]) is ModuleType else None
        if (type(path) is not str or not path.startswith(os.path.join(module.root, top))
                or not path.endswith(".py") or not all(map(is_identifier, parts))
                or top == "__main__" or shadowing.needed
                or shadowing.is_module_itself and name == module.name):
            continue
        reached: object = sys.modules.get(top)
        for part in rest:
            reached = get(reached, part)
        if reached is sys.modules[name]:
            found.append((name, reached))
    return found


class _Finder:
    def __init__(self, module: Module, scratch: str, temporaries: list[str]) -> None:
        self._scratch = scratch
        # Their random names would make each run's test file another.
        self._names = {os.path.basename(path): f"temporary_{number}"
                       for number, path in enumerate(temporaries, 1)}
        self._tops = _list_tops(module)
        self._homes = {name for name, _ in self._tops}
        self._seen: set[int] = set()

    def _spell(self, tail: str) -> str:
        return "/".join([self._names.get(part, part) for part in tail.split("/")])

    def _is_holder(self, value: object) -> bool:
        """Whether it is an object of the project's whose attributes can be patched."""
        if is_class(value):
            return get(value, "__module__") in self._homes and not traits_of(
                value).is_enum  # type: ignore[arg-type]
        traits = traits_of(type(value))
        return type(value) is SimpleNamespace or (
            traits.home in self._homes and traits.find("__setattr__") is object.__setattr__)

    def _search(self, place: str, holder: object, depth: int) -> Iterator[Setup]:
        attributes = get(holder, "__dict__")
        if id(holder) in self._seen or attributes is MISSING:
            return
        self._seen.add(id(holder))
        for name, value in list(attributes.items()):
            if type(name) is not str or name.startswith("__") or not is_identifier(name):
                continue
            cls = traits_of(type(value))
            if type(value) is str or (cls.name, cls.home) == ("PosixPath", "pathlib"):
                text = str(value)
                if (text + "/").startswith(self._scratch + "/") and text.isprintable():
                    yield Setup("moved_text" if type(value) is str else "moved_path",
                                f"{place}.{name}", self._spell(text[len(self._scratch):]))
            elif depth < _MAX_DEPTH and self._is_holder(value):
                yield from self._search(f"{place}.{name}", value, depth + 1)

    def list_variables(self) -> list[Setup]:
        return [step for name, top in self._tops for step in self._search(name, top, 1)]

    def _read(self, path: str) -> str | None:
        if os.path.islink(path) or not os.path.isfile(path):
            return None
        with open(path, "rb") as file:
            text = file.read(_MAX_TEXT + 1).decode("latin-1")
        is_plain = text.isascii() and text.replace("\n", "").isprintable()
        return text if is_plain and len(text) <= _MAX_TEXT and self._scratch not in text else None

    def list_entries(self) -> Iterator[Setup]:
        still_open = list_open_files()
        for folder, folders, files in os.walk(self._scratch):
            folders.sort()
            tail = self._spell(folder[len(self._scratch):])
            copies = [Setup("import_made_file", f"{tail}/{self._spell(name)}", text)
                      for name in sorted(files) if f"{folder}/{name}" not in still_open
                      and (text := self._read(f"{folder}/{name}")) is not None]
            if tail and (copies or not folders):
                yield Setup("import_made_folder", tail)
            yield from copies


def list_open_files() -> set[str]:
    """Such as a log or a database, which stays where it is and goes on changing."""
    return {os.path.realpath(f"/proc/self/fd/{name}") for name in os.listdir("/proc/self/fd")}


def list_setup(module: Module, scratch: str, temporaries: list[str]) -> list[Setup]:
    """`temporaries` are the paths that `tempfile` has made. Paths in the steps begin with `/`."""
    finder = _Finder(module, scratch, temporaries)
    try:
        entries = [step for step in finder.list_entries() if step.name.isprintable()]
    except OSError:
        entries = []
    return entries[:_MAX_ENTRIES] + finder.list_variables()[:_MAX_VARIABLES]
