"""The calls that doctests show, first as evidence of types and then as whole inputs."""

from __future__ import annotations

import _ast as ast

from .. import native
from ..infer import graph, terms
from ..infer.graph import Place
from ..infer.terms import Node, is_plain
from ..reflect import docstrings
from ..reflect.definitions import INSTANCE
from ..reflect.folding import docstring, fold, last_name, walk
from ..reflect.live import MISSING, Forgiving, is_class, static

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..reflect.definitions import Function
    from ..reflect.project import Project
    from .callables import Callables

MAX_SEEDS = 2000
MAX_STEPS = 6
_PURE_METHODS = ("split", "splitlines", "encode", "strip", "lower", "upper", "join")
_CONTAINERS: dict[type, type] = {ast.List: list, ast.Tuple: tuple, ast.Set: set}


class Call:
    """A call in a doctest. Its arguments are plain values, and calls that make objects."""

    def __init__(self, function: Function, cls: type | None, arguments: dict[str, Any]) -> None:
        self.function = function
        self.cls = cls  # that it constructs, or whose method it is
        self.arguments = arguments
        self.receiver: Call | None = None
        self.steps: list[Call] = []  # made on its result since

    def then(self, step: Call) -> Call:
        longer = Call(self.function, self.cls, self.arguments)
        longer.receiver, longer.steps = self.receiver, [*self.steps, step][-MAX_STEPS:]
        return longer


class Doctests:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._variables: dict[str, Any] = {}
        self._read: dict[ast.AST, Any] = {}
        self.calls: list[Call] = []
        own = project.own
        for node in [own.tree, *own.classes.values(), *(f.node for f in own.functions)]:
            self._variables = {}
            for statement in docstrings.doctests(docstring(node)):
                with Forgiving():
                    self._read_statement(statement)

    def _read_statement(self, statement: ast.stmt) -> None:
        for node in walk(statement)[::-1]:
            if isinstance(node, ast.expr):
                self._read[node] = self._evaluate(node)
        value = getattr(statement, "value", None)
        if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
            self._variables[statement.targets[0].id] = self._read[statement.value]
        elif isinstance(value, ast.Call) and isinstance(value.func, ast.Attribute):
            call, name = self._read[value], last_name(value.func.value)
            if isinstance(call, Call) and call.receiver and name in self._variables:
                self._variables[name] = call.receiver.then(call)

    def _lookup(self, name: str) -> Any:
        return self._variables.get(name, self._project.own.lookup(name))

    def _evaluate(self, node: ast.expr) -> Any:
        """Its children have been evaluated."""
        if isinstance(node, ast.Call):
            return self._evaluate_call(node)
        if isinstance(node, (ast.List, ast.Tuple, ast.Set)):
            items = [self._read[item] for item in node.elts]
            if any(item is MISSING for item in items):
                return MISSING
            if isinstance(node, ast.Set) and not all(type(x) in (int, str) for x in items):
                return MISSING
            return _CONTAINERS[type(node)](items)
        if isinstance(node, ast.Dict):
            keys = [self._read[key] if key else MISSING for key in node.keys]
            values = [self._read[value] for value in node.values]
            is_known = all(type(x) in (int, str) for x in keys) and MISSING not in values
            return dict(zip(keys, values)) if is_known else MISSING
        value = fold(node, self._lookup)
        return value if is_plain(value) or last_name(node) in self._variables else MISSING

    def _evaluate_call(self, node: ast.Call) -> Any:
        name = last_name(node)
        positional = [self._read[item] for item in node.args]
        keywords = {word.arg or "": self._read[word.value] for word in node.keywords}
        owner = self._read[node.func.value] if isinstance(node.func, ast.Attribute) else MISSING
        if type(owner) is str and name in _PURE_METHODS and is_plain([positional, keywords]):
            try:
                return getattr(owner, name)(*positional, **keywords)
            except (TypeError, ValueError, LookupError):
                return MISSING

        function, cls = self._resolve(node.func, owner)
        if function is None:
            return MISSING
        call = Call(function, cls, self._bind(function, positional, keywords))
        call.receiver = owner if isinstance(owner, Call) and function.role == INSTANCE else None
        if len(self.calls) < MAX_SEEDS:
            self.calls.append(call)
        return call

    def _resolve(self, callee: ast.expr, owner: object) -> tuple[Function | None, type | None]:
        project, name = self._project, last_name(callee)
        holder = None
        if isinstance(owner, Call):
            holder = self._result_class(owner)
        elif isinstance(callee, ast.Attribute):
            holder = project.own.names.get(last_name(callee.value))
            prefix = last_name(callee.value)
            if not is_class(holder) and prefix not in project.name.split(".") and (
                    prefix in self._variables or prefix in project.own.names or not prefix):
                return None, None
        if is_class(holder):
            return project.function_of(static(holder, name), holder), holder
        value = None if isinstance(owner, Call) else project.own.names.get(name)
        if is_class(value):
            return next(iter(project.constructors(value)), None), value
        return project.function_of(value), None

    def _result_class(self, call: Call) -> type | None:
        if call.cls is not None and (call.receiver is None or call.function.name == "__init__"):
            return call.cls
        return next((tag for tag in call.function.returns.tags() if is_class(tag)), None)

    def _bind(self, function: Function, positional: list[Any], named: dict[str, Any]) -> Any:
        arguments: dict[str, Any] = {}
        for i, param in enumerate(function.own_params):
            if param.kind == terms.VAR_POSITIONAL:
                arguments[param.name] = tuple(positional[i:])
            elif param.kind == terms.VAR_KEYWORD:
                arguments[param.name] = named
            elif param.kind <= terms.POSITIONAL and i < len(positional):
                arguments[param.name] = positional[i]
            elif param.name in named:
                arguments[param.name] = named.pop(param.name)
        return arguments

    def give_evidence(self) -> None:
        for call in self.calls:
            for param in call.function.own_params:
                value = call.arguments.get(param.name, MISSING)
                place = self._place_of(value)
                if place is not None and len(param.examples) < 32:
                    param.place.link(graph.GIVEN, place)
                    param.examples.append(value)

    def _place_of(self, value: Any) -> Place | None:
        if is_plain(value):
            return self._project.place_of(value)
        if isinstance(value, Call):
            cls = self._result_class(value)
            return None if cls is None else Place(cls)
        if type(value) is list:
            return graph.container("list", [x for x in map(self._place_of, value) if x])
        return None

    def seeds(self, callables: Callables) -> list[Node]:
        nodes = [self._call_node(call, callables, None) for call in self.calls]
        return list({repr(node): node for node in nodes if node is not MISSING}.values())

    def _call_node(self, call: Call, callables: Callables, receiver: Node | None) -> Any:
        entry = callables.plain_entry(call.function, call.cls)
        if entry is None:
            return MISSING
        children = []
        for i, slot in enumerate(entry.slots):
            if i == 0 and entry.style == terms.METHOD:
                value = receiver or (self._value(call.receiver, callables) or MISSING)
            else:
                value = self._value(call.arguments.get(slot.name, MISSING), callables)
            if value is MISSING or not terms.admits(slot.shape, value):
                if not slot.optional:
                    return MISSING
                value = Node((native.NODE_ABSENT, 0))
            children.append(value)
        return Node((native.NODE_CALL, entry.index, *children))

    def _value(self, value: Any, callables: Callables) -> Any:
        if type(value) in (list, tuple):
            items = [self._value(item, callables) for item in value]
            return MISSING if any(item is MISSING for item in items) else type(value)(items)
        if not isinstance(value, Call):
            return value if is_plain(value) or type(value) is Node else MISSING
        maker = self._call_node(value, callables, None)
        if maker is MISSING or self._result_class(value) is None:
            return MISSING
        steps = [self._call_node(step, callables, Node((native.NODE_SELF, 0)))
                 for step in value.steps if step.function.changes_state or step.function.calls]
        return Node((native.NODE_OBJECT, 0, maker, *(x for x in steps if x is not MISSING)))
