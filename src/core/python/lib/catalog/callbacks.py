"""Small functions to pass as arguments, and what `await` and `async for` take."""

from __future__ import annotations

from ..infer import terms
from ..infer.terms import ANYTHING, NOTHING, Shape, shape_of, union
from ..reflect.live import is_class, tag_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.definitions import Function
    from ..reflect.project import Project

MAX_ERRORS = 16
ASYNC = ("awaitable", "async_iterator")

# Bodies of lambdas by what they return. {x} and {y} are the first two parameters.
_BODIES = {
    "bool": ["True", "False", "bool({x})", "{x} == {y}", "{x} < {y}", 'str({x}) < "a"'],
    "int": ["0", "1", "-1", "len(str({x}))", "({x} > {y}) - ({x} < {y})"],
    "float": ["0.0", "1.5", "-1.5"],
    "str": ['""', '"a"', "str({x})"],
    "bytes": ['b""', 'b"a"'],
    "none": ["None"],
    "list": ["[]", "[{x}]"],
    "tuple": ["()", "({x}, {y})"],
    "set": ["set()"],
    "dict": ["dict()"],
    None: ["{x}", "{x} + {y}", "0", "1", '"a"', "None", "[]"],
}


def _names(shape: Shape) -> list[str]:
    n = len(shape.members) - 1
    return ["x", "y", "z"][:n] + [f"x{i}" for i in range(3, n)]


def _parameters(shape: Shape) -> str:
    return ", ".join(_names(shape)) if shape.detail else "*args, **kwargs"


def _lambda(shape: Shape, body: str) -> str:
    return f"lambda {_parameters(shape)}".strip() + ": " + body


def _bodies(result: Shape, arguments: list[Shape], names: list[str]) -> list[str]:
    found = [name for name, argument in zip(names, arguments)
             if argument == result or (result.kind == terms.OBJECT and argument == ANYTHING)][:2]
    if arguments and result.kind in (terms.INT, terms.FLOAT, terms.BOOL) and (
            arguments[0].kind in (terms.INT, terms.FLOAT)):
        found += ["x > 0"] if result.kind == terms.BOOL else ["-x", "x * x - 2"]
    if result.kind <= terms.DICT:
        is_open = all(member in (ANYTHING, *arguments[:1]) for member in result.members)
        fixed = _BODIES.get(result.tag if isinstance(result.tag, str) else None, [])
        found += fixed if is_open else fixed[:1]
    return found


def lambdas(shape: Shape) -> list[str]:
    """Functions that fit a CALLABLE, and have nothing to search."""
    *arguments, result = shape.members
    names = _names(shape)
    bodies = [body.format(x="x", y="y") for member, _ in result.alternatives()
              for body in _bodies(member, arguments, names)
              if len(names) >= ("{x}" in body) + ("{y}" in body)]
    return [_lambda(shape, body) for body in dict.fromkeys(bodies)]


def _template(name: str, code: str, member: Shape) -> Shape:
    return Shape(terms.TEMPLATE, [member], (name, code))


def caught(project: Project, functions: list[Function]) -> Shape | None:
    """The exceptions that the handlers in these functions name, if there are any."""
    found: list[type] = []
    for handler in [handler for function in functions for handler in function.caught]:
        values = [origin.value for place in handler for origin in place.origins()]
        values += [item for value in values if type(value) is tuple for item in value]
        found += [value for value in values if is_class(value)] or [Exception]
    usable = [cls for cls in dict.fromkeys(found) if project.tables.locate(cls)
              and (cls is BaseException or issubclass(cls, Exception))]
    return union((shape_of(tag_of(cls)), 1) for cls in usable[:MAX_ERRORS]) if usable else None


class Callbacks:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._errors = caught(project, project.own.functions)

    def _failing(self, name: str, start: str, after: str = "") -> list[tuple[Shape, float]]:
        code = f"{start}:\n    raise {{0}}{after}"
        return [(_template(name, code, self._errors), 0.4)] if self._errors else []

    def searched(self, shape: Shape, name: str) -> list[tuple[Shape, float]]:
        """Functions that fit a CALLABLE, with a result or an exception to search; and weights."""
        result, parameters = shape.members[-1], _parameters(shape)
        plain = [pair for pair in result.alternatives() if pair[0].tag not in ASYNC]
        found = self._plain(shape, name, union(plain)) if plain else []
        for member, _ in result.alternatives():
            inner = member.members[0] if member.members else ANYTHING
            if member.tag == "awaitable":
                code = f"async def answer({parameters}):\n    return {{0}}"
                found.append((_template(name, code, inner), 1))
                found += self._failing(name, f"async def fail({parameters})")
            elif member.tag == "async_iterator":
                code = f"async def produce({parameters}):\n    for item in {{0}}:\n" + (
                    "        yield item")
                found.append((_template(name, code, shape_of("list", [inner])), 1))
                found += self._failing(name, f"async def fail({parameters})", "\n    yield")
        return found

    def _plain(self, shape: Shape, name: str, result: Shape) -> list[tuple[Shape, float]]:
        found: list[tuple[Shape, float]] = []
        if result not in (NOTHING, terms.BOOLEAN):
            found.append((_template(name, _lambda(shape, "{0}"), result), 1))
        if result != NOTHING:
            # For a clock, or a source that is read until it runs dry. It is rare, so that
            # what a plainer function can reach is nearly always reached by that.
            cycle = self._project.tables.name("itertools", "cycle")
            turns = Shape(terms.TEMPLATE, [result, result], ("answers", cycle + "([{0}, {1}])"))
            found.append((_template(name, _lambda(shape, "next({0})"), turns), 0.05))
        return found + self._failing(name, f"def fail({_parameters(shape)})")


def started(shape: Shape, name: str) -> Shape:
    """An awaitable or an asynchronous iterator, as the call of a function that gives one."""
    return _template(name, "{0}()", Shape(terms.CALLABLE, [shape], True))
