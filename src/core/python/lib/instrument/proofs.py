"""What a report of coverage.py must show to prove that a target was covered: see SbProof.

A report lists the lines that began to run, and perhaps the jumps between lines. A line that began
may have raised, so it never proves an outcome of its own test; only a later line does. Some
outcomes have no proof at all, such as those of `a if test else b`.
"""

from __future__ import annotations

import _ast as ast

from . import blocks, syntax
from .guards import DONE, ENTRY, FALSE, TRUE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType

    from .branches import Survey

# Where a jump out of the function goes: SB_PROOF_EXIT.
_EXIT = -1

_LEAVING = (ast.Return, ast.Raise, ast.Break, ast.Continue)


def _cannot_raise(test: ast.expr) -> bool:
    if isinstance(test, ast.BoolOp):
        return all(map(_cannot_raise, test.values))
    if isinstance(test, ast.UnaryOp):
        return isinstance(test.op, ast.Not) and _cannot_raise(test.operand)
    if isinstance(test, ast.Compare):
        is_identity = all(isinstance(op, (ast.Is, ast.IsNot)) for op in test.ops)
        return is_identity and all(map(syntax.is_harmless, [test.left, *test.comparators]))
    return syntax.is_harmless(test)


def _list_code_lines(code: CodeType) -> set[int]:
    """The lines that have bytecode. The compiler drops those that cannot run."""
    lines: set[int] = set()
    pending = [code]
    while pending:
        code = pending.pop()
        lines.update(line for _, _, line in code.co_lines() if line)
        pending += [constant for constant in code.co_consts if isinstance(constant, type(code))]
    return lines


class Proofs:
    def __init__(self, survey: Survey, tree: ast.Module, lines: list[str], code: CodeType) -> None:
        self.proofs: list[dict[str, int]] = []
        self.required_lines: list[int] = []
        self.optional_lines: list[int] = []

        self._survey = survey
        self._lines = lines
        self._code_lines = _list_code_lines(code)
        # The line to which control jumps after a statement, where that is known.
        self._onward: dict[ast.stmt, int] = {}
        for node, after in blocks.walk(tree, lines):
            self._list_lines(node)
            self._add_statement(node, self._line_of(after))

    def _line_of(self, node: ast.stmt | None) -> int:
        """The line that runs exactly when the statement begins, or 0 if there is none."""
        if node is None or not blocks.begins_line(node, self._lines):
            return 0
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            return 0  # A docstring.
        # A report counts all lines of a statement, or of its header, as the first one.
        inner = blocks.list_blocks(node, self._lines)
        end = blocks.first_line(inner[0][1][0]) if inner else blocks.last_line(node) + 1
        line = blocks.first_line(node)
        return 0 if self._code_lines.isdisjoint([line, *range(line, end)]) else line

    def _entry_of(self, block: list[ast.stmt]) -> int:
        """The first line that runs only inside the block, or 0."""
        return next(filter(None, map(self._line_of, block)), 0)

    def _list_lines(self, node: ast.stmt) -> None:
        # Versions of Python and of coverage.py differ on which of these are statements.
        is_disputed = (
            syntax.does_nothing(node)
            or isinstance(node, (ast.AnnAssign, *blocks.TRIES))
            or self._lines[node.lineno - 1].lstrip().startswith(("'", '"'))
        )
        is_required = self._line_of(node) and not is_disputed
        (self.required_lines if is_required else self.optional_lines).append(node.lineno)
        for start, block in blocks.list_blocks(node, self._lines):
            self.optional_lines += range(start, block[0].lineno)

    def _add(self, key: object, outcome: int, line: int, origin: int = 0, missed: int = 0) -> None:
        branch = self._survey.branch_of.get(key)
        if branch is not None and outcome in branch.outcomes and line:
            self.proofs.append(
                dict(branch=branch.site, outcome=outcome, line=line, origin=origin, missed=missed)
            )

    def _add_statement(self, node: ast.stmt, after: int) -> None:
        """`after` is the line of the next statement in the same block, or 0."""
        onward = after or self._onward.get(node, 0)
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            self._add(node, ENTRY, self._entry_of(node.body))
            self._onward[node.body[-1]] = _EXIT
        elif isinstance(node, ast.If):
            self._add_if(node, after, onward)
        elif isinstance(node, blocks.LOOPS):
            self._add_loop(node, after, onward)
        elif isinstance(node, ast.Match):
            self._add_match(node, onward)
        elif isinstance(node, blocks.TRIES):
            self._add_try(node, after)
        elif isinstance(node, ast.Assert):
            self._add(node, TRUE, after)

    def _add_if(self, node: ast.If, after: int, onward: int) -> None:
        body = self._entry_of(node.body)
        self._add(node, TRUE, body)
        self._add(node, FALSE, self._entry_of(node.orelse))
        if isinstance(node.body[-1], _LEAVING):
            self._add(node, FALSE, after)
        elif body:
            self._add(node, FALSE, after, missed=body)
        # An exception in the test is a jump out of the function too.
        if body and not node.orelse and (onward != _EXIT or _cannot_raise(node.test)):
            self._add(node, FALSE, onward, origin=node.lineno)
        for block in filter(None, (node.body, node.orelse)):
            self._onward[block[-1]] = onward

    def _add_loop(self, node: ast.For | ast.AsyncFor | ast.While, after: int, onward: int) -> None:
        body, orelse = self._entry_of(node.body), self._entry_of(node.orelse)
        end = FALSE if isinstance(node, ast.While) else DONE
        self._add(node, TRUE, body)
        self._add(node, end, orelse)
        if body and not node.orelse and onward != _EXIT:
            self._add(node, end, onward, origin=node.lineno)
        # Unless its body never ran, nothing shows that a `for` ever had no items.
        for outcome in (FALSE, DONE) if body else ():
            self._add(node, outcome, orelse or after, missed=body)
        self._onward[node.body[-1]] = node.lineno

    def _add_match(self, node: ast.Match, onward: int) -> None:
        for case, following in zip(node.cases, [*node.cases[1:], None]):
            body = self._entry_of(case.body)
            self._add(case, TRUE, body)
            if following is not None:
                self._add(case, FALSE, blocks.case_line(following, self._lines))
                self._add(case, FALSE, self._entry_of(following.body))
            elif body and onward != _EXIT:
                self._add(case, FALSE, onward, origin=blocks.case_line(case, self._lines))
            self._onward[case.body[-1]] = onward

    def _add_try(self, node: ast.Try | ast.TryStar, after: int) -> None:
        all_leave = all(isinstance(handler.body[-1], _LEAVING) for handler in node.handlers)
        for handler, following in zip(node.handlers, [*node.handlers[1:], None]):
            self._add(handler, TRUE, self._entry_of(handler.body))
            self._add(handler, FALSE, self._entry_of(node.orelse))
            # The first `except` line runs whenever the block raises.
            self._add(handler, FALSE, self._entry_of(node.body), missed=node.handlers[0].lineno)
            if all_leave:
                self._add(handler, FALSE, after)
            if following is not None and isinstance(node, ast.Try):
                self._add(handler, FALSE, following.lineno)
