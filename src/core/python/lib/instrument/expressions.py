"""Rewrites expressions. Nothing is changed in place, and what needs no probe is shared.

The compiler treats an expression in two ways. As a *test* it asks each operand of `and`, `or` and
`not` for its truth once, and jumps; there a probe asks instead and hands on a bool. As a *value* it
keeps the operands; there a probe hands them on untouched.
"""

from __future__ import annotations

import _ast as ast

from .. import versions
from .probes import ASKS, COUNTS, KEEPS_OPERAND, KEEPS_RESULT, NEGATED, RESUMES
from .probes import Probes, constant, placed
from .syntax import CODE_FIELDS, changed, is_harmless, last_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from .branches import Survey
    from .probes import Link
    from .syntax import Node

MAX_LINKS = 8  # SB_PROBE_MAX_LINKS

_OPERATORS = {
    ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
    ast.Is: "is", ast.IsNot: "is not", ast.In: "in", ast.NotIn: "not in",
}

# Methods of text that answer yes or no: the probe's role, and the ranges of characters they accept.
_PREDICATES = {
    "startswith": ("prefix", ""),
    "endswith": ("suffix", ""),
    "isalnum": ("class", "09AZaz"),
    "isalpha": ("class", "AZaz"),
    "isascii": ("class", "\1\x7f"),
    "isdecimal": ("class", "09"),
    "isdigit": ("class", "09"),
    "isidentifier": ("class", "AZ__az"),
    "islower": ("class", "az"),
    "isnumeric": ("class", "09"),
    "isprintable": ("class", " ~"),
    "isspace": ("class", "\t\r  "),
    "istitle": ("class", "AZ"),
    "isupper": ("class", "AZ"),
}

# Calls whose operands are hints, by the probe's role.
_HINTING = {
    name: (role, "")
    for role, names in (
        ("member", "get pop setdefault remove discard"),
        ("prefix", "lstrip strip removeprefix"),
        ("suffix", "rstrip removesuffix"),
        ("substring", "split rsplit splitlines find rfind index rindex partition rpartition"),
        ("substring", "count replace"),
        ("pattern", "match prefixmatch search fullmatch findall finditer sub subn"),
    )
    for name in names.split()
}
_CONVERSIONS = ("int", "float", "Decimal", "Fraction")


def _width(test: ast.expr, is_and: bool, negated: bool) -> int:
    """How many operands a test adds to the conjunction or disjunction that it is part of."""
    if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
        return _width(test.operand, is_and, not negated)
    if isinstance(test, ast.IfExp):
        return max(_width(test.body, is_and, negated), _width(test.orelse, is_and, negated))
    if isinstance(test, ast.BoolOp) and (isinstance(test.op, ast.And) != negated) == is_and:
        return sum(_width(value, is_and, negated) for value in test.values)
    return len(test.ops) if isinstance(test, ast.Compare) and is_and != negated else 1


def _descend(links: tuple[Link, ...], is_and: bool, first: bool, left: int) -> tuple[Link, ...]:
    if links and links[0][0] == is_and:
        return ((is_and, first and links[0][1], left + links[0][2]), *links[1:])
    return ((is_and, first, left), *links)


def _folded(container: ast.expr) -> ast.expr:
    """The right side of `in`, made a constant where the compiler would have."""
    if isinstance(container, ast.List):
        if not any(isinstance(item, ast.Starred) for item in container.elts):
            return placed(ast.Tuple(container.elts, container.ctx), container)
    elif isinstance(container, ast.Set):
        values = [item.value for item in container.elts if isinstance(item, ast.Constant)]
        if len(values) == len(container.elts):
            return constant(frozenset(values), container)
    return container


def _is_arithmetic(node: ast.expr) -> bool:
    if isinstance(node, ast.BinOp):
        return _is_arithmetic(node.left) and _is_arithmetic(node.right)
    return is_harmless(node)


def _is_predicate(node: ast.expr) -> bool:
    return (
        isinstance(node, ast.Call)
        and isinstance(node.func, ast.Attribute)
        and node.func.attr in _PREDICATES
        and _has_plain_arguments(node)
    )


def _has_plain_arguments(node: ast.Call) -> bool:
    return (
        len(node.args) + len(node.keywords) < 8
        and not any(isinstance(argument, ast.Starred) for argument in node.args)
        and all(keyword.arg is not None for keyword in node.keywords)
    )


class Expressions:
    def __init__(self, survey: Survey, with_marks: bool) -> None:
        self.probes = Probes(len(survey.branches))
        self.survey = survey
        self.with_marks = with_marks
        self.marking = False  # whether the code at hand gets marks and hints
        self.function = -1

    def site_of(self, key: object) -> int:
        branch = self.survey.branch_of.get(key)
        return -1 if branch is None else branch.site

    def mark(self, kind: str, at: ast.AST) -> int:
        return self.probes.add_mark(kind, self.function, at.lineno) if self.marking else -1

    # Tests

    def test(
        self, node: ast.expr, branch: int, flags: int = 0, links: tuple[Link, ...] = ()
    ) -> ast.expr:
        """`links` lead from the node to the whole test, with every `not` pushed inwards."""
        if branch < 0 and not self.marking:
            return self.value(node)
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            return changed(node, operand=self.test(node.operand, branch, flags ^ NEGATED, links))
        if isinstance(node, ast.IfExp):
            return changed(
                node,
                test=self.test(node.test, self.site_of(node)),
                body=self.test(node.body, branch, flags, links),
                orelse=self.test(node.orelse, branch, flags, links),
            )
        is_chain = isinstance(node, ast.Compare) and len(node.ops) > 1
        if len(links) == MAX_LINKS and (is_chain or isinstance(node, ast.BoolOp)):
            whole = ast.IfExp(self.test(node, -1), constant(True, node), constant(False, node))
            return self._operand("truth", node, [placed(whole, node)], -1, branch, flags, links)
        if isinstance(node, ast.BoolOp):
            return self._test_operands(node, branch, flags, links)
        if isinstance(node, ast.Compare):
            return self._test_comparisons(node, branch, flags, links)

        site = -1 if isinstance(node, ast.Constant) else self._operand_mark(node, branch, links)
        if isinstance(node, ast.Call) and _is_predicate(node):
            return self._predicate(node, site, branch, flags | ASKS, links)
        value = self._hinting(node, site if site >= 0 else branch)
        return self._operand("truth", node, [value], site, branch, flags, links)

    def _operand_mark(self, node: ast.expr, branch: int, links: tuple[Link, ...]) -> int:
        return self.mark("condition", node) if links or branch < 0 else -1

    def _operand(
        self,
        kind: str,
        at: ast.AST,
        args: list[ast.expr],
        site: int,
        branch: int,
        flags: int,
        links: tuple[Link, ...],
        detail: object = None,
    ) -> ast.Call:
        if branch < 0:
            links = ()
        elif not all(first for _, first, _ in links[:-1]) and not (
            detail is None and all(map(_is_arithmetic, args))
        ):
            # What earlier operands found waits on the value stack, safe from recursion.
            args.insert(0, self.probes.call("save", at, [], links=links))
            flags |= RESUMES
        return self.probes.call(kind, at, args, site, branch, flags | ASKS, links, detail)

    def _test_operands(
        self, node: ast.BoolOp, branch: int, flags: int, links: tuple[Link, ...]
    ) -> ast.expr:
        negated = bool(flags & NEGATED)
        is_and = isinstance(node.op, ast.And) != negated
        widths = [_width(value, is_and, negated) for value in node.values]
        left = sum(widths)
        values: list[ast.expr] = []
        for value, width in zip(node.values, widths):
            left -= width
            path = _descend(links, is_and, not values, left)
            values.append(self.test(value, branch, flags, path))
            flags &= ~COUNTS
        return changed(node, values=values)

    def _sides(self, node: ast.Compare) -> list[ast.expr]:
        sides = [self.value(side) for side in (node.left, *node.comparators)]
        if isinstance(node.ops[-1], (ast.In, ast.NotIn)):
            sides[-1] = _folded(sides[-1])
        return sides

    def _can_repeat(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Name):
            return node.id not in self.survey.shared_names
        return isinstance(node, ast.Constant)

    def _test_comparisons(
        self, node: ast.Compare, branch: int, flags: int, links: tuple[Link, ...]
    ) -> ast.expr:
        left, *rights = self._sides(node)
        parts: list[ast.expr] = []
        for operator, right in zip(node.ops, rights):
            n_left = len(rights) - len(parts) - 1
            path = links
            if len(rights) > 1:
                path = _descend(links, not flags & NEGATED, not parts, n_left)
            keeps = KEEPS_OPERAND if n_left and not self._can_repeat(right) else 0
            site = self._operand_mark(node, branch, path)
            kind = _OPERATORS[type(operator)]
            sides = [left, right]
            parts.append(self._operand(kind, node, sides, site, branch, flags | keeps, path))
            left = self.probes.call("take", node, []) if keeps else right
            flags &= ~COUNTS
        return parts[0] if len(parts) == 1 else placed(ast.BoolOp(ast.And(), parts), node)

    # Values

    def value(self, node: ast.expr) -> ast.expr:
        kind = type(node)
        if kind is ast.Name or kind is ast.Constant:
            return node
        special = (_MARKED if self.marking else _ALWAYS).get(kind)
        return self.parts(node, CODE_FIELDS[kind]) if special is None else special(self, node)

    def parts(self, node: Node, fields: tuple[str, ...]) -> Node:
        """Rewrites these fields of any node as values."""
        result = node
        for field in fields:
            old = getattr(node, field)
            if not old or type(old) is ast.Name:
                continue
            new = [x and self.value(x) for x in old] if type(old) is list else self.value(old)
            if new != old:
                if result is node:
                    result = changed(node)
                setattr(result, field, new)
        return result

    def _conditional(self, node: ast.IfExp) -> ast.expr:
        test = self.test(node.test, self.site_of(node))
        return changed(self.parts(node, ("body", "orelse")), test=test)

    def _lambda(self, node: ast.Lambda) -> ast.expr:
        args = self.parts(node.args, ("defaults", "kw_defaults"))
        outer, self.marking = self.marking, self.with_marks
        entry = self.probes.call("reach", node.body, [], self.mark("statement", node), flags=COUNTS)
        body = placed(ast.BoolOp(ast.Or(), [entry, self.value(node.body)]), node.body)
        self.marking = outer
        return changed(node, args=args, body=body)

    def _comprehension(
        self, node: ast.ListComp | ast.SetComp | ast.GeneratorExp | ast.DictComp
    ) -> ast.expr:
        generators: list[ast.comprehension] = []
        for generator in node.generators:
            source = self.value(generator.iter)
            tests = [self.test(test, self.site_of((test,))) for test in generator.ifs]
            if generator.is_async:
                step = self.probes.call("reach", node, [constant(True, node)], flags=COUNTS)
                tests.insert(0, step)
            elif not isinstance(source, ast.Set):
                is_lazy = isinstance(node, ast.GeneratorExp) and not generators
                site = self.mark("statement", node) if is_lazy else -1
                source = self.probes.iterate(node, source, site)
            target = self.value(generator.target)
            generators.append(ast.comprehension(target, source, tests, generator.is_async))
        fields = ("key", "value") if isinstance(node, ast.DictComp) else ("elt",)
        return changed(self.parts(node, fields), generators=generators)

    def _comparisons(self, node: ast.Compare) -> ast.expr:
        left, *rights = self._sides(node)
        parts: list[ast.expr] = []
        for operator, right in zip(node.ops, rights):
            is_last = len(parts) == len(rights) - 1
            flags = 0 if is_last else ASKS | KEEPS_OPERAND | KEEPS_RESULT
            site = self.mark("condition", node)
            kind = _OPERATORS[type(operator)]
            parts.append(self.probes.call(kind, node, [left, right], site, flags=flags))
            if not is_last:
                left = self.probes.call("take", node, [])
        # `and` would ask a false result for its truth a second time.
        whole: ast.expr = parts.pop()
        for part in reversed(parts):
            whole = placed(ast.IfExp(part, whole, self.probes.call("take", node, [])), node)
        return whole

    def _logical_operand(self, node: ast.expr) -> ast.expr:
        is_logical = isinstance(node, (ast.Compare, ast.BoolOp, ast.IfExp)) or (
            isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
        )
        is_fixed = is_harmless(node) and not isinstance(node, ast.Name)
        if is_logical or is_fixed or _is_predicate(node):
            return self.value(node)
        site = self.mark("condition", node)
        return self.probes.call("truth", node, [self._hinting(node, site)], site)

    def _logical(self, node: ast.BoolOp) -> ast.expr:
        return changed(node, values=[self._logical_operand(value) for value in node.values])

    def _unary(self, node: ast.UnaryOp) -> ast.expr:
        if isinstance(node.op, ast.Not):
            return changed(node, operand=self._logical_operand(node.operand))
        return self.parts(node, ("operand",))

    def _starred(self, node: ast.Starred) -> ast.expr:
        node = self.parts(node, ("value",))
        if not (versions.UNPACKS_SETS_DIRECTLY and isinstance(node.ctx, ast.Load)):
            return node
        return changed(node, value=self.probes.call("unpack", node, [node.value]))

    # Calls and subscripts

    def _hinting(self, node: ast.expr, site: int) -> ast.expr:
        """A value on which the outcome of `site` hangs."""
        if self.marking and isinstance(node, ast.Call):
            return self._call(node, site)
        return self.value(node)

    def _predicate(
        self, node: ast.Call, site: int, branch: int, flags: int, links: tuple[Link, ...]
    ) -> ast.expr:
        detail = _PREDICATES[last_name(node.func)]
        node = self.parts(node, CODE_FIELDS[ast.Call])
        args = [node.func, *node.args]
        if flags & ASKS:
            probe = self._operand("predicate", node, args, site, branch, flags, links, detail)
        else:
            probe = self.probes.call("predicate", node, args, site, detail=detail)
        return _in_place_of(node, probe)

    def _role(self, callee: ast.expr) -> tuple[str, str] | None:
        name = last_name(callee)
        if name in _CONVERSIONS:
            return "number", ""
        if isinstance(callee, ast.Attribute) and name in _HINTING:
            return _HINTING[name]
        return _HINTING.get(self.survey.aliases.get(name, ""))

    def _call(self, node: ast.Call, site: int = -1) -> ast.expr:
        if _is_predicate(node):
            return self._predicate(node, self.mark("condition", node), -1, 0, ())
        role = self._role(node.func)
        node = self.parts(node, CODE_FIELDS[ast.Call])
        if isinstance(node.func, ast.Name) and node.func.id in ("min", "max"):
            if len(node.args) == 2 and not node.keywords and _has_plain_arguments(node):
                site = self.mark("condition", node)
                return self.probes.call("extreme", node, [node.func, *node.args], site)
        if role is None or not _has_plain_arguments(node):
            return node
        if not node.args and role[0] != "substring":
            return node
        args = [node.func, *node.args]
        return _in_place_of(node, self.probes.call("call", node, args, site, detail=role))

    def _subscript(self, node: ast.Subscript) -> ast.expr:
        key = node.slice
        node = self.parts(node, ("value", "slice"))
        is_position = isinstance(key, (ast.Slice, ast.BinOp, ast.UnaryOp, ast.Tuple)) or (
            isinstance(key, ast.Constant) and not isinstance(key.value, (str, bytes))
        )
        if is_position or not isinstance(node.ctx, ast.Load):
            return node
        return self.probes.call("item", node, [node.value, node.slice])


def _in_place_of(node: ast.Call, probe: ast.Call) -> ast.Call:
    probe.keywords = node.keywords
    # The compiler puts a method call on the line of the method's name.
    if isinstance(node.func, ast.Attribute) and node.func.end_lineno != node.lineno:
        probe.lineno, probe.col_offset = node.func.end_lineno or node.lineno, 0
    return probe


_ALWAYS: dict[type, Callable[[Expressions, Any], ast.expr]] = {
    ast.DictComp: Expressions._comprehension,
    ast.GeneratorExp: Expressions._comprehension,
    ast.IfExp: Expressions._conditional,
    ast.Lambda: Expressions._lambda,
    ast.ListComp: Expressions._comprehension,
    ast.SetComp: Expressions._comprehension,
}
_MARKED: dict[type, Callable[[Expressions, Any], ast.expr]] = {
    **_ALWAYS,
    ast.BoolOp: Expressions._logical,
    ast.Call: Expressions._call,
    ast.Compare: Expressions._comparisons,
    ast.Starred: Expressions._starred,
    ast.Subscript: Expressions._subscript,
    ast.UnaryOp: Expressions._unary,
}
