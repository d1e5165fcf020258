"""Prints one test's record as a function."""

from __future__ import annotations

from .. import native
from .fixtures import write_line
from .observer import MODULUS
from .scripts import ENTERED
from .tokens import (INDENT, bind, fill, find_ends, list_outermost, list_variables, read,
                     read_expression, split_items)
from .words import is_identifier, spell
from .wrap import WIDTH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Assertion, AssertionKind, Driver, Test
    from .tokens import Code, Line

_ASSERTIONS: dict[AssertionKind, str] = {
    "equals": "ACTUAL == EXPECTED",
    "is": "ACTUAL is EXPECTED",
    "is_nan": "math.isnan(ACTUAL)",
    "is_not_none": "ACTUAL is not None",
    "is_instance": "isinstance(ACTUAL, EXPECTED)",
    "is_callable": "callable(ACTUAL)",
    "type_name": "type(ACTUAL).__name__ == EXPECTED",
    "starts_with": "ACTUAL.startswith(EXPECTED)",
    "length": "len(ACTUAL) == EXPECTED",
    "sorted": "sorted(ACTUAL) == EXPECTED",
    "bit_length": "ACTUAL.bit_length() == EXPECTED",
    "remainder": f"ACTUAL % {MODULUS} == EXPECTED",
    "contains": "EXPECTED in ACTUAL",
    "file_text": "ACTUAL.read_text() == EXPECTED",
    "file_bytes": "ACTUAL.read_bytes() == EXPECTED",
    "is_file": "ACTUAL.is_file()",
    "is_folder": "ACTUAL.is_dir()",
    "is_gone": "not ACTUAL.exists()",
    "called_once": "ACTUAL.assert_called_once_with(EXPECTED)",
    "called": "ACTUAL.assert_any_call(EXPECTED)",
}
# The subjects that come from pytest: the fixture, and the code.
_CAPTURED = {
    "log": ("caplog", "caplog.messages"),
    "stdout": ("capsys", "capsys.readouterr().out"),
    "stderr": ("capsys", "capsys.readouterr().err"),
}
_DRIVERS: dict[Driver, str] = {
    "none": "CALL",
    "list": "list(CALL)",
    "slice": f"list(itertools.islice(CALL, {native.DRIVER_LIMIT}))",
    "await": "asyncio.run(CALL)",
    "collect": "asyncio.run(collect(CALL))",
    "lists": "list(map(list, CALL))",
    "slices": f"[list(itertools.islice(part, {native.DRIVER_LIMIT})) for part in CALL]",
}
# flake8 refuses the first three, and assertions use the rest.
_RESERVED = ("l", "I", "O", "capsys", "caplog", "monkeypatch", "list", "sorted", "len", "str",
             "repr", "type")
_PATTERN_CHARACTERS = "\\^$*+?{}[]|()"
_MIN_UNANCHORED = 4
_BUG_COMMENT = "# Records a probable bug: the code does not raise this on purpose."


def _list_used(code: Code) -> list[str]:
    return [code[i] for i in list_variables(code)]


class _Writer:
    def __init__(self, test: Test) -> None:
        self.lines: list[Line] = []
        self._test = test
        self._names = bind(test.bindings)
        self._statements = [read(call, self._names) for call in test.calls]
        self._checks = [item for item in test.assertions if item.kind in _ASSERTIONS]
        self._subjects: dict[tuple[str, str], Code] = {}  # for the result and the arguments

        # The names that each statement uses, and at the end those of the assertions.
        self._used = [[name for _, code in lines for name in _list_used(code)]
                      for lines in self._statements]
        self._used.append([name for check in self._checks
                           for source in (check.name * (check.subject == "variable"),
                                          check.expected)
                           for name in _list_used(read_expression(source, self._names))])
        self._taken = {*_RESERVED, *(name for names in self._used for name in names)}

    def write(self, name: str) -> None:
        test = self._test
        fixtures = {_CAPTURED[check.subject][0] for check in self._checks
                    if check.subject in _CAPTURED}
        fixtures |= {"monkeypatch" for step in test.setup if step.kind != "seed"}
        fixtures |= {"monkeypatch"} & {name for names in self._used for name in names}
        self.lines.append((0, fill(f"def NAME({', '.join(sorted(fixtures))}):", NAME=[name])))
        if test.records_bug:
            self.lines.append((INDENT, [_BUG_COMMENT]))
        self.lines += [(INDENT, fill(write_line(step))) for step in test.setup]

        follows_definition = False
        for i, lines in enumerate(self._statements):
            is_definition = lines[0][1][0] == "def" or lines[0][1][:3] == ["async", " ", "def"]
            if follows_definition or is_definition and len(self.lines) > 1:
                self.lines.append((0, []))
            follows_definition = is_definition
            lines = [(0, self._drop_unused_variable(i, lines[0][1])), *lines[1:]]
            if i + 1 < len(self._statements):
                self._add(lines, INDENT)
            else:
                self._add_call(lines)
        self.lines += [(INDENT, self._write_check(check)) for check in self._checks]

    def _add(self, lines: list[Line], margin: int) -> None:
        self.lines += [(margin + indent, code) for indent, code in lines if code]

    def _drop_unused_variable(self, index: int, code: Code) -> Code:
        is_needed = any(code[0] in names for names in self._used[index + 1:])
        if code[1:4] == [" ", "=", " "] and not is_needed:
            return code[4:]
        if code[-5:] == [" ", "as", " ", ENTERED, ":"]:
            if sum(names.count(ENTERED) for names in self._used[index:]) == 1:
                return [*code[:-5], ":"]
        return code

    def _name_variable(self, wish: str) -> str:
        name, number = wish, 1
        while name in self._taken:
            name = f"the_{wish}" if number == 1 else f"{wish}_{number}"
            number += 1
        self._taken.add(name)
        return name

    def _extract_arguments(self, call: Code) -> Code:
        """Puts the arguments that are asserted on into variables, named after their parameters."""
        positions = {check.name for check in self._checks if check.subject == "argument"}
        if not positions:
            return call
        ends = find_ends(call)
        items = split_items(call, ends, ends.index(len(call)) + 1, len(call) - 1)
        result, at = [], 0
        for position, (start, stop) in enumerate(items):
            if str(position) not in positions:
                continue
            wish = [*self._test.parameters[position:], ""][0]
            if call[start + 1] == "=":
                wish, start = call[start], start + 2
            variable = self._name_variable(wish if is_identifier(wish) else "argument")
            self._subjects["argument", str(position)] = [variable]
            self.lines.append((INDENT, [variable, " ", "=", " ", *call[start:stop]]))
            result += [*call[at:start], variable]
            at = stop
        return result + call[at:]

    def _write_expectation(self, assertion: Assertion) -> Code:
        cls = read_expression(assertion.expected, self._names)
        message = assertion.message
        match = ""
        if any(character in _PATTERN_CHARACTERS for character in message):
            match = ", match=re.escape(MESSAGE)"
        elif message:
            match, message = ", match=MESSAGE", "^" * (len(message) < _MIN_UNANCHORED) + message
        return fill(f"with pytest.{assertion.kind}(CLASS{match}):", CLASS=cls,
                    MESSAGE=[spell(message)])

    def _add_call(self, lines: list[Line]) -> None:
        call = fill(_DRIVERS[self._test.driver], CALL=self._extract_arguments(lines[0][1]))
        margin = INDENT
        for assertion in self._test.assertions:
            if assertion.kind not in _ASSERTIONS:
                self.lines.append((margin, self._write_expectation(assertion)))
                margin += INDENT

        on_result = [check for check in self._checks if check.subject == "result"]
        if on_result and margin == INDENT and on_result == self._checks[:1]:
            # The call can stand in its one assertion, as in `assert double(2) == 4`.
            self._subjects["result", ""] = self._make_operand(call, on_result[0])
            if INDENT + len("".join(self._write_check(on_result[0]))) <= WIDTH:
                return
        if on_result:
            self._subjects["result", ""] = variable = [self._name_variable("result")]
            call = [*variable, " ", "=", " ", *call]
        self._add([(0, call), *lines[1:]], margin)

    def _make_operand(self, call: Code, check: Assertion) -> Code:
        is_argument = not check.path and (
            check.view != "itself" or "(ACTUAL" in _ASSERTIONS[check.kind])
        binds_loosely = {","} if is_argument else {" ", "+", "-", "~"}
        return call if binds_loosely.isdisjoint(list_outermost(call)) else ["(", *call, ")"]

    def _write_check(self, check: Assertion) -> Code:
        if check.subject in _CAPTURED:
            actual = fill(_CAPTURED[check.subject][1])
        elif check.subject == "file":
            actual = fill("Path(NAME)", NAME=[spell(check.name)])
        elif check.subject == "variable":
            actual = read_expression(check.name, self._names)
        else:
            actual = self._subjects[check.subject, check.name]
        if check.path:
            actual = actual + read_expression("_" + check.path, self._names)[1:]
        if check.view != "itself":
            actual = [check.view, "(", *actual, ")"]
        keyword = "" if check.kind in ("called_once", "called") else "assert "
        return fill(keyword + _ASSERTIONS[check.kind], ACTUAL=actual,
                    EXPECTED=read_expression(check.expected, self._names))


def write_test(test: Test, name: str) -> list[Line]:
    writer = _Writer(test)
    writer.write(name)
    return writer.lines
