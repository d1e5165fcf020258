"""Follows a text, a stream or a path through the calls that hand it on, to all its checks."""

from __future__ import annotations

from ..reflect.folding import walk
from ..reflect.live import MISSING
from . import graph, terms
from .constraints import Call
from .evidence import Evidence
from .graph import ITEM
from .terms import Shape

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast
    from collections.abc import Iterable
    from typing import Any

    from ..catalog.tables import Tables
    from .graph import Check, Place

MAX_STAGES = 12  # of a text on its way to a parser, as in `file.read().strip()`
MAX_RETURNS = 3  # functions that a value is returned through
MAX_WORDS = 24
_STREAMS = ("stream", "binary_stream")


def values(operands: Iterable[Place], kind: type) -> list[Any]:
    """The constants that these may be, or hold as a tuple does."""
    found = [origin.value for place in operands for each in (place, *place.matching_parts(ITEM))
             for origin in each.origins() if origin.value is not MISSING]
    found += [item for value in found if type(value) is tuple for item in value]
    return list(dict.fromkeys(value for value in found if type(value) is kind))


def strings(node: ast.AST | None) -> list[str]:
    found = [getattr(each, "value", None) for each in (walk(node) if node else ())]
    return list(dict.fromkeys(text for text in found if type(text) is str))


def words(node: ast.AST | None, limit: int = MAX_WORDS) -> list[str]:
    return [x for x in strings(node) if 0 < len(x) <= 40 and x.split() == [x]][:limit]


def constants(texts: Iterable[str], tables: Tables) -> Shape:
    """A choice of texts that no search edits."""
    codes = [f'"{x}"' if x.isprintable() and not set(x) & set('"\\') else repr(x) for x in texts]
    return Shape(terms.CHOICE, (), ("str", tuple(map(tables.constant, dict.fromkeys(codes)))))


def _received(evidence: Evidence) -> list[Place]:
    """The results of the calls that return the value."""
    return [result for holder in evidence.holders if holder.value is MISSING
            for returns in holder.receivers for result in (returns, *returns.receivers)
            if result.checks or result.uses or result.receivers or result.parts
            or any(relation == graph.FLOW for relation, _ in result.links)]


def onward(start: list[Place]) -> Evidence:
    """Evidence that includes what callers do with a value that is returned."""
    evidence = Evidence(start)
    for _ in range(MAX_RETURNS):
        more = [place for place in dict.fromkeys(_received(evidence)) if place not in start]
        if not more:
            break
        start = start + more
        evidence = Evidence(start)
    return evidence


def follow_returns(start: list[Place], depth: int = 0) -> list[Place]:
    """Lets all later evidence about a parsed value and its parts include what callers do."""
    evidence = Evidence(start)
    for _ in range(MAX_RETURNS):
        pairs = [(holder, receiver) for holder in evidence.holders if holder.value is MISSING
                 for returns in holder.receivers for receiver in (returns, *returns.receivers)
                 if (graph.FLOW, receiver) not in holder.links]
        if not pairs:
            break
        for holder, receiver in pairs:
            holder.link(graph.FLOW, receiver)
        evidence = Evidence(start)
    for places in list(evidence.parts().values())[:MAX_WORDS] if depth < 2 else ():
        follow_returns(places, depth + 1)
    return start


def keys(evidence: Evidence) -> dict[str, list[Place]]:
    """The constant keys by which the value is read, with the places of their values."""
    found: dict[str, list[Place]] = {}
    for label, places in evidence.parts().items():
        if isinstance(label, str) and label[0] in "[?":
            found.setdefault(label[1:], []).extend(places)
    return found


def is_config(place: Place) -> bool:
    tags = place.tags()
    return "config" in tags or any(
        base.__name__ == "RawConfigParser" for tag in tags for base in getattr(tag, "__mro__", ()))


class Trail:
    """`is_contents` says that the value is no path, but a stream or what was read from one."""

    def __init__(self, evidence: Evidence, is_contents: bool = False) -> None:
        self.evidence = evidence
        self.compared = list(evidence.compared)
        self.uses = dict(evidence.uses)
        self.parents: list[Place] = []  # where its `.parent` is
        self.checks: dict[str, list[Check]] = {}
        is_contents |= any(place.tag in _STREAMS for place in evidence.holders[:1])
        queue, seen = [(check, is_contents) for check in evidence.checks], set(evidence.checks)
        queue += self._list_lines(evidence, is_contents)
        n_stages = 0
        for check, is_read in queue:
            kind, operands = check.kind, check.operands
            if kind == "configures":
                if not is_config(operands[0]):
                    continue
                kind, check = "opens", graph.Check("opens", operands[1:], None)
            elif kind == "reads":
                kind = "same" if is_read else "opens"
            self.checks.setdefault(kind, []).append(check)
            if kind in ("same", "path") and n_stages < MAX_STAGES:
                n_stages += 1
                later = onward(operands)
                self.uses.update(later.uses)
                self.compared += later.compared
                is_read |= any(place.tag in _STREAMS for place in operands)
                queue += [(each, is_read) for each in later.checks if each not in seen]
                queue += self._list_lines(later, is_read)
                seen.update(later.checks)

    def _list_lines(self, evidence: Evidence, is_read: bool) -> list[tuple[Check, bool]]:
        """A file of one line is what its lines are. Notes the parents of a path besides."""
        parts = evidence.parts()
        self.parents += parts.get(".parent", ())
        self.parents += [place.part(ITEM) for place in parts.get(".parents", ())]
        return [(graph.Check("same", parts[ITEM], None), True)] if is_read and ITEM in parts else []

    def operands(self, *kinds: str) -> list[Place]:
        return [place for kind in kinds for check in self.checks.get(kind, ())
                for place in check.operands]

    def calls(self, *kinds: str) -> list[Call]:
        return [check for kind in kinds for check in self.checks.get(kind, ())
                if isinstance(check, Call)]

    def has(self, *kinds: str) -> bool:
        return any(kind in self.checks for kind in kinds)
