"""Which classes can have instances, and how those are made and changed."""

from __future__ import annotations

from ..infer import flow, terms, validators
from ..infer.terms import ANYTHING, Shape, Slot, shape_of, union
from ..reflect.definitions import CLASS_LEVEL, GETTER, INSTANCE, PLAIN, SETTER
from ..reflect.live import (MISSING, Forgiving, is_class, is_enum, is_private, is_standard,
                            static, tag_of)
from ..reflect.mixins import Mixins
from . import spelling, standins
from .tables import is_name

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.definitions import Function
    from .callables import Callables
    from .tables import Entry

MAX_HEIRS = 10
MAX_FACTORIES = 6
MAX_STEPS = 32
MAX_OTHER_CLASSES = 60  # from other modules, since each may need more
_CHANGING_DUNDERS = ("__setitem__", "__delitem__", "__next__", "__call__", "__enter__")


def exactly(cls: type) -> Shape:
    return Shape(terms.EXACT, (), cls)


def _is_abstract(cls: type) -> bool:
    return bool(vars(cls).get("__abstractmethods__") or vars(cls).get("_is_protocol"))


class Classes:
    def __init__(self, callables: Callables) -> None:
        self._callables = callables
        self._project = project = callables.project
        self._tables = project.tables
        self._constructors: dict[type, list[Entry]] = {}
        self._assignments: dict[tuple[type, str], Entry | None] = {}
        self._mixins = Mixins(project)
        self._others: set[type] = set()
        self._factories: dict[type, list[Function]] = {
            cls: [] for cls in project.factories if is_class(cls)}
        self._instances: dict[type, list[str]] = {}
        self._tested = {name for function in project.own.functions for name in function.tests}
        for function in project.own.functions:
            made = [tag for tag in function.returns.tags() if tag != "none"]
            if function.bindings and function.is_eager and not is_private(function.name):
                if len(made) == 1 and is_class(made[0]) and not function.name.startswith("__"):
                    self._factories.setdefault(made[0], []).append(function)
        for name, value in list(project.own.names.items()):
            if isinstance(name, str) and is_name(name) and is_class(type(value)):
                if type(value) in project.own.classes:
                    self._instances.setdefault(type(value), []).append(name)

    def kin(self, cls: type, method: Function | None = None) -> list[type]:
        """With the hosts of a mixin, unless `method` has no use for them."""
        hosts = self._mixins.hosts(cls)
        if hosts and method is not None and self._mixins.can_do_without_host(cls, method):
            hosts = []
        return [cls, *hosts, *self._project.subclasses.get(cls, [])[:10 * MAX_HEIRS]]

    def best(self, candidates: list[type]) -> list[type]:
        """Those that people would use: concrete and public ones, if there are any."""
        usable = [cls for cls in candidates if self._can_exist(cls)]
        concrete = [cls for cls in usable if not _is_abstract(cls)] or usable[:1]
        return ([cls for cls in concrete if not is_private(cls.__name__)] or concrete)[:MAX_HEIRS]

    def _can_exist(self, cls: type) -> bool:
        if not self._has_name(cls):
            return cls in self._factories or cls in self._instances
        if is_enum(cls):
            return bool(static(cls, "_member_map_"))
        return not self._refuses(cls) or cls in self._factories or cls in self._instances

    def _has_name(self, cls: type) -> bool:
        return cls in self._project.own.decorated or self._tables.locate(cls) is not None

    def _refuses(self, cls: type) -> bool:
        constructors = self._project.constructors(cls)
        return bool(constructors) and constructors[0].only_raises

    def instances(self, candidates: list[type]) -> Shape:
        """A union with a member for each class."""
        members: list[tuple[Shape, float]] = []
        for cls in candidates:
            if is_enum(cls):
                values = list(static(cls, "_member_map_").values())[:500]
                codes = [code for code in map(self._tables.name_member, values) if code]
                if static(cls, "__or__") is not MISSING and len(codes) > 1:
                    codes += [f"{a} | {b}" for a, b in zip(codes, codes[1:8])]
            else:
                names = self._instances.get(cls, [])
                can_make = cls in self._factories or (
                    not self._refuses(cls) and self._has_name(cls))
                # Calls could change an instance that the module keeps, so fresh ones come first.
                names = [x for x in names if not can_make or (x.isupper() and not is_private(x))]
                codes = [self._tables.own(name) for name in names[:16]]
                members += [(exactly(cls), 1)] if can_make else []
            if codes:
                choices = tuple(map(self._tables.constant, dict.fromkeys(codes)))
                members.append((Shape(terms.CHOICE, (), (cls.__name__, choices)),
                                1 if is_enum(cls) else 0.2))
        return union(members)

    def expand(self, cls: type) -> Shape:
        """What a parameter of this class may be given."""
        if (known := self._project.frameworks.expand(cls)) is not None:
            return known
        if cls not in self._project.own.classes:
            if len(self._others) >= MAX_OTHER_CLASSES and cls not in self._others:
                return ANYTHING
            self._others.add(cls)
        kin = self.kin(cls)
        if vars(cls).get("_is_protocol"):
            names = standins.protocol_names(cls)
            kin += [other for other in self._project.classes[:500] if names and other not in kin
                    and all(static(other, name) is not MISSING for name in names)]
            if self.best(kin) == [cls]:
                stand_in = standins.for_protocol(self._callables.signatures.inference, cls)
                if stand_in != ANYTHING:
                    return stand_in
        return self.instances(self.best(kin))

    def constructors(self, cls: type) -> list[Entry]:
        """The ways to call the class, the one with the fewest arguments first."""
        if cls not in self._constructors:
            code = self._name(cls)
            functions = self._project.constructors(cls)
            with Forgiving():
                validators.read(self._project, cls)
            flow.read_all(self._project)
            index = next((function.index for function in functions if function.index >= 0), -1)
            calls = [] if code is None or is_enum(cls) else self._calls(cls, code, functions)
            self._constructors[cls] = [self._tables.add(*call, index) for call in calls]
            for entry in self._constructors[cls]:
                entry.is_partial = self._mixins.is_partial(cls)
        return self._constructors[cls]

    def _name(self, cls: type) -> str | None:
        decorated = self._project.own.decorated.get(cls)
        return self._tables.own(decorated) if decorated else self._tables.name_object(cls)

    def _calls(
        self, cls: type, code: str, constructors: list[Function]
    ) -> list[tuple[int, str, list[Slot]]]:
        if (known := self._project.frameworks.construct(cls, code)) is not None:
            return known
        slots, stubs = self._arguments(cls, constructors), list[Slot]()
        if _is_abstract(cls):
            code, stubs = standins.subclass(self._callables.signatures.inference, cls, code)
        return spelling.calls(code, stubs, slots) if stubs else [(terms.FUNCTION, code, slots)]

    def _arguments(self, cls: type, constructors: list[Function]) -> list[Slot]:
        slots = self._callables.signatures.slots(constructors[0]) if constructors else []
        kinds = [slot.kind for slot in slots]
        if kinds == [terms.VAR_KEYWORD] and self._project.fields(cls):
            # A model class, which takes its annotated fields as keywords.
            return [self._callables.signatures.field(cls, name, self._project.read_field(*field))
                    for name, field in self._project.fields(cls).items()
                    if not name.startswith("_") and self._project.is_near(field[0].__module__)]
        base = next(tag for tag in map(tag_of, cls.__mro__) if isinstance(tag, str))
        if constructors and (base == "any" or kinds != [terms.VAR_POSITIONAL, terms.VAR_KEYWORD]):
            is_distant = is_standard(cls.__module__) and cls not in self._project.own.classes
            return [slot for slot in slots if not (is_distant and slot.optional)]
        base = {"exception": "str", "ordered_dict": "dict", "frozendict": "dict",
                "deque": "list"}.get(base, base)
        if base not in (*terms.SCALARS, *terms.COLLECTIONS, "dict"):
            return []
        return [Slot("value", self._callables.signatures.inference.guess([]).build(base))]

    def makers(self, cls: type) -> list[Entry]:
        if cls in self._project.frameworks.makers:
            return self._project.frameworks.makers[cls]
        found = [] if self._refuses(cls) else list(self.constructors(cls))
        factories = [function for base in cls.__mro__ for function in self._factories.get(base, ())
                     if base is cls or function.role == CLASS_LEVEL]
        factories.sort(key=lambda function: function.role == INSTANCE)
        for function in factories[:MAX_FACTORIES]:
            # One of its own methods would only lead back to the other makers.
            if function.role != INSTANCE or not found or function.owner not in cls.__mro__:
                is_own = function.owner in cls.__mro__ and function.role != INSTANCE
                entry = self._callables.plain_entry(function, cls if is_own else None)
                found += [entry] if entry else []
        return found

    def _changes_state(self, function: Function) -> bool:
        reached = [function]
        for each in reached:
            if len(reached) < 40:
                reached += [callee for callee in dict.fromkeys(each.calls) if callee not in reached]
        return any(each.changes_state for each in reached)

    def steps(self, cls: type) -> list[Entry]:
        bases = [base for base in cls.__mro__ if self._project.is_near(base.__module__)]
        names = dict.fromkeys(name for base in bases for name in vars(base) if isinstance(name, str)
                              and (not name.startswith("_") or name in _CHANGING_DUNDERS))
        stored = [static(cls, name) for name in list(names)[:8 * MAX_STEPS]]
        methods = [self._project.function_of(value, cls) for each in stored
                   for value in (each, static(each, "fset"))]
        flow.read_all(self._project)
        found = []
        for method in dict.fromkeys(methods):
            role = method.bindings[0].role if method and method.bindings else PLAIN
            if method and role in (INSTANCE, SETTER) and method.is_eager and not method.only_raises:
                if role == SETTER or self._changes_state(method):
                    entry = self._callables.step(method)
                    found += [entry] if entry else []
        found[:0] = self._project.frameworks.list_steps(cls)
        return found[:MAX_STEPS] + self._assign_attributes(cls)

    def _assign_attributes(self, cls: type) -> list[Entry]:
        """`instance.name = value`, for the public attributes that some condition reads."""
        setter = static(cls, "__setattr__")
        if issubclass(cls, tuple) or getattr(static(cls, "__dataclass_params__"), "frozen", False):
            return []
        guard = self._project.function_of(setter, cls)
        if guard is not None and guard.only_raises:
            return []
        project, found = self._project, []
        passed = [slot.name for entry in self.constructors(cls) for slot in entry.slots]
        assigned = [name for base in cls.__mro__ for name in project.assigned.get(base, ())]
        for name in dict.fromkeys(assigned):
            roles = [binding.role for x in project.members(cls, name) for binding in x.bindings]
            if name in self._tested and not name.startswith("_") and name not in passed and not (
                    GETTER in roles or INSTANCE in roles or type(static(cls, name)) is property):
                entry = self._assignment(cls, name)
                found += [entry] if entry else []
        return list(dict.fromkeys(self._supply_needs(cls) + found))[:MAX_STEPS]

    def _supply_needs(self, cls: type) -> list[Entry]:
        """The same for what a mixin, or a class that is set up from outside, has not got."""
        found: list[Entry] = []
        for name in self._mixins.unmet_needs(cls)[:MAX_STEPS]:
            key = (self._project.family(cls), name)
            if self._assignments.get(key) is None:
                inference = self._callables.signatures.inference
                if callable(static(cls, name)):
                    shape = standins.member(inference, cls, name)
                else:
                    field = self._project.fields(cls).get(name)
                    shape = inference.guess([self._project.attribute(cls, name)]).refine(
                        self._project.read_field(*field) if field else ANYTHING)
                self._assignments[key] = self._add_assignment(
                    cls, Slot(name, shape).but(origin=terms.USAGE))
            found += filter(None, [self._assignments[key]])
        return found

    def _add_assignment(self, cls: type, slot: Slot) -> Entry:
        return self._tables.add(terms.STATEMENT, f"{{0}}.{slot.name} = {{1}}",
                                [Slot("self", shape_of(cls)), slot])

    def _assignment(self, cls: type, name: str) -> Entry | None:
        key = (self._project.family(cls), name)
        if key not in self._assignments:
            place = self._project.attribute(cls, name)
            guess = self._callables.signatures.inference.guess([place])
            slot = Slot(name, guess.refine(place.shape or ANYTHING))
            slot.origin = terms.ANNOTATION if place.shape else terms.USAGE
            values = {repr(x): x for x in guess.evidence.values + guess.evidence.compared
                      if terms.is_plain(x) and terms.admits(slot.shape, x)}
            slot.examples = list(values.values())[:16]
            # Replacing a container or an object is apt to break what the class relies on.
            is_setting = all(member.kind <= terms.BYTES or member.kind == terms.CHOICE or (
                member.kind == terms.OBJECT and is_enum(member.detail))
                for member, _ in slot.shape.alternatives())
            self._assignments[key] = self._add_assignment(cls, slot) if is_setting else None
        return self._assignments[key]
