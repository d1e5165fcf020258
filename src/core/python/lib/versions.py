"""What differs between Python 3.11 and 3.15, by the version that changed it.

No other module asks which version it runs on. sb-versions.h does the same for the C API.
"""

from __future__ import annotations

import _ast as ast
import sys

from . import native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

VERSION = sys.version_info[:2]

# Lines that only a newer Python can parse, to explain a syntax error. The first match counts.
NEWER_SYNTAX = (
    ((3, 15), r"^\s*lazy\s+(import|from)\s|[\[({]\s*\*\*?[\w.]+(\(.*\)|\[.*\])?\s+for\s"),
    ((3, 13), r"^\s*(type|async\s+def|def|class)\s+\w+\s*\[([^\[\]]|\[[^\[\]]*\])*="),
    ((3, 12), r"^\s*(type\s+\w+\s*(\[.*\])?\s*=|(async\s+def|def|class)\s+\w+\s*\[)"),
    ((3, 12), r"""\b[rR]?[fF][rR]?(["'])((?!\1).)*\{((?!\1)[^{}])*(\1.*\1|\\)[^{}]*\}"""),
    ((3, 14), r"""(?<![\w"'\\%])[rR]?[tT][rR]?["']|^\s*except\*?\s+[\w.]+\s*(,\s*[\w.]+\s*)+:"""),
)

# Fields of syntax trees that hold no code to probe: type parameters (3.12), the text of a template
# string's interpolation (3.14), and the mark of a lazy import (3.15).
NEW_INERT_FIELDS = ("type_params", "str", "is_lazy")


# Python 3.12: `type` statements, type parameters, and f-strings in the grammar.

# For isinstance(): nothing is an instance of the empty tuple.
TypeAlias: Any = getattr(ast, "TypeAlias", ())


def list_type_parameters(node: ast.AST | None) -> dict[str, Any]:
    """The nodes for the `T` and `U` of `def f[T, U]`, of a class or of an alias, by name."""
    return {parameter.name: parameter for parameter in getattr(node, "type_params", ())}


def is_type_alias(value: object) -> bool:
    """Whether it is what a `type` statement makes."""
    return type(value).__name__ == "TypeAliasType" and type(value).__module__ == "typing"


def scan_tokens(source: str) -> Iterator[str]:
    """The tokens without the spaces. A formatted string is one token, and a line ends with ""."""
    # This is what `tokenize` wraps, without that module's slow import.
    import _tokenize  # type: ignore[import]
    from token import NEWLINE, tok_name

    if VERSION < (3, 12):
        for text, kind, *_ in _tokenize.TokenizerIter(source):
            if text or kind == NEWLINE:
                yield text
        return

    lines = [line + "\n" for line in source.split("\n")]
    starts: list[tuple[int, int]] = []
    for kind, text, start, end, _ in _tokenize.TokenizerIter(
            iter(lines).__next__, extra_tokens=False):
        if tok_name[kind].endswith("STRING_START"):
            starts.append(start)
        elif tok_name[kind].endswith("STRING_END"):
            row, column = starts.pop()
            if not starts:
                yield "".join([*lines[row - 1:end[0] - 1], lines[end[0] - 1][:end[1]]])[column:]
        elif not starts and (text or kind == NEWLINE):
            yield text


def remove_comments(code: str) -> str | None:
    """An expression without its comments, which may now stand inside an f-string.

    None before 3.12, whose tokenizer in C does not report comments, and for code that is cut short.
    """
    if VERSION < (3, 12):
        return None
    import _tokenize
    from token import COMMENT

    lines = [line + "\n" for line in f"({code}\n)".split("\n")]
    try:
        tokens = list(_tokenize.TokenizerIter(iter(lines).__next__, extra_tokens=True))
    except (SyntaxError, Warning):
        return None
    for kind, _, (row, column), *_ in tokens:
        if kind == COMMENT:
            lines[row - 1] = lines[row - 1][:column] + "\n"
    return "".join(lines[:-1])[1:-1]


def _iterates_at_iterable(sample: str) -> bool:
    """Whether a traceback places an iteration at the iterable, which is on line 2 of `sample`, and
    not at the whole loop. That changed in the course of 3.12, so only a trial can tell there."""
    if VERSION != (3, 12):
        return VERSION > (3, 12)
    lines: list[int] = []
    exec(sample, {"items": iter(lambda: lines.append(sys._getframe(1).f_lineno), None)})
    return lines == [2]


LOOPS_AT_ITERABLE = _iterates_at_iterable("for _ in (\nitems): pass")
COMPREHENSIONS_AT_ITERABLE = _iterates_at_iterable("[_ for _ in\nitems]")

# The classes that these modules define in C became heap types in 3.12, and decimal's in 3.13.
ONCE_STATIC_HOMES = ("_io", "collections", "decimal", "itertools", "zoneinfo") * (VERSION > (3, 11))

# Python 3.13

# `[*items]` and `f(x, *items)` read a set without its iterator.
UNPACKS_SETS_DIRECTLY = VERSION >= (3, 13)

# Where the standard library's classes say that they live, and where they are imported from.
PUBLIC_HOMES = {"pathlib._local": "pathlib", "_py_warnings": "warnings"}

# These have a `__get__` now, but as values of a module's variables they are still plain data.
NEW_DESCRIPTORS = (("builtins", "method"), ("functools", "partial"))


# Python 3.14: deferred annotations, one class for all unions, and template strings.

_VALUE_FORMAT = 1  # annotationlib.Format.VALUE, without the import


def read_annotations(owner: Any) -> dict[str, Any]:
    """The annotations of a function, or those that a class itself declares.

    One that names something undefined, such as an import under TYPE_CHECKING, is given as text.
    """
    is_class = issubclass(type(owner), type)
    if is_class:
        stored = vars(owner)
        found = stored.get("__annotations__", stored.get("__annotations_cache__"))
        if type(found) is dict:
            return found
        # Asking the class for `__annotations__` would add a key to the dict that callers go over.
        annotate = stored.get("__annotate__", stored.get("__annotate_func__"))
    else:
        annotate = getattr(owner, "__annotate__", None)
    if VERSION < (3, 14) or not callable(annotate):
        return {} if is_class else dict(owner.__annotations__)
    try:
        return dict(annotate(_VALUE_FORMAT))
    except Exception as error:
        native.log_expected(error)
        return _read_unresolved_annotations(annotate, owner)


def _read_unresolved_annotations(annotate: object, owner: object) -> dict[str, Any]:
    library: Any = __import__("annotationlib")
    try:
        texts = library.call_annotate_function(annotate, library.Format.STRING, owner=owner)
        values = library.call_annotate_function(annotate, library.Format.FORWARDREF, owner=owner)
    except Exception as error:
        native.log_expected(error)  # The program itself could not read them either.
        return {}
    # The text inside a ForwardRef has placeholders for the parts that could be evaluated.
    return {name: texts[name] if type(value) is library.ForwardRef else value
            for name, value in values.items()}


def read_forward_reference(value: Any) -> str | None:
    """The text of a ForwardRef, which has moved out of `typing` and computes its text on demand."""
    is_moved = (type(value).__module__, type(value).__name__) == ("annotationlib", "ForwardRef")
    return value.__forward_arg__ if is_moved else None


def is_union_class(value: object) -> bool:
    """Whether it is the class of `int | str`. From 3.14, `typing.Union` is that class."""
    return value is (int | str).__class__


# Standard classes that are new, with their tags: see reflect/live.py.
NEW_TAGS = {
    "builtins.frozendict": "frozendict",
    "string.templatelib.Interpolation": "interpolation",
    "string.templatelib.Template": "template",
}


# Python 3.15: lazy imports.


def is_lazy_import(value: object) -> bool:
    """Whether it is what a module's dict holds for a `lazy import` until its first use."""
    cls = type(value)
    return type(cls) is type and cls.__name__ == "lazy_import" and cls.__module__ == "builtins"


def resolve(value: Any) -> Any:
    """What a lazy import stands for, if it can be imported. Any other value is returned as is."""
    try:
        return value.resolve() if is_lazy_import(value) else value
    except (Exception, SystemExit) as error:
        native.log_expected(error)
        return value


def resolve_names(names: dict[str, Any]) -> dict[str, Any]:
    """A module's variables as its code would see them. The module itself is left as it is."""
    if VERSION < (3, 15) or not any(map(is_lazy_import, names.values())):
        return names
    return {name: resolve(value) for name, value in list(names.items())}
