"""The exceptions that a patch or a stand-in raises: those that the code catches around the call."""

from __future__ import annotations

from ..infer import terms
from ..infer.terms import BINARY, TEXT, Shape, either, union
from ..reflect.live import is_class, tag_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..infer.flow_values import Places
    from ..infer.inference import Guess
    from ..reflect.project import Project

MAX_ERRORS = 12

_NUMBER = Shape(terms.INT, (), (1, 133))  # of an error, or an exit status
_HTTP_STATUS = Shape(terms.INT, (), (400, 599))

# The arguments of standard exceptions whose attributes handlers look at.
_ARGUMENTS: dict[str, tuple[str, list[Shape]]] = {
    "OSError": ('{0}, "failed"', [_NUMBER]),
    "CalledProcessError": ('{0}, "command", {1}, {1}', [_NUMBER, either([BINARY, TEXT])]),
    "TimeoutExpired": ('"command", 1', []),
    "HTTPError": ('"http://example.com", {0}, "failed", dict(), None', [_HTTP_STATUS]),
    "URLError": ('"failed"', []),
    "JSONDecodeError": ('"failed", "", 0', []),
    "UnicodeDecodeError": ('"utf-8", b"", 0, 1, "failed"', []),
    "UnicodeEncodeError": ('"ascii", "", 0, 1, "failed"', []),
}
_HOMES = ("builtins", "subprocess", "urllib.error", "json.decoder")


def _make(project: Project, cls: type) -> Shape:
    code = project.tables.name_object(cls)
    if cls.__module__ not in _HOMES:
        return terms.shape_of(tag_of(cls))
    arguments, members = _ARGUMENTS.get(cls.__name__, ('"failed"', []))
    return Shape(terms.TEMPLATE, members, ("error", f"{code}({arguments})"))


def of_handlers(project: Project, handlers: list[Places]) -> Shape | None:
    """`handlers` has what each names. None if there are none."""
    found: list[type] = []
    for handler in handlers:
        values = [origin.value for place in handler for origin in place.origins()]
        values += [item for value in values if type(value) is tuple for item in value]
        found += [value for value in values if is_class(value)] or [Exception]
    # A KeyboardInterrupt that escaped a test would end pytest's run.
    usable = [RuntimeError if cls in (Exception, BaseException) else cls
              for cls in dict.fromkeys(found) if project.tables.locate(cls)
              and (cls is BaseException or issubclass(cls, Exception))]
    return union((_make(project, cls), 1) for cls in usable[:MAX_ERRORS]) if usable else None


def of_uses(project: Project, callee: Guess) -> Shape | None:
    """For a function or method that is known only by its calls."""
    return of_handlers(project, [handler for place in callee.evidence.holders
                                 for handler in project.handlers.get(place, ())])
