"""Lists a module's functions, branches and targets, and works out the guard chains."""

from __future__ import annotations

import _ast as ast

from . import syntax
from .guards import BREAK, CONTINUE, DONE, ENTRY, FAIL, FALSE, LEAVE_FUNCTION, RAISE, RETURN, TRUE
from .guards import START, Branch, Guard, Ladder, exit_links, extend, graft
from .source import Refusal, Text
from .syntax import CODE_FIELDS, last_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

MAX_PARAMETERS = 10_000

_EXITS = {ast.Return: RETURN, ast.Raise: RAISE, ast.Break: BREAK, ast.Continue: CONTINUE}
_EXIT_CALLS = ("sys.exit", "exit", "quit", "os._exit", "os.abort")
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.GeneratorExp, ast.DictComp)


class Function:
    """Mirrors SbFunction."""

    def __init__(
        self, node: ast.FunctionDef | ast.AsyncFunctionDef, name: str, index: int, parent: int
    ) -> None:
        self.node = node
        self.name = name
        self.index = index
        self.parent = parent
        self.branches: list[Branch] = []
        self.makes_calls = False


class Survey:
    def __init__(self, tree: ast.Module, text: Text) -> None:
        self.functions: list[Function] = []
        self.function_of: dict[ast.AST, Function] = {}
        # By statement, case, handler or conditional expression; a filter is `(test,)`.
        self.branch_of: dict[object, Branch] = {}
        self.last_statements: set[ast.stmt] = set()  # control never goes on from these
        self.dead_statements: set[ast.stmt] = set()
        self.shared_names: set[str] = set()  # declared global or nonlocal somewhere
        self.aliases: dict[str, str] = {}  # `name = x.attribute`, `from x import attribute as name`

        self._text = text
        self._function: Function | None = None
        self._prefix = ""
        self._in_protocol = False
        self._name_counts: dict[str, int] = {}
        self._dead: str | None = None  # why the code at hand cannot run
        self._n_guesses = 0  # statements that were taken to leave, but might not
        self._exits = 0  # how the statements so far may leave
        self._breaks: list[Guard] = []
        self._raises: list[tuple[str, Guard]] = []
        self._block(tree.body, START)

        self.branches = [branch for function in self.functions for branch in function.branches]
        for site, branch in enumerate(self.branches):
            branch.site = site

    def _add_branch(
        self, key: object, kind: str, first: ast.AST, last: ast.AST, condition: str, chain: Guard
    ) -> Branch | None:
        if self._function is None:
            return None
        branch = Branch(kind, self._text.start(first) + self._text.end(last), condition, chain)
        branch.outcomes = {TRUE: self._dead, FALSE: self._dead}
        self._function.branches.append(branch)
        self.branch_of[key] = branch
        return branch

    def _add_test(
        self, key: object, kind: str, first: ast.AST, test: ast.expr, chain: Guard
    ) -> tuple[Branch | None, bool | None]:
        """Returns the branch if it can guard anything, and the test's constant outcome."""
        self._expression(test, chain)
        branch = self._add_branch(key, kind, first, test, self._text.quote(test), chain)
        truth = syntax.constant_truth(test)
        if truth is None:
            return branch, None
        self._leave_out(branch, FALSE if truth else TRUE, "constant")
        return None, truth

    def _leave_out(self, branch: Branch | None, outcome: int, cause: str) -> None:
        if branch is not None:
            branch.outcomes[outcome] = self._dead or cause

    # Expressions

    def _expression(self, node: ast.AST | None, chain: Guard) -> None:
        if node is None or isinstance(node, (ast.Name, ast.Constant)):
            return
        if isinstance(node, ast.IfExp):
            branch, _ = self._add_test(node, "conditional", node.test, node.test, chain)
            self._expression(node.body, extend(chain, branch, TRUE))
            self._expression(node.orelse, extend(chain, branch, FALSE))
        elif isinstance(node, _COMPREHENSIONS):
            self._comprehension(node, chain)
        else:
            if self._function is not None and isinstance(node, ast.Call):
                self._function.makes_calls = True
            self._parts(node, CODE_FIELDS[type(node)], chain)

    def _parts(self, node: ast.AST, fields: tuple[str, ...], chain: Guard) -> None:
        for field in fields:
            part = getattr(node, field)
            if type(part) is list:
                for item in part:
                    self._expression(item, chain)
            elif type(part) is not ast.Name:
                self._expression(part, chain)

    def _comprehension(
        self, node: ast.ListComp | ast.SetComp | ast.GeneratorExp | ast.DictComp, chain: Guard
    ) -> None:
        for generator in node.generators:
            self._parts(generator, ("iter", "target"), chain)
            for test in generator.ifs:
                branch, _ = self._add_test((test,), "filter", test, test, chain)
                chain = extend(chain, branch, TRUE)
        self._parts(node, ("key", "value") if isinstance(node, ast.DictComp) else ("elt",), chain)

    # Statements. Each takes the chain that leads to it, and returns that of what follows.

    def _block(self, body: list[ast.stmt], chain: Guard) -> Guard | None:
        dead = self._dead
        goes_on = True
        for node in body:
            if self._dead:
                self.dead_statements.add(node)
            n_guesses = self._n_guesses
            end = _STATEMENTS.get(type(node), Survey._simple)(self, node, chain)
            if end is None:
                goes_on = False
                self.last_statements.add(node)
                if self._n_guesses == n_guesses:
                    self._dead = self._dead or "unreachable"
            else:
                chain = end
        self._dead = dead
        return chain if goes_on else None

    def _arm(self, body: list[ast.stmt], chain: Guard, runs: bool) -> tuple[Guard | None, int]:
        """A block, and the ways in which it may leave."""
        dead, before = self._dead, self._exits
        self._dead, self._exits = dead if runs else dead or "unreachable", 0
        end = self._block(body, chain)
        exits = self._exits if runs else 0
        self._dead, self._exits = dead, before | exits
        return end if runs else None, exits

    def _simple(self, node: ast.stmt, chain: Guard) -> Guard | None:
        self._parts(node, CODE_FIELDS[type(node)], chain)
        if isinstance(node, ast.Assign):
            if isinstance(node.value, ast.Attribute):
                self.aliases[last_name(node.targets[0])] = node.value.attr
        elif isinstance(node, ast.Expr):
            call = node.value
            if isinstance(call, ast.Call) and self._text.quote(call.func) in _EXIT_CALLS:
                self._exits |= RAISE
                self._n_guesses += 1
                return None
        elif isinstance(node, ast.ImportFrom):
            if node.module == "re":
                self.aliases.update((name.asname or name.name, name.name) for name in node.names)
        elif isinstance(node, (ast.Global, ast.Nonlocal)):
            self.shared_names.update(node.names)
        return chain

    def _exit(self, node: ast.stmt, chain: Guard) -> None:
        self._parts(node, CODE_FIELDS[type(node)], chain)
        self._exits |= _EXITS[type(node)]
        if isinstance(node, ast.Break):
            self._breaks.append(chain)
        elif isinstance(node, ast.Raise) and node.exc is not None:
            raised = node.exc.func if isinstance(node.exc, ast.Call) else node.exc
            self._raises.append((last_name(raised), chain))

    def _assert(self, node: ast.Assert, chain: Guard) -> Guard | None:
        branch, truth = self._add_test(node, "assert", node, node.test, chain)
        self._expression(node.msg, extend(chain, branch, FALSE))
        self._exits |= FAIL
        return None if truth is False else extend(chain, branch, TRUE, FAIL)

    def _climb(
        self, ladder: Ladder, branch: Branch | None, body: list[ast.stmt], runs: bool
    ) -> None:
        entry = extend(ladder.chain, branch, TRUE)
        ladder.add_arm(branch, entry, *self._arm(body, entry, runs))

    def _if(self, node: ast.If, chain: Guard) -> Guard | None:
        ladder = Ladder(chain)
        truth = None
        rest: list[ast.stmt] = [node]
        while truth is not True and len(rest) == 1 and isinstance(rest[0], ast.If):
            arm = rest[0]
            rest = arm.orelse
            if not syntax.never_runs(arm.test):
                branch, truth = self._add_test(arm, "if", arm, arm.test, ladder.chain)
                self._climb(ladder, branch, arm.body, truth is not False)
        return ladder.join(*self._arm(rest, ladder.chain, truth is not True))

    def _match(self, node: ast.Match, chain: Guard) -> Guard | None:
        self._expression(node.subject, chain)
        ladder = Ladder(chain)
        always = False
        for case in node.cases:
            self._expression(case.guard, ladder.chain)
            condition = self._text.quote(case.pattern)
            truth: bool | None = True
            if case.guard is not None:
                condition += " if " + self._text.quote(case.guard)
                truth = syntax.constant_truth(case.guard)
            last = case.guard or case.pattern
            branch = self._add_branch(case, "case", case.pattern, last, condition, ladder.chain)
            always = truth is True and syntax.is_irrefutable(case.pattern)
            if always:
                self._leave_out(branch, FALSE, "irrefutable")
            elif truth is False:
                self._leave_out(branch, TRUE, "constant")
            guard = None if always or truth is False else branch
            self._climb(ladder, guard, case.body, truth is not False)
        return ladder.join(None if always else ladder.chain, 0)

    def _loop_body(
        self, body: list[ast.stmt], chain: Guard, branch: Branch | None, runs: bool
    ) -> tuple[Guard, list[Guard], int, bool]:
        """The chain past the body's returns, its breaks, its exits, and whether it can repeat."""
        outer_breaks, outer_exits = self._breaks, self._exits
        breaks = self._breaks = []
        entry = extend(chain, branch, TRUE)
        end, exits = self._arm(body, entry, runs)
        self._breaks, self._exits = outer_breaks, outer_exits | exits & LEAVE_FUNCTION
        links = [link for link in exit_links(end, entry) if not link.exits & ~LEAVE_FUNCTION]
        repeats = end is not None or bool(exits & CONTINUE)
        return graft(chain, links), breaks if runs else [], exits, repeats

    def _after_loop(self, passed: Guard, breaks: list[Guard], end: Guard | None) -> Guard | None:
        ends = breaks if end is None else [*breaks, end]
        return passed if len(ends) > 1 else ends[0] if ends else None

    def _while(self, node: ast.While, chain: Guard) -> Guard | None:
        branch, truth = self._add_test(node, "while", node, node.test, chain)
        passed, breaks, exits, _ = self._loop_body(node.body, chain, branch, truth is not False)
        finished = extend(passed, branch, FALSE, exits & LEAVE_FUNCTION)
        end, _ = self._arm(node.orelse, finished, truth is not True)
        return self._after_loop(passed, breaks, end)

    def _for(self, node: ast.For | ast.AsyncFor, chain: Guard) -> Guard | None:
        self._parts(node, ("iter", "target"), chain)
        condition = f"{self._text.quote(node.target)} in {self._text.quote(node.iter)}"
        branch = self._add_branch(node, "for", node, node.iter, condition, chain)
        is_nonempty = syntax.is_visibly_nonempty(node.iter)
        if is_nonempty:
            self._leave_out(branch, FALSE, "nonempty")
        passed, breaks, exits, repeats = self._loop_body(node.body, chain, branch, True)
        finishes = not is_nonempty or repeats or type(node.body[-1]) not in _EXITS
        finished = passed
        if branch is not None and exits & (BREAK | RETURN | RAISE):
            branch.outcomes[DONE] = self._dead
            if not finishes:
                self._leave_out(branch, DONE, "leaves")
            finished = extend(passed, branch, DONE, exits & LEAVE_FUNCTION)
        return self._after_loop(passed, breaks, self._arm(node.orelse, finished, finishes)[0])

    def _with(self, node: ast.With | ast.AsyncWith, chain: Guard) -> Guard | None:
        self._parts(node, ("items",), chain)
        end, exits = self._arm(node.body, chain, True)
        # The context manager may swallow what the body raises.
        self._n_guesses += end is None
        return chain if end is None and not exits & (RETURN | BREAK | CONTINUE) else end

    def _handler(
        self, node: ast.ExceptHandler, chain: Guard, raises: list[tuple[str, Guard]]
    ) -> tuple[Branch | None, Guard | None, int]:
        self._expression(node.type, chain)
        names = syntax.caught_names(node)
        catches_all = node.type is None or not names.isdisjoint(("Exception", "BaseException"))
        # What leads to a `raise` that it catches is the only lead that there is.
        chain = next((way for name, way in raises if catches_all or name in names), chain)
        condition = "BaseException" if node.type is None else self._text.quote(node.type)
        branch = self._add_branch(node, "except", node, node.type or node, condition, chain)
        if branch is not None and node.type is None:
            line, column = branch.span[:2]
            branch.span = (line, column, line, column + len("except"))
        return branch, *self._arm(node.body, extend(chain, branch, TRUE), True)

    def _try(self, node: ast.Try, chain: Guard) -> Guard | None:
        n_raises, n_guesses = len(self._raises), self._n_guesses
        body_end = self._block(node.body, chain)
        may_finish = body_end is not None or self._n_guesses != n_guesses
        raises = self._raises[n_raises:]
        uncaught = body_end or chain
        links = [link for link in exit_links(body_end, chain) if not link.exits & (RAISE | FAIL)]
        ends = []
        for handler in node.handlers:
            branch, end, exits = self._handler(handler, chain, raises)
            uncaught = extend(uncaught, branch, FALSE, exits if end is None else 0)
            if end is not None:
                ends.append(end)
            elif branch is not None:
                links.append(uncaught)
        end, _ = self._arm(node.orelse, uncaught, may_finish)
        if end is not None and body_end is not None:
            ends.append(end)

        final_end = self._block(node.finalbody, chain)
        if final_end is None or not ends:
            return None
        joined = ends[0] if len(ends) == 1 else graft(chain, links)
        return graft(joined, exit_links(final_end, chain))

    # Definitions

    def _class(self, node: ast.ClassDef, chain: Guard) -> Guard | None:
        self._parts(node, ("decorator_list", "bases", "keywords"), chain)
        outer = self._prefix, self._in_protocol
        self._prefix += node.name + "."
        self._in_protocol = "Protocol" in map(last_name, node.bases)
        self._block(node.body, chain)
        self._prefix, self._in_protocol = outer
        return chain

    def _add_function(
        self, node: ast.FunctionDef | ast.AsyncFunctionDef, decorators: list[str]
    ) -> Function:
        name = self._prefix + node.name
        if name in self._name_counts:
            name += "".join("." + role for role in decorators if role in ("setter", "deleter"))
        count = self._name_counts[name] = self._name_counts.get(name, 0) + 1
        if count > 1:
            name += f"#{count}"
        if len(node.args.posonlyargs + node.args.args + node.args.kwonlyargs) > MAX_PARAMETERS:
            raise Refusal("parameters", node.lineno, detail=str(MAX_PARAMETERS))

        parent = -1 if self._function is None else self._function.index
        function = self.function_of[node] = Function(node, name, len(self.functions), parent)
        self.functions.append(function)
        return function

    def _definition(self, node: ast.FunctionDef | ast.AsyncFunctionDef, chain: Guard) -> Guard:
        self._parts(node, ("decorator_list",), chain)
        self._parts(node.args, ("defaults", "kw_defaults"), chain)
        decorators = [last_name(decorator) for decorator in node.decorator_list]
        is_empty = all(map(syntax.does_nothing, node.body))
        if "overload" in decorators and is_empty:
            return chain

        is_signature = is_empty and (self._in_protocol or "abstractmethod" in decorators)
        function = self._add_function(node, decorators)
        outer = self._function, self._prefix, self._in_protocol, self._exits, self._raises
        self._function, self._prefix = function, function.name + "."
        self._in_protocol, self._raises = False, []
        self._block(node.body, chain)
        self._function, self._prefix, self._in_protocol, self._exits, self._raises = outer

        if not function.branches:
            line, column = self._text.start(node)
            span = (line, column, line, len(self._text.lines[line - 1]))
            entry = self.branch_of[node] = Branch("entry", span, "", chain)
            entry.outcomes[ENTRY] = self._dead or ("signature" if is_signature else None)
            function.branches.append(entry)
        function.branches.sort(key=lambda branch: branch.span)
        return chain


_STATEMENTS: dict[type, Callable[[Survey, Any, Guard], Guard | None]] = {
    ast.Assert: Survey._assert,
    ast.AsyncFor: Survey._for,
    ast.AsyncFunctionDef: Survey._definition,
    ast.AsyncWith: Survey._with,
    ast.ClassDef: Survey._class,
    ast.For: Survey._for,
    ast.FunctionDef: Survey._definition,
    ast.If: Survey._if,
    ast.Match: Survey._match,
    ast.Try: Survey._try,
    ast.TryStar: Survey._try,
    ast.While: Survey._while,
    ast.With: Survey._with,
    **dict.fromkeys(_EXITS, Survey._exit),
}
