"""Where the description of a module asks the frameworks. base.py says what each hook means."""

from __future__ import annotations

from ..infer import terms
from ..reflect.live import Forgiving
from . import registry

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast
    from collections.abc import Callable
    from typing import TypeVar

    from ..catalog.callables import Callables
    from ..catalog.tables import Entry
    from ..infer.flow_calls import Arguments, Calls
    from ..infer.graph import Place
    from ..infer.signatures import Signatures
    from ..infer.terms import Shape, Slot
    from ..reflect.definitions import Function, Parameter
    from ..reflect.project import Project
    from .base import Call, Framework

    T = TypeVar("T")


class Hooks:
    signatures: Signatures
    callables: Callables  # once the functions have been read

    def __init__(self, project: Project) -> None:
        self.project = project
        self.makers: dict[type, list[Entry]] = {}  # of the types that Framework.made() gives
        self.steps: dict[type, list[Entry]] = {}
        self.frameworks = [support(self) for support in registry.loaded()]

    def _ask(self, question: Callable[[Framework], T | None]) -> T | None:
        for framework in self.frameworks:
            with Forgiving():
                if (answer := question(framework)) is not None:
                    return answer
        return None

    def list_locals(self, function: Function) -> dict[str, list[Place]]:
        return self._ask(lambda each: each.list_locals(function) or None) or {}

    def read_call(self, reader: Calls, node: ast.Call, arguments: Arguments) -> list[Place] | None:
        return self._ask(lambda each: each.read_call(reader, node, arguments))

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot:
        if param in self.signatures.overrides:
            return slot
        better = self._ask(lambda each: each.adjust(function, param, slot)) or slot
        if better.shape != slot.shape or self.provides(slot.shape):
            return better.but(stand_ins=[], is_costly=False)
        return better

    def provides(self, shape: Shape) -> bool:
        """Whether a framework makes real values of this type, so that no mock need stand in."""
        first = shape.alternatives()[0][0]
        if first.kind in (terms.OBJECT, terms.EXACT):
            return first.detail in self.makers or any(
                each.makes(first.detail) for each in self.frameworks)
        return first.kind == terms.LIST and self.provides(first.members[0])

    def expand(self, cls: type) -> Shape | None:
        return self._ask(lambda each: each.expand(cls))

    def construct(self, cls: type, code: str) -> list[Call] | None:
        return self._ask(lambda each: each.construct(cls, code))

    def list_steps(self, cls: type) -> list[Entry]:
        return self.steps.get(cls) or self._ask(lambda each: each.list_steps(cls)) or []

    def enter(self, function: Function) -> list[Entry] | None:
        return self._ask(lambda each: each.enter(function) or None)

    def surround(self, function: Function, entries: list[Entry]) -> list[Entry]:
        for framework in self.frameworks if entries else ():
            with Forgiving():
                entries = framework.surround(function, entries) or entries
        return entries

    def list_row_steps(self, client: Shape, functions: list[Function]) -> list[Entry]:
        return self._ask(lambda each: each.list_row_steps(client, functions) or None) or []
