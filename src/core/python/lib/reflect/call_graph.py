"""Which functions a call may run, judged by names alone."""

from __future__ import annotations

import _ast as ast

from .folding import last_name, walk

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .definitions import Function
    from .project import Project

    Vertex = Function | str | type  # a string is `name` or `.attribute`


class Reach:
    def __init__(self, project: Project, names: dict[Function, list[str]]) -> None:
        self._project = project
        self._names = names
        self._edges: dict[Vertex, list[Vertex]] = {}
        self._named: dict[str, list[Vertex]] = {}
        self._methods: dict[type, list[Function]] = {}
        for function in project.own.functions:
            for name in {function.name: None, **{x.name: None for x in function.bindings}}:
                key = name if function.owner is None else "." + name
                if function.parent is None or function.bindings:
                    self._named.setdefault(key, []).append(function)
            if function.owner is not None:
                self._methods.setdefault(function.owner, []).append(function)
        for cls in project.own.classes:
            for name in (cls.__name__, "." + cls.__name__):
                self._named.setdefault(name, []).append(cls)

    def _next(self, vertex: Vertex) -> list[Vertex]:
        if isinstance(vertex, type):
            # Operators and built-in functions call special methods without naming them.
            return [method for base in vertex.__mro__ for method in self._methods.get(base, ())
                    if method.name.startswith("__")]
        if isinstance(vertex, str):
            values = self._project.own.assignments.get(vertex.lstrip("."), [])[:8]
            return self._named.get(vertex, []) + _names_in(values)
        found: list[Vertex] = [*vertex.nested, *self._names.get(vertex, ())]
        found += _names_in(vertex.node.decorator_list if vertex.node else [])
        if vertex.owner is not None:
            found.append(vertex.owner)
            found += self._project.subclasses.get(vertex.owner, [])[:16]
            found += self._methods[vertex.owner] if "getattr" in found else []
        return found

    def closure(self, start: Iterable[Vertex], limit: int) -> list[Function]:
        """The functions that `start` leads to, the nearest first, from at most `limit` steps."""
        queue = list(dict.fromkeys(start))
        seen = set(queue)
        limit += len(queue)
        for vertex in queue:
            if vertex not in self._edges:
                self._edges[vertex] = self._next(vertex)
            for other in self._edges[vertex][:limit] if len(queue) < limit else ():
                if other not in seen:
                    seen.add(other)
                    queue.append(other)
        return [vertex for vertex in queue if not isinstance(vertex, (str, type))]


def _names_in(roots: list[ast.expr]) -> list[Vertex]:
    nodes = [node for root in roots for node in walk(root)]
    return ["." * isinstance(node, ast.Attribute) + last_name(node) for node in nodes
            if isinstance(node, (ast.Name, ast.Attribute))]
