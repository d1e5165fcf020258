"""Leaves out the targets that `# pragma: no cover` excludes, by the rules of coverage.py."""

from __future__ import annotations

import _ast as ast

from . import blocks, syntax
from .guards import DONE, FALSE, TRUE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .branches import Survey
    from .guards import Branch

_CAUSE = "pragma"


def _has_pragma(line: str) -> bool:
    """Matches coverage.py's default pattern. Importing `re` would slow every worker's start."""
    for rest in line.split("#")[1:]:
        for words in (("pragma", "PRAGMA"), ("no", "NO"), ("cover", "COVER")):
            rest = rest.lstrip()
            if not rest.startswith(words):
                break
            rest = rest[len(words[0]):].removeprefix(":" if words[0] == "pragma" else "")
        else:
            return True
    return False


def _find_excluded_lines(tree: ast.Module, lines: list[str], marked: set[int]) -> set[int]:
    """A pragma excludes its statement. On a header, such as `else:`, it excludes the block too."""
    excluded: set[int] = set()
    for node, _ in blocks.walk(tree, lines):
        inner = blocks.list_blocks(node, lines)
        if not inner:
            whole = range(node.lineno, blocks.last_line(node) + 1)
            if not marked.isdisjoint(whole):
                excluded.update(whole)
        elif isinstance(node, ast.Match) and not marked.isdisjoint(range(node.lineno, inner[0][0])):
            excluded.update(range(node.lineno, blocks.last_line(node) + 1))
        for start, block in inner:
            end = blocks.first_line(block[0]) + (not blocks.begins_line(block[0], lines))
            header = marked.intersection(range(start, end))
            if any(not lines[line - 1].lstrip().startswith("#") for line in header):
                excluded.update(range(start, blocks.last_line(block[-1]) + 1))
    return excluded


def _find_destinations(
    survey: Survey, tree: ast.Module, lines: list[str]
) -> dict[tuple[Branch | None, int], tuple[int, bool]]:
    """The line to which each outcome leads, and whether only that outcome leads there."""
    found = {}
    for node, after in blocks.walk(tree, lines):
        if isinstance(node, (ast.If, *blocks.LOOPS)):
            branch = survey.branch_of.get(node)
            found[branch, TRUE] = node.body[0].lineno, True
            if onward := node.orelse[0] if node.orelse else after:
                found[branch, FALSE] = found[branch, DONE] = onward.lineno, bool(node.orelse)
        elif isinstance(node, blocks.TRIES):
            for handler in node.handlers:
                found[survey.branch_of.get(handler), TRUE] = handler.body[0].lineno, True
        elif isinstance(node, ast.Match):
            for case, following in zip(node.cases, [*node.cases[1:], None]):
                branch = survey.branch_of.get(case)
                found[branch, TRUE] = case.body[0].lineno, True
                if following is not None:
                    found[branch, FALSE] = following.body[0].lineno, False
    return found


def _goes_on(branch: Branch, outcome: int) -> bool:
    """Whether this outcome passes by what the branch guards, on to the rest of the function."""
    return outcome == (TRUE if branch.kind == "assert" else FALSE)


def leave_out_excluded(survey: Survey, tree: ast.Module, lines: list[str]) -> None:
    """An outcome is left out if it leads to an excluded line, or if its test is on one. But code
    that is not excluded keeps a target, or else it would get no test."""
    marked = {number for number, line in enumerate(lines, 1) if "#" in line and _has_pragma(line)}
    if not marked:
        return
    excluded = _find_excluded_lines(tree, lines, marked)
    destinations = _find_destinations(survey, tree, lines)

    def is_excluded(branch: Branch, outcome: int) -> bool:
        line, is_only_way = destinations.get((branch, outcome), (0, False))
        return line in excluded or (branch.span[0] in excluded and not is_only_way)

    for function in survey.functions:
        counted = [
            (branch, outcome)
            for branch in function.branches
            for outcome, cause in branch.outcomes.items()
            if cause is None
        ]
        kept = [target for target in counted if not is_excluded(*target)]
        code = [node.lineno for node in function.node.body if not syntax.does_nothing(node)]
        if not excluded.issuperset(code or [function.node.lineno]):
            kept = kept or [target for target in counted if _goes_on(*target)]
        elif function.branches[0].kind == "entry":
            kept = []
        for branch, outcome in set(counted).difference(kept):
            branch.outcomes[outcome] = _CAUSE
