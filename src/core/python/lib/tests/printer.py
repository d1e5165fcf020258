"""Prints a module's tests as a pytest file, in a process that has imported no user code."""

from __future__ import annotations

from .. import native
from ..frameworks import printing
from . import fixtures, guard
from .body import write_test
from .imports import Imports
from .inlining import inline
from .naming import name_tests
from .records import Printout
from .tokens import (INDENT, Imported, bind, fill, fill_lines, is_name, read, read_expression)
from .words import spell
from .wrap import wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Module, Reset, Suite, Test
    from .tokens import Code, Line

_ID_DIGITS = 12
_MAX_TITLE = 60


def _qualify(code: Code) -> str:
    return "".join([f"{token.module}:{token.attribute}" if isinstance(token, Imported) else token
                    for token in code])


def _identify(test: Test) -> str:
    """A hash of the set-up and the calls, which no edit elsewhere and no new result changes."""
    names = bind(test.bindings)
    lines = [fixtures.write_line(step) for step in test.setup]
    lines += [" " * indent + _qualify(code)
              for call in test.calls for indent, code in read(call, names)]
    return native.checksum("\n".join(lines).encode())[:_ID_DIGITS]


def _name_saved_value(place: Code, used: set[str]) -> str:
    """After the last name in its place: `saved_paths` for `settings.paths`."""
    stem = "saved_" + [token for token in place if token and is_name(token)][-1].lower().strip("_")
    stem = "".join(character if character.isalnum() else "_" for character in stem)
    name, number = stem, 1
    while name in used:
        number += 1
        name = f"{stem}_{number}"
    used.add(name)
    return name


def _write_state_fixture(tests: list[Test]) -> list[Line]:
    """Undoes, after each test, all that any of them changes in the module's state."""
    resets: dict[tuple[str, str], tuple[Reset, Code]] = {}
    for reset in (reset for test in tests for reset in test.resets):
        owner = read_expression(reset.owner, bind(reset.bindings))
        resets.setdefault((_qualify(owner), reset.name), (reset, owner))
    if not resets:
        return []

    before: list[Line] = []
    after: list[Line] = []
    used: set[str] = set()
    for reset, owner in sorted(resets.values(), key=lambda pair: (pair[0].order, pair[0].name)):
        parts = {"OWNER": owner, "SAVED": [_name_saved_value([*owner, reset.name], used)],
                 "START": read_expression(reset.start, bind(reset.bindings))}
        for lines, template in zip((before, after), fixtures.RESETS[reset.kind]):
            lines += read(template.format(name=reset.name), parts)
    body = before + [(0, ["yield"])] * bool(after) + after
    return fill_lines(fixtures.AUTOUSE + "def reset_module_state():") + [
        (INDENT + indent, code) for indent, code in body]


def _write_clock_helper(module: Module, readers: list[str]) -> list[Line]:
    modules: Code = []
    for name in readers:
        modules += [",", " "] * bool(modules)
        # A package may give the name of one of its modules to a function.
        if "." in name and name != module.name:
            modules += [Imported("importlib", "import_module"), "(", spell(name), ")"]
        else:
            modules.append(Imported(name))
    return fill_lines(fixtures.STOP_CLOCK, READERS=["[", *modules, "]"])


def _write_import_test(module: Module) -> list[Line]:
    check = fill("assert Path(MODULE.__file__).name == NAME", MODULE=[Imported(module.name)],
                 NAME=[spell(module.path.rpartition("/")[2])])
    return [(0, fill("def test_module_imports():")), (INDENT, check)]


def _write_title(module: Module) -> str:
    is_plain = all(character.isalnum() or character in "_. -" for character in module.name)
    fits = is_plain and len(module.name) <= _MAX_TITLE
    return f'"""Tests for {module.name}."""\n\n' if fits else ""


def print_suite(module: Module, suite: Suite) -> Printout:
    """Without any tests, the file tests that the module imports."""
    imports = Imports(module, fixtures.list_import_lines(suite.setup),
                      fixtures.list_helpers(suite.setup))
    names = name_tests(suite.tests, module.name)

    blocks = [fill_lines(fixtures.AUTOUSE + source)
              for source in fixtures.list_fixtures(suite.setup, imports.context)]
    blocks += map(fill_lines, guard.list_fixtures(suite.setup))
    blocks += printing.write_fixtures(suite.setup)
    blocks.append(_write_state_fixture(suite.tests))
    if readers := [step.name for step in suite.setup if step.kind == "clock_reader"]:
        blocks.append(_write_clock_helper(module, readers))
    if any(test.driver == "collect" for test in suite.tests):
        blocks.append(fill_lines(fixtures.COLLECT))
    blocks += inline(list(map(write_test, suite.tests, names))) or [_write_import_test(module)]

    preamble = printing.write_preamble(suite.setup)
    for block in [preamble, *blocks]:
        for _, code in block:
            imports.add(code)
    pieces = [_write_title(module), imports.write(preamble)]
    for block in filter(None, blocks):
        pieces.append("\n\n")
        pieces += [wrap(imports.resolve(code), indent) if code else "\n" for indent, code in block]
    return Printout(text="".join(pieces), names=names, ids=list(map(_identify, suite.tests)))
