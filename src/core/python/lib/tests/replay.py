"""Runs cases one after another, each as its test would run, and reports what they did."""

from __future__ import annotations

import builtins
from types import FunctionType

from .. import native
from ..frameworks import registry, tidying
from ..reflect.live import Forgiving
from . import scripts, variations
from .mocks import complains_of_mock, has_stand_in
from .module_state import ModuleState
from .records import Observation
from .stage import Stage
from .witness import Witness
from .words import is_standard_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

    from .module_state import Holder
    from .records import Binding, Case, Module, Replay


def _name_as_locals(variables: dict[str, Any]) -> None:
    """In a test, the functions of a case are local: their qualified names start with the test's."""
    for name, value in variables.items():
        if type(value) is FunctionType and value.__globals__ is variables:
            value.__qualname__ = f"__test__.<locals>.{name}"


def _ignore(holder: Holder, name: str, value: object) -> None:
    pass


class Player:
    """Made once the module is imported. `names` are those of the module and of its catalog."""

    def __init__(self, module: Module, replay: Replay, module_object: object,
                 names: dict[str, object], imports: list[Binding]) -> None:
        self.module, self.module_object, self.names = module, module_object, vars(builtins) | names
        self.imports = {item.name: (item.module, item.attribute) for item in imports}
        self._wants_assertions = replay.wants_assertions

        # A test drives a coroutine with asyncio, and native.drive() does so if that is imported.
        if replay.wants_assertions and module.facts.has_coroutines:
            __import__("asyncio", globals())
        variations.follow_import(module, replay)
        self.stage = Stage(module, replay)
        self.names["monkeypatch"] = self.stage.patch
        self._state = ModuleState(module.name, module_object)
        hides_state = self._state.is_partial or module.facts.hides_state
        self._uses = native.USES_HIDDEN_STATE if hides_state else 0

    def play(self, case: Case) -> Observation | None:
        """None, or an exception, means that the process is no longer fit for further cases."""
        with Forgiving():
            return self._play(case)
        return None

    def _play(self, case: Case) -> Observation:
        seen = Observation()
        try:
            split = scripts.split_typed if case.by_user else scripts.split_rendered
            statements = split(case.source)
            statements = tidying.tidy(statements) if registry.loaded() else statements
            codes = [scripts.compile_statement(statement) for statement in statements]
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            codes = []
        if not codes:
            return Observation(end="misbehaved")

        variables: dict[str, Any] = {"__builtins__": self.names, "__name__": "__test__"}
        witness = None
        if self._wants_assertions:
            script = scripts.Script(statements)
            witness = Witness(self, script, case.source, case.is_wary)
            variables[scripts.WATCH] = witness.watch_argument
            codes[-1] = script.compile_watching() or codes[-1][0], codes[-1][1]

        is_sound = self.stage.begin(case)
        native.start_watching()
        if is_sound:
            n_run = self._run(codes, variables, witness, seen)
            seen.ended_early = n_run < len(codes)
            is_made_up = not case.by_user and any(map(has_stand_in, statements))
            if is_made_up and (seen.ended_early or seen.end in ("tripped", "mistyped")):
                seen.uses = native.USES_WRONG_GUESS
            if witness is not None:
                seen.calls = statements[:n_run]
                seen.assertions, seen.bindings = witness.assertions, witness.scope.bindings
        uses, seen.readers = native.stop_watching()

        # Finalizers are the user's code too, so they run before the case ends.
        variables.clear()
        if witness is not None:
            witness.forget()
        is_sound &= self.stage.end()
        seen.resets = self._state.restore(witness.see_module_change if witness else _ignore)
        seen.uses |= uses | self._uses | self.stage.uses
        if any(self._is_library(reader) for reader in seen.readers):
            seen.uses |= native.USES_LIBRARY_CLOCK
        if not is_sound:
            seen.end = "misbehaved"
        return seen

    def _is_library(self, name: str) -> bool:
        is_ours = name == "__test__" or name.startswith("_shiftbench.")
        return is_ours or is_standard_module(name) and name != self.module.name

    def _run(self, codes: list[tuple[CodeType, bool]], variables: dict[str, Any],
             witness: Witness | None, seen: Observation) -> int:
        """Runs statements until one raises, and returns how many were begun."""
        value: object = None
        error: BaseException | None = None
        for n_run, (code, has_value) in enumerate(codes, 1):
            if n_run > 1:
                _name_as_locals(variables)
            if witness is not None and n_run == len(codes):
                witness.precede_call(variables)
            self.stage.take_warning()
            try:
                value = native.call(eval, code, variables)
            except BaseException as raised:
                error = raised
                break
        else:
            seen.driver, value, error = native.call(native.drive, value)

        if error is not None:
            seen.end, seen.line, seen.entry_line = native.read_exception(error)
            if complains_of_mock(error):
                seen.end = "mistyped"
            seen.end = "misbehaved" if registry.is_unprepared(error) else seen.end
        seen.goals = native.list_goals()
        if witness is not None and not native.has_misbehaved():
            witness.see_warning(self.stage.take_warning())
            if error is not None:
                witness.see_exception(error, seen.end)
            else:
                witness.see_return(value, has_value, variables)
        # The traceback leads back to this frame, and that cycle would put off the finalizers.
        error = None
        return n_run
