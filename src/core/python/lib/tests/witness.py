"""Watches one case, and lists all that its test could assert, the most telling first."""

from __future__ import annotations

import builtins
from types import FunctionType

from ..frameworks import registry
from . import mocks, observer
from .files import list_changes, list_files
from .literals import Literals, is_singleton
from .observer import DERIVED, INSIDE, PRIVATE, PUBLIC
from .records import Assertion
from .scope import Scope
from .scripts import ENTERED
from .traits import MISSING, get, traits_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .files import FileClaim
    from .module_state import Holder
    from .observer import Claim
    from .records import End, Subject
    from .replay import Player
    from .scripts import Script

_MAX_MESSAGE = 120
_MIN_MESSAGE_START = 8
_MAX_LOGGED = 3
_ONLY_ZEROS = str.maketrans("123456789", "000000000")


def _cut_message(message: str, length: int) -> str:
    """The words that end before `length`, if they are enough to say something."""
    start = message[:max(message.rfind(" ", 0, length + 1), 0)]
    return start if len(start) >= _MIN_MESSAGE_START else ""


def _may_be_duration(code: str) -> bool:
    """Whether it has a decimal fraction or a lone 0, as a measured time does."""
    if "0.0" in code.translate(_ONLY_ZEROS):
        return True
    return "0" in "".join([c if c.isdigit() else " " for c in code]).split()


class Witness:
    def __init__(self, player: Player, script: Script, source: str, is_wary: bool) -> None:
        self.assertions: list[Assertion] = []
        self.scope = Scope(script.variables)
        self._stage = player.stage
        self._script = script
        self._literals = Literals(self.scope, player.module_object)
        self._literals.is_wary = is_wary
        self._local_texts = [text for text in [*player.module.facts.local_texts, *mocks.TEXTS]
                             if text not in source]
        self._watched: list[tuple[Subject, str, object, set[Claim]]] = []
        self._files: list[FileClaim] = []
        self._mocks: dict[str, object] = {}
        self._earlier_calls: dict[str, int] = {}
        self._wants_module_state = False
        self._is_patched = "monkeypatch" in script.outer_names and "mock" in script.outer_names

        for name in script.outer_names:
            if name in player.imports:
                self.scope.add(name, *player.imports[name])
            elif player.names.get(name) is not vars(builtins).get(name) and name != "monkeypatch":
                self.scope.add(name, player.module.name, name)

    def precede_call(self, variables: dict[str, object]) -> None:
        """Remembers what the call under test could change."""
        for name, value in list(variables.items()):
            if mocks.is_mock(value):
                self._mocks[name] = value
            elif not name.startswith("__"):
                self._watch("variable", name, value)
        self._files = list_files()
        self._earlier_calls = mocks.count_calls(self._mocks)

    def watch_argument(self, position: int, value: object) -> object:
        self._watch("argument", str(position), value)
        self._files = list_files()  # Making the argument may have written some.
        return value

    def _watch(self, subject: Subject, name: str, value: object) -> None:
        self._stage.overlook(lambda: self._watched.append(
            (subject, name, value, observer.take_state(self._literals, value))))

    def forget(self) -> None:
        """Lets go of the case's objects."""
        self._watched.clear()
        self._mocks.clear()

    def _add(self, subject: Subject, name: str, claims: list[Claim]) -> None:
        for path, kind, expected, strength, view, evidence in claims:
            assertion = Assertion(kind=kind, subject=subject, name=name, path=path, view=view,
                                  expected=expected, strength=strength, evidence=evidence)
            if strength != "type":
                if any(map(f"{name} {path} {expected}".__contains__, self._local_texts)):
                    continue
                if "0" in expected or "." in expected:
                    assertion.may_be_duration = _may_be_duration(expected)
                if kind == "equals" and expected[0] in "'\"" and "." in path:
                    assertion.echoes_input = any(
                        self._literals.write(text) == expected for text in self._script.strings)
            self.assertions.append(assertion)

    def see_warning(self, category: type | None) -> None:
        if category is not None:
            self.assertions.append(
                Assertion(kind="warns", expected=self._literals.write_nearest_class(category)))

    def see_exception(self, error: BaseException, end: End) -> None:
        sent = self._list_mock_claims()
        cls = self._literals.write_nearest_class(type(error))
        # Python words its own messages anew from version to version. A KeyError's is just the key.
        has_own_words = end == "raised" or cls == "KeyError"
        message = self._read_message(error) if has_own_words else ""
        self.assertions.append(Assertion(kind="raises", expected=cls, message=message))
        self._see_mocks(sent)

    def _list_mock_claims(self) -> list[tuple[str, Claim]]:
        return [(name, claim) for name, claims in mocks.list_claims(
            self._literals, self._mocks, self._earlier_calls, self._local_texts)
            for claim in claims]

    def _see_mocks(self, after_call: list[tuple[str, Claim]]) -> None:
        """Looking at a result can call the mocks again, and a test may or may not look."""
        for name, claim in self._list_mock_claims():
            if (name, claim) in after_call:
                self._add("variable", name, [claim])

    def _read_message(self, error: BaseException) -> str:
        """Its start, up to anything that a test could not spell readably or should not rely on."""
        text = self._literals.attempt(registry.read_message, error)
        message = str.__getitem__(text, slice(_MAX_MESSAGE)) if text is not MISSING else ""
        for i, character in enumerate(message if not message.isprintable() else ""):
            if character in "\0\n" or "\ud800" <= character <= "\udfff":
                message = message[:i]
                break
        if len(message) == _MAX_MESSAGE and " " in message:
            message = message.rpartition(" ")[0]
        places = [message.index(text) for text in self._local_texts if text in message]
        return _cut_message(message, min(places)) if places else message

    def see_return(self, value: object, has_value: bool, variables: dict[str, Any]) -> None:
        """`has_value` is False if the call under test is a statement, such as `a[0] = 1`."""
        n_before, sent = len(self.assertions), self._list_mock_claims()
        if value is None:
            self._see_output()
        else:
            self._see_value("result", "", value, variables)
        # A test may let go of the result before it looks further, which runs its finalizer.
        if type(traits_of(type(value)).find("__del__")) is FunctionType:
            return
        if ENTERED in variables:
            self._see_value("variable", ENTERED, variables[ENTERED], variables)
        for claim in list_changes(self._files) if not mocks.hides_files() else ():
            self._add("file", claim[0], [("", claim[1], claim[2], "whole", "itself", "")])
        look = PUBLIC | DERIVED | PRIVATE if value is None else PUBLIC
        for subject, name, watched, before in self._watched:
            now = watched if subject == "argument" else variables.get(name, MISSING)
            if now is not MISSING:
                self._add(subject, name, observer.list_changes(self._literals, now, before, look))

        self._wants_module_state = len(self.assertions) == n_before
        if value is None:
            self._see_log()
        if value is None and has_value:
            is_filler = not (self._mocks and self._wants_module_state)
            self.assertions.append(
                Assertion(kind="is", expected="None", strength="whole", is_filler=is_filler))
        self._see_mocks(sent)
        if value is None and not has_value and self._wants_module_state:
            for name, now in list(variables.items()):
                if not name.startswith("__") and name not in self._mocks:
                    self._add("variable", name,
                              observer.list_claims(self._literals, now, PUBLIC | DERIVED))

    def see_module_change(self, holder: Holder, name: str, value: object) -> None:
        """A change to the module's state is asserted only if nothing else shows what a call did."""
        # By now the patches are undone, so a name here may mean something else in the test.
        if self._wants_module_state and not self._is_patched:
            code = holder.write(self._literals) + (name and "." + name)
            self._add("variable", code, observer.list_claims(self._literals, value, PUBLIC))

    def _see_value(
        self, subject: Subject, name: str, value: object, variables: dict[str, Any]
    ) -> None:
        if mocks.is_mock(value):
            if (code := mocks.write(self._mocks, value)) is not None:
                self._add(subject, name, [("", "is", code, "whole", "itself", "")])
            else:
                self._add(subject, name, [("", "is_not_none", "", "type", "itself", "")])
            return
        if not is_singleton(value) and not traits_of(type(value)).is_built_in:
            for watched, other, _, _ in self._watched:
                if watched == "variable" and variables.get(other) is value:
                    self._add(subject, name, [("", "is", other, "whole", "itself", "")])

        # A constructor proves nothing by agreeing with itself.
        is_constructed = subject == "result" and self._find_callee(variables) is type(value)
        is_own = traits_of(type(value)).home != "builtins" and not is_singleton(value)
        looks_inside = is_constructed and is_own and not issubclass(type(value), (tuple, str, int))
        n_before = len(self.assertions)
        self._add(subject, name, observer.list_claims(
            self._literals, value, PUBLIC | DERIVED | INSIDE * looks_inside))
        for assertion in self.assertions[n_before:] if is_constructed else ():
            assertion.is_filler = assertion.kind == "is_instance" and not assertion.path

    def _find_callee(self, variables: dict[str, Any]) -> object:
        path = self._script.get_callee()
        found = variables["__builtins__"].get(path[0]) if path else None
        for name in path[1:]:
            found = get(found, name)
        return found

    def _see_output(self) -> None:
        out, err = self._stage.read_output("stdout"), self._stage.read_output("stderr")
        if out is not None and err is not None and (out or err):
            self._add("stdout" if out else "stderr", "",
                      observer.list_claims(self._literals, out or err, 0))

    def _see_log(self) -> None:
        """A project may have pytest capture more, so the assertions allow for other messages."""
        texts = [str.__str__(message) for message in self._stage.messages[:_MAX_LOGGED]]
        for code in dict.fromkeys(map(self._literals.write, texts)):
            if code is not None:
                self._add("log", "", [("", "contains", code, "partial", "itself", "")])
