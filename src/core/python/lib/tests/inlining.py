"""Frees a test file from the builders of catalog/builders.py, which it cannot import.

A call that only spells literals gives way to its text. Any other builder is defined in the file.
"""

from __future__ import annotations

from ..catalog import builders
from ..frameworks import printing
from .tokens import Imported, find_ends, is_name, list_variables, read, split_items
from .words import is_standard_module, spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .tokens import Code, Line

_IN_LITERALS = ("True", "False", "None", "float", "encode")
_ENCODED = [".", "encode", "(", ")"]


def _is_builder(token: str) -> bool:
    return isinstance(token, Imported) and token.module == builders.MODULE


def _evaluate(call: Code) -> str | None:
    if any(is_name(token) and token not in _IN_LITERALS for token in call[1:]):
        return None
    return spell(eval("".join(call), {call[0]: getattr(builders, call[0])}))


def _drop_empty_dicts(code: Code, opening: int) -> None:
    ends = find_ends(code)
    items = [code[start:stop]
             for start, stop in split_items(code, ends, opening + 1, ends[opening] - 1)]
    kept = [token for item in items if item != ["{", "}"] for token in (",", " ", *item)]
    code[opening + 1:ends[opening] - 1] = kept[2:]


def _inline(code: Code, needed: dict[str, None]) -> Code:
    code = code.copy()
    for at in reversed([i for i, token in enumerate(code) if _is_builder(token)]):
        # Where its name was taken, the catalog wrote `builders.name`.
        if code[at + 1:at + 2] == ["."]:
            del code[at:at + 2]
        name = code[at] = str.__str__(code[at])
        if name in builders.GATHERING and code[at + 1:at + 2] == ["("]:
            _drop_empty_dicts(code, at + 1)
        is_spelling = name in builders.SPELLING and code[at + 1:at + 2] == ["("]
        end = find_ends(code)[at + 1] if is_spelling else at
        end += len(_ENCODED) * (code[end:end + len(_ENCODED)] == _ENCODED)
        text = _evaluate(code[at:end]) if is_spelling else None
        if text is None:
            needed[name] = None
        else:
            code[at:end] = [text]
    return code


def inline(blocks: list[list[Line]]) -> list[list[Line]]:
    """The definitions that these blocks need, and then the blocks."""
    needed: dict[str, None] = {}
    blocks = [[(indent, _inline(code, needed)) for indent, code in block] for block in blocks]
    tools: dict[str, Code] = {name: [Imported(module, attribute, is_standard_module(module))]
                              for name, (module, attribute) in builders.TOOLS.items()}
    names, defined = [name for name in needed if name in builders.SOURCES], {}
    blocks[:0] = map(printing.write_helper, sorted(needed.keys() - names))
    for name in names:
        if name not in defined:
            lines = defined[name] = read(builders.SOURCES[name], tools)
            names += [code[i] for _, code in lines for i in list_variables(code)
                      if code[i] in builders.SOURCES]
    return [defined[name] for name in builders.SOURCES if name in defined] + blocks
