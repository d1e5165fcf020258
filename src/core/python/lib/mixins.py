"""Finds the classes in other modules that complete a mixin."""

from __future__ import annotations

import _ast as ast

from .folding import walk
from .live import MISSING, is_class, is_private, static, unwrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .project import Project

MAX_CANDIDATES = 100
MAX_HOSTS = 2


def _provides(project: Project, cls: type, name: str) -> bool:
    """Whether `cls` has more than a placeholder for it, apart from what this module assigns."""
    stored = static(cls, name)
    if stored is not MISSING and stored is not None:
        method = project.function_of(stored, cls)
        return method is None or not method.only_raises
    return any(name in layer.__code__.co_names for base in cls.__mro__
               if base not in project.own.classes for layer in unwrap(vars(base).get("__init__")))


def _attributes(roots: list[ast.AST]) -> list[ast.Attribute]:
    return [node for root in roots for node in walk(root) if isinstance(node, ast.Attribute)
            and isinstance(node.value, ast.Name) and node.value.id == "self"]


def _assigned(nodes: list[ast.AST]) -> set[str]:
    """The attributes of `self` that these classes set to something other than None."""
    blanks = {target for root in nodes for node in walk(root)
              if isinstance(node, (ast.Assign, ast.AnnAssign))
              and isinstance(node.value, ast.Constant) and node.value.value is None
              for target in (node.targets if isinstance(node, ast.Assign) else [node.target])}
    return {node.attr for node in _attributes(nodes)
            if isinstance(node.ctx, ast.Store) and node not in blanks}


def _needs(project: Project, cls: type) -> list[str]:
    """What its methods take from `self`, and no class of the module supplies."""
    kin = [cls, *project.subclasses.get(cls, [])[:MAX_CANDIDATES]]
    nodes = project.own.classes
    assigned = _assigned([nodes[x] for x in (*kin, *cls.__mro__[1:]) if x in nodes])
    return [name for name in dict.fromkeys(node.attr for node in _attributes([nodes[cls]]))
            if name not in assigned and not any(_provides(project, each, name) for each in kin)]


def hosts(project: Project, cls: type) -> list[type]:
    """The subclasses that supply most of what `cls` lacks, of those that the import has made."""
    if cls not in project.own.classes:
        return []
    heirs = [cls]
    for each in heirs:
        if len(heirs) < MAX_CANDIDATES:
            heirs += [x for x in type.__subclasses__(each) if is_class(x) and x not in heirs]
    others = [x for x in heirs[:MAX_CANDIDATES] if x not in project.classes
              and project.is_near(x.__module__) and not is_private(x.__name__)
              and not vars(x).get("__abstractmethods__") and project.tables.locate(x)]
    needs = _needs(project, cls) if others else []
    supplied = {x: sum(_provides(project, x, name) for name in needs) for x in others}
    others.sort(key=lambda x: (-supplied[x], len(x.__mro__)))
    return [x for x in others[:MAX_HOSTS] if supplied[x]]
