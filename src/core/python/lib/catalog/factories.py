"""Functions outside the module that make its arguments: the project's own, and the user's."""

from __future__ import annotations

import os
import sys
from types import FunctionType

from .. import native, versions
from ..infer import flow, terms
from ..infer.terms import Shape
from ..reflect.definitions import CLASS_LEVEL
from ..reflect.live import MISSING, is_class, is_module, static, tag_of, unwrap
from .tables import is_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..infer.signatures import Signatures
    from ..reflect.definitions import Function
    from ..reflect.project import Project
    from .tables import Entry

    # A module, and the attributes that lead from it to a function.
    Address = tuple[str, list[str]]

MAX_FACTORIES = 3  # of one class
MAX_CANDIDATES = 12
MAX_CALLEES = 40
# Modules beside a class that are imported for their factories.
_HOMES = ("factories", "factory", "testing")
# A function that uses one of these names fetches its object, and does not make it.
_OUTSIDE = frozenset("subprocess socket requests httpx urlopen system popen Popen input getpass "
                     "sleep Thread connect exit".split())


def _follow(start: object, path: list[str]) -> object:
    for name in path:
        start = static(start, name)
    return start


def _import(name: str) -> object:
    try:
        return __import__(name, None, None, ["__name__"])
    except (Exception, SystemExit) as error:
        native.log_expected(error)
        return MISSING


def _find_class(name: str, *modules: object) -> object:
    path = name.split(".")
    found = [_follow(module, path) for module in modules]
    if not any(map(is_class, found)) and len(path) > 1:
        found.append(static(_import(name.rpartition(".")[0]), path[-1]))
    return next(filter(is_class, found), None)


def read_settings(project: Project, module: object, settings: list[str]) -> str | None:
    """Notes each TYPE=MODULE:FUNCTION; returns one that is wrong."""
    for setting in settings:
        name, _, address = "".join(setting.split()).partition("=")
        home, _, function = address.partition(":")
        source = module if home == project.name else _import(home)
        cls, path = _find_class(name, source, module), function.split(".")
        found = _follow(source, path)
        if not is_class(cls) or not (callable(found) or unwrap(found)):
            return setting
        project.factories[tag_of(cls)] = home, path
    return None


def _stays_inside(project: Project, live: FunctionType) -> bool:
    reached = [live]
    for function in reached:
        names = function.__code__.co_names
        if not _OUTSIDE.isdisjoint(names):
            return False
        for callee in [x for name in names for x in unwrap(function.__globals__.get(name))[-1:]]:
            if len(reached) < MAX_CALLEES and callee not in reached and project.is_near(
                    callee.__module__):
                reached.append(callee)
    return True


class Factories:
    def __init__(self, project: Project, signatures: Signatures) -> None:
        self._project = project
        self._signatures = signatures
        self._functions: dict[str, list[tuple[str, FunctionType]]] = {}  # by module
        self._near: list[str] | None = None

    def replace(self, shape: Shape) -> Shape | None:
        """What stands for a type whose factory the user has named."""
        tag = shape.tag if self._project.factories else None
        if isinstance(tag, str):
            tag = tag.removeprefix("full_").removeprefix("own_")
        if tag not in self._project.factories or shape.kind not in (terms.OBJECT, terms.LIBRARY):
            return None
        if shape.kind == terms.OBJECT:
            return Shape(terms.EXACT, (), tag)
        address = self._project.factories[tag]
        return Shape(terms.MADE, (), (str(tag), self._add(address).index))

    def makers(self, cls: type, own: list[Entry]) -> list[Entry]:
        """All the makers of a class, given those in the module."""
        if cls in self._project.factories:
            return [self._add(self._project.factories[cls])]
        is_easy = any(all(slot.optional for slot in entry.slots) for entry in own)
        if is_easy or not self._project.is_near(cls.__module__):
            return own
        found = [address for address, live in self._list_candidates(cls)[:MAX_CANDIDATES]
                 if self._makes(cls, address) and _stays_inside(self._project, live)]
        return own + [self._add(address) for address in found[:MAX_FACTORIES]]

    def _read(self, address: Address) -> Function | None:
        project, (home, path) = self._project, address
        owner = _follow(sys.modules.get(home), path[:-1])
        value = static(owner, path[-1])
        function = next(iter(project.constructors(value)), None) if is_class(value) else (
            project.function_of(value, owner if is_class(owner) else None))
        flow.read_all(project)
        return function

    def _add(self, address: Address) -> Entry:
        tables, (home, path) = self._project.tables, address
        function = self._read(address)
        slots = self._signatures.slots(function) if function else []
        return tables.add(terms.FUNCTION, ".".join([tables.name(home, path[0]), *path[1:]]),
                          [slot for slot in slots if slot.kind != terms.VAR_KEYWORD or (
                              slot.shape.kind == terms.TYPED_DICT)],
                          function.index if function else -1)

    def _makes(self, cls: type, address: Address) -> bool:
        function = self._read(address)
        if function is None or not function.is_eager or function.source is self._project.own:
            return False
        made = function.returns.tags()
        is_own_class = function.role == CLASS_LEVEL and len(made) == 1 and made[0] in cls.__mro__
        return (made == [cls] or is_own_class) and not any(
            member.tag is cls for slot in self._signatures.slots(function) if not slot.optional
            for member, _ in slot.shape.alternatives())

    def _list_homes(self, cls: type) -> list[str]:
        """The project's modules, those that exist for factories first."""
        if self._near is None:
            self._near = sorted(filter(self._project.is_near, list(sys.modules)))
        package = cls.__module__.rpartition(".")[0]
        path = str(static(sys.modules.get(cls.__module__), "__file__"))
        if path.endswith("/__init__.py"):
            package = cls.__module__
        homes = [f"{package}.{name}".lstrip(".") for name in _HOMES
                 if _mentions(os.path.join(os.path.dirname(path), name + ".py"), cls.__name__)]
        homes = [name for name in homes if name != self._project.name and is_module(_import(name))]
        return list(dict.fromkeys([*homes, cls.__module__, *self._near]))

    def _list_candidates(self, cls: type) -> list[tuple[Address, FunctionType]]:
        """The public functions that name the class, and its own class methods."""
        place = self._project.tables.locate(cls)
        found = [((place[0], [*place[1], name]), live) for base in cls.__mro__
                 if place and self._project.is_near(base.__module__)
                 for name, value in vars(base).items()
                 if type(value) in (classmethod, staticmethod) and static(cls, name) is value
                 and not name.startswith("_") for live in unwrap(value)[-1:]]
        for home in self._list_homes(cls):
            if home not in self._functions:
                module = sys.modules.get(home)
                self._functions[home] = [
                    (name, value) for name, value in vars(module).items()
                    if type(value) is FunctionType and value.__module__ == home
                    and is_name(name) and not name.startswith(("_", "test"))
                ] if is_module(module) and home != self._project.name else []
            found += [((home, [name]), live) for name, live in self._functions[home]
                      if _may_return(live, cls)]
        return found


def _mentions(path: str, name: str) -> bool:
    try:
        with open(path, "rb") as file:
            return name.encode() in file.read(1 << 20)
    except OSError:
        return False


def _may_return(live: FunctionType, cls: type) -> bool:
    declared = versions.read_annotations(live).get("return")
    if declared is None:
        return cls.__name__ in live.__code__.co_names
    text = declared if type(declared) is str else versions.read_forward_reference(declared)
    return declared is cls or (text or "").strip("'\"").rpartition(".")[2] == cls.__name__
