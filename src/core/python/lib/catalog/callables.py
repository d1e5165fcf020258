"""The ways to call each function."""

from __future__ import annotations

import _ast as ast
from types import FunctionType

from ..infer import terms
from ..infer.terms import ANYTHING, EXPRESSION, FUNCTION, METHOD, STATEMENT, Shape, Slot
from ..reflect.definitions import CLASS_LEVEL, DELETER, GETTER, INSTANCE, PLAIN, SETTER, read_code
from ..reflect.folding import last_name
from ..reflect.live import MISSING, is_enum, is_private, static
from . import callbacks, spelling
from .classes import Classes
from .tables import is_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..infer.signatures import Signatures
    from ..reflect.definitions import Binding, Function
    from ..reflect.project import Project
    from .tables import Entry

MAX_CLOSURE_NAMES = 24
MAX_CLASS_VARIANTS = 4  # subclasses through which one constructor or class method is called
_CONSTRUCTING = ("__init__", "__new__", "__post_init__", "__attrs_post_init__")
_ACCESSES = {GETTER: (EXPRESSION, "{0}.NAME"), SETTER: (STATEMENT, "{0}.NAME = {1}"),
             DELETER: (STATEMENT, "del {0}.NAME")}


def _decorators(function: Function) -> list[ast.expr]:
    return function.node.decorator_list if function.node else []


def _made_by(entry: Entry, name: str) -> Slot:
    return Slot(name, Shape(terms.MADE, (), (name, entry.index)))


class Callables:
    def __init__(self, project: Project, signatures: Signatures) -> None:
        self.project = project
        self.signatures = signatures
        self._tables = project.tables
        self._entries: dict[Function, list[Entry]] = {}
        self._through: dict[tuple[Function, type], Entry] = {}
        self.classes = Classes(self)
        project.frameworks.callables = self

    def entries(self, function: Function) -> list[Entry]:
        """The callables that enter a function, the best first."""
        if function not in self._entries:
            frameworks = self.project.frameworks
            self._entries[function] = frameworks.enter(function) or frameworks.surround(
                function, self._direct(function))
        return self._entries[function]

    def _direct(self, function: Function) -> list[Entry]:
        entries = self._entries[function] = self._find(function)
        if any(last_name(x) == "contextmanager" for x in _decorators(function)):
            entries[:] = [entry for x in entries for entry in self._managed(function, x)]
        return entries

    def _managed(self, function: Function, maker: Entry) -> list[Entry]:
        """`with manager:`, around nothing and around what its handlers catch."""
        manager = _made_by(maker, "manager")
        errors = callbacks.caught(self.project, [function])
        bodies = [(spelling.WITH, [manager])]
        if errors is not None:
            bodies.append(("with {0}:\n    raise {1}", [manager, Slot("error", errors)]))
        return [self._tables.add(STATEMENT, code, slots, function.index) for code, slots in bodies]

    def plain_entry(self, function: Function, cls: type | None) -> Entry | None:
        """The callable that takes the function's own arguments, through `cls` where it matters."""
        if cls is not None and function.name in ("__init__", "__new__") or function.node is None:
            return next(iter(self.classes.constructors(cls)), None) if cls is not None else None
        entries = self.entries(function)
        if cls is not None and (function, cls) in self._through:
            return self._through[function, cls]
        return next((entry for entry in entries if entry.style in (FUNCTION, METHOD)), None)

    def step(self, method: Function) -> Entry | None:
        entries = [entry for entry in self.entries(method) if entry.style != FUNCTION
                   and entry.slots and entry.slots[0].shape.kind != terms.MADE
                   and entry.slots[0].name == "self"]
        return entries[-1] if entries else None

    def _slots(self, function: Function) -> list[Slot]:
        """A decorator may supply some of the arguments itself."""
        slots = self.signatures.slots(function)
        for live in function.wrappers[:1]:
            outer = read_code(live, function.source).params
            outer = outer[len(function.params) - len(function.own_params):]
            if len(outer) != len(slots) and all(
                    x.kind not in (terms.VAR_POSITIONAL, terms.VAR_KEYWORD) for x in outer):
                named = {slot.name: slot for slot in slots}
                return [named.get(x.name, Slot(x.name, ANYTHING).but(origin=terms.UNKNOWN)).but(
                    kind=x.kind, optional=x.optional) for x in outer]
        return slots

    def _find(self, function: Function) -> list[Entry]:
        if function.parent is not None:
            # A factory's closure has a different meaning under each name that it was given.
            found = [entry for binding in function.bindings[:MAX_CLOSURE_NAMES]
                     for entry in self._bound(function, binding)]
            return found or self._closure(function, function.parent)
        dispatcher = self._dispatcher(function)
        bindings = [x for x in (dispatcher or function).bindings if is_name(x.name)]
        return self._bound(function, bindings[0]) if bindings else []

    def _bound(self, function: Function, binding: Binding) -> list[Entry]:
        if not is_name(binding.name):
            return []
        if binding.holder is None:
            code = self._tables.own(binding.name)
            direct = self._add(FUNCTION, code, function)
            return [direct, *self._undecorated(function, binding, code)]
        return self._member(function, binding, binding.holder)

    def _undecorated(self, function: Function, binding: Binding, code: str) -> list[Entry]:
        """`f.__wrapped__()`, where another module's decorator needs the application to be running.
        """
        questions, value = self.project.questions, function.source.lookup(binding.name)
        if not questions.may_patch or any(last_name(x) == "contextmanager"
                                          for x in _decorators(function)):
            return []
        foreign = [layer for layer in function.wrappers
                   if layer.__code__.co_filename != function.source.path]
        if not any(map(questions.is_bound_to_application, foreign)):
            return []
        for _ in function.wrappers:
            value, code = static(value, "__wrapped__"), code + ".__wrapped__"
        if type(value) is not FunctionType or function.source.function_of(value) is not function:
            return []
        entry = self._tables.add(FUNCTION, code, self.signatures.slots(function), function.index)
        entry.is_partial = True
        return [entry]

    def _add(self, style: int, code: str, function: Function, *first: Slot) -> Entry:
        return self._tables.add(style, code, [*first, *self._slots(function)], function.index)

    def _dispatcher(self, function: Function) -> Function | None:
        """The generic function that `@generic.register` adds this one to."""
        for decorator in _decorators(function):
            callee = decorator.func if isinstance(decorator, ast.Call) else decorator
            if isinstance(callee, ast.Attribute) and callee.attr == "register":
                name = last_name(callee.value)
                generic = static(function.owner, name) if function.owner is not None else (
                    function.source.lookup(name))
                return self.project.function_of(generic)
        return None

    def _closure(self, function: Function, parent: Function) -> list[Entry]:
        """`outer(arguments)(more)`, for a function that its parent returns."""
        if not parent.is_eager or not any(x.function is function for x in parent.returns.origins()):
            return []
        return [self._tables.add(*call, function.index) for maker in self.entries(parent)[-1:]
                if maker.style != STATEMENT
                for call in spelling.calls("{0}", [_made_by(maker, "function")],
                                           self._slots(function))]

    def _member(self, function: Function, binding: Binding, holder: type) -> list[Entry]:
        name, stored = binding.name, vars(holder)[binding.name]
        kin = self.classes.kin(holder, function)
        inheriting = [cls for cls in kin if static(cls, name) is stored]
        if name in _CONSTRUCTING:
            chosen = self.classes.best(inheriting if self._is_used(inheriting) else kin)
            entries = [entry for cls in chosen[:MAX_CLASS_VARIANTS] or [holder]
                       for entry in self.classes.constructors(cls)]
            for entry in entries:
                entry.function = function.index if entry.function < 0 else entry.function
            return entries
        if binding.role in (PLAIN, CLASS_LEVEL):
            return self._class_level(function, binding, inheriting)

        heirs = self.classes.best(kin)
        receivers = self.classes.best(inheriting)
        if not heirs:
            return []
        if not receivers or (not self._is_used(receivers) and self._is_used(heirs)):
            return self._overridden(function, binding, holder, heirs)
        receiver = Slot("self", self.classes.instances(receivers))
        slots = [receiver, *self._slots(function)]
        if binding.role in _ACCESSES:
            style, code = _ACCESSES[binding.role]
            slots = [slot.but(optional=False) for slot in slots[:code.count("{")]]
            if len(slots) < code.count("{"):
                return []
            return [self._tables.add(style, code.replace("NAME", name), slots, function.index)]
        if name == "__exit__":
            slots = [receiver, *self._exception_slots()]
        has_with = all(static(receivers[0], x) is not MISSING for x in ("__enter__", "__exit__"))
        return [self._tables.add(*call, function.index)
                for call in spelling.methods(function, name, slots, has_with, self._tables)]

    def _is_used(self, candidates: list[type]) -> bool:
        """Whether any of these is meant to have instances, and is not only a base."""
        return any(not vars(cls).get("__abstractmethods__") and (
            not is_private(cls.__name__) or cls not in self.project.subclasses)
            for cls in candidates)

    def _exception_slots(self) -> list[Slot]:
        kinds = (None, *map(self._tables.constant, ("ValueError", "KeyError", "OSError")))
        return [Slot("kind", Shape(terms.CHOICE, (), ("type[Exception] | None", kinds))),
                Slot("error", terms.either([terms.shape_of("exception"), terms.NOTHING])),
                Slot("traceback", terms.NOTHING)]

    def _class_level(self, function: Function, binding: Binding, heirs: list[type]) -> list[Entry]:
        named = [cls for cls in heirs if self._tables.locate(cls)]
        chosen = [cls for cls in named if self._is_used([cls])] or named[:1]
        if is_private(binding.name):
            chosen = [cls for cls in chosen if not any(x in chosen for x in cls.__mro__[1:])]
        for cls in chosen[:MAX_CLASS_VARIANTS if binding.role == CLASS_LEVEL else 1]:
            code = f"{self._tables.name_object(cls)}.{binding.name}"
            self._through[function, cls] = self._add(FUNCTION, code, function)
        return [self._through[function, cls] for cls in chosen if (function, cls) in self._through]

    def _overridden(
        self, function: Function, binding: Binding, holder: type, heirs: list[type]
    ) -> list[Entry]:
        """`Base.method(instance)`, where every class in use has a method of its own."""
        owner = self._tables.name_object(holder)
        access = {INSTANCE: "", GETTER: ".__get__", SETTER: ".__set__", DELETER: ".__delete__"}
        if owner is None or is_enum(holder) and binding.role != INSTANCE:
            return []
        return [self._add(FUNCTION, f"{owner}.{binding.name}{access[binding.role]}", function,
                          Slot("self", self.classes.instances(heirs)))]
