"""Small questions about syntax trees, for the survey and the rewriter."""

from __future__ import annotations

import _ast as ast

from .. import versions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    Node = TypeVar("Node", bound=ast.AST)

# Fields that hold no code, and annotations, whose text a program can read.
_INERT = frozenset(
    "annotation arg attr conversion ctx id is_async kind level module name names op ops returns "
    "simple type_comment".split()
).union(versions.NEW_INERT_FIELDS)


class _CodeFields(dict[type, tuple[str, ...]]):
    def __missing__(self, kind: type[ast.AST]) -> tuple[str, ...]:
        # The value of a `type` statement is evaluated on demand, as an annotation is.
        names = () if kind is versions.TypeAlias else kind._fields
        fields = self[kind] = tuple(name for name in names if name not in _INERT)
        return fields


# For each class of node but Constant, the fields that hold a node, None or a list of those.
CODE_FIELDS = _CodeFields()


def changed(node: Node, **fields: object) -> Node:
    """A shallow copy with other values for some fields."""
    copy = ast.AST.__new__(type(node))  # Calling the class would demand its fields.
    copy.__dict__ = node.__dict__ | fields
    return copy


def last_name(node: ast.expr | None) -> str:
    """The `c` of `c`, `a.b.c` or `c[T]`."""
    if isinstance(node, ast.Subscript):
        node = node.value
    if isinstance(node, ast.Attribute):
        return node.attr
    return node.id if isinstance(node, ast.Name) else ""


def caught_names(handler: ast.ExceptHandler) -> set[str]:
    if isinstance(handler.type, ast.Tuple):
        return {last_name(kind) for kind in handler.type.elts}
    return {last_name(handler.type)}


def constant_truth(test: ast.expr) -> bool | None:
    """The outcome of a test that can have only one."""
    if isinstance(test, ast.Constant):
        return bool(test.value)
    if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
        truth = constant_truth(test.operand)
        return None if truth is None else not truth
    if isinstance(test, ast.BoolOp):
        deciding = isinstance(test.op, ast.Or)
        truths = [constant_truth(value) for value in test.values]
        return deciding if deciding in truths else None if None in truths else not deciding
    return True if isinstance(test, ast.Tuple) and is_visibly_nonempty(test) else None


def is_irrefutable(pattern: ast.pattern) -> bool:
    if isinstance(pattern, ast.MatchAs):
        return pattern.pattern is None or is_irrefutable(pattern.pattern)
    return isinstance(pattern, ast.MatchOr) and is_irrefutable(pattern.patterns[-1])


def _integer(node: ast.expr) -> int | None:
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        value = _integer(node.operand)
        return None if value is None else -value
    return node.value if isinstance(node, ast.Constant) and type(node.value) is int else None


def is_visibly_nonempty(node: ast.expr) -> bool:
    if isinstance(node, (ast.Tuple, ast.List, ast.Set)):
        return any(not isinstance(item, ast.Starred) for item in node.elts)
    if isinstance(node, ast.Dict):
        return any(key is not None for key in node.keys)
    if isinstance(node, ast.Constant):
        return isinstance(node.value, (str, bytes)) and len(node.value) > 0
    if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.args):
        return False
    if node.func.id == "range":
        bounds = [value for value in map(_integer, node.args) if value is not None]
        return len(bounds) == len(node.args) <= 3 and bounds[2:] != [0] and bool(range(*bounds))
    if node.func.id in ("enumerate", "reversed", "sorted", "list", "tuple", "set"):
        return is_visibly_nonempty(node.args[0])
    return node.func.id == "zip" and all(map(is_visibly_nonempty, node.args))


def never_runs(test: ast.expr) -> bool:
    """Whether this is `TYPE_CHECKING` or `__name__ == "__main__"`."""
    if isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And):
        return never_runs(test.values[0])
    if isinstance(test, ast.Compare) and isinstance(test.ops[0], ast.Eq) and len(test.ops) == 1:
        sides = (test.left, test.comparators[0])
        return any(isinstance(side, ast.Name) and side.id == "__name__" for side in sides) and any(
            isinstance(side, ast.Constant) and side.value == "__main__" for side in sides
        )
    return last_name(test) == "TYPE_CHECKING"


def has_docstring(body: list[ast.stmt]) -> bool:
    first = body[0]
    return (
        isinstance(first, ast.Expr)
        and isinstance(first.value, ast.Constant)
        and isinstance(first.value.value, str)
    )


def does_nothing(node: ast.stmt) -> bool:
    return isinstance(node, (ast.Pass, ast.Global, ast.Nonlocal)) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    )


def is_harmless(node: ast.expr | None) -> bool:
    """Whether evaluating it cannot raise, an unbound name aside."""
    if isinstance(node, (ast.List, ast.Tuple)):
        return all(map(is_harmless, node.elts))
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.operand, ast.Constant)
    if isinstance(node, ast.Dict):
        return not node.keys
    return node is None or isinstance(node, (ast.Name, ast.Constant))
