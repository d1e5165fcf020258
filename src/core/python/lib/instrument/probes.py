"""Puts probes into code.

A probe is a C function that knows its place. It sits among the constants of the code object, so
calling it looks up no name and adds none. The compiler takes only plain constants: the tree has a
stand-in for each probe, which is exchanged afterwards. sb-probe.h says what the fields mean.
"""

from __future__ import annotations

import _ast as ast

from .. import versions

from .. import native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Callable

    from .syntax import Node

    Link = tuple[bool, bool, int]

# SbProbeFlags
COUNTS = native.PROBE_COUNTS
NEGATED = native.PROBE_NEGATED
ASKS = native.PROBE_ASKS
KEEPS_OPERAND = native.PROBE_KEEPS_OPERAND
KEEPS_RESULT = native.PROBE_KEEPS_RESULT
RESUMES = native.PROBE_RESUMES
DEFERS = native.PROBE_DEFERS
IN_WHILE = native.PROBE_IN_WHILE
HAS_CONSTANT = native.PROBE_HAS_CONSTANT

# A stand-in is a complex number with this imaginary part, which no literal has.
_STAND_IN = -7.0710678118654e-301

_ORDERINGS = frozenset(("<", "<=", "==", "!=", ">", ">="))


def _is_small_integer(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) is int and node.value < 2**31


class Probes:
    def __init__(self, n_branches: int) -> None:
        self.marks: list[tuple[str, int, int]] = []
        self._n_branches = n_branches
        self._probes: list[tuple[object, ...]] = []

    def add_mark(self, kind: str, function: int, line: int) -> int:
        """Returns its site."""
        self.marks.append((kind, function, line))
        return self._n_branches + len(self.marks) - 1

    def call(
        self,
        kind: str,
        at: ast.AST,
        args: list[ast.expr],
        site: int = -1,
        branch: int = -1,
        flags: int = 0,
        links: tuple[Link, ...] = (),
        detail: object = None,
    ) -> ast.Call:
        """A call of a new probe, in the place of `at` for tracebacks."""
        if kind in _ORDERINGS and _is_small_integer(last := args[-1]):
            # That spares passing it and reading it, in the most common kind of test.
            args, detail, flags = args[:-1], getattr(last, "value"), flags | HAS_CONSTANT
        callee = ast.Constant(complex(len(self._probes), _STAND_IN))
        call = ast.Call(callee, args, [])
        call.lineno = callee.lineno = at.lineno
        call.col_offset = callee.col_offset = at.col_offset
        call.end_lineno = callee.end_lineno = at.end_lineno
        call.end_col_offset = callee.end_col_offset = at.end_col_offset
        self._probes.append((kind, at.lineno, site, branch, flags, links, detail))
        return call

    def iterate(
        self, loop: ast.AST, source: ast.expr, site: int, branch: int = -1, flags: int = 0
    ) -> ast.Call:
        """The probe around what a loop or a comprehension iterates over. It stands where Python
        itself says that the iteration happens: at the loop, or at the iterable."""
        call = self.call("iterate", loop, [source], site, branch, flags)
        at_iterable = (versions.COMPREHENSIONS_AT_ITERABLE if isinstance(loop, ast.expr)
                       else versions.LOOPS_AT_ITERABLE)
        return placed(call, source) if at_iterable else call

    def bind(self, code: CodeType, make: Callable[..., object]) -> CodeType:
        """Exchanges the stand-ins for what `make` makes of them."""
        constants = list(code.co_consts)
        for i, constant in enumerate(constants):
            if type(constant) is complex and constant.imag == _STAND_IN:
                constants[i] = make(*self._probes[int(constant.real)])
            elif type(constant) is type(code):
                constants[i] = self.bind(constant, make)
        return code.replace(co_consts=tuple(constants))


def placed(node: Node, at: ast.AST) -> Node:
    node.lineno, node.col_offset = at.lineno, at.col_offset
    node.end_lineno, node.end_col_offset = at.end_lineno, at.end_col_offset
    return node


def constant(value: object, at: ast.AST) -> ast.Constant:
    return placed(ast.Constant(value), at)


def statement(call: ast.Call) -> ast.stmt:
    return placed(ast.Expr(call), call)
