"""Carries what is done to `order.customer` back to the constructor that stored it.

While a body is read, only `self` and new instances have a known class. That of any other object
shows in the finished graph.
"""

from __future__ import annotations

from ..reflect.live import is_class, is_enum, static
from . import flow, graph
from .evidence import Evidence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.project import Project
    from .evidence import Ranking
    from .graph import Place

MAX_CLASSES = 3  # that one object is taken to have
MAX_DEPTH = 3  # of `a.b.c.d`


def connect(project: Project, ranking: Ranking) -> None:
    for owner in list(project.unknown_owners):
        if not str(owner.label).startswith("."):
            _connect(project, ranking, owner, owner, MAX_DEPTH)


def _classes(project: Project, ranking: Ranking, place: Place) -> list[type]:
    tags = place.tags() or list(ranking.rank(Evidence([place])))[:1]
    return [tag for tag in tags if is_class(tag) and project.is_near(tag.__module__)
            and not is_enum(tag)][:MAX_CLASSES]


def _connect(project: Project, ranking: Ranking, owner: Place, source: Place, depth: int) -> None:
    """`source` is the place that knows most about the class of `owner`."""
    parts = [(label[1:], part) for label, part in owner.parts.items()
             if isinstance(label, str) and label.startswith(".")]
    for cls in _classes(project, ranking, source) if parts and depth > 0 else ():
        for name, part in parts:
            if not callable(static(cls, name)) and type(static(cls, name)) is not property:
                attribute = project.attribute(cls, name)
                attribute.link(graph.FLOW, part)
                if part in project.unknown_owners:
                    project.constructors(cls)
                    flow.read_all(project)
                    _connect(project, ranking, part, attribute, depth - 1)
