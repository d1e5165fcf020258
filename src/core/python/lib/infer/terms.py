"""Types and values as the catalog is to hold them, before they have indices."""

from __future__ import annotations

from .. import native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any

    # A built-in or library type goes by a short name, such as "int" or "date"; others by class.
    Tag = str | type

# The kinds of type: SbTypeKind. Some checks rely on its order: scalars, containers, and the rest.
ANY = native.TYPE_ANY
NONE = native.TYPE_NONE
BOOL = native.TYPE_BOOL
INT = native.TYPE_INT
FLOAT = native.TYPE_FLOAT
STR = native.TYPE_STR
BYTES = native.TYPE_BYTES
LIST = native.TYPE_LIST
TUPLE = native.TYPE_TUPLE
SET = native.TYPE_SET
FROZENSET = native.TYPE_FROZENSET
DICT = native.TYPE_DICT
RECORD = native.TYPE_RECORD
TYPED_DICT = native.TYPE_TYPED_DICT
UNION = native.TYPE_UNION
CHOICE = native.TYPE_CHOICE
OBJECT = native.TYPE_OBJECT
# Kinds that only Python knows. In the catalog, each becomes a CHOICE or an OBJECT.
CALLABLE, CLASS, LIBRARY, DUCK, MADE, EXACT, TEMPLATE, ASSIGNED = range(OBJECT + 1, OBJECT + 9)

# The kinds of parameter: SbParamKind.
POSITIONAL_ONLY = native.PARAM_POSITIONAL_ONLY
POSITIONAL = native.PARAM_POSITIONAL
VAR_POSITIONAL = native.PARAM_VAR_POSITIONAL
KEYWORD_ONLY = native.PARAM_KEYWORD_ONLY
VAR_KEYWORD = native.PARAM_VAR_KEYWORD
SURROUNDINGS = native.PARAM_SURROUNDINGS

# Where the type of a parameter came from: SbOrigin.
UNKNOWN = native.ORIGIN_UNKNOWN
USAGE = native.ORIGIN_USAGE
DOCSTRING = native.ORIGIN_DOCSTRING
DOCTEST = native.ORIGIN_DOCTEST
DEFAULT = native.ORIGIN_DEFAULT
ANNOTATION = native.ORIGIN_ANNOTATION
USER = native.ORIGIN_USER

# How a call is written: SbStyle.
FUNCTION = native.STYLE_FUNCTION
METHOD = native.STYLE_METHOD
EXPRESSION = native.STYLE_EXPRESSION
STATEMENT = native.STYLE_STATEMENT
DEFINITION = native.STYLE_DEFINITION
ASSIGNMENTS = native.STYLE_ASSIGNED

SCALARS = {"none": NONE, "bool": BOOL, "int": INT, "float": FLOAT, "str": STR, "bytes": BYTES}
COLLECTIONS = {"list": LIST, "tuple": TUPLE, "set": SET, "frozenset": FROZENSET}
KIND_TAGS = {kind: tag for tag, kind in (SCALARS | COLLECTIONS).items()} | {
    DICT: "dict", TYPED_DICT: "dict", RECORD: "tuple", CALLABLE: "callable", CLASS: "class"}
# The library types that lead to some text.
HOLDING_TEXT = ("stream", "binary_stream", "file", "file_name")
# Those that are a `str`.
MAKING_TEXT = ("file_name", "written", "folder", "folder_and_more", "json", "toml", "yaml", "ini",
               "ini_and_more")


class Node(tuple[object, ...]):
    """A part of a value that is no plain data: its kind, its id, and then its children."""


class Shape:
    """A type. What `detail` holds depends on the kind:

    INT, FLOAT: None or the bounds. STR, BYTES: None or patterns from which to draw it.
    TYPED_DICT: the keys, and how many are required. UNION: the weights.
    CHOICE: a name and the values. OBJECT, CLASS: the class, which stands for its
    subclasses too. EXACT: the class alone.
    CALLABLE, whose last member is the result: whether the other members are all of
    its parameters. LIBRARY: a tag. DUCK: the attributes. MADE: a name and the one maker.
    TEMPLATE: a name, and an expression or a definition with {0}, {1}… for the members.
    ASSIGNED: a name, an expression, and for each member the path that it is assigned to and the
    percentage of inputs that have it.
    """

    __slots__ = ("kind", "members", "detail", "_hash")

    def __init__(self, kind: int, members: Iterable[Shape] = (), detail: Any = None) -> None:
        self.kind = kind
        self.members: tuple[Shape, ...] = tuple(members)
        self.detail = detail
        self._hash = hash((kind, self.members, detail))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (isinstance(other, Shape) and self.kind == other.kind
                and self.members == other.members and self.detail == other.detail)

    @property
    def tag(self) -> Tag | None:
        return self.detail if self.kind in (OBJECT, LIBRARY) else KIND_TAGS.get(self.kind)

    def alternatives(self) -> list[tuple[Shape, float]]:
        """The members of a union with their shares, or else the shape itself."""
        if self.kind != UNION:
            return [(self, 1.0)]
        total = sum(self.detail)
        return [(member, weight / total) for member, weight in zip(self.members, self.detail)]


ANYTHING, NOTHING, BOOLEAN, INTEGER, REAL, TEXT, BINARY = map(
    Shape, (ANY, NONE, BOOL, INT, FLOAT, STR, BYTES))


def union(weighted: Iterable[tuple[Shape, float]]) -> Shape:
    """Flattens unions and merges equal members, keeping their order."""
    weights: dict[Shape, float] = {}
    for shape, weight in weighted:
        for member, share in shape.alternatives():
            weights[member] = weights.get(member, 0) + weight * share
    if len(weights) <= 1:
        return next(iter(weights), ANYTHING)
    top = max(weights.values())
    return Shape(UNION, weights, tuple(max(1, round(20 * w / top)) for w in weights.values()))


def either(shapes: Iterable[Shape]) -> Shape:
    """A union as an annotation means it. None has only one value, so it comes last and seldom."""
    ordered = sorted(shapes, key=lambda shape: shape == NOTHING)
    return union((shape, 0.25 if shape == NOTHING else 1) for shape in ordered)


def shape_of(tag: Tag, arguments: Sequence[Shape] = ()) -> Shape:
    """The type `tag[arguments]`."""
    first, second = (*arguments, ANYTHING, ANYTHING)[:2]
    if not isinstance(tag, str):
        return Shape(OBJECT, (), tag)
    if tag == "any":
        return ANYTHING
    if tag in SCALARS:
        return Shape(SCALARS[tag])
    if tag in COLLECTIONS:
        return Shape(COLLECTIONS[tag], [first])
    if tag == "dict":
        return Shape(DICT, [first, second])
    if tag == "callable":
        return Shape(CALLABLE, [ANYTHING], False)
    if tag == "class":
        return Shape(CLASS, (), first.detail if first.kind == OBJECT else None)
    if tag == "number":
        return either([INTEGER, REAL])
    if tag == "stream" and first == BINARY:
        return Shape(LIBRARY, (), "binary_stream")
    return Shape(LIBRARY, arguments, tag)


def without_patterns(shape: Shape) -> Shape:
    if shape.kind in (STR, BYTES):
        return Shape(shape.kind)
    return Shape(shape.kind, map(without_patterns, shape.members), shape.detail)


def is_plain(value: object, depth: int = 0) -> bool:
    """Whether `value` is small, and made only of what a literal can write."""
    kind = type(value)
    item: Any = value
    if kind is str or kind is bytes:
        return len(item) <= 4000
    if kind is int:
        return bool(item.bit_length() <= 2000)
    if kind is dict:
        return is_plain(list(item.items()) if len(item) <= 64 else ..., depth)
    if kind is list or kind is tuple or kind is set or kind is frozenset:
        return (depth < 4 and len(item) <= 64 >> 2 * max(0, depth - 1)
                and all(is_plain(member, depth + 1) for member in item))
    return value is None or kind is bool or kind is float


def admits(shape: Shape, value: Any) -> bool:
    """Whether a plain value, or one with nodes for objects in it, is of this type."""
    kind, members = shape.kind, shape.members
    if kind in (ANY, UNION):
        return kind == ANY or any(admits(member, value) for member in members)
    if kind == CHOICE:
        return any(type(value) is type(choice) and value == choice for choice in shape.detail[1])
    if type(value) is Node:
        return kind in (OBJECT, EXACT)
    if ("none" if value is None else type(value).__name__) != shape.tag or kind == LIBRARY:
        return False
    if kind == RECORD:
        return len(value) == len(members) and all(map(admits, members, value))
    if kind == TYPED_DICT:
        keys, n_required = shape.detail
        return (all(key in value for key in keys[:n_required])
                and all(k in keys and admits(members[keys.index(k)], v) for k, v in value.items()))
    if kind == DICT:
        return all(admits(members[0], k) and admits(members[1], v) for k, v in value.items())
    return not members or all(admits(members[0], item) for item in value)


class Slot:
    """A parameter of a callable in the catalog."""

    def __init__(self, name: str, shape: Shape, kind: int = POSITIONAL_ONLY) -> None:
        self.name = name
        self.shape = shape
        self.kind = kind
        self.origin = ANNOTATION
        self.optional = False
        self.is_refined = False
        self.examples: list[object] = []
        self.tested: list[Shape] = []
        self.constants: list[int] = []
        self.stand_ins: list[Shape] = []
        self.is_costly = False
        self.presence = 0
        self.code = ""
        self.is_guard = False

    def but(self, **changes: object) -> Slot:
        copy = Slot(self.name, self.shape)
        vars(copy).update(vars(self), **changes)
        return copy
