"""What stands in for a protocol or an abstract class that no class of the project implements."""

from __future__ import annotations

import _ast as ast

from ..infer import flow, terms
from ..infer.terms import ANYTHING, Shape, Slot, shape_of
from ..reflect.live import MISSING, is_standard, static

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..infer.inference import Inference

MAX_CALLS = 24  # of one method, whose results are looked at

# What Python demands of a special method.
_RESULTS = {"__len__": "int", "__hash__": "int", "__bool__": "bool", "__contains__": "bool",
            "__iter__": "iterator", "__str__": "str", "__repr__": "str", "__init__": "none"}


def protocol_names(protocol: type) -> list[str]:
    bases = [base for base in protocol.__mro__
             if base is protocol or not is_standard(base.__module__)]
    return list(dict.fromkeys(name for base in bases for name in vars(base)
                              if not name.startswith("_")))


def member(inference: Inference, cls: type, name: str) -> Shape:
    """A property's value, or a function with the method's result."""
    project, stored = inference.project, static(cls, name)
    method = project.function_of(stored, cls)
    flow.read_all(project)
    result = (method.returns.shape if method else None) or shape_of(_RESULTS.get(name, "any"))
    if static(stored, "fget") is not MISSING:
        return result
    result = inference.guess(project.results.get(name, [])[:MAX_CALLS]).refine(result)
    if method and isinstance(method.node, ast.AsyncFunctionDef) and result.tag != "async_iterator":
        result = shape_of("awaitable", [result])
    return Shape(terms.CALLABLE, [result], False)


def for_protocol(inference: Inference, protocol: type) -> Shape:
    """An object with its attributes and methods, or a function if it only has `__call__`."""
    project = inference.project
    members = {name: project.read_field(*field) for name, field in project.fields(protocol).items()}
    for name in protocol_names(protocol):
        if project.function_of(static(protocol, name), protocol) is not None:
            members[name] = member(inference, protocol, name)
    if members:
        return Shape(terms.DUCK, members.values(), tuple(members))
    return member(inference, protocol, "__call__") if "__call__" in vars(protocol) else ANYTHING


def subclass(inference: Inference, cls: type, code: str) -> tuple[str, list[Slot]]:
    """An expression for the smallest subclass that can have instances, and its parameters."""
    names = sorted(vars(cls).get("__abstractmethods__", ()))
    slots = [Slot(name, member(inference, cls, name)).but(is_refined=True) for name in names]
    members = ", ".join(f'"{name}": {{{i}}}' for i, name in enumerate(names))
    return f'type("Concrete{cls.__name__}", ({code},), {{{members}}})', slots
