"""Gives the texts in a type the form that their checks demand, and its paths what they name."""

from __future__ import annotations

from ..reflect.live import is_pattern
from . import databases, documents, folders, options, parsed, patterns, syntax, terms, trail
from .evidence import Evidence
from .terms import BINARY, TEXT, Shape, union
from .trail import Trail, values, words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..reflect.project import Project
    from .graph import Check, Place

    Guesser = Callable[[list[Place]], Shape]

MAX_PATTERNS = 16
MAX_COLUMNS = 6
MAX_SAMPLES = 32
MAX_NESTING = 4  # as of a JSON file in an archive in a folder
WELL_FORMED = 3  # the weight of a document or a real file, beside 1 for any text

# Formats whose library writes them from a value, and those that pack other contents.
_DUMPED = {"pickle": "pickled", "plist": "plist"}
_PACKED = ("gzip", "zlib", "bz2", "lzma")


def element(project: Project) -> Shape:
    """An XML element, parsed from a text with the module's words."""
    text = Shape(terms.STR, (), (patterns.xml(words(project.own.tree)),))
    return Shape(terms.LIBRARY, [text], "element")


def is_of_use(evidence: Evidence, shape: Shape) -> bool:
    """Whether a Format could change `shape`."""
    return any(parsed.is_parsed(member) or member.tag in terms.HOLDING_TEXT or (
        evidence.checks and member.tag in ("str", "bytes", "path", "list", None)) or (
        member.tag == "path" and ".parent" in evidence.uses)
        for member, _ in shape.alternatives())


class Format:
    """What is demanded of the text that some evidence is about."""

    def __init__(self, project: Project, evidence: Evidence, is_contents: bool = False,
                 depth: int = 0) -> None:
        self.project: Project = project
        self.evidence: Evidence = evidence
        self.trail = Trail(evidence, is_contents)
        self.depth = depth

    def at(self, places: list[Place], is_contents: bool = False) -> Format:
        """The format of something inside."""
        evidence = trail.onward(places if self.depth < MAX_NESTING else [])
        return Format(self.project, evidence, is_contents, self.depth + 1)

    def apply(self, shape: Shape, guess: Guesser) -> Shape:
        """`guess` gives the type of what a parser returns."""
        members = shape.alternatives()
        found = [(self._member(member, guess), share) for member, share in members]
        for tag, safe in (("str", "file_name"), ("path", "file")):
            share = sum(share for member, share in members if member in (
                terms.shape_of(tag), terms.shape_of(safe), *[terms.ANYTHING] * (tag == "str")))
            real = folders.real_paths(self, tag, guess) if share else None
            found += [(real, WELL_FORMED * share)] if real else []
        return shape if found == members else union(found)

    def contents(self, guess: Guesser) -> Shape:
        """What the file or the stream holds that the evidence is about: text, bytes or either."""
        binary = self._binary(guess)
        if binary:
            return union([(BINARY, 0.3), *binary, *self._samples(BINARY)])
        uses = self.trail.uses
        is_binary = ("binary" in uses or "like bytes" in uses) and not (
            ".encode" in uses or self.trail.has("json", "toml", "yaml", "xml", "message"))
        plain = BINARY if is_binary else TEXT
        return union([(self._text(plain, guess), 1), *self._samples(plain, takes_named=True)])

    def _samples(self, plain: Shape, takes_named: bool = False) -> list[tuple[Shape, float]]:
        """The data files of the user's tests that have the format, or else that the tests name."""
        suffixes = folders.suffixes(self) if self.project.samples else ()
        found = [contents for name, contents, is_named in self.project.samples
                 if (name.endswith(suffixes) if suffixes else takes_named and is_named)]
        texts = [x if isinstance(x, str) and plain == TEXT else (
            x.encode() if isinstance(x, str) else x).decode("latin-1") for x in found
            if plain == BINARY or isinstance(x, str)]
        samples = tuple(map(patterns.escape, texts[:MAX_SAMPLES]))
        return [(Shape(plain.kind, (), samples), 1)] if samples else []

    def _member(self, shape: Shape, guess: Guesser) -> Shape:
        if shape in (TEXT, BINARY):
            return self._text(shape, guess)
        if shape.tag == "list" and self.trail.has("argv"):
            return options.command_lines(shape, self.project)
        if parsed.is_parsed(shape):
            return parsed.fill(self, shape, guess)
        if shape.tag not in ("stream", "binary_stream"):
            return shape
        plain = BINARY if shape.tag == "binary_stream" else TEXT
        text = Format(self.project, self.evidence, True, self.depth)._text(plain, guess)
        return shape if text == plain else Shape(terms.LIBRARY, [text], shape.tag)

    def _text(self, plain: Shape, guess: Guesser) -> Shape:
        found = tuple(dict.fromkeys(self._parsed() + self._matched() + self._checked()))
        found = found[:MAX_PATTERNS]
        if self.trail.has("python"):
            found += syntax.sources(self.project.own.tree, "Module")
        text = Shape(plain.kind, (), found) if found else plain
        made = [(document if plain == TEXT else Shape(terms.LIBRARY, [document], "encoded"),
                 float(WELL_FORMED)) for document in documents.texts(self, guess)]
        if self.trail.has("json"):
            value = guess(trail.follow_returns(self.trail.operands("json")))
            tag = "json" if plain == TEXT else "json_bytes"
            made.append((Shape(terms.LIBRARY, [value], tag), WELL_FORMED))
        if plain == BINARY:
            made += Format(self.project, self.evidence, True, self.depth)._binary(guess)
        return union([(text, 1), *made, *self._samples(plain)])

    def _binary(self, guess: Guesser) -> list[tuple[Shape, float]]:
        operands = self.trail.operands
        found = [Shape(terms.LIBRARY, [guess(trail.follow_returns(operands(kind)))], tag)
                 for kind, tag in _DUMPED.items() if self.trail.has(kind)]
        for kind in filter(self.trail.has, _PACKED):
            inside = self.at(operands(kind), True)._text(BINARY, guess)
            found.append(Shape(terms.LIBRARY, [inside], kind))
        found += [folders.archive(self, kind, guess) for kind in ("zip", "tar")
                  if self.trail.has(kind)]
        found += databases.files(self.project) if self.trail.has("sqlite") else []
        return [(shape, WELL_FORMED) for shape in found]

    def _parsed(self) -> list[str]:
        checks = self.trail.checks
        found = [patterns.FIXED[kind] for kind in checks if kind in patterns.FIXED]
        found += map(patterns.strptime, values(self.trail.operands("strptime"), str))
        for kind, make in (("url", patterns.url), ("query", patterns.query), ("xml", patterns.xml)):
            for check in checks.get(kind, [])[:2]:
                # The result may be handed on to other functions.
                found += [make(words(check.node)), make(words(self.project.own.tree))]
        for check in checks.get("table", [])[:2] + checks.get("rows", [])[:2]:
            found += self._tables(check)
        return found

    def _tables(self, check: Check) -> list[str]:
        delimiter = next(iter(values(check.operands[1:], str)), ",")
        known = words(check.node)
        if check.kind == "rows":
            return [patterns.csv([], n + 1, delimiter, known) for n in range(MAX_COLUMNS)]
        header = list(trail.keys(Evidence(check.operands[:1]))) or known[:MAX_COLUMNS] or ["a"]
        return [patterns.csv(header, len(header), delimiter, known)]

    def _matched(self) -> list[str]:
        operands = self.trail.operands("regex")
        compiled = [origin.value for place in operands for origin in place.origins()
                    if is_pattern(origin.value) and type(origin.value.pattern) is str]
        return values(operands, str) + [patterns.with_flags(x.pattern, x.flags) for x in compiled]

    def _checked(self) -> list[str]:
        operands = self.trail.operands
        starts, ends, marks = (values(operands(x), str) for x in ("starts", "ends", "has"))
        cuts = values(operands("cut"), int)
        lengths = [n for n in Evidence(operands("length")).compared if type(n) is int]
        # As in `code[:3] == "ID-"`.
        sliced = [text for text in self.trail.compared if type(text) is str]
        starts += [text for text in sliced if len(text) in cuts]
        ends += [text for text in sliced if -len(text) in cuts]
        if not (starts or ends or marks or lengths):
            return []
        classes = [each for use, each in patterns.CLASSES.items() if use in self.trail.uses]
        return patterns.checked(starts, ends, marks, list(dict.fromkeys(lengths)), cuts,
                                list(dict.fromkeys(classes)))
