"""The state that a module keeps between calls, and putting it back as a test's fixture will.

That state is the variables of the module, of its classes, of its siblings and of its long-lived
objects; the containers and counters in them; functools' caches; and the environment.
"""

from __future__ import annotations

import gc
import os
import sys
from types import FunctionType, MappingProxyType, ModuleType

from .. import native, versions
from ..frameworks import registry
from ..reflect.live import Forgiving
from .fixtures import RESETS
from .literals import Literals
from .records import Reset
from .scope import Scope
from .traits import MISSING, get, is_class, traits_of
from .words import is_identifier, is_standard_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

    from .records import ResetKind

    # Told of a change before it is undone: the holder, the attribute or "", and the new value.
    Listener = Callable[["Holder", str, object], None]

# Every holder is looked at after every case, so their number and size are bounded.
_MAX_HOLDERS = 1000
_MAX_DEPTH = 3
_MAX_ENTERED_ITEMS = 50

_NAMESPACES = (("types", "SimpleNamespace"), ("_thread", "_local"))
# Instances of these modules' classes do not change, or only through calls that facts.py finds.
_INERT_HOMES = frozenset(
    "__future__ _abc builtins dataclasses datetime decimal fractions functools logging operator "
    "pathlib re string types typing typing_extensions _struct _thread uuid".split()
)
_ATOMS = frozenset(map(id, (int, float, str, bytes, bool, tuple, frozenset, property, type(None))))


def _may_hide_state(value: object) -> bool:
    """Whether an object that is no holder may keep state, out of any fixture's reach."""
    if type(value) is FunctionType:
        contents = [get(cell, "cell_contents") for cell in value.__closure__ or ()]
        return any(issubclass(type(content), (dict, list, set)) or _may_hide_state(content)
                   for content in contents if type(content) is not FunctionType)
    traits = traits_of(type(value))
    is_inert = (traits.is_descriptor and traits.is_immutable or traits.home in _INERT_HOMES
                or issubclass(type(value), (type, tuple, int, str)) or registry.is_inert(value))
    return traits.is_iterator or not is_inert


def _is_variable(name: object, value: object) -> bool:
    cls = type(value)
    return not (issubclass(cls, (type, ModuleType)) or traits_of(cls).is_descriptor
                or versions.is_lazy_import(value)
                or not is_identifier(name) or str(name).startswith("__"))


def _read_counter(value: object) -> str | None:
    """For an itertools.count of integers, the call that makes another at the same point."""
    traits = traits_of(type(value))
    if traits.name != "count" or traits.home != "itertools":
        return None
    call = repr(value)
    return None if call.removeprefix("count").strip("()-0123456789, ") else call


def _get_folder(module: object) -> str:
    path = get(module, "__file__")
    return os.path.dirname(path) if type(path) is str else ""


class Holder:
    """An object with attributes ("rebound"), a container, or a function with a cache."""

    def __init__(self, kind: ResetKind, value: Any, depth: int, parent: Holder | str,
                 step: str | tuple[object] = "") -> None:
        """It is reached from another holder or a module's name, by code or by a key in a tuple."""
        self.kind, self.value, self.depth = kind, value, depth
        self._parent, self._step = parent, step
        self.contents: Any = None  # the container to watch; for an object, its __dict__
        self.saved: Any = None
        self.order = 0
        self.counters: dict[str, str] = {}

    def write(self, literals: Literals) -> str:
        """The code that leads to the holder."""
        if isinstance(self._parent, Holder):
            start = self._parent.write(literals)
        else:
            start = literals.scope.name(self._parent, is_standard=self.value is os.environ)
        if isinstance(self._step, str):
            return start + self._step
        return f"{start}[{literals.write(self._step[0], exact=True)}]"


class ModuleState:
    def __init__(self, name: str, module: object) -> None:
        self.is_partial = False  # whether the module keeps objects whose state is out of reach
        self._module = module
        self._package = name.partition(".")[0]
        self._holders: list[Holder] = []  # each after the one that leads to it
        # A module may have imported these by name, but they are the interpreter's.
        self._seen = {id(sys.modules), id(sys.path), id(sys.argv)}
        self._keys = self._make_literals()

        self._add(Holder("rebound", module, 0, name))
        environment = Holder("updated", os.environ, 0, "os", ".environ")
        environment.saved = os.environ.copy()
        self._add(environment)
        self._encoded_environment = dict(vars(os.environ)["_data"])
        for holder in self._holders:
            with Forgiving():
                if holder.kind == "cached":
                    holder.value.cache_clear()
                elif holder.kind == "rebound":
                    self._enter_attributes(holder)
                elif holder is not environment:
                    self._enter_items(holder)
        self._watched = [holder for holder in self._holders if holder.contents is not None]
        self._containers = [holder.contents for holder in self._watched]
        self._fingerprints = bytearray()
        native.list_changed(self._containers, self._fingerprints)
        # These change in ways that no fingerprint shows.
        self._restless = {holder for holder in self._holders
                          if holder.kind == "cached" or holder.counters or holder is environment}
        self._resets: dict[tuple[ResetKind, Holder, str], Reset] = {}

    def _make_literals(self) -> Literals:
        literals = Literals(Scope(), self._module)
        literals.is_wary = True
        return literals

    def _add(self, holder: Holder) -> None:
        if (holder.depth <= _MAX_DEPTH and len(self._holders) < _MAX_HOLDERS
                and id(holder.value) not in self._seen):
            self._seen.add(id(holder.value))
            holder.order = len(self._holders)
            self._holders.append(holder)

    def _is_ours(self, module_name: str) -> bool:
        return module_name.partition(".")[0] == self._package

    def _is_sibling(self, module: object) -> bool:
        name = get(module, "__name__")
        return type(name) is str and not is_standard_module(name) and (
            self._is_ours(name) or _get_folder(module) == _get_folder(self._module))

    def _classify(self, value: Any) -> ResetKind | None:
        cls = type(value)
        own = traits_of(cls)
        if (own.home, own.name) == ("functools", "_lru_cache_wrapper"):
            return "cached"
        if cls is dict or cls is set or (issubclass(cls, dict) and own.home == "collections"):
            return "updated"
        if cls is list or cls is bytearray or (own.home, own.name) == ("collections", "deque"):
            return "extended"
        if issubclass(cls, ModuleType):
            return "rebound" if self._is_sibling(value) else None
        if (own.home, own.name) in _NAMESPACES:
            return "rebound"
        home = get(value, "__module__") if is_class(value) else own.home
        if type(home) is str and self._is_ours(home):
            # Enumerations remember the combinations of flags, to no effect.
            return None if (traits_of(value) if is_class(value) else own).is_enum else "rebound"
        self.is_partial = self.is_partial or _may_hide_state(value)
        return None

    def _consider(self, value: object, depth: int, parent: Holder,
                  step: str | tuple[object]) -> None:
        if id(type(value)) not in _ATOMS and (kind := self._classify(value)) is not None:
            self._add(Holder(kind, value, 0 if kind == "cached" else depth, parent, step))

    def _enter_attributes(self, holder: Holder) -> None:
        attributes = get(holder.value, "__dict__")
        if type(attributes) is MappingProxyType:
            attributes = gc.get_referents(attributes)[0]
        if type(attributes) is not dict:
            return
        holder.contents, holder.saved = attributes, dict(attributes)
        for name, value in holder.saved.items():
            if id(type(value)) in _ATOMS or not is_identifier(name) or name.startswith("__"):
                continue
            if type(value) is staticmethod or type(value) is classmethod:
                value = value.__func__
            if type(value) is FunctionType:
                self.is_partial |= value.__closure__ is not None and _may_hide_state(value)
                # A mutable default lives as long as its function.
                for i, default in enumerate(value.__defaults__ or ()):
                    self._consider(default, _MAX_DEPTH, holder, f".{name}.__defaults__[{i}]")
                continue
            if (call := _read_counter(value)) is not None:
                holder.counters[name] = call
            self._consider(value, holder.depth + 1, holder, "." + name)

    def _enter_items(self, holder: Holder) -> None:
        value = holder.contents = holder.value
        holder.saved = value.copy()
        if len(value) > _MAX_ENTERED_ITEMS:
            return
        is_dict = isinstance(value, dict)
        for key, item in list(value.items() if is_dict else enumerate(value)):
            if ((is_dict or type(value) is list) and id(type(item)) not in _ATOMS
                    and self._keys.write(key, exact=True) is not None):
                self._consider(item, holder.depth + 1, holder, (key,))

    def restore(self, listener: Listener) -> list[Reset]:
        """Undoes all changes since the state was first seen, and returns what a fixture must do."""
        resets: list[Reset] = []
        changed = {self._watched[i]
                   for i in native.list_changed(self._containers, self._fingerprints)}
        for holder in sorted(changed | self._restless, key=lambda holder: holder.order):
            for kind, name, value in self._find_changes(holder, holder in changed):
                if value is not MISSING:
                    listener(holder, name, value)
                if self._undo(kind, holder, name) or kind != "advanced":
                    resets.append(self._record(kind, holder, name))
        if resets:
            native.list_changed(self._containers, self._fingerprints)
        return resets

    def _find_changes(
        self, holder: Holder, has_new_contents: bool
    ) -> list[tuple[ResetKind, str, object]]:
        """The kind of each, its attribute, and the new value if a test could assert that."""
        if holder.kind == "cached":
            return [("cached", "", MISSING)] if holder.value.cache_info().currsize else []
        if holder.value is os.environ:
            is_same = vars(os.environ)["_data"] == self._encoded_environment
            return [] if is_same else [("updated", "", MISSING)]
        if holder.contents is None:
            return []
        changes: list[tuple[ResetKind, str, object]] = [
            ("advanced", name, MISSING) for name, call in holder.counters.items()
            if _read_counter(holder.contents.get(name)) != call
        ]
        if not has_new_contents:
            return changes
        if holder.kind != "rebound":
            return [(holder.kind, "", holder.value)]
        now = dict(holder.contents)
        for name, value in holder.saved.items():
            if (now.get(name, MISSING) is not value and name not in holder.counters
                    and _is_variable(name, value)):
                changes.append(("rebound", name, now.get(name, MISSING)))
        return changes + [("added", name, value) for name, value in now.items()
                          if name not in holder.saved and _is_variable(name, value)]

    def _undo(self, kind: ResetKind, holder: Holder, name: str) -> bool:
        """Runs the fixture's own lines. A frozen object refuses, as it will refuse the fixture."""
        before, after = RESETS[kind]
        names = {"OWNER": holder.value, "SAVED": holder.saved.get(name) if name else holder.saved}
        if kind == "advanced":
            names["START"] = eval(holder.counters[name], {"count": type(holder.saved[name])})
        try:
            exec(_compile((before if kind in ("advanced", "cached") else after).format(name=name)),
                 names)
        except Exception as error:
            native.log_expected(error)
            return False
        return True

    def _record(self, kind: ResetKind, holder: Holder, name: str) -> Reset:
        if (kind, holder, name) in self._resets:
            return self._resets[kind, holder, name]
        literals = self._make_literals()
        start = ""
        if kind == "advanced":
            start = f"{literals.scope.name('itertools', is_standard=True)}.{holder.counters[name]}"
        reset = Reset(kind=kind, owner=holder.write(literals), name=name, start=start,
                      order=holder.order, bindings=literals.scope.bindings)
        return self._resets.setdefault((kind, holder, name), reset)


_compiled: dict[str, Any] = {}


def _compile(source: str) -> Any:
    if source not in _compiled:
        _compiled[source] = compile(source, "<fixture>", "exec")
    return _compiled[source]
