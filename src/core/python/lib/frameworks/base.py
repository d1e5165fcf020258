"""What the file for a framework may provide, and the tools that these files share."""

from __future__ import annotations

import _ast as ast
import sys
from types import FunctionType

from .. import native
from ..catalog import builders, spelling
from ..infer import flow, terms
from ..infer.evidence import Evidence
from ..infer.terms import Shape, Slot
from ..reflect.folding import fold, last_name, walk
from ..reflect.live import MISSING, is_class, unwrap
from ..tests.words import spell
from . import registry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    from ..catalog.tables import Entry
    from ..infer.flow_calls import Arguments, Calls
    from ..infer.graph import Label, Place
    from ..infer.inference import Guess
    from ..reflect.definitions import Function, Parameter
    from ..tests.literals import Literals
    from ..tests.records import Setup
    from .hooks import Hooks

    # A path from an object, such as ".status_code", and how to get what it leads to.
    Part = tuple[str, Callable[[], object]]
    Call = tuple[int, str, list[Slot]]  # a style, code and parameters

MAX_REACHED = 24  # functions that one is taken to lead to
MAX_CHOICES = 40


def find(module: str, name: str) -> Any:
    """One of a framework's classes. Nothing is an instance of one that is not imported."""
    return getattr(sys.modules.get(module), name, ())


def is_a(value: object, module: str, name: str) -> bool:
    """`isinstance`, without asking a proxy what it stands for."""
    return issubclass(type(value), find(module, name))


def is_subclass(value: object, module: str, name: str) -> bool:
    return is_class(value) and any(base is find(module, name) for base in value.__mro__)


def attributes(value: object, *names: str) -> list[Part]:
    return [("." + name, lambda name=name: getattr(value, name))  # type: ignore[misc]
            for name in names]


def text(*patterns: str) -> Shape:
    return Shape(terms.STR, (), patterns)


def template(name: str, code: str, *members: Shape) -> Shape:
    return Shape(terms.TEMPLATE, members, (name, code))


def choice(values: Iterable[object], name: str = "str") -> Shape:
    return Shape(terms.CHOICE, (), (name, tuple(values)[:MAX_CHOICES]))


def keyword(name: str, shape: Shape, optional: bool = True) -> Slot:
    """Marked as a guess, so that the code is not blamed for what it makes of a wrong one."""
    return Slot(name, shape, terms.KEYWORD_ONLY).but(optional=optional, is_refined=True)


def record(members: dict[str, Shape], required: Iterable[str] = ()) -> Shape:
    first = [key for key in members if key in required]
    keys = tuple(dict.fromkeys([*first, *members]))
    return Shape(terms.TYPED_DICT, [members[key] for key in keys], (keys, len(first)))


class Framework:
    """The class attributes and methods serve any process. An instance describes one module.

    A hook returns None for what is not its framework's business.
    """

    HELPERS: dict[str, str] = {}  # snippets by name: see helpers.py
    LAZY_IMPORTS: tuple[str, ...] = ()  # modules that it imports at its first use
    QUIET: tuple[str, ...] = ()  # modules whose use of the clock or of chance reaches no result
    # Classes of servers. Requests build up the state that they need, so a search resets it too.
    SERVERS: tuple[tuple[str, str], ...] = ()
    INERT: tuple[str, ...] = ()  # packages whose objects no call changes

    @classmethod
    def list_fixtures(cls) -> list[Setup]:
        return []

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        """What a test asserts of one of the framework's objects."""
        return None

    @classmethod
    def read_message(cls, error: Any) -> str | None:
        """The part of an exception's message that is the project's."""
        return None

    @classmethod
    def is_unprepared(cls, error: BaseException) -> bool:
        return False

    def __init__(self, hooks: Hooks) -> None:
        self.hooks = hooks
        self.project = hooks.project
        self.tables = hooks.project.tables

    def list_locals(self, function: Function) -> dict[str, list[Place]]:
        """The globals that mean something else in each call, such as the request."""
        return {}

    def read_call(self, reader: Calls, node: ast.Call, arguments: Arguments) -> list[Place] | None:
        """Notes what a call demands of its arguments, and may say what it returns."""
        return None

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        """A better type for a parameter than inference found."""
        return None

    def expand(self, cls: type) -> Shape | None:
        """What stands for one of the framework's classes."""
        return None

    def makes(self, cls: type) -> bool:
        """Whether it is a model."""
        return False

    def construct(self, cls: type, code: str) -> list[Call] | None:
        """The ways to make an instance of a model, which `code` names."""
        return None

    def list_steps(self, cls: type) -> list[Entry] | None:
        """More ways to change an instance."""
        return None

    def enter(self, function: Function) -> list[Entry] | None:
        """The calls through which the framework runs a function."""
        return None

    def surround(self, function: Function, entries: list[Entry]) -> list[Entry] | None:
        """The same calls, with what the function needs around them."""
        return None

    def list_row_steps(self, client: Shape, functions: list[Function]) -> list[Entry]:
        """Steps for a web client that fill the database which these functions use."""
        return []

    def helper(self, name: str) -> str:
        return self.tables.name(builders.MODULE, name)

    def index(self, called: Function | None, wanted: Function) -> int:
        """A test is named after the command or the view, if that is the module's."""
        return called.index if called is not None and called.index >= 0 else wanted.index

    def can_import(self, module: str) -> bool:
        try:
            __import__(module)
        except Exception as error:
            native.log_expected(error)
        return module in sys.modules

    def code(self, *codes: str, name: str = "str") -> Shape:
        """Constants, which no search edits."""
        return choice(map(self.tables.constant, codes), name)

    def words(self, words: Iterable[str]) -> Shape:
        return self.code(*map(spell, words))

    def made(self, name: str, calls: list[Call], steps: list[Entry] | None = None) -> Shape:
        """A type with these makers. `steps` may be filled later."""
        key = type(name, (), {})
        self.hooks.makers[key] = [self.tables.add(*call) for call in calls]
        self.hooks.steps[key] = [] if steps is None else steps
        return Shape(terms.EXACT, (), key)

    def guess(self, places: list[Place]) -> Guess:
        return self.hooks.signatures.inference.guess(places)

    def slot(self, name: str, shape: Shape, places: list[Place]) -> Slot:
        """A parameter whose value ends up in `places`, with the values that those suggest."""
        guess = self.guess(places)
        slot = Slot(name, guess.refine(shape))
        slot.is_refined = terms.without_patterns(slot.shape) != terms.without_patterns(shape)
        # The first row of a table has the key 1.
        is_key = name.rpartition("_")[2] in ("id", "pk")
        self.hooks.signatures.add_examples(slot, guess, [1] * is_key, False)
        return slot

    def parts(self, places: list[Place], *labels: Label) -> list[Place]:
        """Those of the value in `places`, wherever it is passed."""
        found = Evidence(places).parts()
        return [part for label in labels for part in found.get(label, ())]

    def function_of(self, value: object) -> Function | None:
        """The project's function within a decorated object."""
        layers = [x for x in unwrap(value, closures=True)
                  if self.project.is_near(x.__globals__.get("__name__"))]
        named = [x for x in layers if x.__code__.co_name == getattr(value, "__name__", "")]
        function = self.project.function_of((named or layers)[-1]) if layers else None
        flow.read_all(self.project)
        return function

    def reach(self, *start: Function) -> list[Function]:
        """With their decorators, and the project's functions that they name."""
        found = list(start)
        for function in found:
            near = [self.function_of(value) for value in self.list_named([function])
                    if type(value) is FunctionType]
            for other in [*function.nested, *function.calls, *near]:
                if other and other.node and other not in found and len(found) < MAX_REACHED:
                    found.append(other)
        return found

    def list_nodes(self, functions: list[Function]) -> list[ast.AST]:
        return [node for function in functions if function.node for node in walk(function.node)]

    def list_named(self, functions: list[Function]) -> list[Any]:
        """The globals that these functions name, and the attributes of those that are classes."""
        values = [fold(node, function.source.lookup) for function in functions
                  for node in self.list_nodes([function])
                  if isinstance(node, (ast.Name, ast.Attribute))]
        return list({id(value): value for value in values if value is not MISSING}.values())

    def list_words(self, functions: list[Function]) -> set[str]:
        """The names and attributes in their source."""
        return set(map(last_name, self.list_nodes(functions)))

    def list_apps(self, module: str, name: str) -> list[tuple[Any, Callable[[], str]]]:
        """The project's instances of a class, and those that its factories return, each with a
        function that writes the code for it."""
        found: dict[int, tuple[Any, Callable[[], str]]] = {}
        for home, key, value in registry.list_globals():
            is_factory = type(value) is FunctionType and value.__module__ == home and (
                name in value.__code__.co_names) and (
                    value.__code__.co_argcount == len(value.__defaults__ or ()))

            def write(home: str = home, key: str = key, call: str = "()" * is_factory) -> str:
                return self.tables.name(home, key) + call

            app = self._call_factory(value) if is_factory else value
            if is_a(app, module, name):
                found.setdefault(id(app), (app, write))
        return list(found.values())

    def _call_factory(self, factory: FunctionType) -> object:
        """Not one that would go on to serve the application."""
        function = self.function_of(factory)
        if function is None or not any(
                isinstance(node, ast.Return) and node.value for node in self.list_nodes([function])
        ) or not function.is_eager or "run" in self.list_words([function]):
            return None
        try:
            return factory()
        except (Exception, SystemExit) as error:
            native.log_expected(error)
            return None

    def precede(self, entry: Entry, line: str, slot: Slot) -> list[Entry]:
        """The same call after a statement, in which `SLOT` stands for one more parameter."""
        if entry.style == terms.FUNCTION:
            calls = spelling.calls(entry.code, [], entry.slots)
        elif entry.style == terms.METHOD:
            calls = spelling.calls("{0}." + entry.code, entry.slots[:1], entry.slots[1:])
        else:
            calls = [(entry.style, entry.code, entry.slots)]
        return [self.tables.add(
            terms.STATEMENT, line.replace("SLOT", f"{{{len(slots)}}}") + "\n" + code,
            [*slots, slot], entry.function) for _, code, slots in calls if "\n" not in code]
