"""What docstrings say: the types of parameters, examples in prose, and the source of doctests."""

from __future__ import annotations

from ..infer import stdlib
from .folding import parse

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast

_PUNCTUATION = ".,;:()[]{}'\"`*"


def doctests(text: str) -> list[ast.stmt]:
    """The statements after `>>>`. This takes far less time than importing `doctest`."""
    sources: list[str] = []
    goes_on = False
    for line in map(str.strip, text.splitlines() if ">>>" in text else ()):
        if line.startswith(">>> "):
            sources.append(line[4:].lstrip())
        elif goes_on and line.startswith("... "):
            sources[-1] += "\n" + line[4:]
        goes_on = line.startswith(">>> ") or (goes_on and line.startswith("... "))
    trees = [parse(source) for source in sources[:400]]
    return [statement for tree in trees if tree for statement in tree.body]


def _as_annotation(text: str) -> str:
    text = text.replace("`", "").replace(":class:", "").replace(":obj:", "").replace("~", "")
    text = text.partition(", optional")[0].partition(", default")[0].strip(" .")
    options = []
    for option in text.split(" or "):
        outer, _, inner = (part.strip() for part in option.partition(" of "))
        outer = stdlib.WORDS.get(outer.lower(), outer)
        inner = stdlib.WORDS.get(inner.lower().removesuffix("s"), inner)
        options.append(f"{outer}[{inner}]" if inner else outer)
    return " | ".join(options)


def parameters(text: str, names: set[str]) -> dict[str, tuple[str, str]]:
    """For each parameter that is documented, its type as an annotation or "", and its description.

    Understands the styles of Sphinx, Epydoc, Google and NumPy, and `name -- description`.
    """
    found: dict[str, tuple[str, str]] = {}
    lines = [line.strip() for line in text.splitlines()]
    for line, following in zip(lines, [*lines[1:], ""]):
        head, _, rest = line.lstrip(":@-* ").replace(" -- ", ": ").partition(":")
        words, written = head.replace("(", " ").split() or [""], ""
        name = words[0]
        if line[:1] in ":@" and words[0] in ("param", "parameter", "arg", "type", "keyword"):
            name = words[-1]
            written = rest if words[0] == "type" else " ".join(words[1:-1])
        elif "(" in head and head.rstrip().endswith(")"):
            written = head.partition("(")[2].rstrip()[:-1]
        elif len(words) == 1 and head.endswith(" "):
            written = rest
        elif len(words) != 1 or line == head:
            continue
        if name in names:
            before = found.get(name, ("", ""))
            found[name] = (_as_annotation(written) or before[0], before[1] or rest or following)
    return found


def type_words(description: str) -> list[str]:
    """The types that the beginning of a description mentions."""
    words = [word.strip(_PUNCTUATION) for word in description.lower().split()[:8]]
    words = words[:words.index("of")] if "of" in words else words
    return [stdlib.WORDS[word] for word in words if word in stdlib.WORDS]


def samples(text: str) -> list[str]:
    """What may be an input: text in quotation marks, and words such as `10.0.0.1/8` or `a=b`."""
    found = []
    for line in text.splitlines():
        for mark in "'\"`":
            pieces = line.split(mark)
            found += [piece for before, piece, _ in zip(pieces[::2], pieces[1::2], pieces[2::2])
                      if 0 < len(piece) <= 80 and not before[-1:].isalnum()]
        for word in line.split():
            word = word.strip(".,;()[]{}'\"`*")
            if 2 < len(word) <= 80 and not word.isdigit() and not set("'\"`(") & set(word) and (
                    any(map(str.isdigit, word)) or set("/=@%") & set(word)):
                found.append(word)
    return found
