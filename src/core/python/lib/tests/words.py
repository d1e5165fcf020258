"""The smallest pieces of Python source: identifiers and string literals."""

from __future__ import annotations

import sys

# The `keyword` module is not used, because the project under test may have one of that name.
_KEYWORDS = frozenset(
    "False None True and as assert async await break class continue def del elif else except "
    "finally for from global if import in is lambda nonlocal not or pass raise return try while "
    "with yield".split()
)


def is_identifier(name: object) -> bool:
    return type(name) is str and name.isidentifier() and name not in _KEYWORDS


def is_standard_module(name: str) -> bool:
    """Whether the standard library has a module or package of this name."""
    return name.partition(".")[0] in sys.stdlib_module_names


def spell(text: str | bytes) -> str:
    """A literal in ASCII, with double quotes unless single ones spare an escape."""
    literal = ascii(text)
    if literal[-1] == '"':
        return literal
    prefix, _, inside = literal[:-1].partition("'")
    if '"' not in inside:
        return f'{prefix}"{inside}"'
    if "'" not in inside:
        return literal
    return prefix + '"' + inside.replace("\\'", "'").replace('"', '\\"') + '"'
