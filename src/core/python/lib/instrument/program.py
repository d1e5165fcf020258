"""One module, from its text to its three variants of code: the Python side of SbProgram."""

from __future__ import annotations

import _ast as ast
import _warnings
import sys

from . import guards, pragmas
from .branches import Survey
from .source import Refusal, Text
from .statements import Statements

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Callable

# Python compiles trees up to 3,000 deep, and we take a few frames for each level.
_RECURSION_LIMIT = 16_000


class _Compiling:
    """Silences the compiler's warnings, and gives room for a walk of the tree."""

    def __init__(self, recursion_limit: int) -> None:
        self._limit = recursion_limit

    def __enter__(self) -> None:
        self._outer_limit = sys.getrecursionlimit()
        sys.setrecursionlimit(self._limit)
        self._filters = getattr(sys.modules.get("warnings", _warnings), "filters")
        self._filters.insert(0, ("ignore", None, Warning, None, 0))

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        del self._filters[0]
        sys.setrecursionlimit(self._outer_limit)
        # The parser reports the overflow of its own stack as a MemoryError.
        if isinstance(error, (RecursionError, MemoryError)):
            raise Refusal("depth") from None


class Program:
    def __init__(self, source: str, path: str) -> None:
        self.text = Text(source)
        self._path = path
        with _Compiling(1000):
            try:
                self.plain: CodeType = compile(source, path, "exec", dont_inherit=True)
                self.tree: ast.Module = compile(source, path, "exec", ast.PyCF_ONLY_AST, True)
            except SyntaxError as error:
                from . import diagnosis

                raise diagnosis.explain_syntax_error(error, self.text.lines) from None
        with _Compiling(_RECURSION_LIMIT):
            self._survey = Survey(self.tree, self.text)
            pragmas.leave_out_excluded(self._survey, self.tree, self.text.lines)
            self._marked = Statements(self._survey, with_marks=True)
            self._marked_tree = self._marked.module(self.tree)
        self.function_nodes = [function.node for function in self._survey.functions]

    def describe(self) -> dict[str, object]:
        """The fields of an SbModule that the source alone decides."""
        survey = self._survey
        # This also gives each guard the index by which the branches refer to it.
        links = guards.number(survey.branches)
        return {
            "functions": [
                {"name": function.name, "line": function.node.lineno,
                 "end_line": function.node.end_lineno, "parent": function.parent}
                for function in survey.functions
            ],
            "branches": [
                {"kind": branch.kind, "function": function.index, "number": number,
                 "line": branch.span[0], "column": branch.span[1],
                 "end_line": branch.span[2], "end_column": branch.span[3],
                 "condition": branch.condition, "guard": branch.guard.index}
                for function in survey.functions
                for number, branch in enumerate(function.branches, 1)
            ],
            "targets": [
                {"branch": branch.site, "outcome": outcome,
                 "reason": {"code": left_out} if left_out else None}
                for branch in survey.branches
                for outcome, left_out in branch.outcomes.items()
            ],
            "guards": [
                {"branch": link.branch and link.branch.site, "outcome": link.outcome,
                 "previous": -1 if link.previous is None else link.previous.index,
                 "alternative": -1 if link.alternative is None else link.alternative.index}
                for link in links
            ],
            "marks": [
                {"kind": kind, "function": function, "line": line}
                for kind, function, line in self._marked.probes.marks
            ],
        }

    def map_lines(self) -> dict[str, object]:
        """The fields of an SbLineMap."""
        from .proofs import Proofs

        with _Compiling(_RECURSION_LIMIT):
            found = Proofs(self._survey, self.tree, self.text.lines, self.plain)
        return {
            "required_lines": found.required_lines,
            "optional_lines": found.optional_lines,
            "proofs": found.proofs,
        }

    def instrument(self, with_marks: bool, make_probe: Callable[..., object]) -> CodeType:
        with _Compiling(_RECURSION_LIMIT):
            rewriter, tree = self._marked, self._marked_tree
            if not with_marks:
                rewriter = Statements(self._survey, with_marks=False)
                tree = rewriter.module(self.tree)
            code = compile(tree, self._path, "exec", dont_inherit=True)
            return rewriter.probes.bind(code, make_probe)
