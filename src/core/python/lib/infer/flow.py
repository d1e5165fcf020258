"""Reads the statements of a function into the graph of places."""

from __future__ import annotations

import _ast as ast

from ..reflect.annotations import Reader
from ..reflect.definitions import CLASS_LEVEL, INSTANCE, position
from ..reflect.folding import last_name
from ..reflect.live import MISSING, Forgiving
from . import graph, terms
from .flow_calls import Calls
from .flow_values import MAX_PLACES
from .graph import ITEM, Place

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.definitions import Parameter
    from ..reflect.project import Project
    from .flow_values import Places

    Changes = dict[str, Places]

MAX_OTHER_FUNCTIONS = 400  # of other modules, whose bodies are read


def read_all(project: Project) -> None:
    """Reads the functions that wait for it, and those that they lead to."""
    n_others = 0
    while project.unread:
        batch, project.unread = project.unread, []
        for function in batch:
            if not function.is_read:
                n_others += function.source is not project.own
                Flow(project, function, None).read(
                    function.source is project.own or n_others <= MAX_OTHER_FUNCTIONS)
    for argument, param, result in project.passed_through:
        if param.is_returned:
            argument.link(graph.FLOW, result)
    project.passed_through = []


class Flow(Calls):
    def read(self, with_body: bool) -> None:
        function = self.function
        function.is_read = True
        self.names.update(self.project.frameworks.list_locals(function))
        for param in function.params:
            self._declare(param)
        if function.owner is not None and len(function.own_params) < len(function.params):
            receiver = {INSTANCE: Place(function.owner),
                        CLASS_LEVEL: Place("class", function.owner)}[function.role]
            receiver.is_state = True
            self.names[function.params[0].written] = [receiver]
        if function.node is None or not with_body:
            return

        if function.node.returns is not None:
            function.returns.shape = self._annotation(function.node.returns)
        with Forgiving():
            self.block(function.node.body)
        self._read_wrappers()
        for nested in function.nested:
            Flow(self.project, nested, self).read(True)

    def _annotation(self, annotation: object) -> terms.Shape | None:
        shape = terms.ANYTHING
        with Forgiving():
            function = self.function
            shape = Reader(self.project, function.source, function.owner, function).read(annotation)
        return None if shape == terms.ANYTHING else shape

    def _declare(self, param: Parameter) -> None:
        function, place = self.function, param.place
        if function.node is None and function.owner is not None:
            # A generated constructor stores each argument under its name.
            place.pass_to(self.project.attribute(function.owner, param.name))
            field = self.project.fields(function.owner).get(param.name)
            shape = self.project.read_field(*field) if field else terms.ANYTHING
            place.shape = None if shape == terms.ANYTHING else shape
        if param.annotation is not None and place.shape is None:
            place.shape = self._annotation(param.annotation)

        if param.kind == terms.VAR_POSITIONAL and place.shape is not None:
            place.shape = terms.shape_of("tuple", [place.shape])
        elif param.kind == terms.VAR_KEYWORD and place.shape is not None:
            if last_name(getattr(param.annotation, "value", None)) != "Unpack":
                place.shape = terms.shape_of("dict", [terms.TEXT, place.shape])

        if param.default is not MISSING:
            place.link(graph.GIVEN, self.project.place_of(param.default))
        elif param.default_node is not None:
            for default in self.value(param.default_node):
                place.link(graph.GIVEN, default)
        place.use("name " + param.name)
        self.names[param.written] = [place]

    def _read_wrappers(self) -> None:
        """A decorator that names the arguments may test them before the function does."""
        for live in self.function.wrappers:
            wrapper = self.function.source.function_of(live)
            for param, outer in zip(self.function.params, wrapper.params if wrapper else ()):
                if param.kind == outer.kind:
                    param.place.link(graph.FLOW, outer.place)

    def block(self, body: list[ast.stmt]) -> None:
        for node in body:
            getattr(self, "_on_" + type(node).__name__, self.other)(node)

    def _arm(self, head: ast.AST | None, body: list[ast.stmt], subject: Places) -> Changes | None:
        """Reads code that may not run. Returns what it binds, or None if it never falls through."""
        outer, self.undo = self.undo, {}
        if isinstance(head, ast.match_case):
            self._match(head.pattern, subject)
            head = head.guard
        if isinstance(head, ast.expr):
            self.test(head, narrows=True)
        self.block(body)
        changes = {name: self.names[name] for name in self.undo}
        self.names.update(self.undo)
        self.undo = outer
        leaves = body and isinstance(body[-1], (ast.Return, ast.Raise))
        return None if leaves else changes

    def _merge(self, arms: list[Changes | None]) -> None:
        merged: dict[str, list[Places]] = {}
        going_on = [arm for arm in arms if arm is not None]
        for arm in going_on:
            for name, found in arm.items():
                merged.setdefault(name, []).append(found)
        for name, groups in merged.items():
            before = self.names.get(name, []) if len(groups) < len(going_on) else []
            for place in before:
                # `if x is None: x = []` shows what else `x` may be given.
                for other in groups[0] if place.tag is None else ():
                    place.link(graph.SOURCE, other)
            after = dict.fromkeys(place for group in (before, *groups) for place in group)
            self.bind(name, list(after)[:MAX_PLACES])

    def _on_If(self, node: ast.If) -> None:
        arms = [self._arm(node.test, node.body, [])]
        while len(node.orelse) == 1 and isinstance(node.orelse[0], ast.If):
            node = node.orelse[0]
            arms.append(self._arm(node.test, node.body, []))
        self._merge([*arms, self._arm(None, node.orelse, [])])

    def _on_While(self, node: ast.While) -> None:
        self._merge([self._arm(node.test, node.body, []), {}])
        self.block(node.orelse)

    def _on_For(self, node: ast.For | ast.AsyncFor) -> None:
        self.assign(node.target, self.items(self.value(node.iter), isinstance(node, ast.AsyncFor)))
        self._merge([self._arm(None, node.body, []), {}])
        self.block(node.orelse)

    def _on_Try(self, node: ast.Try) -> None:
        named = [getattr(handler.type, "elts", [handler.type]) for handler in node.handlers]
        outer = self.handlers
        self.handlers = [[place for each in caught for place in self.value(each)]
                         for caught in named] + outer
        arms = [self._arm(None, node.body + node.orelse, [])]
        self.handlers = outer
        for handler, caught in zip(node.handlers, named):
            self.function.catches.update(map(last_name, caught))
            self.use(self.value(handler.type), "class")
            self.function.caught.append([place for each in caught for place in self.value(each)])
            arms.append(self._arm(None, handler.body, []))
        self._merge(arms)
        self.block(node.finalbody)

    def _on_With(self, node: ast.With) -> None:
        for item in node.items:
            manager = self.use(self.value(item.context_expr), "with")
            if item.optional_vars is not None:
                self.assign(item.optional_vars, manager)
        self.block(node.body)

    _on_AsyncFor, _on_AsyncWith, _on_TryStar = _on_For, _on_With, _on_Try

    def _on_Match(self, node: ast.Match) -> None:
        subject = self.value(node.subject)
        self._merge([*(self._arm(case, case.body, subject) for case in node.cases), {}])

    def _match(self, pattern: ast.pattern, subject: Places) -> None:
        if isinstance(pattern, ast.MatchValue):
            constant = self.value(pattern.value)
            tags = [place.tag for place in constant if place.tag is not None]
            self.relate(self.narrow(subject, tags), constant)
        elif isinstance(pattern, ast.MatchSingleton):
            self.narrow(subject, ["none" if pattern.value is None else "bool"])
        elif isinstance(pattern, ast.MatchSequence):
            narrowed = self.narrow(subject, ["list"])
            for inner in pattern.patterns:
                self._match(inner, self.parts(narrowed, ITEM))
        elif isinstance(pattern, ast.MatchMapping):
            narrowed = self.narrow(subject, ["dict"])
            for key, inner in zip(pattern.keys, pattern.patterns):
                self._match(inner, self.entry(narrowed, self.value(key), "?"))
        elif isinstance(pattern, ast.MatchClass):
            self.narrow(subject, self.classes(pattern.cls))
        elif isinstance(pattern, ast.MatchOr):
            for inner in pattern.patterns:
                self._match(inner, subject)
        elif isinstance(pattern, ast.MatchAs):
            if pattern.pattern is not None:
                self._match(pattern.pattern, subject)
            self.bind(pattern.name or "_", subject)

    def _on_Assign(self, node: ast.Assign) -> None:
        first = node.targets[0]
        if (len(node.targets) == 1 and isinstance(first, ast.Tuple)
                and isinstance(node.value, ast.Tuple) and len(first.elts) == len(node.value.elts)):
            for target, found in zip(first.elts, [self.value(item) for item in node.value.elts]):
                self.assign(target, found)
            return
        found = self.value(node.value)
        for target in node.targets:
            self.assign(target, found)

    def _on_AnnAssign(self, node: ast.AnnAssign) -> None:
        self.assign(node.target, self.value(node.value))
        if isinstance(node.target, ast.Attribute):
            for place in self.value(node.target):
                if place.is_state and place.tag is None:
                    place.shape = self._annotation(node.annotation)

    def _on_AugAssign(self, node: ast.AugAssign) -> None:
        self.assign(node.target, self.operate(node.op, self.value(node.target), node.value))

    def _on_Delete(self, node: ast.Delete) -> None:
        for target in node.targets:
            self.assign(target, [])

    def _on_Return(self, node: ast.Return) -> None:
        for place in self.value(node.value):
            place.is_returned = True
            place.hand_to(self.function.returns)
            self.function.returns.link(graph.SOURCE, place)

    def _on_Raise(self, node: ast.Raise) -> None:
        self.use(self.value(node.exc), "raise")

    def _on_Assert(self, node: ast.Assert) -> None:
        self.test(node.test)

    def _on_FunctionDef(self, node: ast.FunctionDef) -> None:
        place = Place("callable")
        place.function = self.function.source.by_line.get(position(node))
        self.bind(node.name, [place])
        for decorator in node.decorator_list:
            self.value(decorator)

    _on_AsyncFunctionDef = _on_FunctionDef

    def _on_ClassDef(self, node: ast.ClassDef) -> None:
        self.bind(node.name, [Place("class")])
