"""What a class takes from `self` without having it, and which subclasses elsewhere supply that."""

from __future__ import annotations

import _ast as ast

from .folding import walk
from .live import MISSING, Forgiving, is_class, is_private, static, unwrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from .definitions import Function
    from .project import Project

MAX_CANDIDATES = 100
MAX_HOSTS = 2


def _attributes(nodes: Iterable[ast.AST]) -> list[ast.Attribute]:
    return [node for node in nodes if isinstance(node, ast.Attribute)
            and isinstance(node.value, ast.Name) and node.value.id == "self"]


class _Body:
    """The attributes of `self` that some source names, reads, and sets other than to None."""

    def __init__(self, root: ast.AST) -> None:
        nodes = walk(root)
        blanks = {target for node in nodes if isinstance(node, (ast.Assign, ast.AnnAssign))
                  and isinstance(node.value, ast.Constant) and node.value.value is None
                  for target in (node.targets if isinstance(node, ast.Assign) else [node.target])}
        attributes = _attributes(nodes)
        self.named = dict.fromkeys(node.attr for node in attributes)
        self.read = {node.attr for node in attributes if isinstance(node.ctx, ast.Load)}
        self.set = {node.attr for node in attributes
                    if isinstance(node.ctx, ast.Store) and node not in blanks}


class Mixins:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._bodies: dict[ast.AST, _Body] = {}
        self._needs: dict[type, list[str]] = {}
        self._hosts: dict[type, list[type]] = {}

    def _body(self, node: ast.AST) -> _Body:
        if node not in self._bodies:
            self._bodies[node] = _Body(node)
        return self._bodies[node]

    def _provides(self, cls: type, name: str) -> bool:
        """Whether `cls` has more than a placeholder for it, apart from what this module sets."""
        stored = static(cls, name)
        if stored is not MISSING and stored is not None:
            method = self._project.function_of(stored, cls)
            return method is None or not method.only_raises
        codes = [layer.__code__ for base in cls.__mro__
                 for layer in unwrap(vars(base).get("__init__"))]
        return any(name in code.co_names + code.co_varnames
                   for code in codes if code.co_filename != self._project.own.path)

    def needs(self, cls: type) -> list[str]:
        """What the methods in its body read from `self`, and no class of the module supplies."""
        nodes = self._project.own.classes
        if cls in nodes and cls not in self._needs:
            self._needs[cls] = []
            kin = [cls, *self._project.subclasses.get(cls, [])[:MAX_CANDIDATES]]
            with Forgiving():
                body = self._body(nodes[cls])
                others = [self._body(nodes[x]) for x in (*kin, *cls.__mro__[1:]) if x in nodes]
                self._needs[cls] = [
                    name for name in body.named if name in body.read
                    and not any(name in other.set for other in others)
                    and not any(self._provides(each, name) for each in kin)]
        return self._needs.get(cls, [])

    def hosts(self, cls: type) -> list[type]:
        """The subclasses that supply most of its needs, of those that the import has made."""
        if cls not in self._hosts:
            self._hosts[cls] = []
            with Forgiving():
                supplied = {heir: sum(self._provides(heir, name) for name in self.needs(cls))
                            for heir in self._heirs_elsewhere(cls)}
                best = sorted(supplied, key=lambda heir: (-supplied[heir], len(heir.__mro__)))
                self._hosts[cls] = [heir for heir in best[:MAX_HOSTS] if supplied[heir]]
        return self._hosts[cls]

    def is_partial(self, cls: type) -> bool:
        """Whether it is meant to lack something. Otherwise that may be a misspelling."""
        return bool(self.hosts(cls)) or "mixin" in cls.__name__.lower()

    def unmet_needs(self, cls: type) -> list[str]:
        """The needs of it and its bases that no host is there for, and that a test can assign."""
        names = [name for base in cls.__mro__ if not self.hosts(base) for name in self.needs(base)]
        return [name for name in dict.fromkeys(names) if not name.startswith("__")
                and not self._provides(cls, name) and type(static(cls, name)) is not property
                and name not in vars(cls).get("__abstractmethods__", ())]

    def _heirs_elsewhere(self, cls: type) -> list[type]:
        project = self._project
        heirs = [cls] if cls in project.own.classes else []
        for each in heirs:
            if len(heirs) < MAX_CANDIDATES:
                heirs += [x for x in type.__subclasses__(each) if is_class(x) and x not in heirs]
        return [x for x in heirs[:MAX_CANDIDATES] if x not in project.own.classes
                and x not in project.subclasses.get(cls, ()) and project.is_near(x.__module__)
                and not is_private(x.__name__) and not vars(x).get("__abstractmethods__")
                and project.tables.locate(x)]

    def can_do_without_host(self, cls: type, method: Function) -> bool:
        """Whether neither the method nor the constructor comes to one of the needs."""
        needs = set(self.needs(cls))
        reached = [method, *self._project.constructors(cls)[:1]]
        for each in reached:
            if each.node is not None and needs & self._body(each.node).read:
                return False
            if len(reached) < MAX_CANDIDATES:
                reached += [callee for callee in dict.fromkeys(each.calls) if callee not in reached]
        return True
