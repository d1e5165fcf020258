"""Makes types out of evidence."""

from __future__ import annotations

from types import FunctionType

from ..reflect.live import is_class, static
from . import formats, parsed, stdlib, terms
from .evidence import Evidence, Ranking
from .formats import Format
from .graph import ITEM, KEY, RESULT, VALUE
from .terms import ANYTHING, INTEGER, NOTHING, TEXT, Shape, shape_of, union

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.project import Project
    from .graph import Label, Place
    from .terms import Tag

MAX_DEPTH = 3
MAX_LEVELS = 8  # with those behind attributes, calls and constant keys, which do not count as depth
MAX_KEYS = 32
TESTED = 0.5  # the weight of a type that is tested for, beside 1 for the one that is used
_HASHABLE = (*range(terms.NONE, terms.LIST), terms.RECORD, terms.TUPLE, terms.OBJECT)


class Inference:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.ranking = Ranking(project)

    def guess(self, start: list[Place], builds: type | None = None) -> Guess:
        """`builds` is the class whose constructor cannot do without the value."""
        guess = Guess(self, Evidence(start), 0, [])
        guess.builds = builds
        return guess


class Guess:
    """The type of one value, with those of its parts."""

    def __init__(
        self, inference: Inference, evidence: Evidence, depth: int, wholes: list[Guess]
    ) -> None:
        self.inference = inference
        self.evidence = evidence
        self.depth = depth
        self.builds: type | None = wholes[0].builds if wholes else None
        self._wholes = wholes  # the values that it is a part of
        self._parts = evidence.parts()
        self._guesses: dict[tuple[Label, ...], Guess] = {}
        self._shape: Shape | None = None

    def part(self, *labels: Label) -> Guess:
        if labels not in self._guesses:
            start = [place for label in labels for place in self._parts.get(label, ())]
            is_named = str(labels[0])[0] in "[?." or labels[0] == RESULT
            self._guesses[labels] = self._inner(start, is_named)
        return self._guesses[labels]

    def _inner(self, start: list[Place], is_named: bool) -> Guess:
        """A path of names is as long as the source makes it, unless the code recurs."""
        wholes = [*self._wholes, self]
        evidence = Evidence(start if self.depth < MAX_DEPTH and len(wholes) <= MAX_LEVELS else [])
        holders = {place for place in evidence.holders if place.parts}
        is_free = is_named and self.depth > 0 and all(
            holders.isdisjoint(whole.evidence.holders) for whole in wholes)
        return Guess(self.inference, evidence, self.depth + (not is_free), wholes)

    def labels(self, marks: str) -> list[str]:
        return [x for x in self._parts if isinstance(x, str) and x[0] in marks][:MAX_KEYS]

    def _fields(self) -> list[int]:
        return [label for label in self._parts if isinstance(label, int)]

    def element(self) -> Guess:
        return self.part(ITEM, VALUE, *self._fields())

    def entries(self) -> Guess:
        """All that a look-up in it gives, under any key."""
        return self.part(VALUE, *self._fields(), *self.labels("[?"))

    def shape(self) -> Shape:
        if self._shape is None:
            self._shape = ANYTHING  # what an annotation leaves open may lead back here
            self._shape = self._combine()
        return self._shape

    def _weights(self) -> dict[Tag, float]:
        evidence, ranking = self.evidence, self.inference.ranking
        demands = ranking.demands(evidence)
        weights = ranking.rank(evidence)
        if evidence.shapes or (evidence.tested.keys() - {"none"} and not demands):
            weights = {tag: weight * 0.3 for tag, weight in weights.items() if weight == 1}
        if any(weight >= 0.8 and tag != "none" for tag, weight in evidence.given.items()):
            # Beside a default or an example, only a use that it does not suit proposes a type.
            unmet = [use for use in demands if not any(
                ranking.fit(use, tag) >= 0.5 for tag in evidence.given if tag != "none")]
            weights = {tag: weight for tag, weight in weights.items()
                       if weight > 0.5 and demands or any(ranking.fit(use, tag) for use in unmet)}
        for tag, weight in evidence.given.items():
            if weight >= 0.45:
                weights[tag] = max(0.15 if tag == "none" else weight * 1.1, weights.get(tag, 0))
        for tag, weight in evidence.tested.items():
            weight = weight**4 * (0.15 if tag == "none" else TESTED)
            weights[tag] = max(weight, weights.get(tag, 0))
        if "str" in evidence.tested and demands and all(
                ranking.fit(use, "bytes") for use in demands if use.startswith(".")):
            weights.setdefault("bytes", 0.15 * evidence.tested["str"])
        if self.depth > 1:
            # Recursive code would otherwise give every level all the types of the first.
            weights = {tag: weight for tag, weight in weights.items()
                       if tag in terms.SCALARS or weight > TESTED}
        if evidence.given.get("class", 0) >= 0.5:
            weights.pop("callable", None)
        self._weigh_text(weights)
        self._weigh_classes(weights)
        parsed.weigh(self.inference.project, evidence, weights)
        return weights

    def _is_false_friend(self, cls: type) -> bool:
        """Whether a class has the attributes that are used, and still cannot be the one."""
        family = self.inference.project.family
        # After `self.size = options.size`; but the first instance is made from something else.
        if self.builds is not None and family(cls) is family(self.builds):
            return True
        # After `request.user.name`, where its `user` is a method.
        return any(type(static(cls, label[1:])) is FunctionType and "call" not in part.uses
                   and any(use.startswith(".") and use[1:3] != "__" for use in part.uses)
                   for label in self.labels(".") for part in self._parts[label])

    def _weigh_classes(self, weights: dict[Tag, float]) -> None:
        doubtful = [tag for tag in weights if is_class(tag) and tag not in self.evidence.given
                    and self._is_false_friend(tag)]
        if doubtful and weights.keys() <= {"none", *doubtful}:
            weights.update(dict.fromkeys(doubtful, 0.1))
            weights["duck"] = 1

    def _weigh_text(self, weights: dict[Tag, float]) -> None:
        """Strings and lists suit the same uses; what is done to their elements tells them apart."""
        if not self._parts or not ("str" in weights or "bytes" in weights) or len(weights) < 2:
            return
        element = self.element()
        tags = [member.tag for member, _ in element.shape().alternatives()]
        uses = [use for use, weight in element.evidence.uses.items() if weight > 0.6]
        for tag, own in (("str", "str"), ("bytes", "int")):
            if tag in weights and tag not in self.evidence.tested | self.evidence.given:
                if "list" in weights and (tags[0] not in (own, None) or (
                        tag == "str" and stdlib.WORDY.intersection(uses))):
                    del weights[tag]
        is_text = "character" in uses or any(use.startswith(".is") for use in uses) or any(
            type(value) is str and len(value) == 1 for value in element.evidence.compared)
        if is_text and "str" in weights:
            weights["str"] = 2 * max(weights.values())

    def _integers_work(self) -> bool:
        evidence, ranking = self.evidence, self.inference.ranking
        demands = ranking.demands(evidence)
        given = {tag: weight for tag, weight in evidence.given.items() if tag != "none"}
        if evidence.shapes or max(given.values(), default=0) >= (
                0.8 if "int" in given or "float" in given else 0.55):
            return False
        firm = [use for use, weight in demands.items() if weight > 0.5 or use == "call"]
        is_used = bool(demands) or "truth" in evidence.uses or "equal" in evidence.uses
        return is_used and all(ranking.fit(use, "int") for use in firm)

    def _combine(self) -> Shape:
        members = [(self.build(tag), weight) for tag, weight in self._weights().items()]
        members += [(self.refine(shape), weight) for shape, weight in self.evidence.shapes.items()]
        if all(shape == NOTHING for shape, _ in members):
            members.append((ANYTHING, 1))
        elif self.depth == 0 and not (self.evidence.given.keys() - {"none"} or self.evidence.shapes
                                      or self.inference.ranking.demands(self.evidence)):
            members.append((ANYTHING, 0.15))  # A name alone proves little.
        members.sort(key=lambda member: -member[1])
        # The paper's algorithms take the first member, and stay on integers wherever those work.
        if self.depth == 0 and self._integers_work():
            members.insert(0, (INTEGER, 0.01))
        if any(weight > 0.75 and tag not in ("none", "bool")
               for tag, weight in self.evidence.tested.items()):
            members.append((ANYTHING, 0.08))
        return self.with_format(self._with_files(union(members)))

    def with_format(self, shape: Shape) -> Shape:
        if not formats.is_of_use(self.evidence, shape):
            return shape
        return Format(self.inference.project, self.evidence).apply(
            shape, lambda places: self._inner(places, True).shape())

    def _with_files(self, shape: Shape) -> Shape:
        """A path that is opened is more often that of a file that the call has written."""
        if self.evidence.uses.get("opened", 0) < 0.3:
            return shape
        files = {"str": shape_of("file_name"), "path": shape_of("file")}
        # To `open`, an integer is a descriptor, whose meaning differs from process to process.
        members = [pair for pair in shape.alternatives() if pair[0] != ANYTHING] or [(TEXT, 1)]
        return union([(files[str(member.tag)], 3 * share) for member, share in members
                      if member.tag in files] + members)

    def build(self, tag: Tag) -> Shape:
        """The type `tag`, with what is known about its parts."""
        if tag == "dict":
            return self.mapping()
        if tag == "callable":
            return self._callable()
        if tag == "class":
            return Shape(terms.CLASS, (), next(filter(is_class, self.evidence.values), None))
        if tag in ("duck", "namespace"):
            names = [use for use in self.evidence.uses if use.startswith(".")][:MAX_KEYS]
            duck = Shape(terms.DUCK, [self.part(name).shape() for name in names],
                         tuple(name[1:] for name in names))
            if "with" not in self.evidence.uses:
                return duck
            return union([(Shape(terms.LIBRARY, [duck], "context"), 1), (duck, 0.3)])
        if tag == "tuple" and self._fields() and ITEM not in self._parts:
            size = max(self._fields()) + 1
            record = Shape(terms.RECORD, [self.part(i, VALUE).shape() for i in range(size)])
            is_open = "len" in self.evidence.uses or "tuple" in self.evidence.tested
            return union([(record, 1), (self.collection(tag), 0.4)]) if is_open else record
        if tag in terms.COLLECTIONS or tag in ("iterator", "generator", "deque", "async_iterator"):
            return self.collection(tag)
        return shape_of(tag)

    def collection(self, tag: Tag) -> Shape:
        element = self.element().shape()
        if tag in ("set", "frozenset"):
            element = _hashable(element)
        kinds = [member.kind for member, _ in element.alternatives()]
        if element == ANYTHING:
            is_text = any(stdlib.NAMES.get(use[5:].rpartition("_")[2]) == "strs"
                          for use in self.evidence.uses if use.startswith("name "))
            element = TEXT if is_text else union([(INTEGER, 1), (TEXT, 0.7)])
        elif self.element().evidence.tested or max(kinds) > terms.BYTES:
            uniform = shape_of(tag, [element.alternatives()[0][0]])
            return union([(uniform, 1), (shape_of(tag, [element]), 1)])
        # Code that takes numbers or strings seldom takes a mixture of them.
        return union((shape_of(tag, [member]), share) for member, share in element.alternatives())

    def mapping(self, key: Shape | None = None, value: Shape = ANYTHING) -> Shape:
        """A dict: one with the keys that the code names, one with any keys, or either."""
        labels = self.labels("[?")
        names = list(dict.fromkeys(label[1:] for label in labels))
        required = [name for name in names if "?" + name not in labels]
        # Keys also come from tables, as in `for name in NAMES: options[name]`.
        listed = [x for x in self.part(KEY).evidence.values if type(x) is str and x not in names]
        names = list(dict.fromkeys(required + names + listed))[:MAX_KEYS]
        members = [(self.part(VALUE) if name in listed else self.part("[" + name, "?" + name))
                   .refine(value) for name in names]
        record = Shape(terms.TYPED_DICT, members, (tuple(names), len(required)))
        if key is None:
            key = TEXT if names else _hashable(self.part(KEY, ITEM).shape())
            key = union([(TEXT, 1), (INTEGER, 0.5)]) if key == ANYTHING else key
        general = Shape(terms.DICT, [key, self.part(VALUE, *self._fields()).refine(value)])
        if not names or key != TEXT:
            return general
        is_open = KEY in self._parts or VALUE in self._parts
        return union([(record, 1), (general, 0.6 if is_open else 0.15)])

    def _callable(self) -> Shape:
        arities = {int(use[6:]) for use in self.evidence.uses if use.startswith("arity ")}
        is_exact = len(arities) == 1 and -1 not in arities
        arguments = [self.part(f"({i}").shape() for i in range(max(arities) if is_exact else 0)]
        result = self.part(RESULT)
        is_test = "truth" in result.evidence.uses and not self.inference.ranking.demands(
            result.evidence)
        shape = terms.BOOLEAN if is_test else result.shape()
        if "await" in result.evidence.uses and shape.tag != "awaitable":
            shape = shape_of("awaitable", [shape])
        return Shape(terms.CALLABLE, [*arguments, shape], is_exact)

    def refine(self, shape: Shape) -> Shape:
        """Fills in what an annotation leaves open, as the items of `list` or a dict's keys."""
        if shape == ANYTHING:
            return self.shape()
        return self.with_format(self._fill(shape))

    def _fill(self, shape: Shape) -> Shape:
        if shape == ANYTHING:
            return self.shape()
        if self.depth >= MAX_DEPTH:
            return shape
        if shape.kind == terms.UNION:
            return union((self._fill(member), share) for member, share in shape.alternatives())
        if terms.LIST <= shape.kind <= terms.FROZENSET:
            if shape.members[0] == ANYTHING:
                return self.collection(terms.KIND_TAGS[shape.kind])
            return Shape(shape.kind, [self.element().refine(shape.members[0])])
        if shape.kind == terms.DICT:
            key, value = shape.members
            return self.mapping(None if key == ANYTHING else key, value)
        if shape == shape_of("callable"):
            return self._callable()
        if shape.kind == terms.CALLABLE:
            result = self.part(RESULT).refine(shape.members[-1])
            return Shape(shape.kind, [*shape.members[:-1], result], shape.detail)
        if shape.tag in ("awaitable", "async_iterator") and shape.members:
            inner = self if shape.tag == "awaitable" else self.element()
            if shape.members[0] != ANYTHING or inner is not self:
                return Shape(shape.kind, [inner.refine(shape.members[0])], shape.detail)
        return self.build("duck") if shape.tag == "namespace" else self._with_files(shape)


def _hashable(shape: Shape) -> Shape:
    return union(pair for pair in shape.alternatives() if pair[0].kind in _HASHABLE)
