"""Gives the texts in a type the form that their checks demand."""

from __future__ import annotations

import _ast as ast

from ..reflect.folding import walk
from ..reflect.live import MISSING, is_pattern
from . import options, patterns, terms
from .evidence import Evidence
from .graph import ITEM
from .terms import BINARY, TEXT, Shape, union

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..reflect.project import Project
    from .graph import Check, Place

MAX_STAGES = 8  # of a text on its way to a parser, as in `file.read().strip()`
MAX_PATTERNS = 16
MAX_WORDS = 24
MAX_COLUMNS = 6


def _values(operands: list[Place], kind: type) -> list[Any]:
    """The constants that these may be, or hold as a tuple does."""
    found = [origin.value for place in operands for each in (place, *place.matching_parts(ITEM))
             for origin in each.origins() if origin.value is not MISSING]
    found += [item for value in found if type(value) is tuple for item in value]
    return list(dict.fromkeys(value for value in found if type(value) is kind))


def _words(node: ast.AST | None) -> list[str]:
    found = [each.value for each in (walk(node) if node else ()) if isinstance(each, ast.Constant)]
    words = [x for x in found if type(x) is str and 0 < len(x) <= 40 and x.split() == [x]]
    return list(dict.fromkeys(words))[:MAX_WORDS]


def element(project: Project) -> Shape:
    """An XML element, parsed from a text with the module's words."""
    text = Shape(terms.STR, (), (patterns.xml(_words(project.own.tree)),))
    return Shape(terms.LIBRARY, [text], "element")


class Format:
    """What is demanded of the text that some evidence is about."""

    def __init__(self, project: Project, evidence: Evidence) -> None:
        self._project = project
        self._compared = list(evidence.compared)
        self._uses = dict(evidence.uses)
        self._checks: dict[str, list[Check]] = {}
        queue, seen = list(evidence.checks), set(evidence.checks)
        n_stages = 0
        for check in queue:
            self._checks.setdefault(check.kind, []).append(check)
            if check.kind == "same" and n_stages < MAX_STAGES:
                n_stages += 1
                later = Evidence(check.operands)
                self._uses.update(later.uses)
                self._compared += later.compared
                queue += [each for each in later.checks if each not in seen]
                seen.update(later.checks)

    def _operands(self, kind: str) -> list[Place]:
        return [place for check in self._checks.get(kind, ()) for place in check.operands]

    def apply(self, shape: Shape, guess: Callable[[list[Place]], Shape]) -> Shape:
        """`guess` gives the type of what a parser returns."""
        return union((self._member(member, guess), share) for member, share in shape.alternatives())

    def _member(self, shape: Shape, guess: Callable[[list[Place]], Shape]) -> Shape:
        if shape in (TEXT, BINARY):
            return self._text(shape, guess)
        if shape.tag == "list" and "argv" in self._checks:
            return options.command_lines(shape, self._project)
        if shape.tag not in terms.HOLDING_TEXT:
            return shape
        plain = BINARY if shape.tag == "binary_stream" else TEXT
        is_opened = "opens" in self._checks
        inside = Format(self._project, Evidence(self._operands("opens"))) if is_opened else self
        text = inside._text(plain, guess)
        return shape if text == plain else Shape(terms.LIBRARY, [text], shape.tag)

    def _text(self, plain: Shape, guess: Callable[[list[Place]], Shape]) -> Shape:
        found = tuple(dict.fromkeys(self._parsed() + self._matched() + self._checked()))
        text = Shape(plain.kind, (), found[:MAX_PATTERNS]) if found else plain
        if "json" not in self._checks:
            return text
        tag = "json" if plain == TEXT else "json_bytes"
        return union([(text, 1), (Shape(terms.LIBRARY, [guess(self._operands("json"))], tag), 3)])

    def _parsed(self) -> list[str]:
        found = [patterns.FIXED[kind] for kind in self._checks if kind in patterns.FIXED]
        found += map(patterns.strptime, _values(self._operands("strptime"), str))
        for kind, make in (("url", patterns.url), ("query", patterns.query), ("xml", patterns.xml)):
            for check in self._checks.get(kind, [])[:2]:
                # The result may be handed on to other functions.
                found += [make(_words(check.node)), make(_words(self._project.own.tree))]
        for check in self._checks.get("table", [])[:2] + self._checks.get("rows", [])[:2]:
            found += self._tables(check)
        return found

    def _tables(self, check: Check) -> list[str]:
        delimiter = next(iter(_values(check.operands[1:], str)), ",")
        words = _words(check.node)
        if check.kind == "rows":
            return [patterns.csv([], n + 1, delimiter, words) for n in range(MAX_COLUMNS)]
        keys = [label[1:] for label in Evidence(check.operands[:1]).parts()
                if isinstance(label, str) and label[0] in "[?"]
        header = list(dict.fromkeys(keys)) or words[:MAX_COLUMNS] or ["a"]
        return [patterns.csv(header, len(header), delimiter, words)]

    def _matched(self) -> list[str]:
        operands = self._operands("regex")
        compiled = [origin.value for place in operands for origin in place.origins()
                    if is_pattern(origin.value) and type(origin.value.pattern) is str]
        return _values(operands, str) + [patterns.with_flags(x.pattern, x.flags) for x in compiled]

    def _checked(self) -> list[str]:
        starts, ends, marks = (_values(self._operands(x), str) for x in ("starts", "ends", "has"))
        cuts = _values(self._operands("cut"), int)
        lengths = [n for n in Evidence(self._operands("length")).compared if type(n) is int]
        # As in `code[:3] == "ID-"`.
        sliced = [text for text in self._compared if type(text) is str]
        starts += [text for text in sliced if len(text) in cuts]
        ends += [text for text in sliced if -len(text) in cuts]
        if not (starts or ends or marks or lengths):
            return []
        classes = [each for use, each in patterns.CLASSES.items() if use in self._uses]
        return patterns.checked(starts, ends, marks, list(dict.fromkeys(lengths)), cuts,
                                list(dict.fromkeys(classes)))
