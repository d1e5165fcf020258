"""A module's statements by their lines, which is how coverage.py sees them."""

from __future__ import annotations

import _ast as ast

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
LOOPS = (ast.For, ast.AsyncFor, ast.While)
TRIES = (ast.Try, ast.TryStar)


def first_line(node: ast.stmt) -> int:
    """The line on which a statement begins, decorators included."""
    if isinstance(node, DEFINITIONS) and node.decorator_list:
        return node.decorator_list[0].lineno
    return node.lineno


def last_line(node: ast.stmt) -> int:
    return node.end_lineno or node.lineno


def case_line(case: ast.match_case, lines: list[str]) -> int:
    """The line of the `case` keyword, which the tree does not record."""
    line = case.pattern.lineno
    while line > 1 and not lines[line - 1].lstrip().startswith("case"):
        line -= 1
    return line


def begins_line(node: ast.stmt, lines: list[str]) -> bool:
    """False for the `return` of `if x: return`, and for the `b` of `a; b`."""
    is_continued = node.lineno > 1 and lines[node.lineno - 2].endswith("\\")
    return not is_continued and not lines[node.lineno - 1][:node.col_offset].strip()


def list_blocks(node: ast.stmt, lines: list[str]) -> list[tuple[int, list[ast.stmt]]]:
    """The blocks of a compound statement in source order, each after the first line that its
    header may be on. A simple statement has none."""
    blocks: list[tuple[int, list[ast.stmt]]] = []
    if isinstance(node, ast.Match):
        return [(case_line(case, lines), case.body) for case in node.cases]
    if hasattr(node, "body"):
        blocks.append((first_line(node), node.body))
    if isinstance(node, TRIES):
        blocks += [(handler.lineno, handler.body) for handler in node.handlers]
    for field in ("orelse", "finalbody"):
        if block := getattr(node, field, None):
            blocks.append((last_line(blocks[-1][1][-1]) + 1, block))
    return blocks


def walk(tree: ast.Module, lines: list[str]) -> Iterator[tuple[ast.stmt, ast.stmt | None]]:
    """Each statement, outer ones first, with the statement after it in its block."""
    pending = [tree.body]
    while pending:
        block = pending.pop()
        for node, after in zip(block, [*block[1:], None]):
            yield node, after
            pending += [inner for _, inner in list_blocks(node, lines)]
