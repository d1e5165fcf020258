"""Constant expressions, and walks over syntax trees."""

from __future__ import annotations

import _ast as ast

from .live import MISSING, is_class, is_module, static

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Lookup = Callable[[str], Any]

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: lambda a, b: a + b,
    ast.Sub: lambda a, b: a - b,
    ast.Mult: lambda a, b: a * b,
    ast.Div: lambda a, b: a / b,
    ast.FloorDiv: lambda a, b: a // b,
    ast.Mod: lambda a, b: a % b,
    ast.Pow: lambda a, b: a**b if abs(b) * len(f"{a}") <= 2000 else MISSING,
    ast.LShift: lambda a, b: a << b if b <= 2000 else MISSING,
    ast.RShift: lambda a, b: a >> b,
    ast.BitAnd: lambda a, b: a & b,
    ast.BitOr: lambda a, b: a | b,
    ast.BitXor: lambda a, b: a ^ b,
}
_SIGNS: dict[type, Callable[[Any], Any]] = {
    ast.USub: lambda a: -a, ast.UAdd: lambda a: +a, ast.Invert: lambda a: ~a}


def children(node: ast.AST) -> list[ast.AST]:
    found: list[ast.AST] = []
    for name in node._fields:
        value = getattr(node, name, None)
        if type(value) is list:
            found += [item for item in value if isinstance(item, ast.AST)]
        elif isinstance(value, ast.AST) and value._fields:
            found.append(value)
    return found


def walk(node: ast.AST) -> list[ast.AST]:
    nodes = [node]
    for each in nodes:
        nodes += children(each)
    return nodes


def parse(text: str | bytes, mode: str = "exec") -> Any:
    """The tree of `text`, or None if it is not Python."""
    try:
        return compile(text, "<text>", mode, ast.PyCF_ONLY_AST, dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError, Warning):
        return None


def last_name(node: ast.AST | None) -> str:
    """The `c` of `c`, `a.b.c` or `a.b.c(x)`."""
    if isinstance(node, ast.Call):
        node = node.func
    if isinstance(node, ast.Attribute):
        return node.attr
    return node.id if isinstance(node, ast.Name) else ""


def docstring(node: ast.AST | None) -> str:
    first = (getattr(node, "body", None) or [None])[0]
    if isinstance(first, ast.Expr) and isinstance(first.value, ast.Constant):
        return first.value.value if isinstance(first.value.value, str) else ""
    return ""


def _number(value: object) -> Any:
    if issubclass(type(value), int):
        return int.__index__(value)  # type: ignore[arg-type]
    return value if type(value) is float else MISSING


def _operate(operator: ast.operator, left: Any, right: Any) -> Any:
    if type(left) is str or type(left) is bytes:
        if isinstance(operator, ast.Mult) and type(right) is int and len(left) * right <= 4000:
            return left * right
        is_joined = isinstance(operator, ast.Add) and type(right) is type(left)
        return left + right if is_joined else MISSING
    left, right = _number(left), _number(right)
    if left is MISSING or right is MISSING:
        return MISSING
    try:
        return _number(_OPERATORS[type(operator)](left, right))
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return MISSING


def fold(node: ast.AST, lookup: Lookup, depth: int = 0) -> Any:
    """The value of a name, a module's or class's attribute, or arithmetic on them; or MISSING."""
    if isinstance(node, ast.Constant):
        return node.value
    if isinstance(node, ast.Name):
        return lookup(node.id)
    if depth > 24:
        return MISSING
    if isinstance(node, ast.Attribute):
        owner = fold(node.value, lookup, depth + 1)
        return static(owner, node.attr) if is_module(owner) or is_class(owner) else MISSING
    if isinstance(node, ast.BinOp):
        right = fold(node.right, lookup, depth + 1)
        if right is not MISSING:
            return _operate(node.op, fold(node.left, lookup, depth + 1), right)
    if isinstance(node, ast.UnaryOp) and type(node.op) in _SIGNS:
        operand = _number(fold(node.operand, lookup, depth + 1))
        if type(operand) is int or (operand is not MISSING and not isinstance(node.op, ast.Invert)):
            return _SIGNS[type(node.op)](operand)
    return MISSING
