"""The module under test, and as much of the rest of its project as its calls lead into."""

from __future__ import annotations

import _ast as ast
import sys
from types import FunctionType

from .. import versions
from ..catalog.tables import Tables
from ..frameworks.hooks import Hooks
from ..infer import graph, terms
from ..infer.graph import Place
from ..world.questions import Questions
from .annotations import Reader
from .definitions import CLASS_LEVEL, INSTANCE, Function, Source, read_code
from .folding import parse
from .live import MISSING, is_class, is_module, is_standard, static, tag_of, unwrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

MAX_OTHER_SOURCE = 400_000  # bytes of other modules that are parsed
MAX_NAMESAKES = 6  # methods that one call is taken to enter
MAX_SAMPLE = 24  # items of a module-level container that are looked at


class Project:
    def __init__(self, module: ModuleType, name: str, path: str, tree: ast.Module) -> None:
        self.name = name
        self.own = Source(vars(module), path, tree)
        self.tables = Tables(name, self.own.names)
        self.unread = [function for function in self.own.functions if function.parent is None]
        self.passed_through: list[tuple[Place, Place, Place]] = []  # argument, parameter, result
        self.assigned: dict[type, dict[str, None]] = {}  # the attributes that its methods set
        self.results: dict[str, list[Place]] = {}  # of the calls of methods, by their names
        self.unknown_owners: dict[Place, None] = {}  # of attributes, with no class as yet
        self.handlers: dict[Place, list[list[Place]]] = {}  # around the calls of what is unknown
        self.questions = Questions(self, module)
        self.subclasses: dict[type, list[type]] = {}
        self.classes: list[type] = []
        self.methods: dict[str, list[Function]] = {}
        self.database: list[terms.Shape] | None = None  # once infer/databases.py has read it
        # What the user gives: where the factory of a type is, and the data files of tests, each
        # with its name, its contents, and whether a test of this module names it.
        self.factories: dict[terms.Tag, tuple[str, list[str]]] = {}
        self.samples: list[tuple[str, str | bytes, bool]] = []
        self._root = path.rsplit("/", name.count(".") + 1 + path.endswith("/__init__.py"))[0] + "/"
        self._allowance = MAX_OTHER_SOURCE
        self._sources = {name: self.own}
        self._sourceless: dict[FunctionType, Function] = {}
        self._families: dict[type, type] = {}
        self._attributes: dict[tuple[type, str], Place] = {}
        self._members: dict[tuple[type, str], list[Function]] = {}
        self._places: dict[int, Place] = {}
        self._list_classes()
        self.frameworks = Hooks(self)

    def _list_classes(self) -> None:
        named = [value for value in list(self.own.names.values()) if is_class(value)]
        self.classes = [cls for cls in dict.fromkeys([*self.own.classes, *named])
                        if cls in self.own.classes or not is_standard(cls.__module__)]
        for cls in self.classes:
            for base in cls.__mro__[1:]:
                self.subclasses.setdefault(base, []).append(cls)
                if not is_standard(base.__module__):
                    self._families[self.family(cls)] = self.family(base)
        for function in self.own.functions:
            if function.owner is not None:
                self.methods.setdefault(function.name, []).append(function)
                key = (self.family(function.owner), function.name)
                self._members.setdefault(key, []).append(function)

    def family(self, cls: type) -> type:
        """One class for all that inheritance connects, since they share their attributes."""
        head = cls
        while self._families.get(head, head) is not head:
            head = self._families[head]
        self._families[cls] = head
        return head

    def is_near(self, module_name: object) -> bool:
        """Whether a module belongs to the same project."""
        path = static(sys.modules.get(str(module_name)), "__file__")
        return module_name == self.name or (
            isinstance(path, str) and path.startswith(self._root) and not is_standard(module_name)
            and "-packages/" not in path[len(self._root):])

    def uses(self, package: str) -> bool:
        """Whether one of the modules that have been read imports it."""
        return any(module.startswith(package) for source in self._sources.values()
                   for module, _ in source.imports.values())

    def other_functions(self) -> list[Function]:
        """Those of other modules whose bodies have been read."""
        return [function for source in self._sources.values() if source is not self.own
                for function in source.functions if function.is_read]

    def scope_of(self, cls: type) -> Source:
        """Where the names in a class's annotations are looked up."""
        return self.own if cls in self.own.classes else self.source_of(str(cls.__module__))

    def source_of(self, name: str) -> Source:
        """A module by its name. Only one of the same project has a tree."""
        if name not in self._sources:
            module = sys.modules.get(name)
            path, tree = str(static(module, "__file__")), None
            if self.is_near(name) and path.endswith(".py"):
                try:
                    with open(path, "rb") as file:
                        text = file.read(self._allowance + 1)
                except OSError:
                    text = b""
                if len(text) <= self._allowance:
                    self._allowance -= len(text)
                    tree = parse(text)
            self._sources[name] = Source(vars(module) if is_module(module) else {}, path, tree)
        return self._sources[name]

    def function_of(self, value: object, owner: type | None = None) -> Function | None:
        """The innermost function of a callable; one from another module is queued for reading."""
        layers = unwrap(value)
        if not layers:
            return None
        live = layers[-1]
        is_own = live.__code__.co_filename == self.own.path
        source = self.own if is_own else self.source_of(str(live.__globals__.get("__name__")))
        function = source.function_of(live) or self._sourceless.get(live)
        if function is None:
            function = self._sourceless[live] = read_code(live, source)
            if owner is not None and (
                    type(value) is not staticmethod or live.__name__ == "__new__"):
                function.owner = owner
                function.role = INSTANCE if type(value) is FunctionType else CLASS_LEVEL
        if not function.is_read and (function.source is not self.own or function.node is None):
            self.unread.append(function)
        return function

    def constructors(self, cls: type) -> list[Function]:
        """The `__init__` and `__new__` methods in Python, the one with the signature first."""
        found = [self.function_of(vars(base)[name], base) for base in cls.__mro__
                 for name in ("__init__", "__new__") if name in vars(base)
                 and base.__module__ not in ("typing", "enum")]
        functions = [function for function in found if function is not None
                     and function.name != "_no_init_or_replace_init"]
        for i, function in enumerate(functions):
            kinds = [param.kind for param in function.own_params]
            if kinds != [terms.VAR_POSITIONAL, terms.VAR_KEYWORD]:
                return functions[i:] + functions[:i]
        return functions

    def members(self, cls: type, name: str) -> list[Function]:
        """The methods that `instance.name` may be, for an instance of `cls` or of its kin."""
        direct = self.function_of(static(cls, name), cls)
        kin = self._members.get((self.family(cls), name), [])[:4 * MAX_NAMESAKES]
        if direct is not None:
            kin = [direct] + [method for method in kin if method is not direct
                              and method.owner is not None
                              and (method.owner in cls.__mro__ or cls in method.owner.__mro__)
                              and len(method.params) == len(direct.params)]
        return kin[:MAX_NAMESAKES]

    def attribute(self, cls: type, name: str) -> Place:
        key = (self.family(cls), name)
        if key not in self._attributes:
            place = self._attributes[key] = Place()
            place.is_state = True
            value = static(cls, name)
            if value is not MISSING and not hasattr(type(value), "__get__"):
                place.link(graph.SOURCE, self.place_of(value))
        return self._attributes[key]

    def fields(self, cls: type) -> dict[str, tuple[type, Any]]:
        """The annotated attributes of a class, each with the class that declares it."""
        return {name: (base, annotation) for base in cls.__mro__[::-1]
                for name, annotation in versions.read_annotations(base).items()}

    def read_field(self, base: type, annotation: object) -> terms.Shape:
        return Reader(self, self.scope_of(base), base).read(annotation)

    def place_of(self, value: Any, depth: int = 0) -> Place:
        """The place of an object that exists after the import."""
        if id(value) in self._places:
            return self._places[id(value)]
        tag = "class" if is_class(value) else tag_of(type(value))
        place = self._places[id(value)] = Place(tag, value)
        parts: list[tuple[graph.Label, object]] = []
        if type(value) is dict:
            for _, (key, item) in zip(range(MAX_SAMPLE), value.items()):
                parts += [(graph.KEY, key), (graph.VALUE, item)]
        elif type(value) is tuple and len(set(map(type, value[:8]))) > 1:
            parts = list(enumerate(value[:8]))
        elif type(value) in (list, tuple, set, frozenset):
            parts = [(graph.ITEM, item) for _, item in zip(range(MAX_SAMPLE), value)]
        for label, item in parts if depth < 3 else ():
            place.part(label).link(graph.SOURCE, self.place_of(item, depth + 1))
        return place
