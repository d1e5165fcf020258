"""Rewrites statements.

A block is *unsure* at a place where nothing recorded so far proves that control got there: the
statement before it could have raised. That is where a statement mark goes.
"""

from __future__ import annotations

import _ast as ast

from . import syntax
from .expressions import Expressions
from .guards import FALSE, TRUE
from .probes import COUNTS, DEFERS, IN_WHILE, constant, placed, statement
from .syntax import CODE_FIELDS, changed, is_harmless

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from .branches import Survey

    # The statements that stand for one, and whether the place after them is unsure.
    Rewritten = tuple[list[ast.stmt], bool]

# The guard of a case is the last operand of "the pattern matches and the guard holds".
_AFTER_PATTERN = ((True, False, 0),)


def _literal(node: ast.expr) -> tuple[object, ...]:
    if isinstance(node, ast.Attribute):
        return ("any",)
    if isinstance(node, ast.Constant):
        return "value", node.value
    return "value", eval(compile(ast.Expression(node), "", "eval"))


def _outline(pattern: ast.pattern | None) -> tuple[object, ...]:
    """What sb_distance_pattern() can know of a pattern without running any code."""
    if isinstance(pattern, ast.MatchValue):
        return _literal(pattern.value)
    if isinstance(pattern, ast.MatchSingleton):
        return "value", pattern.value
    if isinstance(pattern, ast.MatchAs):
        return _outline(pattern.pattern)
    if isinstance(pattern, ast.MatchOr):
        return "or", *map(_outline, pattern.patterns)
    if isinstance(pattern, ast.MatchSequence):
        return "sequence", *map(_outline, pattern.patterns)
    if isinstance(pattern, ast.MatchMapping):
        pairs = zip(map(_literal, pattern.keys), map(_outline, pattern.patterns))
        return "mapping", *((key[1], value) for key, value in pairs if len(key) > 1)
    return ("*",) if isinstance(pattern, ast.MatchStar) else ("any",)


def _could_raise(node: ast.stmt) -> bool:
    if isinstance(node, ast.Assign):
        return not (is_harmless(node.value) and all(type(x) is ast.Name for x in node.targets))
    if isinstance(node, ast.AnnAssign):
        return not (is_harmless(node.value) and node.simple)
    return not syntax.does_nothing(node)


class Statements(Expressions):
    def __init__(self, survey: Survey, with_marks: bool) -> None:
        super().__init__(survey, with_marks)
        # The except clauses that a return, and a break or continue, would pass without an error.
        self._returns_past: tuple[int, ...] = ()
        self._jumps_past: tuple[int, ...] = ()

    def module(self, tree: ast.Module) -> ast.Module:
        return changed(tree, body=self._block(tree.body, False)[0])

    def _reach(self, at: ast.AST, site: int, flags: int = 0) -> ast.stmt:
        return statement(self.probes.call("reach", at, [], site, flags=flags))

    def _block(self, body: list[ast.stmt], unsure: bool) -> Rewritten:
        result = []
        marking = self.marking
        for node in body:
            if node in self.survey.dead_statements:
                self.marking = False
            if unsure and self.marking and not isinstance(node, (ast.Global, ast.Nonlocal)):
                result.append(self._reach(node, self.mark("statement", node)))
                unsure = False
            nodes, after = _STATEMENTS.get(type(node), Statements._simple)(self, node)
            result += nodes
            unsure = (unsure or after) and node not in self.survey.last_statements
        self.marking = marking
        return result, unsure

    def _simple(self, node: ast.stmt) -> Rewritten:
        return [self.parts(node, CODE_FIELDS[type(node)])], self.marking and _could_raise(node)

    def _uncaught(self, at: ast.AST, sites: tuple[int, ...], *value: ast.expr) -> ast.Call:
        return self.probes.call("outcome", at, list(value), detail=(FALSE, *sites))

    def _jump(self, node: ast.stmt) -> Rewritten:
        if not self._jumps_past:
            return [node], False
        return [statement(self._uncaught(node, self._jumps_past)), node], False

    def _return(self, node: ast.Return) -> Rewritten:
        if node.value is None:
            if self._returns_past:
                return [statement(self._uncaught(node, self._returns_past)), node], False
            return [node], False
        value = self.value(node.value)
        if self.marking and not is_harmless(node.value):
            value = self.probes.call("reach", node, [value], self.mark("statement", node))
        if self._returns_past:
            value = self._uncaught(node, self._returns_past, value)
        return [changed(node, value=value)], False

    def _assert(self, node: ast.Assert) -> Rewritten:
        test = self.test(node.test, self.site_of(node))
        return [changed(self.parts(node, ("msg",)), test=test)], False

    def _if(self, node: ast.If) -> Rewritten:
        if syntax.never_runs(node.test):
            return [changed(node, orelse=self._block(node.orelse, True)[0])], True
        test = self.test(node.test, self.site_of(node))
        body, unsure_body = self._block(node.body, False)
        orelse, unsure_else = self._block(node.orelse, False)
        return [changed(node, test=test, body=body, orelse=orelse)], unsure_body or unsure_else

    def _loop_body(self, body: list[ast.stmt]) -> list[ast.stmt]:
        outer, self._jumps_past = self._jumps_past, ()
        body, _ = self._block(body, False)
        self._jumps_past = outer
        return body

    def _while(self, node: ast.While) -> Rewritten:
        branch = self.site_of(node)
        test = self.test(node.test, branch, COUNTS | IN_WHILE if branch >= 0 else 0)
        body = self._loop_body(node.body)
        if branch < 0:
            body.insert(0, self._reach(node, -1, COUNTS | IN_WHILE))
        orelse, _ = self._block(node.orelse, False)
        return [changed(node, test=test, body=body, orelse=orelse)], True

    def _for(self, node: ast.For | ast.AsyncFor) -> Rewritten:
        branch = self.site_of(node)
        head = node.iter
        source = self.value(head)
        target = self.value(node.target)
        body = self._loop_body(node.body)
        orelse, _ = self._block(node.orelse, True)
        at = placed(ast.Pass(), node)
        # The compiler may turn a set display into a frozenset, which can have another order.
        if isinstance(node, ast.For) and not isinstance(head, ast.Set):
            # Unpacking can fail after the iterator has given an item.
            defers = branch >= 0 and not isinstance(target, ast.Name)
            source = self.probes.iterate(at, source, -1, branch, DEFERS if defers else 0)
            if defers:
                body.insert(0, self._reach(at, branch))
        elif branch < 0:
            body.insert(0, self._reach(at, -1, COUNTS))
        else:
            if isinstance(node, ast.AsyncFor) or not syntax.is_visibly_nonempty(head):
                source = self.probes.call("begin", at, [source], branch=branch)
            body.insert(0, statement(self.probes.call("turn", at, [], branch=branch)))
            orelse.insert(0, statement(self.probes.call("finish", at, [], branch=branch)))
        return [changed(node, target=target, iter=source, body=body, orelse=orelse)], True

    def _with(self, node: ast.With | ast.AsyncWith) -> Rewritten:
        return [changed(self.parts(node, ("items",)), body=self._block(node.body, True)[0])], True

    def _handler(self, node: ast.ExceptHandler, passed: tuple[int, ...]) -> ast.ExceptHandler:
        body, _ = self._block(node.body, False)
        branch = self.site_of(node)
        if branch >= 0:
            expects_overflow = "RecursionError" in syntax.caught_names(node)
            probe = self.probes.call("caught", node, [], branch=branch, detail=expects_overflow)
            body.insert(0, statement(probe))
            if passed:
                body.insert(0, statement(self._uncaught(node, passed)))
        return changed(self.parts(node, ("type",)), body=body)

    def _try(self, node: ast.Try) -> Rewritten:
        sites = tuple(site for site in map(self.site_of, node.handlers) if site >= 0)
        outer = self._returns_past, self._jumps_past
        self._returns_past += sites
        self._jumps_past += sites
        body, _ = self._block(node.body, False)
        self._returns_past, self._jumps_past = outer

        # Several clauses of except* can catch parts of one group.
        in_turn = isinstance(node, ast.Try)
        handlers = [
            self._handler(handler, sites[:i] if in_turn else ())
            for i, handler in enumerate(node.handlers)
        ]
        orelse, _ = self._block(node.orelse, True)
        if sites:
            body.append(statement(self._uncaught(node, sites)))
            last = node.handlers[-1]
            if in_turn and last.type is not None:
                onward = [statement(self._uncaught(last, sites)), placed(ast.Raise(), last)]
                handlers.append(placed(ast.ExceptHandler(None, None, onward), last))
        finalbody, _ = self._block(node.finalbody, False)
        rewritten = changed(node, body=body, handlers=handlers, orelse=orelse, finalbody=finalbody)
        return [rewritten], True

    def _match(self, node: ast.Match) -> Rewritten:
        subject = self.value(node.subject)
        cases = []
        outlines = []
        unsure = False
        for case in node.cases:
            branch = self.site_of(case)
            at = case.pattern
            guard = case.guard and self.test(case.guard, branch, links=_AFTER_PATTERN)
            if guard is None and branch >= 0:
                args: list[ast.expr] = [constant(True, at)]
                guard = self.probes.call("outcome", at, args, detail=(TRUE, branch))
            body, unsure_body = self._block(case.body, False)
            unsure = unsure or unsure_body
            cases.append(ast.match_case(case.pattern, guard, body))
            if branch >= 0 and (case.guard or not syntax.is_irrefutable(at)):
                outlines.append((branch, _outline(at)))
                # A case of our own, never taken, tells that the one before it was not.
                detail = (len(outlines) - 1, case.guard is not None)
                miss = self.probes.call("miss", at, [], branch=branch, detail=detail)
                nothing = [placed(ast.Pass(), at)]
                cases.append(ast.match_case(placed(ast.MatchAs(), at), miss, nothing))
        if outlines:
            subject = self.probes.call("subject", node.subject, [subject], detail=tuple(outlines))
        return [changed(node, subject=subject, cases=cases)], unsure

    def _class(self, node: ast.ClassDef) -> Rewritten:
        node = self.parts(node, ("decorator_list", "bases", "keywords"))
        n_kept = int(syntax.has_docstring(node.body))
        body, _ = self._block(node.body[n_kept:], True)
        return [changed(node, body=node.body[:n_kept] + body)], True

    def _definition(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> Rewritten:
        function = self.survey.function_of.get(node)
        args = self.parts(node.args, ("defaults", "kw_defaults"))
        header = changed(self.parts(node, ("decorator_list",)), args=args)
        if function is None:
            return [header], True

        outer = self.function, self.marking, self._returns_past, self._jumps_past
        self.function, self._returns_past, self._jumps_past = function.index, (), ()
        self.marking = self.with_marks and node not in self.survey.dead_statements
        n_kept = int(syntax.has_docstring(node.body))
        first = node.body[min(n_kept, len(node.body) - 1)]
        site = self.site_of(node)
        if site < 0:
            site = self.mark("statement", node)
        # A function that calls nothing cannot run away by calls, so it is spared the count.
        entry = [self._reach(first, site, COUNTS)] if site >= 0 or function.makes_calls else []
        body, unsure = self._block(node.body[n_kept:], False)
        if unsure and self.marking:
            body.append(self._reach(node.body[-1], self.mark("statement", node.body[-1])))
        self.function, self.marking, self._returns_past, self._jumps_past = outer
        header.body = node.body[:n_kept] + entry + body
        return [header], bool(node.decorator_list)


_STATEMENTS: dict[type, Callable[[Statements, Any], Rewritten]] = {
    ast.Assert: Statements._assert,
    ast.AsyncFor: Statements._for,
    ast.AsyncFunctionDef: Statements._definition,
    ast.AsyncWith: Statements._with,
    ast.Break: Statements._jump,
    ast.ClassDef: Statements._class,
    ast.Continue: Statements._jump,
    ast.For: Statements._for,
    ast.FunctionDef: Statements._definition,
    ast.If: Statements._if,
    ast.Match: Statements._match,
    ast.Return: Statements._return,
    ast.Try: Statements._try,
    ast.TryStar: Statements._try,
    ast.While: Statements._while,
    ast.With: Statements._with,
}
