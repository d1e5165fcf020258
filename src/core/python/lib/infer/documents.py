"""TOML, YAML, INI and messages, written from searched values with the keys that the code reads."""

from __future__ import annotations

from . import patterns, terms, trail
from .constraints import Call
from .graph import ITEM, KEY, VALUE
from .terms import BOOLEAN, INTEGER, REAL, TEXT, Shape, shape_of, union

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .evidence import Evidence
    from .formats import Format, Guesser
    from .graph import Place

MAX_KEYS = 32
_SCALAR = union([(TEXT, 1), (INTEGER, 0.6), (BOOLEAN, 0.3)])
_TABLE = shape_of("dict", [TEXT, _SCALAR])
_GETTERS = {"getint": INTEGER, "getfloat": REAL, "getboolean": BOOLEAN}
_NUMERAL = Shape(terms.STR, (), (r"\d|[1-9]\d{1,3}",))
_HEADERS = {
    "content-type": r"(?:text/(?:plain|html)|application/(?:json|octet-stream)|image/png)"
                    r"(?:|; charset=utf-8)",
    "content-length": r"\d|[1-9]\d{1,3}",
    "content-disposition": r'inline|attachment; filename="[a-z]\.(?:txt|pdf|png)"',
    "date": r"Wed, 15 May 2024 1\d:00:00 \+0000",
    "location": r"https://example\.com/[a-z]",
    **dict.fromkeys(("from", "to", "cc", "bcc", "reply-to", "sender"),
                    r"[a-z]@example\.com|Ann <ann@example\.org>"),
}
# The headers that the methods of a message read.
_BEHIND = {"Content-Type": "get_content_type get_content_maintype get_content_subtype "
                           "get_content_charset get_param get_body",
           "Content-Disposition": "get_filename get_content_disposition iter_attachments "
                                  "is_attachment"}
_OF_PARTS = (".is_multipart", ".walk", ".iter_parts", ".iter_attachments", ".get_body")


def record(members: dict[str, Shape], n_required: int = 0) -> Shape:
    names = list(members)[:MAX_KEYS]
    return Shape(terms.TYPED_DICT, [members[name] for name in names],
                 (tuple(names), min(n_required, len(names))))


def mostly_whole(members: dict[str, Shape]) -> Shape:
    """A dict with these keys. Half of the time it has them all, as code seldom does without."""
    return union([(record(members, len(members)), 1), (record(members), 1)])


def _as_data(shape: Shape, has_none: bool) -> Shape:
    """Without the types that a document cannot hold."""
    found = []
    for member, share in shape.alternatives():
        kind = member.kind
        if kind == terms.ANY:
            found.append((_SCALAR, share))
        elif terms.LIST <= kind <= terms.TYPED_DICT:
            inner = [_as_data(each, has_none) for each in member.members]
            if kind == terms.DICT and (not has_none or inner[0].kind not in (terms.INT, terms.STR)):
                inner[0] = TEXT
            is_set = kind in (terms.SET, terms.FROZENSET, terms.TUPLE)
            found.append((Shape(terms.LIST if is_set else kind, inner, member.detail), share))
        elif terms.BOOL <= kind <= terms.STR or kind == terms.NONE and has_none or (
                member.tag in terms.MAKING_TEXT):
            found.append((member, share))
    return union(found) if found else _SCALAR


def _data(form: Format, kind: str, guess: Guesser) -> Shape:
    shape = _as_data(guess(trail.follow_returns(form.trail.operands(kind))), kind == "yaml")
    tables = [pair for pair in shape.alternatives() if pair[0].tag == "dict"]
    if kind == "toml":
        return union(tables) if tables else _TABLE
    return shape if tables else union([(shape, 1), (_TABLE, 1)])


def texts(form: Format, guess: Guesser) -> list[Shape]:
    """The documents that the text is parsed as."""
    found = [Shape(terms.LIBRARY, [_data(form, kind, guess)], kind)
             for kind in ("toml", "yaml") if form.trail.has(kind)]
    if form.trail.has("ini"):
        found.append(ini(form, trail.onward(form.trail.operands("ini")), guess))
    if form.trail.has("message"):
        found.append(message(form, trail.onward(form.trail.operands("message")), guess))
    return found


def asks(evidence: Evidence) -> list[Call]:
    return [check for check in evidence.checks if isinstance(check, Call) and check.kind == "asks"]


def text_value(form: Format, places: list[Place], guess: Guesser) -> Shape:
    """The text of an option or a header, which may be a number's."""
    inner = form.at(places)
    text = inner.apply(TEXT, guess)
    return union([(_NUMERAL, 2), (text, 1)]) if "numeral" in inner.trail.uses else text


class _Settings:
    """The sections and options that are read. None stands for a name that is not constant."""

    def __init__(self, form: Format, guess: Guesser) -> None:
        self._form, self._guess = form, guess
        self.sections: dict[str | None, dict[str | None, list[Shape]]] = {}

    def _note(self, sections: list[str | None], options: list[str | None], getter: str,
              results: list[Place]) -> None:
        shapes = [_GETTERS[getter]] if getter in _GETTERS else (
            [text_value(self._form, results, self._guess)] if getter == "get" else [])
        for section in sections[:MAX_KEYS]:
            known = self.sections.setdefault(section, {})
            for option in options[:MAX_KEYS]:
                known.setdefault(option, []).extend(shapes)

    @staticmethod
    def _names(places: list[Place]) -> list[str | None]:
        return trail.values(places, str) or [None]

    def read_parser(self, evidence: Evidence) -> None:
        for call in asks(evidence):
            if call.name == "read":
                continue
            options = self._names(call.arguments[1]) if len(call.arguments) > 1 else (
                [None] if call.name in ("items", "options") else [])
            self._note(self._names(call.arguments[0]), options, call.name, call.operands)
        parts = evidence.parts()
        for label, places in parts.items():
            if isinstance(label, str) and label[0] == "[":
                self.read_section([label[1:]], trail.onward(places))
            elif isinstance(label, str) and label[0] == "?":
                self.sections.setdefault(label[1:], {})
        if VALUE in parts:
            self.read_section(self._names(parts.get(KEY, [])), trail.onward(parts[VALUE]))
        if ".sections" in evidence.uses or ITEM in parts:
            self.sections.setdefault(None, {})

    def read_section(self, names: list[str | None], evidence: Evidence) -> None:
        self._note(names, [], "", [])
        for call in asks(evidence):
            self._note(names, self._names(call.arguments[0]), call.name, call.operands)
        for key, places in trail.keys(evidence).items():
            self._note(names, [key], "get" if any(place.uses or place.links or place.checks
                                                  for place in places) else "", places)
        parts = evidence.parts()
        if parts.keys() & {KEY, VALUE, ITEM}:
            self._note(names, self._names(parts.get(KEY, [])), "get", parts.get(VALUE, []))

    def options(self, section: str | None, any_name: Shape) -> Shape:
        read: dict[str | None, list[Shape]] = {}
        for each in dict.fromkeys((section, None)):
            for name, shapes in self.sections.get(each, {}).items():
                read.setdefault(name, []).extend(shapes)
        kinds = {name: union((shape, 1) for shape in shapes or [TEXT])
                 for name, shapes in read.items()}
        named = {name: shape for name, shape in kinds.items() if name is not None}
        others = shape_of("dict", [any_name, kinds.get(None, TEXT)])
        if not named:
            return others
        return union([(mostly_whole(named), 1), *[(others, 0.5)] * (None in kinds)])


def ini(form: Format, parser: Evidence, guess: Guesser, section: str | None = None) -> Shape:
    """The text for a ConfigParser; or with `section`, for the evidence about that one section."""
    settings = _Settings(form, guess)
    if section is None:
        settings.read_parser(parser)
    else:
        settings.read_section([section], parser)
    known = [word for word in trail.words(form.project.own.tree, 2 * MAX_KEYS)
             if word[0].isalpha() and not set(word) & set("[]=%")]
    any_name = Shape(terms.STR, (), (patterns.one_of(known, "[a-z]") + "(?:|[a-z])", "[a-z]"))
    named = {name: settings.options(name, any_name)
             for name in settings.sections if name is not None}
    groups = [record(named, 1) if section else mostly_whole(named)] if named else []
    if None in settings.sections or not named:
        groups.append(shape_of("dict", [any_name, settings.options(None, any_name)]))
    return Shape(terms.LIBRARY, groups, "ini" if len(groups) == 1 else "ini_and_more")


def headers(form: Format, evidence: Evidence, guess: Guesser) -> dict[str, Shape]:
    read = trail.keys(evidence)
    for call in asks(evidence):
        for name in trail.values(call.arguments[0] if call.arguments else [], str):
            read.setdefault(name, []).extend(call.operands if call.name == "get" else [])
    for name in trail.values(evidence.parts().get(KEY, []), str):
        read.setdefault(name, [])
    for name, methods in _BEHIND.items():
        if any("." + method in evidence.uses for method in methods.split()):
            read.setdefault(name, [])
    found = {}
    for name, places in list(read.items())[:MAX_KEYS]:
        usual = _HEADERS.get(name.lower())
        text = text_value(form, places, guess)
        if name.isascii() and name.replace("-", "_").isidentifier():
            found[name] = Shape(terms.STR, (), (usual,)) if usual and text == TEXT else text
    return found


def _results(evidence: Evidence, *methods: str) -> list[Place]:
    parts = evidence.parts()
    return [place.part("result") for name in methods for place in parts.get(name, ())]


def message(form: Format, evidence: Evidence, guess: Guesser) -> Shape:
    """The text of a message, which has parts if the code looks for any."""
    body = form.at(_results(evidence, ".get_payload", ".get_content")).apply(TEXT, guess)
    if any(use in evidence.uses for use in _OF_PARTS):
        listed = _results(evidence, ".walk", ".iter_parts", ".iter_attachments", ".get_payload")
        part = trail.onward([place.part(ITEM) for place in listed]
                            + _results(evidence, ".get_body"))
        fields = {"Content-Type": Shape(terms.STR, (), (_HEADERS["content-type"],)),
                  **headers(form, part, guess)}
        body = union([(body, 1),
                      (shape_of("list", [Shape(terms.RECORD, [record(fields), TEXT])]), 1)])
    fields = headers(form, evidence, guess) or {"Subject": TEXT}
    return Shape(terms.LIBRARY, [mostly_whole(fields), body], "message_text")
