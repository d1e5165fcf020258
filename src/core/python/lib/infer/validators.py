"""Reads the checks that a class makes of its fields, outside its constructor."""

from __future__ import annotations

import _ast as ast

from ..reflect.folding import fold, last_name, walk
from ..reflect.live import is_pattern, static
from . import constraints, graph
from .graph import Place

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.definitions import Function
    from ..reflect.folding import Lookup
    from ..reflect.project import Project

_HOOKS = ("__post_init__", "__attrs_post_init__", "model_post_init")
_PROSE = ("alias", "description", "doc", "help", "metadata", "title")


def read(project: Project, cls: type) -> None:
    """Links the checks to the places of the attributes. Methods are only queued for reading."""
    for hook in _HOOKS:
        project.function_of(static(cls, hook), cls)
    for base in cls.__mro__:
        source = project.scope_of(base) if project.is_near(base.__module__) else None
        if source is None or base not in source.classes:
            continue
        for node in source.classes[base].body:
            if isinstance(node, (ast.Assign, ast.AnnAssign)):
                target = node.targets[0] if isinstance(node, ast.Assign) else node.target
                _read_field(project.attribute(cls, last_name(target)), node, source.lookup)
        for function in source.functions:
            if function.owner is base:
                _read_validator(project, cls, function)


def _read_field(field: Place, statement: ast.stmt, lookup: Lookup) -> None:
    """As in `code: str = Field(pattern="…")` or `attr.ib(validator=in_(["a", "b"]))`."""
    for call in walk(statement):
        if isinstance(call, ast.Call):
            named = [(last_name(call), node) for node in call.args]
            named += [(x.arg, x.value) for x in call.keywords if x.arg and x.arg not in _PROSE]
            for name, node in named:
                for item in getattr(node, "elts", [node]):
                    _read_constraint(field, name.lower(), fold(item, lookup))


def _read_constraint(field: Place, name: str, value: object) -> None:
    if is_pattern(value) or type(value) is str and any(
            word in name for word in ("pattern", "regex", "match")):
        constraints.add([field], "regex", [Place("str", value)])
    elif type(value) is int and "len" in name:
        length = Place("int")
        length.link(graph.PEER, Place("int", value))
        constraints.add([field], "length", [length])
    elif isinstance(value, (list, tuple)) and type(value) in (list, tuple):
        for item in value[:graph.MAX_LINKS]:
            _read_constraint(field, name, item if type(item) in (str, int) else None)
    elif type(value) in (str, int, float):
        field.link(graph.PEER, Place(type(value).__name__, value))


def _read_validator(project: Project, cls: type, method: Function) -> None:
    """A method under `@validator("code")` or `@code.validator`."""
    for decorator in method.node.decorator_list if method.node else ():
        if "validat" not in last_name(decorator) or not method.own_params:
            continue
        if isinstance(decorator, ast.Attribute):
            names, param = [last_name(decorator.value)], method.own_params[-1]
        else:
            names = [x.value for x in getattr(decorator, "args", ()) if isinstance(x, ast.Constant)]
            param = method.own_params[0]
        for name in names:
            project.attribute(cls, str(name)).link(graph.FLOW, param.place)
        project.unread.append(method)
