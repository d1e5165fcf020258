"""Gathers what the graph of places says about a value, and ranks the types that could fit it."""

from __future__ import annotations

from ..reflect.live import MISSING, is_enum, is_private, static
from . import graph, stdlib, terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.project import Project
    from .graph import Check, Label, Place
    from .terms import Shape, Tag

MAX_VISITS = 80
MAX_CLASSES = 12  # that one attribute suggests
MISFIT = 0.02  # how likely a use is of a type that it does not suit: the analysis can be wrong
DUCK_FIT = 0.15
CUTOFF = 0.08  # of the best score

# How a visited place is related to the value: it is that value; it is computed from it; it is
# compared with it; it is that value, but of only one of its types.
_SAME, _DERIVED, _ALIKE, _NARROWED = range(4)
_DERIVED_USES = frozenset(
    ["integer", "whole", "real", "number", "bits", "like int", "like float", "opened"])


class Evidence:
    """About the value in some places, with each strength between 0 and 1."""

    def __init__(self, start: list[Place]) -> None:
        self.uses: dict[str, float] = {}
        self.given: dict[Tag, float] = {}  # types that it is seen to have
        self.tested: dict[Tag, float] = {}
        self.shapes: dict[Shape, float] = {}  # annotations of where it comes from or goes to
        self.values: list[object] = []  # that it is seen to have
        self.compared: list[object] = []
        self.checks: list[Check] = []
        self.holders: list[Place] = []  # whose parts are its parts
        self._start = set(start)
        self._seen = set(start)
        self._queue = [(place, 1.0, _SAME) for place in start[:MAX_VISITS]]
        for place, strength, mode in self._queue:
            self._visit(place, strength, mode)

    def _push(self, place: Place, strength: float, mode: int) -> None:
        if place not in self._seen and len(self._queue) < MAX_VISITS and strength > 0.25:
            self._seen.add(place)
            self._queue.append((place, strength, mode))

    def _note(self, use: str, strength: float, mode: int) -> None:
        if mode != _NARROWED and (mode != _DERIVED or use in _DERIVED_USES):
            self.uses[use] = max(strength, self.uses.get(use, 0))

    def _visit(self, place: Place, strength: float, mode: int) -> None:
        is_start = place in self._start
        if place.shape is not None and not is_start and mode == _SAME:
            self.shapes.setdefault(place.shape, strength)
        if mode in (_SAME, _NARROWED):
            self.holders.append(place)
            self.checks += place.checks
        for use in place.uses:
            self._note(use, strength, mode)
        if mode == _SAME:
            self._take_origins(place, strength, is_start)
        if mode != _ALIKE:
            for relation, other in place.links[:2 * graph.MAX_LINKS]:
                self._follow(relation, other, strength, mode)
        for relation, whole in place.parent.links if place.parent and mode != _ALIKE else ():
            for part in self._parts_ahead(whole, place.label) if relation == graph.FLOW else ():
                self._push(part, strength * 0.9, mode)
        if place.parent is not None and mode != _ALIKE:
            for part in place.parent.matching_parts(place.label):
                self._push(part, strength * 0.9, mode)

    def _parts_ahead(self, whole: Place, label: Label) -> list[Place]:
        wholes = [whole] + [x for relation, x in whole.links if relation == graph.FLOW][:4]
        return [part for each in wholes for part in each.matching_parts(label)]

    def _take_origins(self, place: Place, strength: float, is_start: bool) -> None:
        given = [other for relation, other in place.links if relation == graph.GIVEN]
        for origin in given + (place.origins() if place.shape is None or not is_start else []):
            if origin is place and not is_start:
                continue
            weight = strength if origin in given else strength * (0.6 if is_start else 0.3)
            if origin.shape is not None:
                if is_start and origin is not place:
                    self.shapes.setdefault(origin.shape, weight)
            elif origin.tag is not None and origin.tag != "any":
                if origin.tag != "none" or is_start:
                    self.given[origin.tag] = max(weight, self.given.get(origin.tag, 0))
                if origin not in self._seen and weight >= 0.5:
                    self._seen.add(origin)
                    self.holders.append(origin)
                    self.values += [] if origin.value is MISSING else [origin.value]

    def _follow(self, relation: int, other: Place, strength: float, mode: int) -> None:
        if relation == graph.FLOW:
            self._push(other, strength * 0.9, mode)
        elif relation == graph.DERIVE and mode != _NARROWED:
            self._push(other, strength * 0.6, _DERIVED)
        elif relation == graph.NARROW and mode == _SAME and other.tag is not None:
            self.tested.setdefault(other.tag, strength)
            self._push(other, strength, _NARROWED)
        elif relation == graph.INDEXES:
            tags = other.tags()
            if "dict" in tags:
                self._follow(graph.PEER, other.part(graph.KEY), strength, mode)
                self._note("hashable", strength, mode)
            elif any(tag in ("list", "tuple", "str", "bytes") for tag in tags):
                self._note("integer", strength, mode)
            else:
                self._note("hashable", strength * 0.5, mode)
        elif relation in (graph.PEER, graph.OPERAND, graph.TIMES):
            self._compare(other, relation == graph.TIMES, strength, mode)
            if relation == graph.PEER and mode in (_SAME, _NARROWED):
                self.compared += [x.value for x in other.origins() if x.value is not MISSING]

    def _compare(self, other: Place, is_product: bool, strength: float, mode: int) -> None:
        tags = [tag for tag in other.tags() if tag != "none"]
        if not tags and mode == _SAME:
            self._push(other, strength * 0.5, _DERIVED if is_product else _ALIKE)
        for tag in tags:
            if is_product and tag in ("str", "list", "bytes", "tuple"):
                self._note("integer", strength, mode)
            elif isinstance(tag, str):
                certainty = 0.7 if other.tag is None else 1
                self._note("like " + tag, strength * certainty / len(tags), mode)
            elif mode == _SAME and not is_product and tag is not object:
                self.given.setdefault(tag, strength * 0.5)

    def parts(self) -> dict[Label, list[Place]]:
        found: dict[Label, list[Place]] = {}
        for holder in self.holders:
            for label, part in holder.parts.items():
                found.setdefault(label, []).append(part)
        return found


class Ranking:
    """Naive Bayes over the uses of a value: each type's prior, times how well it suits each use."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._having: dict[str, list[type]] | None = None
        self._attributes: dict[type, set[str]] = {}
        self._by_name = {cls.__name__.lower().strip("_"): cls for cls in project.classes}

    def attributes(self, cls: type) -> set[str]:
        if cls not in self._attributes:
            self._attributes[cls] = set(self._project.fields(cls)).union(
                *(vars(base) for base in cls.__mro__),
                *(self._project.assigned.get(base, ()) for base in cls.__mro__),
                ("name", "value") if is_enum(cls) else ())
        return self._attributes[cls]

    def _classes_with(self, name: str) -> list[type]:
        if self._having is None:
            self._having = {}
            for cls in sorted(self._project.classes, key=lambda cls: is_private(cls.__name__)):
                for each in self.attributes(cls):
                    self._having.setdefault(each, []).append(cls)
        return self._having.get(name, [])[:MAX_CLASSES]

    def _suggested(self, use: str) -> list[Tag]:
        if use.startswith("."):
            standard = [tag for tag, names in stdlib.ATTRIBUTES.items() if use[1:] in names]
            return [*standard, *self._classes_with(use[1:]), "duck"]
        if use.startswith("keyword "):
            return ["duck"]
        if use in stdlib.FITS:
            return list(stdlib.FITS[use])
        return [use[5:]] if use.startswith("like ") else ["str"] if use == "word" else []

    def fit(self, use: str, tag: Tag) -> float:
        if use.startswith("."):
            if isinstance(tag, str):
                return DUCK_FIT if tag == "duck" else use[1:] in stdlib.ATTRIBUTES.get(tag, ())
            return use[1:] in self.attributes(tag)
        if use.startswith("keyword ") and not isinstance(tag, str):
            _, name, keyword = use.split()
            method = self._project.function_of(static(tag, name), tag)
            return method is not None and any(
                x.name == keyword or x.kind == terms.VAR_KEYWORD for x in method.params)
        if not isinstance(tag, str):
            return use in stdlib.DUNDERS and static(tag, stdlib.DUNDERS[use]) is not MISSING
        if use in stdlib.FITS:
            return stdlib.FITS[use].get(tag, 0)
        return tag in self._suggested(use)

    def _leaning(self, use: str) -> dict[Tag, float]:
        if use.startswith("word "):
            return {use[5:]: 6}
        if not use.startswith("name "):
            return stdlib.LEANINGS.get(use, {})
        name = use[5:].lower().strip("_").rstrip("0123456789")
        first, last = name.partition("_")[0], name.rpartition("_")[2]
        cls = self._by_name.get(name.replace("_", ""), self._by_name.get(last))
        tag = stdlib.NAMES.get(name) or stdlib.NAMES.get(last)
        if first != name and first in ("is", "has", "use", "allow", "with", "keep", "include"):
            tag = "bool"
        elif first != name and first in ("n", "num", "max", "min"):
            tag = "int"
        elif tag is None and len(name) > 3 and name[-1] == "s" and name[-2] not in "siu":
            return {"list": 2}
        found: dict[Tag, float] = {} if cls is None else {cls: 4}
        if tag is not None:
            found["list" if tag == "strs" else tag] = max(4, 2 / self._prior(tag))
        return found

    def _prior(self, tag: Tag) -> float:
        if isinstance(tag, str):
            return stdlib.PRIORS.get("list" if tag == "strs" else tag, stdlib.RARE)
        return 0.1 if is_private(tag.__name__) else 0.3

    def _is_needless(self, cls: type, demands: dict[str, float]) -> bool:
        """Whether a built-in type has all the attributes that speak for a class."""
        names = {use[1:] for use in demands if use.startswith(".")} & self.attributes(cls)
        return any(names <= stdlib.ATTRIBUTES[tag] for tag in ("str", "bytes", "list", "dict"))

    def demands(self, evidence: Evidence) -> dict[str, float]:
        """The uses that some types do not survive."""
        return {use: weight for use, weight in evidence.uses.items() if self._suggested(use)}

    def rank(self, evidence: Evidence) -> dict[Tag, float]:
        """The types that suit the uses, the best first and with a score of 1."""
        demands = self.demands(evidence)
        leanings = [(self._leaning(use), weight) for use, weight in evidence.uses.items()]
        leanings.append(({tag: 1 + 30 * weight for tag, weight in evidence.given.items()}, 1))
        suggested = [tag for use in demands for tag in self._suggested(use)]
        if suggested:
            suggested += [tag for tag in evidence.given if tag != "none"]
        else:
            suggested = [tag for leaning, _ in leanings for tag in leaning if tag != "none"]

        scores = {tag: self._prior(tag) for tag in suggested}
        for tag in scores:
            if not isinstance(tag, str) and self._is_needless(tag, demands):
                scores[tag] *= MISFIT
            for use, weight in demands.items():
                scores[tag] *= (self.fit(use, tag) or MISFIT) ** weight
            for leaning, weight in leanings:
                scores[tag] *= leaning.get(tag, 1) ** weight
        names = [use for use in demands if use.startswith((".", "keyword "))]
        if any(tag != "duck" and all(self.fit(use, tag) for use in names) for tag in scores):
            scores.pop("duck", None)
        order = sorted(scores, key=scores.__getitem__, reverse=True)
        if not order or scores[order[0]] == 0:
            return {}
        best = scores[order[0]]
        ranked = {tag: scores[tag] / best for tag in order[:8]
                  if scores[tag] >= CUTOFF * best and (tag != "duck" or tag == order[0])}
        # Where a list will do, so will other collections, to no purpose.
        for tag in ("tuple", "set", "frozenset", "dict", "deque"):
            if ranked.get(tag, 1) < 0.3 * ranked.get("list", 0) and not any(
                    self.fit(use, tag) and not self.fit(use, "list") for use in demands):
                del ranked[tag]

        # Code that takes several types uses each in ways that the others do not suit.
        for use, weight in demands.items():
            if weight > 0.7 and not any(self.fit(use, tag) for tag in (*ranked, *evidence.tested)):
                fitting = [tag for tag in order if self.fit(use, tag)]
                fitting.sort(key=lambda tag: tag == "duck")
                ranked.update(dict.fromkeys(fitting[:1], 0.25))
        return ranked
