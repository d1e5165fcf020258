"""Stand-ins for objects that are known only by their use, or that are too costly to make.

A stand-in is a mock with the attributes and results that the code goes on to use, all of them
optional and searched:

    session = mock.MagicMock()
    session.http.get.return_value.status_code = 404
"""

from __future__ import annotations

from .. import native
from ..infer import stdlib, terms
from ..infer.graph import ITEM, KEY, RESULT, VALUE
from ..infer.terms import ANYTHING, BOOLEAN, NOTHING, TEXT, Node, Shape, shape_of, union
from ..reflect.live import MISSING, is_enum, is_standard, static
from . import errors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..infer.inference import Guess
    from ..reflect.project import Project

    # By path: the type, and in how many of a hundred new inputs it is assigned.
    Fields = dict[str, tuple[Shape, int]]

ALWAYS, USUALLY, SOMETIMES, SELDOM = 100, 90, 35, 10
MAX_FIELDS = 40
MAX_PATH = 7
MAX_TURNS = 6
MAX_NESTING = 3

_ITSELF = Shape(terms.CHOICE, (), ("self", (Node((native.NODE_SELF, 0)),)))
_SUBSCRIPTS = ("key", "lookup", "index", "field")
_RESULT_TYPES = {"strs": shape_of("list", [TEXT]), "same": TEXT}
# A mock has its own use for these.
_TAKEN = ("return_value", "side_effect", "called", "call_count", "call_args", "method_calls")


def assigned(name: str, code: str, fields: Fields) -> Shape:
    """The object that `code` makes, after assignments. A field without a path is {0} in `code`."""
    detail = name, code, tuple((path, presence) for path, (_, presence) in fields.items())
    return Shape(terms.ASSIGNED, [shape for shape, _ in fields.values()], detail)


def _list_attributes(guess: Guess) -> list[str]:
    labels = dict.fromkeys([*guess.evidence.uses, *guess.labels(".")])
    return [label[1:] for label in labels if label.startswith(".")
            and not label.startswith((".__", ".assert")) and label[1:] not in _TAKEN]


def is_used(guess: Guess) -> bool:
    """Whether anything is done with a value."""
    return any(not use.startswith("name ") for use in guess.evidence.uses) or any(
        place.is_returned or place.links for place in guess.evidence.holders[:1])


class Collaborators:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._nesting = 0

    def name_mock(self, maker: str) -> str:
        return f"{self._project.tables.name('unittest.mock')}.{maker}"

    def leads_outside(self, shape: Shape) -> bool:
        """Whether making a value of this type is likely to."""
        if shape.kind == terms.OBJECT:
            return bool(self._project.questions.outside.measure(shape.detail))
        return any(map(self.leads_outside, shape.members[:1]))

    def _is_costly(self, cls: type) -> bool:
        """The module's own classes are under test, so they are made for real if that is harmless.
        """
        if is_enum(cls) or issubclass(cls, (BaseException, int, str, tuple)):
            return False
        if is_standard(cls.__module__):
            return bool(self._project.questions.outside.measure(cls))
        return cls not in self._project.own.classes or bool(
            self._project.questions.outside.measure(cls))

    def _wants_stand_in(self, guess: Guess, shape: Shape) -> bool:
        if shape.kind == terms.OBJECT:
            return self._is_costly(shape.detail)
        is_managed = shape.tag == "context" and shape.members[0].kind == terms.DUCK
        return shape.kind == terms.DUCK or is_managed or (
            shape == ANYTHING and bool(_list_attributes(guess)))

    def loosen(self, guess: Guess, shape: Shape, name: str) -> Shape:
        """`shape`, with stand-ins in place of its objects and of those in its containers."""
        if self._nesting >= MAX_NESTING:
            return shape
        self._nesting += 1
        try:
            return union((self._loosen_member(guess, member, name), share)
                         for member, share in shape.alternatives())
        finally:
            self._nesting -= 1

    def _loosen_member(self, guess: Guess, shape: Shape, name: str) -> Shape:
        if self._wants_stand_in(guess, shape):
            return self.mock(guess, name, shape.detail if shape.kind == terms.OBJECT else None)
        members = list(shape.members)
        if terms.LIST <= shape.kind <= terms.FROZENSET or shape.tag in ("iterator", "generator"):
            members = [self.loosen(guess.element(), x, name.removesuffix("s")) for x in members]
        elif shape.kind == terms.DICT:
            members[1] = self.loosen(guess.part(VALUE), members[1], "value")
        elif shape.kind == terms.RECORD:
            members = [self.loosen(guess.part(i), x, name) for i, x in enumerate(members)]
        elif shape.kind == terms.TYPED_DICT:
            members = [self.loosen(guess.part("[" + key, "?" + key), x, key)
                       for key, x in zip(shape.detail[0], members)]
        return Shape(shape.kind, members, shape.detail)

    def offer(self, guess: Guess, shape: Shape, name: str) -> list[Shape]:
        """What a parameter may be given besides its own type."""
        loose = self.loosen(guess, shape, name)
        if loose == shape and shape.alternatives()[0][0].kind > terms.OBJECT or (
                loose == shape and "call" not in guess.evidence.uses and _list_attributes(guess)):
            # The attributes happen to be a standard type's, as `get` and `read` are.
            is_guessed = all(place.shape is None for place in guess.evidence.holders[:1])
            is_alien = shape.alternatives()[0][0].tag in ("logger", "element", "match", "pattern")
            return [self.mock(guess, name)] if is_guessed and is_alien else []
        return [loose] if loose != shape else []

    def mock(self, guess: Guess, name: str, spec: type | None = None) -> Shape:
        fields: Fields = {}
        self.add_members(guess, "", fields)
        if "with" in guess.evidence.uses:
            is_async = spec is not None and static(spec, "__aenter__") is not MISSING
            fields[f"__{'a' * is_async}enter__.return_value"] = _ITSELF, ALWAYS
        plain = assigned(name, self.name_mock("MagicMock()"), fields)
        cls = spec and self._project.tables.name_object(spec)
        if spec is None or not cls:
            return plain
        # A spec knows nothing of what instances get in their constructor.
        code = self.name_mock(f"MagicMock(spec={cls})")
        for attribute in _list_attributes(guess):
            inside = [path for path in fields if path.startswith(attribute + ".")]
            if static(spec, attribute) is MISSING and inside:
                fields = {path: field for path, field in fields.items() if path not in inside}
                fields[attribute] = self.loosen(guess.part("." + attribute), ANYTHING, attribute), (
                    USUALLY)
        return union([(assigned(name, code, fields), 1), (plain, 0.6)])

    def add_members(self, guess: Guess, prefix: str, fields: Fields) -> None:
        """Adds a field for each use of an object, whose own path with a dot is `prefix`."""
        uses = guess.evidence.uses
        for name in _list_attributes(guess):
            part = guess.part("." + name)
            if is_used(part) or not self._add_known_method(guess, name, prefix, fields):
                self.add(part, prefix + name, fields)
            self._add_turns(guess, name, prefix, fields)
        if "call" in uses:
            self.add_result(guess.part(RESULT), prefix, fields)
            if (raised := errors.of_uses(self._project, guess)) is not None:
                fields[prefix + "side_effect"] = raised, SELDOM
        if "iterate" in uses:
            items = self.loosen(guess, guess.collection("list"), "items")
            fields[prefix + "__iter__.return_value"] = items, USUALLY
        if "len" in uses:
            fields[prefix + "__len__.return_value"] = Shape(terms.INT, (), (0, 9)), USUALLY
        if "contains" in uses:
            fields[prefix + "__contains__.return_value"] = BOOLEAN, USUALLY
        if any(use in uses for use in _SUBSCRIPTS):
            self.add(guess.entries(), prefix + "__getitem__.return_value", fields)

    def list_in_turn(self, guesses: list[Guess], shapes: list[Shape]) -> Shape:
        """The `side_effect` that gives each of several calls its own result."""
        members = [self.loosen(guess, shape, "reply") for guess, shape in zip(guesses, shapes)]
        code = "[" + ", ".join(f"{{{i}}}" for i in range(len(members))) + "]"
        return Shape(terms.TEMPLATE, members, ("replies", code))

    def _add_turns(self, guess: Guess, name: str, prefix: str, fields: Fields) -> None:
        path = f"{prefix}{name}.side_effect"
        series = [turns for owner in guess.evidence.holders
                  for turns in self._project.questions.turns.get((owner, name), {}).values()]
        if sum(map(len, series)) < 2 or prefix + name in fields or len(fields) >= MAX_FIELDS:
            return
        effects = [(fields[path][0], 0.5)] if path in fields else []
        for turns in series[:MAX_TURNS]:
            guesses = [guess.inference.guess([turn]) for turn in turns[:MAX_TURNS]]
            if any(map(is_used, guesses)):
                effects.append((self.list_in_turn(guesses, [x.shape() for x in guesses]), 1))
        if effects:
            fields[path] = union(effects), SOMETIMES

    def _add_known_method(self, guess: Guess, name: str, prefix: str, fields: Fields) -> bool:
        """For a method whose name is that of a built-in type's, which inference took it for."""
        path = f"{prefix}{name}.return_value"
        result = stdlib.METHODS.get(name, "-").rpartition(" ")[2]
        if name in ("get", "pop", "setdefault"):
            self.add(guess.entries(), path, fields)
        elif name in ("items", "keys", "values"):
            key = guess.part(KEY, ITEM).shape()
            key = TEXT if key == ANYTHING else key
            value = self.loosen(guess.part(VALUE), guess.part(VALUE).shape(), "value")
            item = {"keys": key, "values": value}.get(name, Shape(terms.RECORD, [key, value]))
            fields[path] = shape_of("list", [item]), USUALLY
        elif name == "read":
            fields[path] = guess.with_format(terms.either([TEXT, terms.BINARY])), USUALLY
        elif result != "-" and name != "write":
            fields[path] = _RESULT_TYPES.get(result) or shape_of(result), USUALLY
        if (raised := errors.of_uses(self._project, guess.part("." + name))) is not None:
            fields[f"{prefix}{name}.side_effect"] = raised, SELDOM
        return name in stdlib.METHODS or name in stdlib.CHANGING or path in fields

    def add_result(self, result: Guess, prefix: str, fields: Fields) -> None:
        if "await" in result.evidence.uses and prefix:
            inner: Fields = {}
            self.add(result, "return_value", inner)
            fields[prefix[:-1]] = assigned(prefix[:-1].rpartition(".")[2],
                                           self.name_mock("AsyncMock()"), inner), ALWAYS
        else:
            self.add(result, prefix + "return_value", fields)

    def add(self, guess: Guess, path: str, fields: Fields, shape: Shape | None = None) -> None:
        """Adds the fields for the value at `path`, whose type may be known."""
        if len(fields) >= MAX_FIELDS or path.count(".") >= MAX_PATH or not (
                shape or is_used(guess)):
            return
        uses = guess.evidence.uses
        shape = shape or guess.shape()
        likeliest = shape.alternatives()[0][0]
        name = [part for part in ["value", *path.split(".")] if part != "return_value"][-1]
        if "with" in uses and self._wants_stand_in(guess, likeliest):
            fields[path] = self.loosen(guess, shape, name), USUALLY
        elif "call" in uses or (_list_attributes(guess) and self._wants_stand_in(guess, likeliest)):
            self.add_members(guess, path + ".", fields)
            # This comes after its parts, and so replaces them.
            others = [pair for pair in shape.alternatives()
                      if pair[0].kind < terms.OBJECT and pair[0] != ANYTHING]
            others += [(NOTHING, 1)] * ("truth" in uses)
            if others:
                fields[path] = union(others), 2 * SELDOM
        elif shape == ANYTHING:
            plain = [(BOOLEAN, 1)] if "truth" in uses else []
            fields[path] = union([*plain, (TEXT, 1), (ANYTHING, 0.3)]), USUALLY
        else:
            fields[path] = self.loosen(guess, shape, name), USUALLY
