"""The names by which the code of one test refers to modules and their attributes."""

from __future__ import annotations

import builtins

from .records import Binding
from .words import is_identifier

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterable

_BUILT_IN = frozenset(vars(builtins))


class Scope:
    """These names hold within one record. The printer chooses those of the whole file."""

    def __init__(self, variables: Iterable[str] = ()) -> None:
        self.bindings: list[Binding] = []
        self._taken = set(variables)
        self._names: dict[tuple[str, str, bool], str] = {}

    def add(self, name: str, module: str, attribute: str, is_standard: bool = False) -> None:
        """Notes what a name that the code already uses stands for."""
        self._taken.add(name)
        self._names.setdefault((module, attribute, is_standard), name)
        self.bindings.append(
            Binding(name=name, module=module, attribute=attribute, is_standard=is_standard))

    def name(self, module: str, attribute: str = "", is_standard: bool = False) -> str:
        """The name for an attribute of a module, or without one for the module itself."""
        name = self._names.get((module, attribute, is_standard))
        if name is None:
            name = attribute or module.rpartition(".")[2]
            if not is_identifier(name):
                name = "module"
            while name in self._taken or name in _BUILT_IN:
                name += "_"
            self.add(name, module, attribute, is_standard)
        return name
