"""Writes an object as code that builds something equal, for the right side of an assertion."""

from __future__ import annotations

import _ast as ast
import builtins
import sys

from .. import native
from .traits import MISSING, get, is_class, traits_of
from .words import is_identifier, spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any, Callable

    from .scope import Scope

# Beyond these, a reader would not bear the literal.
MAX_LENGTH = 600
MAX_ITEMS = 40
_MAX_DEPTH = 6
_MAX_INTEGER = 10**200

_INFINITY = float("inf")
# pytest.approx overflows on larger parts of a complex number.
_MAX_COMPLEX_PART = 1e150


def is_singleton(value: object) -> bool:
    """Whether there is only one such object, so that a test should compare with `is`."""
    cls = type(value)
    return (value is None or value is NotImplemented or cls is bool or issubclass(cls, type)
            or traits_of(cls).is_enum)


def _spell_float(number: float) -> str:
    return repr(number) if -_INFINITY < number < _INFINITY else f'float("{number}")'


def _natural_order(code: str) -> tuple[int, str]:
    """Sorts whole positive numbers by size, and all else by its text."""
    return len(code) - len(code.lstrip("0123456789")), code


class Literals:
    """Each method gives None for what it cannot write.

    `exact` is for keys and the like, where pytest.approx cannot stand.
    """

    def __init__(self, scope: Scope, module: object) -> None:
        self.scope = scope
        self.is_wary = False  # if so, none of the user's code is run
        self.n_user_calls = 0
        self._module = module  # the one under test, whose names a repr may use
        self._sorts_dicts = False
        self._classes: dict[str, object] = {}  # what the names in the written code stand for
        self._written_classes: dict[int, str | None] = {}
        self._rewritten: dict[tuple[int, str], tuple[str, CodeType] | None] = {}

    def attempt(self, function: Callable[..., object], *arguments: object) -> Any:
        """Calls what may be the user's code; MISSING if that raises or exits."""
        self.n_user_calls += 1
        try:
            return native.call(function, *arguments)
        except BaseException as error:
            native.log_expected(error)
            return MISSING

    def write_class(self, cls: type) -> str | None:
        if id(cls) not in self._written_classes:
            self._written_classes[id(cls)] = self._write_new_class(cls)
        return self._written_classes[id(cls)]

    def _write_new_class(self, cls: type) -> str | None:
        place = traits_of(cls).find_place()
        if place is None or sum(map(len, place[1])) > MAX_LENGTH:
            return None
        module, (first, *rest) = place
        name = first if module == "builtins" else self.scope.name(module, first)
        self._classes[name] = get(sys.modules.get(module), first)
        return ".".join([name, *rest])

    def write_nearest_class(self, cls: type) -> str:
        """The class, or else its nearest base that a test can import."""
        return self.write_class(cls) or self.write_nearest_class(cls.__base__ or object)

    def write_sorted(self, value: object) -> str | None:
        """As write(), with the entries of dicts in the order of their text."""
        self._sorts_dicts = True
        try:
            return self.write(value)
        finally:
            self._sorts_dicts = False

    def write(self, value: Any, exact: bool = False, depth: int = 1) -> str | None:
        cls = type(value)
        if cls is str:
            code = spell(value) if len(value) <= MAX_LENGTH else None
        elif cls is int:
            return repr(value) if -_MAX_INTEGER < value < _MAX_INTEGER else None
        elif value is None or cls is bool or value is NotImplemented:
            return repr(value)
        elif depth >= _MAX_DEPTH:
            return None
        elif issubclass(cls, type):
            return self.write_class(value)
        elif traits_of(cls).is_enum:
            return self._write_member(value, depth)
        elif traits_of(cls).is_built_in:
            code = self._write_plain(value, exact, depth) or self._write_rebuilt(value)
        else:
            # A named tuple reads better by its repr.
            code = self._write_rebuilt(value) or self._write_plain(value, exact, depth)
        return code if code is not None and len(code) <= MAX_LENGTH else None

    def _approx(self, code: str) -> str:
        return f"{self.scope.name('pytest', is_standard=True)}.approx({code})"

    def _write_member(self, member: object, depth: int) -> str | None:
        cls, name = self.write_class(type(member)), get(member, "_name_")
        if cls is not None and is_identifier(name):
            return f"{cls}.{name}"
        value = self.write(get(member, "_value_"), True, depth + 1)
        return cls and value and f"{cls}({value})"

    def _write_plain(self, value: Any, exact: bool, depth: int) -> str | None:
        """As the built-in type that it is, or behaves as."""
        base: Any = traits_of(type(value)).plain_base
        if base is None:
            return None
        if base is int:
            return self.write(int.__index__(value))
        if base is float:
            return self._write_float(float.__float__(value), exact)
        if base is complex:
            if not (abs(value.real) < _MAX_COMPLEX_PART and abs(value.imag) < _MAX_COMPLEX_PART):
                return None
            code = f"complex({value.real!r}, {value.imag!r})"
            return code if exact else self._approx(code)
        if base is str or base is bytes:
            fits = base.__len__(value) <= MAX_LENGTH
            return spell(base.__getitem__(value, slice(None))) if fits else None
        if base.__len__(value) > MAX_ITEMS:
            return None
        if base is dict:
            return self._write_dict(value, exact, depth)
        return self._write_collection(base, list(base.__iter__(value)), exact, depth)

    def _write_float(self, number: float, exact: bool) -> str | None:
        if number != number:
            return None if exact else self._approx('float("nan"), nan_ok=True')
        code = _spell_float(number)
        return code if exact or abs(number) == _INFINITY else self._approx(code)

    def _write_dict(self, mapping: dict[object, object], exact: bool, depth: int) -> str | None:
        entries = []
        for key, item in list(dict.items(mapping)):
            left = self.write(key, True, depth + 1)
            right = left and self.write(item, exact, depth + 1)
            if right is None:
                return None
            entries.append(f"{left}: {right}")
        if self._sorts_dicts:
            entries.sort(key=_natural_order)
        return "{" + ", ".join(entries) + "}"

    def _write_collection(
        self, base: type, items: list[Any], exact: bool, depth: int
    ) -> str | None:
        is_set = base is set or base is frozenset
        # One pytest.approx around a sequence of floats reads better than one around each.
        approximate = not exact and not is_set and len(items) > 1 and all(
            type(item) is float and -_INFINITY < item < _INFINITY for item in items)
        codes = []
        for item in items:
            code = self.write(item, exact or is_set or approximate, depth + 1)
            if code is None:
                return None
            codes.append(code)
        inside = ", ".join(sorted(codes, key=_natural_order) if is_set else codes)
        if is_set and not items:
            return f"{base.__name__}()"
        if is_set:
            return f"{{{inside}}}" if base is set else f"frozenset({{{inside}}})"
        code = f"[{inside}]" if base is list else f"({inside}{',' * (len(items) == 1)})"
        return self._approx(code) if approximate else code

    def _write_rebuilt(self, value: object) -> str | None:
        """By its repr, if that is a call that builds an equal object."""
        if self.is_wary or not traits_of(type(value)).has_eq:
            return None
        text = self.attempt(repr, value)
        if type(text) is not str or len(text) > MAX_LENGTH or not text.endswith(")"):
            return None
        key = id(type(value)), text
        if key not in self._rewritten:
            try:
                tree: Any = compile(text, "<repr>", "eval", ast.PyCF_ONLY_AST)
                code = self._rewrite(tree.body, type(value))
                self._rewritten[key] = code, compile(code, "<repr>", "eval")
            except (SyntaxError, ValueError, RecursionError, MemoryError):
                self._rewritten[key] = None
        if (rewritten := self._rewritten[key]) is None:
            return None
        code, compiled = rewritten
        rebuilt = self.attempt(eval, compiled, self._classes)
        is_equal = type(rebuilt) is type(value) and self.attempt(_equal, value, rebuilt) is True
        return code if is_equal else None

    def _rewrite(self, node: ast.AST | None, cls: type) -> str:
        """Part of the repr of a `cls`, with a test's names for classes.

        Raises ValueError unless it is made of classes, calls and literals alone.
        """
        def join(nodes: list[Any]) -> str:
            return ", ".join([self._rewrite(child, cls) for child in nodes])

        code = None
        if isinstance(node, ast.Constant):
            code = self.write(node.value, exact=True)
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            code = "-" + self._rewrite(node.operand, cls)
        elif isinstance(node, ast.Call):
            code = f"{self._rewrite(node.func, cls)}({join([*node.args, *node.keywords])})"
        elif isinstance(node, ast.keyword) and node.arg is not None:
            code = f"{node.arg}={self._rewrite(node.value, cls)}"
        elif isinstance(node, ast.Tuple):
            code = f"({join(node.elts)}{',' * (len(node.elts) == 1)})"
        elif isinstance(node, ast.List):
            code = f"[{join(node.elts)}]"
        elif isinstance(node, ast.Set):
            code = f"{{{join(node.elts)}}}"
        elif isinstance(node, ast.Dict):
            entries = [f"{self._rewrite(key, cls)}: {self._rewrite(item, cls)}"
                       for key, item in zip(node.keys, node.values)]
            code = "{" + ", ".join(entries) + "}"
        elif isinstance(node, ast.Name):
            code = self._write_found(self._look_up(node.id, cls))
        elif isinstance(node, ast.Attribute):
            if isinstance(node.value, ast.Name) and node.value.id in sys.modules:
                code = self._write_found(get(sys.modules[node.value.id], node.attr))
            elif isinstance(node.value, (ast.Name, ast.Attribute, ast.Call)):
                code = f"{self._rewrite(node.value, cls)}.{node.attr}"
        if code is None:
            raise ValueError("the repr is more than classes and literals")
        return code

    def _write_found(self, found: Any) -> str | None:
        return self.write_class(found) if is_class(found) else None

    def _look_up(self, name: str, cls: type) -> object:
        traits = traits_of(cls)
        if name == traits.name:
            return cls
        found = (get(home, name) for home in (sys.modules.get(traits.home), self._module, builtins))
        return next((value for value in found if value is not MISSING), MISSING)


def _equal(a: object, b: object) -> object:
    return a == b
