"""Paths that the source spells out, and that lie in a test's folder or in its home."""

from __future__ import annotations

import _ast as ast
import os

from ..reflect.folding import fold, last_name, walk

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.definitions import Function

_JOINING = ("Path", "join", "joinpath", "expanduser", "str", "abspath", "resolve")
_MAX_STEPS = 8


def _find_assigned(function: Function, name: str) -> ast.expr | None:
    values = [node.value for node in (walk(function.node) if function.node else ())
              if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == name]
    return values[0] if len(values) == 1 else None


def _list_parts(node: ast.expr | None, function: Function, steps: int) -> list[object]:
    """The parts of a path, with "~" for the home. One that is no string is not known."""
    if node is None or steps > _MAX_STEPS:
        return [None]
    operands: list[ast.expr] = []
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        operands = [node.left, node.right]
    elif isinstance(node, ast.Call) and last_name(node) in ("home", "cwd", "getcwd"):
        return ["~" if last_name(node) == "home" else "."]
    elif isinstance(node, ast.Call) and last_name(node) in _JOINING:
        owner = getattr(node.func, "value", None)
        is_method = owner is not None and last_name(owner) not in ("path", "pathlib")
        operands = [*([owner] if owner is not None and is_method else []), *node.args]
    elif isinstance(node, ast.Name) and node.id in function.names:
        return [None]
    elif isinstance(node, ast.Name) and (value := _find_assigned(function, node.id)):
        operands = [value]
    else:
        constant = fold(node, function.source.lookup)
        return [str(constant) if type(constant).__name__ == "PosixPath" else constant]
    return [part for operand in operands for part in _list_parts(operand, function, steps + 1)]


def read(node: ast.expr, function: Function) -> str | None:
    """The path, relative or beginning with "~/"; None if it is neither, or is not known."""
    parts = _list_parts(node, function, 0)
    texts = [part for part in parts if type(part) is str]
    if not texts or len(texts) < len(parts):
        return None
    path = os.path.normpath(os.path.join(*texts))
    is_plain = all(c.isalnum() or c in "._-/ " for c in path.removeprefix("~/"))
    return path if is_plain and path != "." and not path.startswith(("/", "..")) else None
