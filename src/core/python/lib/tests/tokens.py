"""Code as lists of tokens, in which the names that need an import can still be changed.

Python's own tokenizer reads the source. The spaces between tokens are tokens too, so joining a list
gives its text.
"""

from __future__ import annotations

from ..versions import scan_tokens
from .fixtures import TAKEN_TOOLS, TOOLS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, Mapping

    from .records import Binding

    Code = list[str]
    # The indentation and the code of a statement, of any length. A blank line has no code.
    Line = tuple[int, Code]

INDENT = 4
OPENING = frozenset("([{")
CLOSING = frozenset(")]}")


class Imported(str):
    """A token for an attribute of a module, or without an attribute for the module itself.

    Its text is the name that it will most likely get. `is_standard` means Python's or pytest's
    module, even if the module under test has the same name.
    """

    module: str
    attribute: str
    is_standard: bool

    def __new__(cls, module: str, attribute: str = "", is_standard: bool = False) -> Imported:
        self = super().__new__(cls, attribute or module.rpartition(".")[2])
        self.module, self.attribute, self.is_standard = module, attribute, is_standard
        return self


def bind(bindings: list[Binding]) -> dict[str, Code]:
    return {item.name: [Imported(item.module, item.attribute, item.is_standard)]
            for item in bindings}


def is_string(token: str) -> bool:
    return token[-1] in "'\""


def is_name(token: str) -> bool:
    return type(token) is Imported or token.isidentifier()


def split_words(source: str) -> list[str]:
    """The tokens of part of a line, without spaces, as far as they are valid."""
    words = []
    try:
        for token in scan_tokens(source):
            words.append(token)
    except SyntaxError:
        pass  # The text was cut short.
    return [word for word in words if word]


_read: dict[str, list[Line]] = {}


def _read_lines(source: str) -> list[Line]:
    lines: list[Line] = []
    code: Code = []
    at = indent = 0
    for token in scan_tokens(source):
        if not token:
            lines.append((indent, code))
            code = []
            continue
        start = source.index(token, at)
        if not code:
            *before, margin = source[at:start].split("\n")
            indent = len(margin)
            lines += [(0, [])] * (len(before) - 1)
        elif start > at:
            code.append(" ")
        code.append(token)
        at = start + len(token)
    return lines


def list_variables(code: Code) -> Iterator[int]:
    """Where names stand that are neither attributes nor the keywords of arguments."""
    last = len(code) - 1
    for i, token in enumerate(code):
        if is_name(token) and (i == 0 or code[i - 1] != ".") and (i == last or code[i + 1] != "="):
            yield i


def read(source: str, names: Mapping[str, Code]) -> list[Line]:
    """The lines of `source`, with other code in the place of the variables in `names`."""
    if source not in _read:
        _read[source] = _read_lines(source)
    lines = []
    for indent, code in _read[source]:
        if not names.keys().isdisjoint(code):
            places = [i for i in list_variables(code) if code[i] in names]
            code = code.copy()
            for i in reversed(places):
                code[i:i + 1] = names[code[i]]
        lines.append((indent, code))
    return lines


def read_expression(source: str, names: Mapping[str, Code]) -> Code:
    return read(source, names)[0][1] if source else []


_TOOLS: dict[str, Code] = {name: [Imported(name, is_standard=True)] for name in TOOLS}
_TOOLS |= {name: [Imported(module, name, is_standard=True)] for name, module in TAKEN_TOOLS.items()}


def fill_lines(template: str, **parts: Code) -> list[Line]:
    """Our own source, which may use the TOOLS of fixtures.py, with its blanks filled in."""
    return read(template, _TOOLS | parts)


def fill(template: str, **parts: Code) -> Code:
    return fill_lines(template, **parts)[0][1]


def find_ends(code: Code) -> list[int]:
    """For each token, where the next begins; for an opening bracket, what follows its partner."""
    ends = list(range(1, len(code) + 1))
    opened = []
    for i, token in enumerate(code):
        if token in OPENING:
            opened.append(i)
        elif token in CLOSING and opened:
            ends[opened.pop()] = i + 1
    return ends


def list_outermost(code: Code) -> Code:
    """The tokens that lie within no brackets, with each opening bracket for its contents."""
    ends, at, outermost = find_ends(code), 0, []
    while at < len(code):
        outermost.append(code[at])
        at = ends[at]
    return outermost


def split_items(code: Code, ends: list[int], start: int, stop: int) -> list[tuple[int, int]]:
    """Where each of the items between two brackets starts and stops, without commas."""
    items = []
    at, n_lambdas = start, 0
    while at < stop:
        # The commas between a lambda and its colon are its own.
        n_lambdas += (code[at] == "lambda") - (n_lambdas > 0 and code[at] == ":")
        if code[at] == "," and n_lambdas == 0:
            items.append((start, at))
            start = at + 1 + (code[at + 1] == " ")
        at = ends[at]
    return items + [(start, stop)] * (start < stop)
