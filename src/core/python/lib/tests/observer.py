"""Finds all that a test could assert about an object.

The claims about an object come strongest first, and those about its parts follow. The weaker ones
are for when the replays disagree on the stronger.
"""

from __future__ import annotations

import sys
from types import BuiltinFunctionType, FunctionType, MethodType, ModuleType

from .. import native
from ..frameworks import registry
from .literals import MAX_ITEMS, is_singleton
from .traits import MISSING, traits_of
from .words import is_identifier, spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

    from .literals import Literals
    from .records import AssertionKind, Strength, View

    # An assertion without its subject: path, kind, expected value, strength, view and evidence.
    Claim = tuple[str, AssertionKind, str, Strength, View, str]

# Where to look.
PUBLIC = 1  # at attributes without an underscore
PRIVATE = 2  # at the others
DERIVED = 4  # at what the object's code works out: str, len and properties
INSIDE = 8  # only at its parts, and not at whether it equals an object that is built anew

MODULUS = 1000003  # a prime, by whose remainder a huge integer is known

_MAX_CLAIMS = 200
_MAX_DEPTH = 3
_SAMPLED_ITEMS = 3
_MAX_SAMPLE_LENGTH = 100
_START_LENGTH = 40
_MAX_NAME_LENGTH = 160
_MAX_EVIDENCE = 1 << 20  # hashing all of a huge text would take seconds
_MIN_OPENING_LENGTH = 6
_OPENING_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ .,:;!?'-_="
_STREAMS = ("stdin", "stdout", "stderr", "__stdin__", "__stdout__", "__stderr__")


def _is_within(part: str, path: str) -> bool:
    return part.startswith(path) and part[len(path):len(path) + 1] in ".["


def _is_container(cls: type) -> bool:
    return cls is list or cls is tuple or cls is dict or cls is set or cls is frozenset


class _Walk:
    """One look at an object and its parts."""

    def __init__(self, literals: Literals, look: int) -> None:
        self.claims: list[Claim] = []
        self._literals = literals
        self._look = look

    def _add(self, path: str, kind: AssertionKind, expected: object, strength: Strength,
             view: View = "itself", evidence: str = "") -> None:
        self.claims.append((path, kind, str(expected), strength, view, evidence))

    def visit(self, path: str, value: Any, depth: int) -> None:
        if len(self.claims) > _MAX_CLAIMS or depth > _MAX_DEPTH:
            return
        cls = type(value)
        traits = traits_of(cls)
        if traits.home == "unittest.mock":
            return
        # pytest puts its own streams in the place of the standard ones.
        if traits.is_iterator and any(value is getattr(sys, name, None) for name in _STREAMS):
            self._add(path, "is_not_none", "", "type")
            return

        if registry.loaded() and traits.home != "builtins":
            if self._visit_parts(path, value, depth):
                return

        is_whole = (depth > 0 or not self._look & INSIDE) and self._compare(path, value)
        if _is_container(cls):
            self._sample_items(path, value, depth)
        elif not is_whole and (cls is str or cls is bytes):
            self._describe_long_text(path, "itself", value)
        elif not is_whole and cls is int:
            rest = value % MODULUS
            self._add(path, "bit_length", value.bit_length(), "partial", evidence=str(rest))
            self._add(path, "remainder", rest, "partial")
        else:
            if cls is str and depth == 0:
                self._describe_opening(path, value)
            self._describe_type(path, value)
            if not (is_whole and traits.is_built_in or is_singleton(value)
                    or issubclass(cls, ModuleType)):
                self._describe_object(path, value, depth)
            return
        if depth == 0:
            self._describe_type(path, value)

    def _visit_parts(self, path: str, value: object, depth: int) -> bool:
        """Returns whether it is an object of which a framework knows what to assert."""
        parts = self._literals.attempt(registry.list_parts, value, self._literals)
        if parts is None or parts is MISSING:
            return False
        for step, get_part in parts:
            part = self._literals.attempt(get_part)
            if type(part) is registry.Excerpt:
                self._add(path + step, "contains", spell(str(part)), "partial")
            elif part is not MISSING:
                self.visit(path + step, part, depth + 1)
        self._describe_type(path, value)
        return True

    def _fits(self, path: str, code: str) -> bool:
        """An item of something too long to show is a sample, and should be short."""
        return len(code) <= _MAX_SAMPLE_LENGTH or not path.endswith("]")

    def _compare(self, path: str, value: Any) -> bool:
        code = self._literals.write(value)
        if code is None or not self._fits(path, code):
            return False
        if issubclass(type(value), float) and float.__ne__(value, value):
            self._add(path, "is_nan", "", "whole")
        else:
            self._add(path, "is" if is_singleton(value) else "equals", code, "whole")
        # The order of a dict may vary without making it another.
        if ": " in code and type(value) is not str:
            in_order = self._literals.write_sorted(value)
            if in_order is not None and in_order != code:
                self._add(path, "equals", in_order, "whole")
        return True

    def _describe_type(self, path: str, value: object) -> None:
        cls = type(value)
        code = self._literals.write_class(cls)
        if code is not None:
            self._add(path, "is_instance", code, "type")
        elif issubclass(cls, (FunctionType, BuiltinFunctionType, MethodType)):
            self._add(path, "is_callable", "", "type")
        elif value is not None and (name := self._literals.write(traits_of(cls).name)):
            self._add(path, "type_name", name, "type")

    def _describe_long_text(self, path: str, view: View, text: str | bytes) -> None:
        """Text that varies can keep its start and length by luck, so its hash must match too."""
        start = text[:_MAX_EVIDENCE]
        data = start if isinstance(start, bytes) else start.encode("utf-8", "surrogatepass")
        evidence = native.checksum(data)
        self._add(path, "starts_with", spell(text[:_START_LENGTH]), "partial", view, evidence)
        self._add(path, "length", len(text), "partial", view, evidence)

    def _describe_opening(self, path: str, text: str) -> None:
        """The words before the first number, path or address, for text in which those vary."""
        words = text.removesuffix(text.lstrip(_OPENING_CHARACTERS))
        end = max(map(words.rfind, " :=")) + 1
        if end >= _MIN_OPENING_LENGTH:
            self._add(path, "starts_with", spell(words[:end]), "whole")

    def _sample_items(self, path: str, container: Any, depth: int) -> None:
        cls = type(container)
        keys: list[object] = []
        if cls is dict:
            keys = [key for key, _ in zip(container, range(2 * _SAMPLED_ITEMS))]
        elif cls is list or cls is tuple:
            self._describe_sorted(path, container)
            keys = [*range(_SAMPLED_ITEMS - 1), -1][:len(container)]
        self._add(path, "length", len(container), "partial")
        for key in keys:
            code = self._literals.write(key, exact=True)
            if code is None or len(code) > _START_LENGTH:
                continue
            is_plain = type(key) is int or type(key) is str
            item = _get_item(container, key) if is_plain else self._literals.attempt(
                _get_item, container, key)
            if item is not MISSING:
                self.visit(f"{path}[{code}]", item, depth + 1)

    def _describe_sorted(self, path: str, items: list[Any] | tuple[Any, ...]) -> None:
        """For a sequence whose order came from a set."""
        if self._literals.is_wary or not 1 < len(items) <= MAX_ITEMS:
            return
        cls = type(items[0])
        if (cls is int or cls is str) and all(type(item) is cls for item in items):
            in_order = sorted(items)
        else:
            in_order = self._literals.attempt(sorted, items)
        code = self._literals.write(in_order) if in_order is not MISSING else None
        if code is not None and self._fits(path, code):
            self._add(path, "sorted", code, "whole")

    def _describe_object(self, path: str, value: object, depth: int) -> None:
        traits = traits_of(type(value))
        # Loggers are shared with pytest and with every other test.
        if traits.home == "logging":
            return
        derives = self._look & DERIVED and not self._literals.is_wary
        has_text = derives and self._describe_text(path, value)
        n_before = len(self.claims)
        if not has_text or depth == 0:
            self._visit_stored(path, value, depth)
        if not derives or has_text or len(self.claims) > n_before:
            return
        size = MISSING if traits.find("__len__") is MISSING else self._literals.attempt(len, value)
        if size is not MISSING:
            self._add(path, "length", size, "partial")
        for name in _choose_names(traits.list_properties(), PUBLIC):
            self._visit_attribute(path, value, name, self._literals.attempt(getattr, value, name),
                                  depth)

    def _describe_text(self, path: str, value: object) -> bool:
        """Returns whether the object has a text of its own."""
        traits = traits_of(type(value))
        text = self._literals.attempt(str, value) if traits.has_str or traits.has_repr else MISSING
        if text is MISSING:
            return False
        text = str.__str__(text)
        view: View = "str" if traits.has_str else "repr"
        code = self._literals.write(text)
        if code is None:
            self._describe_long_text(path, view, text)
        elif " at 0x" in text:
            return False
        else:
            self._add(path, "equals", code, "partial", view)
        return True

    def _visit_stored(self, path: str, value: object, depth: int) -> None:
        traits = traits_of(type(value))
        try:
            stored = dict(object.__getattribute__(value, "__dict__"))
        except AttributeError:
            stored = {}
        except Exception as error:
            native.log_expected(error)
            stored = {}
        intercepts = type(traits.find("__getattribute__")) is FunctionType
        for name in _choose_names({**stored, **dict.fromkeys(traits.list_slots())}, self._look):
            if name in stored and not intercepts and traits.find(name) is MISSING:
                part = stored[name]
            else:
                part = self._literals.attempt(getattr, value, name)
            self._visit_attribute(path, value, name, part, depth)

    def _visit_attribute(
        self, path: str, owner: object, name: str, part: object, depth: int
    ) -> None:
        if part is not MISSING and part is not owner and not callable(part):
            self.visit(f"{path}.{name}", part, depth + 1)


def _get_item(container: Any, key: object) -> object:
    return container.get(key, MISSING) if type(container) is dict else (
        container[key] if container else MISSING)


def _choose_names(names: Iterable[Any], look: int) -> list[str]:
    return [name for name in names if is_identifier(name) and not name.startswith("__")
            and len(name) <= _MAX_NAME_LENGTH and look & (PRIVATE if name[0] == "_" else PUBLIC)]


def _walk(literals: Literals, value: object, look: int) -> list[Claim]:
    walk = _Walk(literals, look)
    walk.visit("", value, 0)
    return walk.claims


def list_claims(literals: Literals, value: object, look: int) -> list[Claim]:
    n_user_calls = literals.n_user_calls
    claims = _walk(literals, value, look)
    if literals.n_user_calls == n_user_calls or literals.is_wary:
        return claims
    # If looking changes the object, a claim may hold only after another that the test omits.
    again = set(_walk(literals, value, look))
    return [claim for claim in claims if claim in again]


def take_state(literals: Literals, value: object) -> set[Claim]:
    """All that is stored in an object, read without running the user's code."""
    was_wary, literals.is_wary = literals.is_wary, True
    try:
        return set(_walk(literals, value, PUBLIC | PRIVATE))
    finally:
        literals.is_wary = was_wary


def list_changes(literals: Literals, value: object, before: set[Claim], look: int) -> list[Claim]:
    """The claims about those parts of an object that have changed since take_state().

    If nothing public shows a change, DERIVED and then PRIVATE are tried, as far as `look` has them.
    """
    changed = {claim[0] for claim in take_state(literals, value) - before}
    # What changes privately in a value with a hash of its own is a cache.
    if traits_of(type(value)).has_hash:
        changed = {path for path in changed if "._" not in path}

    def shows_change(claim: Claim) -> bool:
        path, is_whole = claim[0], claim[3] == "whole"
        return any(_is_within(path, other) or is_whole and _is_within(other, path)
                   for other in changed)

    for turn in (PUBLIC, DERIVED, PRIVATE):
        if changed and look & turn:
            claims = [claim for claim in list_claims(literals, value, turn)
                      if (claim not in before if turn == DERIVED else shows_change(claim))]
            if claims:
                return claims
    return []
