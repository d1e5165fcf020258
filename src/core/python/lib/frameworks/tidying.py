"""Writes an input as a person would: `"/parts/" + str(5)` as `"/parts/5"`.

The search needs the parts of a URL or a command line apart, and a reader needs them joined.
"""

from __future__ import annotations

import _ast as ast

from ..reflect.folding import children, last_name, parse
from ..tests.words import spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _read_text(node: ast.AST) -> str | None:
    if isinstance(node, ast.Constant):
        return node.value if type(node.value) is str else None
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        left, right = _read_text(node.left), _read_text(node.right)
        return None if left is None or right is None else left + right
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "str" and len(node.args) == 1:
        inner = node.args[0]
        if isinstance(inner, ast.UnaryOp) and isinstance(inner.op, ast.USub):
            return f"-{inner.operand.value}" if isinstance(inner.operand, ast.Constant) else None
        return str(inner.value) if isinstance(inner, ast.Constant) else _read_text(inner)
    return None


def _list_items(node: ast.List) -> list[ast.expr]:
    return [each for item in node.elts for each in (
        _list_items(item.value) if isinstance(item, ast.Starred)
        and isinstance(item.value, ast.List) else [item])]


def _write(node: Any, line: bytes) -> str:
    """The columns of a syntax tree count bytes."""
    if not isinstance(node, ast.Constant) and (text := _read_text(node)) is not None:
        return spell(text)
    if isinstance(node, ast.List):
        return f"[{', '.join(_write(item, line) for item in _list_items(node))}]"
    if last_name(node) == "str" and [*map(last_name, getattr(node, "args", ()))] == ["write_file"]:
        return _write(node.args[0], line)
    inner: list[Any] = [child for child in children(node) if hasattr(child, "col_offset")]
    code, at = "", node.col_offset
    for child in sorted(inner, key=lambda child: int(child.col_offset)):
        code += line[at:child.col_offset].decode() + _write(child, line)
        at = child.end_col_offset
    return code + line[at:node.end_col_offset].decode()


def tidy(statements: list[str]) -> list[str]:
    """A list that stands before the last statement is one of calls, which get a line each."""
    found: list[str] = []
    for i, statement in enumerate(statements, 1):
        tree = None if "\n" in statement else parse(statement)
        if tree is None or len(tree.body) != 1:
            found.append(statement)
            continue
        node = tree.body[0]
        is_series = i < len(statements) and isinstance(node, ast.Expr) and isinstance(
            node.value, ast.List)
        nodes = [x for x in node.value.elts if isinstance(x, ast.Call)] if is_series else [node]
        found += [_write(each, statement.encode()) for each in nodes]
    return found
