"""What a class says about its instances, found without running any of its code."""

from __future__ import annotations

import sys
from types import MemberDescriptorType

from .. import native, versions
from ..frameworks import registry
from .words import is_identifier, is_standard_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MISSING: Any = object()

_HEAP_TYPE = 1 << 9
_IMMUTABLE_TYPE = 1 << 8
_PLAIN_BASES = (int, float, str, bytes, list, tuple, dict)
_EXACT_BASES = (complex, set, frozenset)


def _read(cls: type, name: str) -> Any:
    """One of the attributes that every class has, which its metaclass could override."""
    return vars(type)[name].__get__(cls)


def get(owner: object, name: str) -> Any:
    """An attribute, or MISSING however the user's code fails to give it."""
    try:
        return getattr(owner, name)
    except AttributeError:
        return MISSING
    except Exception as error:
        native.log_expected(error)
        return MISSING


def is_class(value: object) -> bool:
    return issubclass(type(value), type)


class Traits:
    def __init__(self, cls: type) -> None:
        self.cls = cls
        self.name: str = _read(cls, "__name__")
        home = get(cls, "__module__")
        self.home = versions.PUBLIC_HOMES.get(home, home) if type(home) is str else ""
        flags = _read(cls, "__flags__")
        self.is_immutable = bool(flags & _IMMUTABLE_TYPE)
        self.is_built_in = not flags & _HEAP_TYPE or (
            self.is_immutable and self.home in versions.ONCE_STATIC_HOMES)
        self._dicts = [_read(base, "__dict__") for base in _read(cls, "__mro__")]

        self.is_enum = type(self.find("_member_map_")) is dict
        self.is_descriptor = (self.find("__get__") is not MISSING
                              and (self.home, self.name) not in versions.NEW_DESCRIPTORS)
        self.is_iterator = self.find("__next__") is not MISSING
        self.has_eq = self._overrides("__eq__")
        self.has_str = self._overrides("__str__")
        self.has_repr = self._overrides("__repr__")
        self.has_hash = self._overrides("__hash__") and self.find("__hash__") is not None
        self.plain_base = self._find_plain_base()
        self._descriptors: dict[type, list[str]] = {}
        self._place: tuple[str, list[str]] | None = MISSING

    def find(self, name: str) -> Any:
        for attributes in self._dicts:
            if name in attributes:
                return attributes[name]
        return MISSING

    def _overrides(self, name: str) -> bool:
        return self.find(name) is not vars(object)[name]

    def _find_plain_base(self) -> type | None:
        """The built-in type as which the instances compare, so that its literal equals them."""
        for base in _PLAIN_BASES:
            if issubclass(self.cls, base):
                methods = ("__eq__", "__iter__")
                inherits = all(self.find(name) is vars(base).get(name, MISSING) for name in methods)
                return base if inherits else None
        return next((base for base in _EXACT_BASES if self.cls is base), None)

    def _list_descriptors(self, kind: type) -> list[str]:
        if kind not in self._descriptors:
            own = [attributes for base, attributes in zip(_read(self.cls, "__mro__"), self._dicts)
                   if _read(base, "__flags__") & _HEAP_TYPE]
            names = [name for attributes in own for name, value in attributes.items()
                     if type(value) is kind]
            self._descriptors[kind] = list(dict.fromkeys(names))
        return self._descriptors[kind]

    def list_slots(self) -> list[str]:
        return self._list_descriptors(MemberDescriptorType)

    def list_properties(self) -> list[str]:
        return self._list_descriptors(property)

    def find_place(self) -> tuple[str, list[str]] | None:
        """The module from which a test can import the class, and the attributes that lead to it."""
        if self._place is MISSING:
            path = _read(self.cls, "__qualname__").split(".")
            modules = [*registry.list_homes(self.home), self.home]
            # The standard library's classes name `_csv` or `json.decoder`, but belong to `csv`
            # and `json`.
            if is_standard_module(self.home):
                modules.insert(0, self.home.lstrip("_").partition(".")[0])
            module = next((name for name in modules if self._is_at(name, path)), None)
            if module is None or (path[0].startswith("_") and is_standard_module(module)):
                self._place = None
            else:
                self._place = module, path
        return self._place

    def _is_at(self, module: str, path: list[str]) -> bool:
        found: object = sys.modules.get(module)
        for name in path:
            found = get(found, name) if is_identifier(name) else MISSING
        return found is self.cls


# By address, since a metaclass may leave its classes without a hash. Each entry keeps its class.
_known: dict[int, Traits] = {}


def traits_of(cls: type) -> Traits:
    traits = _known.get(id(cls))
    if traits is None:
        traits = _known[id(cls)] = Traits(cls)
    return traits
