"""What each function asks of its surroundings. Type inference notes it while it reads a body."""

from __future__ import annotations

import _ast as ast
import builtins
import os
import sys

from ..infer.graph import Place
from ..reflect.folding import last_name, walk
from ..reflect.live import MISSING, is_class, is_enum, is_module, is_standard, static, unwrap
from . import outside, paths

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FunctionType
    from typing import Any

    from ..infer.flow_calls import Arguments
    from ..infer.flow_values import Places, Values
    from ..reflect.definitions import Function
    from ..reflect.project import Project

# The kinds of question. The first four are answered by real things, and the others by a patch.
VARIABLE, FILE, ARGV, STDIN, CALL, VALUE = range(6)

_VARIABLE_READERS = ("get", "pop", "setdefault")
_FILE_READERS = ("open", "read_text", "read_bytes")
_FILE_TESTS = ("exists", "isfile", "is_file")
_PARSING = ("parse_args", "parse_known_args")
_BUILT_IN_METHODS = {*dir(str), *dir(bytes), *dir(list), *dir(set), *dir(dict)} - {"get"}
_FROM_MACHINE = frozenset(["environ", "getenv", "platform", "system", "which", "exists"])
# A test would gain nothing by replacing these.
_HARMLESS_PACKAGES = ("logging", "loguru", "structlog", "gettext", "warnings")


class Question:
    """One place where the code asks. `name` is of a variable, a file, or an attribute of `holder`.
    """

    def __init__(self, kind: int, name: str = "", holder: Any = None) -> None:
        self.kind = kind
        self.name = name
        self.holder = holder
        self.answer: Places = []  # where the answer goes
        self.value: Any = MISSING  # what a patch would replace
        self.reach = 0  # of a CALL: see outside.py
        self.node: ast.Call | None = None
        self.has_real_answer = False  # a FILE can answer this CALL too
        self.catches: list[Places] = []  # what the handlers around it name

    @property
    def key(self) -> tuple[int, str, int]:
        return self.kind, self.name, id(self.holder)


def _is_flag(value: object) -> bool:
    return value is None or type(value) is bool


def _is_empty(value: Any) -> bool:
    return type(value) in (list, dict, set) and not value


class Questions:
    def __init__(self, project: Project, module: object) -> None:
        self.may_patch = False
        self.allowed = 0  # how far calls may really lead, beyond the machine
        self.module = module
        self.outside = outside.Outside([module for module, _ in project.own.imports.values()])
        # The result of each call of a method, by the object, the method's name and the caller.
        self.turns: dict[tuple[Place, str], dict[Function, Places]] = {}
        self._project = project
        self._answers: dict[tuple[int, str], Places] = {}
        self._rebound: set[str] | None = None

    def _add(self, reader: Values, question: Question, answer: Places) -> Question:
        question.answer = answer
        reader.function.questions.append(question)
        return question

    def note_variable(self, reader: Values, owners: Places, keys: Places) -> Places:
        """For `owner[key]` and `key in owner`. Returns a place for the value of a variable."""
        if not any(owner.value is os.environ for owner in owners):
            return []
        return self._ask_variable(reader, keys)

    def _ask_variable(self, reader: Values, keys: Places) -> Places:
        answer = [Place("str")]
        names = [origin.value for key in keys for origin in [key, *key.origins()[:8]]]
        for name in dict.fromkeys(name for name in names if type(name) is str):
            if name.isascii() and name.isidentifier():
                self._add(reader, Question(VARIABLE, name), answer)
        return answer

    def note_call(self, reader: Values, node: ast.Call, given: Arguments, result: Places) -> Places:
        """Returns the places of the call's result, which may be one more than `result`."""
        name = last_name(node)
        holder, callee = self._resolve(reader, node.func, given)
        if callee is os.getenv or (holder is os.environ and name in _VARIABLE_READERS):
            return result + self._ask_variable(reader, given.at(0) or given.keywords.get("key", []))
        if not reader.is_probed:
            return result
        result = result + self._note_turn(reader, name, given.receivers)
        if name in _PARSING and not node.args:
            self._add(reader, Question(ARGV, "parsed"), [])
        is_file = name in _FILE_READERS or name in _FILE_TESTS
        if is_file:
            result = result or [Place()]
            is_file = self._note_file(reader, node, result if name in _FILE_READERS else [])
        if not self.may_patch or callee is MISSING or not (is_class(holder) or is_module(holder)):
            return result

        reach = self.outside.measure(callee, holder if is_class(holder) else None)
        if not reach or reach & self.allowed or not self._is_worth_patching(callee):
            return result
        # The place of a new instance stands for its class, and would not keep what is done to it.
        result = result + [Place()] * all(place.tag is not None for place in result)
        question = self._add(reader, Question(CALL, name, holder), result)
        question.value, question.reach, question.node = callee, reach, node
        question.catches, question.has_real_answer = list(reader.handlers), is_file
        return result

    def _note_turn(self, reader: Values, name: str, owners: Places) -> Places:
        """A place for the result of this one call of a collaborator's method."""
        shared = [place for places in self._answers.values() for place in places]
        owners = [owner for owner in owners if owner.tag is None and (
            owner.is_state or str(owner.label).startswith(".") or owner in shared)]
        if not self.may_patch or not owners or name in _BUILT_IN_METHODS:
            return []
        turn = Place()
        for owner in owners:
            self.turns.setdefault((owner, name), {}).setdefault(reader.function, []).append(turn)
        return [turn]

    def _is_worth_patching(self, callee: object) -> bool:
        if is_class(callee):
            return not issubclass(callee, BaseException)
        homes = [str(layer.__module__).partition(".")[0] for layer in unwrap(callee)]
        return not any(home in _HARMLESS_PACKAGES for home in homes)

    def _note_file(self, reader: Values, node: ast.Call, contents: Places) -> bool:
        owner = getattr(node.func, "value", None)
        is_method = owner is not None and last_name(owner) not in ("path", "io", "codecs")
        operands = [owner, *node.args] if owner is not None and is_method else node.args
        modes = [*operands[1:2], *(word.value for word in node.keywords if word.arg == "mode")]
        is_written = any(str(getattr(mode, "value", ""))[:1] in ("w", "x") for mode in modes)
        path = paths.read(operands[0], reader.function) if operands and not is_written else None
        if path is not None:
            self._add(reader, Question(FILE, path), contents).node = node
        return path is not None

    def _resolve(self, reader: Values, callee: ast.expr, given: Arguments) -> tuple[Any, Any]:
        """The object in which a call looks its function up, and that function."""
        name, source = last_name(callee), reader.function.source
        root, path = callee, list[str]()
        while isinstance(root, ast.Attribute):
            path.insert(0, root.attr)
            root = root.value
        first = getattr(root, "id", "")
        if first in source.imports and first not in source.names and not reader.is_local(first):
            # A function imports it for itself.
            home, _, name = ".".join([*filter(None, source.imports[first]), *path]).rpartition(".")
            holder = outside.find(home)
            return holder, MISSING if holder is MISSING else static(holder, name)
        if isinstance(callee, ast.Name):
            if reader.is_local(name):
                return None, MISSING
            is_built_in = name not in source.names and name != "open"
            return builtins if is_built_in else self.module, source.lookup(name)
        for owner in given.receivers:
            holder = owner.value
            if not (is_module(holder) or is_class(holder) or holder is os.environ):
                holder = owner.tag if is_class(owner.tag) else None
            if holder is not None:
                return holder, static(holder, name)
        path_class = outside.find("pathlib.Path")
        if path_class is not MISSING and self.outside.get_result(static(path_class, name)) and (
                "Path" in source.imports or "pathlib" in source.imports):
            return path_class, static(path_class, name)
        return None, MISSING

    def note_value(self, reader: Values, holder: object, name: str, value: object) -> Places:
        """For a variable of a module or a class. Returns a place for what a patch would give."""
        if not reader.is_probed or reader.function.node is None:
            return []
        if value is sys.argv:
            return self._ask(reader, Question(ARGV, "read"), True)
        if holder is sys and name == "stdin":
            return self._ask(reader, Question(STDIN), True)
        if not self.may_patch or name.startswith("__"):
            return []
        question = Question(VALUE, name, holder)
        question.value = value
        if holder is sys and name == "platform":
            return self._ask(reader, question, False)
        home = holder.__name__ if is_module(holder) else getattr(holder, "__module__", "")
        if holder is not self.module and not self._project.is_near(home):
            return []
        if _is_flag(value) or _is_empty(value) or self._is_gateway(value):
            return self._ask(reader, question, type(value) is not bool)
        if holder is self.module and type(value) in (int, str) and self._varies(name):
            return self._ask(reader, question, False)
        return []

    def _ask(self, reader: Values, question: Question, has_place: bool) -> Places:
        key = id(question.holder), question.name
        answer = self._answers.setdefault(key, [Place()] * has_place)
        return self._add(reader, question, answer).answer

    def is_bound_to_application(self, wrapper: FunctionType) -> bool:
        """Whether a decorator of the project's leads outside, or uses one of its shared objects."""
        names = wrapper.__globals__
        return self._project.is_near(names.get("__name__")) and bool(
            self.outside.measure_body(wrapper)
            or any(self._is_gateway(names.get(name)) for name in wrapper.__code__.co_names))

    def _is_gateway(self, value: object) -> bool:
        """Whether it is a shared object, such as a configuration or a proxy, of another module."""
        cls = type(value)
        if (not is_class(cls) or is_class(value) or is_standard(cls.__module__) or is_enum(cls)
                or cls in self._project.own.classes or unwrap(value)
                or str(cls.__module__).partition(".")[0] in _HARMLESS_PACKAGES
                or issubclass(cls, getattr(sys.modules.get("logging"), "Logger", ()))):
            return False
        return bool(unwrap(static(cls, "__getattr__")) or self.outside.measure_class(cls))

    def _varies(self, name: str) -> bool:
        """Whether a function rebinds the module's variable, or the import asks the machine for it.
        """
        own = self._project.own
        if self._rebound is None:
            self._rebound = {
                name for function in own.functions if function.node for node in function.node.body
                if isinstance(node, ast.Global) for name in node.names}
        return name in self._rebound or any(
            last_name(node) in _FROM_MACHINE for value in own.assignments.get(name, ())
            for node in walk(value))
