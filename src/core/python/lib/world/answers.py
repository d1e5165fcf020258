"""Gives a call under test a parameter for each question that it may ask of its surroundings."""

from __future__ import annotations

import _ast as ast
import os
import sys
from types import FunctionType

from ..infer import options, terms
from ..infer.terms import (ANYTHING, BINARY, BOOLEAN, INTEGER, NOTHING, TEXT, Shape, Slot, either,
                           shape_of, union)
from ..reflect.definitions import INSTANCE
from ..reflect.folding import last_name
from ..reflect.live import MISSING, Forgiving, is_class, is_module, tag_of, unwrap
from . import errors, outside, questions, receivers
from .collaborators import ALWAYS, MAX_TURNS, SELDOM, SOMETIMES, USUALLY, assigned, is_used

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..catalog.tables import Entry
    from ..infer.flow_values import Places
    from ..infer.inference import Guess
    from ..infer.signatures import Signatures
    from ..reflect.definitions import Function
    from ..reflect.project import Project
    from .collaborators import Fields
    from .questions import Question

MAX_FUNCTIONS = 60  # whose questions one call may come to
MAX_QUESTIONS = 32
OFTEN, NEARLY_ALWAYS = 60, 98

_TEXT_KEYWORDS = ("text", "universal_newlines", "encoding", "errors")
_PLATFORMS = Shape(terms.CHOICE, (), ("str", ("linux", "darwin", "win32", "cygwin", "freebsd14")))
_TEXTS = shape_of("list", [TEXT])
_RESULTS = {
    "bool": BOOLEAN, "int": INTEGER, "float": terms.REAL, "none": NOTHING, "texts": _TEXTS,
    "paths": shape_of("list", [shape_of("path")]),
    "walk": shape_of("list", [Shape(terms.RECORD, [TEXT, _TEXTS, _TEXTS])]),
}


def _answer(name: str, code: str, shape: Shape, presence: int) -> Slot:
    """`code` is the statement that gives the answer, which is {0} in it."""
    return Slot(name, shape, terms.SURROUNDINGS).but(
        code=code, presence=presence, optional=True, origin=terms.ANNOTATION, is_refined=True)


def _is_binary(call: ast.Call | None) -> bool:
    words = [*call.args, *(word.value for word in call.keywords)] if call else []
    return last_name(call) == "read_bytes" or any(
        getattr(word, "value", None) in ("rb", "r+b", "rb+") for word in words)


def _choose_output(asked: list[Question]) -> Shape:
    """Whether a process gives text or bytes."""
    names = [word.arg for question in asked if question.node for word in question.node.keywords]
    is_text = any(name in _TEXT_KEYWORDS for name in names)
    return TEXT if is_text else either([BINARY, TEXT]) if None in names else BINARY


class Answers:
    def __init__(self, project: Project, signatures: Signatures) -> None:
        self._project = project
        self._tables = project.tables
        self._signatures = signatures
        self._collaborators = signatures.collaborators
        self._slots: dict[tuple[Question, ...], list[Slot]] = {}

    def complete(self, entry: Entry, function: Function) -> None:
        """Adds the surroundings, and stand-ins for `self`, to a callable that enters `function`."""
        slots = list(entry.slots)
        if self._project.questions.may_patch and function.role == INSTANCE and (
                slots and slots[0].name == "self"
                and not self._project.frameworks.provides(slots[0].shape)):
            real = slots[0].shape
            slots[0] = slots[0].but(
                stand_ins=receivers.offer(self._project, self._signatures, function, real),
                is_costly=bool(self._project.questions.outside.measure(function.owner)
                               & ~outside.MACHINE))
        for asked in self._list_questions(function):
            if asked not in self._slots:
                self._slots[asked] = []
                with Forgiving():
                    self._slots[asked] = self._make_slots(list(asked))
            slots += self._slots[asked]
        entry.slots = slots

    def _list_questions(self, function: Function) -> list[tuple[Question, ...]]:
        """Those of the functions that it leads to, the nearest first, and equal ones together."""
        reached = [function, *filter(None, [function.parent])]
        if function.owner is not None and function.role == INSTANCE:
            reached += self._project.constructors(function.owner)[:2]
        for each in reached:
            if len(reached) < MAX_FUNCTIONS:
                near = dict.fromkeys(each.callees + each.properties + each.nested)
                reached += [callee for callee in near if callee not in reached]
        groups: dict[object, list[Question]] = {}
        for question in [question for each in reached for question in each.questions]:
            if question.kind != questions.CALL or not self._is_under_test(question, function):
                groups.setdefault(question.key, []).append(question)
        # What would start a process or connect must not be the one that is left out.
        ordered = sorted(groups.values(), key=lambda asked: asked[0].reach <= outside.MACHINE)
        return sorted([tuple(asked) for asked in ordered[:MAX_QUESTIONS]], key=lambda x: x[0].kind)

    def _is_under_test(self, question: Question, function: Function) -> bool:
        if is_class(question.value):
            return function.owner is not None and issubclass(question.value, function.owner)
        layers = unwrap(question.value)
        return any(function.source.function_of(layer) is function for layer in layers) or (
            question.name == function.name and is_class(question.holder))

    def _guess(self, asked: list[Question]) -> Guess:
        places = [place for question in asked for place in question.answer]
        return self._signatures.inference.guess(list(dict.fromkeys(places)))

    def _make_slots(self, asked: list[Question]) -> list[Slot]:
        first, guess = asked[0], self._guess(asked)
        if first.kind == questions.VARIABLE:
            return self._set_variable(first.name, guess)
        if first.kind == questions.FILE:
            return [self._write_file(first.name, asked, guess)]
        if first.kind == questions.ARGV:
            is_parsed = first.name == "parsed"
            lines = options.command_lines(_TEXTS, self._project) if is_parsed else _TEXTS
            return [_answer("argv", 'monkeypatch.setattr("sys.argv", ["program", *{0}])', lines,
                            USUALLY)]
        if first.kind == questions.STDIN:
            code = f'monkeypatch.setattr("sys.stdin", {self._tables.name("io")}.StringIO({{0}}))'
            return [_answer("stdin", code, guess.with_format(TEXT), USUALLY)]
        holder = self._name_holder(first.holder)
        if holder is None:
            return []
        code = f'monkeypatch.setattr({holder}, "{first.name}", {{0}})'
        if first.kind == questions.VALUE:
            return [_answer(first.name, code, self._replace_value(first, guess), SOMETIMES)]
        return [self._patch_call(asked, guess, holder, code)]

    def _name_holder(self, holder: object) -> str | None:
        if holder is self._project.questions.module:
            return self._tables.name(self._project.name)
        if holder is os.path:
            return self._tables.name("os") + ".path"
        if is_module(holder):
            name = holder.__name__
            return self._tables.name(name) if sys.modules.get(name) is holder else None
        return self._tables.name_object(holder)

    def _set_variable(self, name: str, guess: Guess) -> list[Slot]:
        # The test's own set-up relies on these.
        if name in ("HOME", "TMPDIR", "TZ") or name.startswith("PYTEST_"):
            return []
        text = guess.with_format(TEXT)
        if not guess.evidence.uses.keys().isdisjoint(("numeral", "like int")):
            text = union([(Shape(terms.STR, (), (r"\d{1,4}",)), 1), (text, 0.3)])
        found = [_answer(name, f'monkeypatch.setenv("{name}", {{0}})', text, SOMETIMES)]
        if name in os.environ:
            unset = f'monkeypatch.delenv("{name}", raising=False)'
            found.append(_answer("no_" + name, unset, NOTHING, 2 * SELDOM))
        return found

    def _write_file(self, path: str, asked: list[Question], guess: Guess) -> Slot:
        def spell(path: str) -> str:
            cls = self._tables.name("pathlib", "Path")
            return f'({cls}.home() / "{path[2:]}")' if path.startswith("~/") else f'{cls}("{path}")'

        is_binary = any(_is_binary(question.node) for question in asked)
        code = f"{spell(path)}.write_{'bytes' if is_binary else 'text'}({{0}})"
        if os.path.dirname(path) not in ("", "~"):
            code = f"{spell(os.path.dirname(path))}.mkdir(parents=True, exist_ok=True)\n{code}"
        return _answer(path, code, guess.with_format(BINARY if is_binary else TEXT), OFTEN)

    def _replace_value(self, question: Question, guess: Guess) -> Shape:
        value = question.value
        if question.holder is sys:
            return _PLATFORMS
        if type(value) is bool:
            return Shape(terms.CHOICE, (), ("bool", (not value,)))
        if type(value) in (int, str):
            return shape_of(tag_of(type(value)))
        if value is not None and type(value) not in (list, dict, set):
            return self._collaborators.mock(guess, "mock_" + question.name.strip("_"))
        shape = guess.shape() if value is None else guess.build(tag_of(type(value)))
        return self._collaborators.loosen(guess, shape, question.name.strip("_").lower())

    def _patch_call(self, asked: list[Question], guess: Guess, holder: str, code: str) -> Slot:
        first = asked[0]
        word = self._project.questions.outside.get_result(first.value)
        raised = errors.of_handlers(self._project, self._list_handlers(asked))
        name = "mock_" + first.name.strip("_").lower()
        fields: Fields = {}
        if word == "file":
            code = code.replace("{0})", "{0}, raising=False)")
            is_binary = all(_is_binary(question.node) for question in asked)
            fields[""] = guess.with_format(BINARY if is_binary else TEXT), USUALLY
            maker, effects = "mock_open(read_data={0})", []
        else:
            # An autospec of a plain function checks the arguments, and as a method it gets `self`.
            is_function = type(first.value) is FunctionType or not (
                is_class(first.holder) or is_class(first.value))
            maker = "create_autospec(" if is_function else "MagicMock(spec="
            maker += f"{holder}.{first.name})"
            result = self._find_result(word, asked, guess)
            if result is not None or is_used(guess):
                self._collaborators.add(guess, "return_value", fields, result)
            if word and "return_value" in fields:
                fields["return_value"] = fields["return_value"][0], NEARLY_ALWAYS
            effects = self._list_turns(word, asked, fields)
        effects += [(raised, 1)] if raised is not None else []
        if word == "never":
            ending = Shape(terms.CHOICE, (), ("type", (self._tables.constant("SystemExit"),)))
            fields = {"side_effect": (either([ending, *filter(None, [raised])]), ALWAYS)}
        elif effects:
            fields["side_effect"] = union(effects), 2 * SELDOM

        shape = assigned(name, self._collaborators.name_mock(maker), fields)
        slot = _answer(first.name, code, shape, OFTEN)
        # The patches at the boundary come first, if the module's own source leads there.
        if any(layer.__code__.co_filename == self._project.own.path
               for layer in unwrap(first.value)) or first.value in self._project.own.classes:
            slot.presence = 2 * SELDOM
        elif all(question.has_real_answer for question in asked):
            slot.presence = SELDOM
        elif first.reach > outside.MACHINE:
            # Only a guess says that a function behind the boundary goes on to cross it.
            slot.presence, slot.is_guard = (NEARLY_ALWAYS if word else USUALLY), True
        return slot

    def _list_handlers(self, asked: list[Question]) -> list[Places]:
        return [handler for question in asked for handler in question.catches]

    def _list_turns(
        self, word: str, asked: list[Question], fields: Fields
    ) -> list[tuple[Shape, float]]:
        """A list of results, for a function that is called more than once."""
        if "return_value" not in fields or word == "none":
            return []
        found = [(shape_of("list", [fields["return_value"][0]]), 0.5)]
        if 1 < len(asked) <= MAX_TURNS:
            guesses = [self._guess([question]) for question in asked]
            shapes = [self._find_result(word, [question], guess) or guess.shape()
                      for question, guess in zip(asked, guesses)]
            found.append((self._collaborators.list_in_turn(guesses, shapes), 1))
        return found

    def _find_result(self, word: str, asked: list[Question], guess: Guess) -> Shape | None:
        """The type that the function returns, if that is known."""
        if word in _RESULTS:
            return _RESULTS[word]
        if word in ("text", "text or none", "bytes", "output"):
            plain = {"bytes": BINARY, "output": _choose_output(asked)}.get(word, TEXT)
            return either([guess.with_format(plain), *[NOTHING] * word.endswith("none")])
        if word == "completed":
            streams = [guess.part("." + name).with_format(_choose_output(asked))
                       for name in ("stdout", "stderr")]
            code = self._tables.name("subprocess") + ".CompletedProcess([], {0}, {1}, {2})"
            return Shape(terms.TEMPLATE, [Shape(terms.INT, (), (0, 127)), *streams],
                         ("completed", code))
        cls = outside.find(word) if "." in word else asked[0].value
        if is_class(cls) and cls is not MISSING:
            return guess.refine(shape_of(tag_of(cls)))
        function = self._project.function_of(asked[0].value) if not word else None
        declared = function.returns.shape if function is not None else None
        if declared is not None and declared.tag == "awaitable":
            declared = declared.members[0] if declared.members else ANYTHING
        return guess.refine(declared) if declared is not None else None
