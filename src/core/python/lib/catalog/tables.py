"""The catalog's imports, constants and callables, and the names by which code refers to things."""

from __future__ import annotations

import builtins
import sys

from .. import native
from ..infer.terms import Node
from ..reflect.live import MISSING, is_enum, static

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..infer.terms import Slot

# A test file has its own use for these.
_RESERVED = frozenset(
    "pytest asyncio result monkeypatch capsys tmp_path setup teardown setup_module setup_function "
    "teardown_module teardown_function pytestmark".split())
_KEYWORDS = frozenset(
    "False None True and as assert async await break class continue def del elif else except "
    "finally for from global if import in is lambda nonlocal not or pass raise return try while "
    "with yield".split())


def is_name(text: str) -> bool:
    return text.isidentifier() and text not in _KEYWORDS


class Entry:
    """A callable of the catalog."""

    def __init__(self, index: int, style: int, code: str, slots: list[Slot], function: int) -> None:
        self.index = index
        self.style = style
        self.code = code
        self.slots = slots
        self.function = function
        self.unit = -1
        self.is_partial = False


class Tables:
    def __init__(self, module: str, names: dict[str, Any]) -> None:
        self.module = module
        self.imports: dict[str, tuple[str, str | None]] = {}
        self.constants: dict[str, int] = {}
        self.entries: list[Entry] = []
        self.suffixes = [".txt"]  # for the names of files that calls are given
        self._names = names
        self._imported: dict[tuple[str, str | None], str] = {}

    def add(self, style: int, code: str, slots: list[Slot], function: int = -1) -> Entry:
        self.entries.append(Entry(len(self.entries), style, code, slots, function))
        return self.entries[-1]

    def constant(self, code: str) -> Node:
        return Node((native.NODE_CONSTANT, self.constants.setdefault(code, len(self.constants))))

    def _is_free(self, name: str, module: str, attribute: str | None) -> bool:
        if name in self.imports or name in _RESERVED or hasattr(builtins, name):
            return False
        if not is_name(name) or name.startswith(("test", "Test")):  # pytest would collect it
            return False
        if name not in self._names or (module, attribute) == (self.module, name):
            return True
        source = sys.modules.get(module)
        return self._names[name] is (static(source, attribute) if attribute else source)

    def name(self, module: str, attribute: str | None = None) -> str:
        """The code for a module or one of its attributes, which is imported from then on."""
        if module == "builtins" and attribute:
            return attribute
        if (module, attribute) not in self._imported:
            name = attribute or "".join(
                c if f"_{c}".isidentifier() else "_" for c in module.rpartition(".")[2])
            if attribute and not self._is_free(name, module, attribute):
                return f"{self.name(module)}.{attribute}"
            if not self._is_free(name, module, attribute):
                name = f"{name}_module" if name[0].isalpha() and name[:4].lower() != "test" else (
                    f"module_{name}")
            while not self._is_free(name, module, attribute):
                name += "_"
            self.imports[name] = (module, attribute)
            self._imported[module, attribute] = name
        return self._imported[module, attribute]

    def own(self, name: str) -> str:
        return self.name(self.module, name)

    def locate(self, value: Any) -> tuple[str, list[str]] | None:
        """The module and the attributes that lead to a class or function, if any do."""
        home, path = str(value.__module__), value.__qualname__.split(".")
        own = value is self._names.get(path[0]) and home in (self.module, self._names["__name__"])
        for module in [self.module] if own else [home.partition(".")[0].lstrip("_"), home]:
            found: object = sys.modules.get(module)
            for part in path:
                found = static(found, part)
            if found is value and all(map(is_name, path)):
                return module, path
        alias = next((name for name, other in self._names.items() if other is value), None)
        return (self.module, [alias]) if alias and is_name(alias) else None

    def name_object(self, value: Any) -> str | None:
        place = self.locate(value)
        return place and ".".join([self.name(place[0], place[1][0]), *place[1][1:]])

    def name_member(self, value: object) -> str | None:
        """The code for a member of an enum."""
        name = static(value, "_name_") if is_enum(type(value)) else MISSING
        owner = self.name_object(type(value)) if isinstance(name, str) else None
        return owner and (f"{owner}.{name}" if is_name(name) else f"{owner}[{name!r}]")
