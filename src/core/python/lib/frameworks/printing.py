"""Copies the snippets of helpers.py into a test file."""

from __future__ import annotations

from ..tests.fixtures import AUTOUSE
from ..tests.tokens import Imported, fill_lines
from . import registry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..tests.records import Setup
    from ..tests.tokens import Code, Line


def _read(snippet: str, decorator: str = "", is_early: bool = False) -> list[Line]:
    """Its imports become those of the file. Early ones come before the path is set."""
    head, _, rest = snippet.partition("\n\n")
    if not head.startswith(("from ", "import ")):
        head, rest = "", snippet
    names: dict[str, Code] = {}
    for words in map(str.split, head.splitlines()):
        names[words[-1]] = [Imported(words[1], words[3] if words[0] == "from" else "", is_early)]
    return fill_lines(decorator + rest, **names)


def write_preamble(setup: list[Setup]) -> list[Line]:
    return [line for step in setup if step.kind == "preamble"
            for line in _read(step.value, is_early=True)]


def write_fixtures(setup: list[Setup]) -> list[list[Line]]:
    return [_read(step.value, AUTOUSE) for step in setup if step.kind == "fixture"]


def write_helper(name: str) -> list[Line]:
    return _read(registry.find_helper(name))
