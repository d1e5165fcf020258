"""Gives types their indices and names, and objects their makers and steps."""

from __future__ import annotations

from ..infer import formats, terms
from ..infer.terms import ANYTHING, Shape, Slot, union
from ..reflect.live import Forgiving, is_private
from . import callbacks, library
from .factories import Factories
from .tables import is_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..reflect.definitions import Function
    from .callables import Callables
    from .tables import Entry

MAX_FUNCTION_CHOICES = 4
MAX_PATTERN = 30_000
_NAMES = {terms.ANY: "Any", terms.NONE: "None"}


def name_of(shape: Shape) -> str:
    """The type as an annotation would write it."""
    kind, detail = shape.kind, shape.detail
    names = [name_of(member) for member in shape.members]
    if kind == terms.UNION:
        return " | ".join(dict.fromkeys(names))
    if kind in (terms.CHOICE, terms.MADE, terms.TEMPLATE, terms.ASSIGNED):
        return str(detail[0])
    if kind in (terms.OBJECT, terms.EXACT):
        return str(detail.__name__)
    if kind == terms.CLASS:
        return "type" if detail is None else f"type[{detail.__name__}]"
    if kind == terms.CALLABLE:
        return f"Callable[{'[' + ', '.join(names[:-1]) + ']' if detail else '...'}, {names[-1]}]"
    if kind == terms.DUCK:
        return "SimpleNamespace"
    if kind == terms.TYPED_DICT:
        return f"dict[str, {name_of(union((member, 1) for member in shape.members))}]"
    if kind == terms.TUPLE or (kind == terms.RECORD and not names):
        names.append("..." if names else "()")
    if kind == terms.LIBRARY:
        return library.name_of(shape, names)
    name = _NAMES.get(kind, str(shape.tag))
    return f"{name}[{', '.join(names)}]" if names else name


def _accepts(slot: Slot, argument: Shape) -> bool:
    tags = [member.tag for member, _ in slot.shape.alternatives()]
    tag = argument.alternatives()[0][0].tag
    return slot.shape == ANYTHING or (tag is not None and tag in tags)


class TypeTable:
    def __init__(self, callables: Callables) -> None:
        self._callables = callables
        self._tables = callables.project.tables
        self._callbacks = callbacks.Callbacks(callables.project)
        self._factories = Factories(callables.project, callables.signatures)
        self._indices: dict[Shape, int] = {}
        self._expanded: dict[Shape, Shape] = {}
        self._shapes: list[Shape] = []
        self._by_arity: dict[int, list[Function]] | None = None
        self.types: list[dict[str, Any]] = []
        self.callables: list[dict[str, Any]] = []

    def finish(self) -> None:
        """Describes every callable and type; each may bring in more of the other."""
        entries = self._tables.entries
        while len(self.callables) < len(entries) or len(self.types) < len(self._shapes):
            self.callables += map(self._callable, entries[len(self.callables):])
            self.types += map(self._type, self._shapes[len(self.types):])

    def _index(self, shape: Shape) -> int:
        shape = self._expand(shape)
        if shape not in self._indices:
            self._indices[shape] = len(self._shapes)
            self._shapes.append(shape)
        return self._indices[shape]

    def _callable(self, entry: Entry) -> dict[str, Any]:
        params = [vars(slot) | {"type": self._index(slot.shape),
                                "tested": [self._index(shape) for shape in slot.tested],
                                "stand_ins": [self._index(shape) for shape in slot.stand_ins]}
                  for slot in entry.slots]
        return vars(entry) | {"params": params}

    def _expand(self, shape: Shape) -> Shape:
        """Replaces classes and callables by what can stand for them."""
        if shape not in self._expanded:
            result = shape
            if shape.kind == terms.UNION:
                result = union((self._expand(x), share) for x, share in shape.alternatives())
            elif made := self._factories.replace(shape):
                result = made
            elif shape.kind == terms.OBJECT:
                result = self._callables.classes.expand(shape.detail)
                result = self._expand(result) if result.kind == terms.CALLABLE else result
            elif shape.kind == terms.CALLABLE:
                result = union(self._choice(shape, self._functions(shape))
                               + self._callbacks.searched(shape, name_of(shape)))
            elif shape.kind == terms.CLASS:
                result = union(self._choice(shape, self._classes(shape.detail)))
            elif shape.tag == "element":
                result = formats.element(self._callables.project)
            elif shape.tag in callbacks.ASYNC:
                result = callbacks.started(shape, name_of(shape))
            self._expanded[shape] = result
        return self._expanded[shape]

    def _choice(self, shape: Shape, codes: list[str]) -> list[tuple[Shape, float]]:
        choices = tuple(map(self._tables.constant, codes))
        return [(Shape(terms.CHOICE, (), (name_of(shape), choices)), 1)] if codes else []

    def _classes(self, base: type | None) -> list[str]:
        if base is None:
            known = ["int", "str", "list", "ValueError", "UserWarning"]
            kin = self._callables.project.classes[:3]
        else:
            known, kin = [], self._callables.classes.kin(base)[:12]
        return known + [code for code in map(self._tables.name_object, kin) if code]

    def _functions(self, shape: Shape) -> list[str]:
        """Lambdas, and the module's own functions whose parameters and result agree."""
        if self._by_arity is None:
            self._by_arity = {}
            for function in self._callables.project.own.functions:
                if function.owner is None and function.bindings and (
                        not is_private(function.name)
                        and (function.is_eager or function.is_generator)):
                    fewest = sum(not param.optional for param in function.params)
                    for arity in range(fewest, min(len(function.params), 12) + 1):
                        self._by_arity.setdefault(arity, []).append(function)
        *arguments, result = shape.members
        fitting = [
            function.bindings[0].name
            for function in self._by_arity.get(len(arguments), [])[:200]
            if shape.detail and function.returns.tags() == [result.alternatives()[0][0].tag]
            and all(map(_accepts, self._callables.signatures.slots(function), arguments))]
        return callbacks.lambdas(shape) + [
            self._tables.own(name) for name in fitting[:MAX_FUNCTION_CHOICES] if is_name(name)]

    def _type(self, shape: Shape) -> dict[str, Any]:
        kind, detail = shape.kind, shape.detail
        record: dict[str, Any] = {"kind": kind, "name": name_of(shape)}
        if kind > terms.OBJECT:
            steps = []
            with Forgiving():
                steps = self._callables.classes.steps(detail) if kind == terms.EXACT else []
            makers = [entry.index for entry in self._makers(shape)]
            return record | {"kind": terms.OBJECT if makers else terms.ANY, "makers": makers,
                             "steps": [entry.index for entry in steps]}
        record["members"] = [self._index(member) for member in shape.members]
        if kind == terms.UNION:
            record["weights"] = list(detail)
        elif kind == terms.CHOICE:
            record["choices"] = list(detail[1])
        elif kind == terms.TYPED_DICT:
            record.update(keys=list(detail[0]), n_required=detail[1])
        elif kind in (terms.STR, terms.BYTES):
            record["patterns"] = [x for x in detail or () if len(x) <= MAX_PATTERN]
        elif detail is not None:
            record.update(bounded=True, low=detail[0], high=detail[1])
        return record

    def _makers(self, shape: Shape) -> list[Entry]:
        if shape.kind == terms.EXACT:
            makers = self._callables.classes.makers(shape.detail)
            with Forgiving():
                makers = self._factories.makers(shape.detail, makers)
            return makers
        if shape.kind == terms.MADE:
            return [self._tables.entries[shape.detail[1]]]
        if shape.kind == terms.TEMPLATE:
            # A member may be a guess, which a TypeError is then put down to.
            slots = [Slot("value", member).but(is_refined=True) for member in shape.members]
            code = shape.detail[1]
            is_definition = code.startswith(("def ", "async def "))
            return [self._tables.add(terms.DEFINITION if is_definition else terms.EXPRESSION,
                                     code, slots)]
        if shape.kind == terms.ASSIGNED:
            slots = [Slot(path, member, terms.KEYWORD_ONLY).but(
                         optional=presence < 100, presence=presence, is_refined=True)
                     if path else Slot("value", member)
                     for member, (path, presence) in zip(shape.members, shape.detail[2])]
            return [self._tables.add(terms.ASSIGNMENTS, shape.detail[1], slots)]
        if shape.kind == terms.LIBRARY:
            return library.makers(shape, self._tables)
        slots = [Slot(name, member, terms.KEYWORD_ONLY).but(origin=terms.USAGE)
                 for name, member in zip(shape.detail, shape.members) if is_name(name)]
        return [self._tables.add(terms.FUNCTION, self._tables.name("types", "SimpleNamespace"),
                                 slots)]
