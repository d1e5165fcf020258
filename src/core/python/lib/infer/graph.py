"""The graph that type inference works on: where values are, and how they are used."""

from __future__ import annotations

from ..reflect.live import MISSING
from . import terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast
    from typing import Any

    from ..reflect.definitions import Function
    from .terms import Shape, Tag

    Label = str | int

# How one place bears on another.
(
    FLOW,  # its value is passed on to the other
    SOURCE,  # it receives the other's value
    GIVEN,  # the other is its default, or what a doctest passes
    DERIVE,  # the other is computed from it by arithmetic
    PEER,  # they are compared
    OPERAND,  # they are combined by an operator other than `*`
    TIMES,  # they are multiplied
    INDEXES,  # it is a subscript of the other
    NARROW,  # the other is itself, after a test of its type
) = range(9)

# The labels of parts. An integer labels a field of a tuple, ".name" an attribute, "[name" a key
# that must be there, "?name" one that may be, and "(0" an argument that a callable is given.
ITEM, KEY, VALUE, RESULT = "item", "key", "value", "result"

MAX_LINKS = 48  # of one place that are followed, so that a popular one costs no more than others


class Check:
    """Something that is demanded of a text. constraints.py has the kinds."""

    def __init__(self, kind: str, operands: list[Place], node: ast.AST | None) -> None:
        self.kind = kind
        self.operands = operands
        self.node = node  # the function that demands it


class Place:
    """A parameter, an attribute, the value of an expression, or a part of any of these."""

    tag: Tag | None = None  # its type, where that is evident
    shape: Shape | None = None  # its type, where that is declared
    value: Any = MISSING  # the constant or module-level object that it is
    function: Function | None = None  # the nested function that it is
    parent: Place | None = None
    label: Label = ""
    is_state = False  # it belongs to the object whose method is running
    is_returned = False
    checks: tuple[Check, ...] = ()
    receivers: tuple[Place, ...] = ()  # what its function returns; for that, the calls' results
    _origins: list[Place] | None = None

    def __init__(self, tag: Tag | None = None, value: object = MISSING) -> None:
        self.tag = tag
        self.value = value
        self.uses: list[str] = []
        self.links: list[tuple[int, Place]] = []
        self.parts: dict[Label, Place] = {}

    def use(self, how: str) -> None:
        if len(self.uses) < 2 * MAX_LINKS and how not in self.uses:
            self.uses.append(how)

    def check(self, check: Check) -> None:
        if len(self.checks) < MAX_LINKS and self.value is MISSING:
            self.checks += (check,)

    def hand_to(self, receiver: Place) -> None:
        if len(self.receivers) < MAX_LINKS and self.value is MISSING:
            self.receivers += (receiver,)

    def link(self, relation: int, other: Place) -> None:
        if other is not self and (len(self.links) < MAX_LINKS or relation in (GIVEN, NARROW)):
            self.links.append((relation, other))

    def pass_to(self, other: Place) -> None:
        self.link(FLOW, other)
        other.link(SOURCE, self)

    def part(self, label: Label) -> Place:
        part = self.parts.get(label)
        if part is None:
            part = self.parts[label] = Place()
            part.parent, part.label, part.is_state = self, label, self.is_state
        return part

    def matching_parts(self, label: Label) -> list[Place]:
        """The parts that may be the same thing as another place's part with this label."""
        if label in self.parts and not (label == ITEM or label == VALUE):
            return [self.parts[label]]
        if self.tag == "dict":
            names: tuple[Label, ...] = (KEY,) if label == ITEM else (VALUE,)
        elif label == ITEM or label == VALUE:
            names = (ITEM, VALUE, *range(min(8, len(self.parts))))
        else:
            names = (ITEM,) if isinstance(label, int) else ()
        return [self.parts[name] for name in names if name in self.parts]

    def origins(self, depth: int = 0) -> list[Place]:
        """Places of known type whose value may end up here. Only for the finished graph."""
        if self.tag is not None or self.shape is not None:
            return [self]
        if self._origins is None and depth < 12:
            self._origins = []
            earlier = [place for relation, place in self.links if relation in (SOURCE, GIVEN)]
            for whole in self.parent.origins(depth + 1) if self.parent else ():
                earlier += whole._contents(self.label)
            found = dict.fromkeys(x for place in earlier for x in place.origins(depth + 1))
            self._origins = list(found)[:MAX_LINKS]
        return self._origins or []

    def _contents(self, label: Label) -> list[Place]:
        is_element = label == ITEM or label == VALUE or isinstance(label, int)
        if self.tag in ("str", "bytes"):
            return [Place("str" if self.tag == "str" else "int")] if is_element else []
        if self.shape is None:
            return self.matching_parts(label)
        return [declared(member) for shape, _ in self.shape.alternatives() if is_element
                for member in _elements(shape, label)]

    def tags(self) -> list[Tag]:
        """The types of its origins."""
        found: list[Tag | None] = []
        for origin in self.origins():
            shape = origin.shape
            found += [member.tag for member, _ in shape.alternatives()] if shape else [origin.tag]
        return [tag for tag in dict.fromkeys(found) if tag is not None]


def declared(shape: Shape) -> Place:
    place = Place()
    place.shape = None if shape == terms.ANYTHING else shape
    return place


def _elements(shape: Shape, label: Label) -> tuple[Shape, ...]:
    if shape.kind == terms.STR:
        return (shape,)
    if shape.kind == terms.DICT:
        return shape.members[:1] if label == ITEM else shape.members[1:]
    if shape.kind == terms.RECORD and isinstance(label, int):
        return shape.members[label:label + 1]
    return shape.members if terms.LIST <= shape.kind <= terms.RECORD else ()


def container(tag: str, items: list[Place], label: Label = ITEM) -> Place:
    place = Place(tag)
    for item in items:
        item.pass_to(place.part(label))
    return place
