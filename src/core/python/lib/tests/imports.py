"""Gives names to what a test file uses from other modules, and prints its imports."""

from __future__ import annotations

import os

from .shadowing import Shadowing
from .tokens import INDENT, Imported, fill, fill_lines, list_variables
from .words import is_identifier, is_standard_module, spell
from .wrap import WIDTH, wrap, wrap_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Module
    from .tokens import Code, Line

# Right for a file in the module's root. The export rewrites it for any other folder.
_ROOT_LINE = "ROOT = Path(__file__).resolve().parent\n"
_LATE = "  # noqa: E402"

_LOADER = '''

def load(name, path):
    """Import a file without displacing the module whose name it has."""
{find}    module = importlib.util.module_from_spec(spec)
{run}    return module
'''
_FIND_PLAINLY = "    spec = importlib.util.spec_from_file_location(name, path)\n"
# Python knows no loader for a name such as S.PY.
_FIND_WITH_LOADER = """\
    loader = importlib.machinery.SourceFileLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
"""
_RUN_PLAINLY = "    spec.loader.exec_module(module)\n"
# Some code, like that of dataclasses, looks up the module that is being imported.
_RUN_LISTED = """\
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, name, module)
        spec.loader.exec_module(module)
"""
_SWITCH = '''\
OWN_MODULES = {}


def take_namesakes():
    names = [name for name in sys.modules if name.split(".")[0] in NAMESAKES]
    return {name: sys.modules.pop(name) for name in names}


@contextlib.contextmanager
def own_modules():
    """Let the project's modules stand in for others of the same name."""
    others = take_namesakes()
    sys.modules.update(OWN_MODULES)
    sys.path.insert(0, str(ROOT))
    try:
        yield
    finally:
        sys.path.remove(str(ROOT))
        OWN_MODULES.update(take_namesakes())
        sys.modules.update(others)
'''
# The names that the text above and the head of the file spell out.
_OWN_NAMES = ("ROOT", "Path", "sys", "importlib", "load", "patch", "str", "__name__", "__file__")
_SWITCH_NAMES = ("OWN_MODULES", "NAMESAKES", "take_namesakes", "own_modules", "contextlib")

# The sections of the imports. Those of the project need the path to be set first.
_STANDARD, _PYTEST, _PROJECT = range(3)


def _is_special_to_pytest(name: str) -> bool:
    """pytest would collect or call a global with such a name."""
    hook = name.partition("_")[0].removesuffix("Module")
    return name.startswith(("test", "Test", "pytest")) or hook in (
        "setup", "teardown", "setUp", "tearDown")


def _write_line(statement: str, is_late: bool) -> str:
    comment = _LATE * is_late
    return statement + ("  # noqa" if len(statement + comment) > WIDTH else comment) + "\n"


def _write_from(module: str, names: list[str], is_late: bool) -> str:
    line = f"from {module} import {', '.join(names)}"
    if len(line + _LATE * is_late) <= WIDTH:
        return _write_line(line, is_late)
    inside = "".join(_write_line(f"    {name},", False) for name in names)
    return _write_line(f"from {module} import (", is_late) + inside + ")\n"


class _Source:
    """A module that the file uses."""

    def __init__(self, name: str, section: int) -> None:
        self.name = name
        self.section = section
        self.is_used_whole = False
        self.variable = ""
        self.attributes: dict[str, bool] = {}  # whether each is imported on its own
        # An import statement will not do for every module. Such a one is imported by its name, or
        # if that belongs to another module, by its path.
        self.needs_call = self.needs_path = False


class Imports:
    """All lines of the file are added first. Then write() settles the names for resolve()."""

    def __init__(self, module: Module, import_lines: list[str], helpers: list[str]) -> None:
        """`import_lines` prepare `patch`, a pytest.MonkeyPatch, for the module's import. They may
        call the `helpers`, which are definitions."""
        self._helpers = [fill_lines(source) for source in helpers]
        self._module = module
        self._import_lines = [fill(line) for line in import_lines]
        self._shadowing = Shadowing(module)
        # The context manager within which the tests must run, if any.
        self.context = "own_modules()" if self._shadowing.needed else ""
        self._taken = {*_OWN_NAMES, *_SWITCH_NAMES * bool(self.context)}
        self._sources: dict[tuple[str, bool], _Source] = {}

        # As `__main__` it would start the program, and `notes.v2.py` is in no package `notes`.
        # Workers use the same alias.
        is_dotted = "." in module.name and os.path.basename(module.path) == module.name + ".py"
        needs_alias = is_dotted or module.name == "__main__"
        self._alias = "_" + module.name.replace(".", "_") if needs_alias else ""

        self._has_odd_suffix = not module.path.endswith(".py")

        self._tested = self._find(Imported(module.name))
        # The fixture uses the context even if no test names the module.
        self._tested.is_used_whole = bool(self.context or import_lines)
        self._find(Imported("sys", is_standard=True)).variable = "sys"
        self._find(Imported("pytest", is_standard=True)).variable = "pytest"
        self._find(Imported("pathlib", is_standard=True)).attributes["Path"] = True
        for code in self._import_lines + [code for lines in self._helpers for _, code in lines]:
            self.add(code)

    def _is_in_project(self, name: str) -> bool:
        top = os.path.join(self._module.root, name.partition(".")[0])
        return os.path.isdir(top) or os.path.isfile(top + ".py")

    def _find(self, token: Imported) -> _Source:
        name = self._module.name if token.module == self._alias else token.module
        is_tested = name == self._module.name and not token.is_standard
        is_standard = token.is_standard or (
            not is_tested and is_standard_module(name) and not self._shadowing.needs(name))
        if (name, is_standard) not in self._sources:
            section = _PROJECT if not is_standard else (
                _STANDARD if is_standard_module(name) else _PYTEST)
            source = self._sources[name, is_standard] = _Source(name, section)
            source.needs_path = is_tested and bool(
                self._alias or self._has_odd_suffix
                or self._shadowing.is_module_itself and not self._shadowing.needs(name))
            source.needs_call = bool(
                source.needs_path or is_tested and self._import_lines
                or section == _PROJECT and self.context
                # A statement would run ahead of the set-up, and may import the tested module.
                or section == _PROJECT and self._import_lines and self._is_in_project(name)
                or not all(map(is_identifier, name.split("."))))
        return self._sources[name, is_standard]

    def add(self, code: Code) -> None:
        """Notes what a line imports, and its plain names, which no import may hide."""
        for i in list_variables(code):
            token = code[i]
            if not isinstance(token, Imported):
                self._taken.add(token)
            elif token.attribute:
                self._find(token).attributes.setdefault(token.attribute, False)
            else:
                self._find(token).is_used_whole = True

    def resolve(self, code: Code) -> Code:
        resolved = []
        for token in code:
            if type(token) is not Imported:
                resolved.append(token)
                continue
            source = self._find(token)
            if not token.attribute:
                resolved.append(source.variable)
            elif source.attributes[token.attribute]:
                resolved.append(token.attribute)
            else:
                resolved += [source.variable, ".", token.attribute]
        return resolved

    def _take(self, name: str) -> bool:
        is_free = is_identifier(name) and name not in self._taken
        if is_free and not _is_special_to_pytest(name):
            self._taken.add(name)
            return True
        return False

    def _name_module(self, source: _Source) -> None:
        if source.variable or not source.is_used_whole:
            return
        if source.name == "importlib" and source.section == _STANDARD:
            source.variable = "importlib"
            return
        stem = source.name if source.needs_path else source.name.rpartition(".")[2]
        if source.needs_call:
            stem = "".join(c if c.isascii() and c.isalnum() else "_" for c in stem)
        wishes = [stem, f"{stem}_module", f"module_{stem}"]
        number = len(wishes)
        while not self._take(wishes[0]):
            wishes = [*wishes[1:], f"module_{stem}_{number}"]
            number += 1
        source.variable = wishes[0]

    def _name_attributes(self, source: _Source) -> None:
        # pytest collects a TestCase under any name.
        must_qualify = source.needs_call or (
            self._module.facts.has_test_cases if source is self._tested else source.is_used_whole)
        for name, is_imported in sorted(source.attributes.items()):
            source.attributes[name] = is_imported or not must_qualify and self._take(name)
            source.is_used_whole |= not source.attributes[name]
        self._name_module(source)

    def _write_call(self, source: _Source) -> str:
        is_tested = source is self._tested
        name = spell(self._alias if is_tested and self._alias else source.name)
        call = f"{source.variable} = importlib.import_module({name})"
        if source.needs_path:
            path = spell(os.path.relpath(self._module.path, self._module.root))
            call = f"{source.variable} = load({name}, ROOT / {path})"
        indent = INDENT if self.context else 0
        # The tested module comes first, so the others join its block.
        if not (is_tested and self._import_lines):
            return wrap_text(call, indent + INDENT * bool(self._import_lines))
        lines = [wrap(self.resolve(code), indent + INDENT) for code in self._import_lines]
        return "".join([wrap_text("with pytest.MonkeyPatch.context() as patch:", indent), *lines,
                        wrap_text(call, indent + INDENT)])

    def write(self, preamble: list[Line]) -> str:
        """The imports, along with what lets Python find the module. The `preamble` runs before the
        project's."""
        sources = sorted(self._sources.values(),
                         key=lambda source: (source.section == _PROJECT, source.name))
        for source in sources:
            if source.section != _PROJECT:
                self._name_module(source)
        for source in sorted(sources, key=lambda source: source is not self._tested):
            self._name_attributes(source)

        plain: list[list[str]] = [[], [], []]
        taken_from: list[list[str]] = [[], [], []]
        called = []
        for source in sources:
            is_late = source.section == _PROJECT
            package, _, last = source.name.rpartition(".")
            is_hidden = source is self._tested and self._module.facts.is_hidden_by_package
            if source.variable and (source.needs_call or is_hidden):
                called.append(source)
            elif source.variable:
                line = f"from {package} " * bool(package) + f"import {last}"
                line += f" as {source.variable}" * (source.variable != last)
                (taken_from if package else plain)[source.section].append(
                    _write_line(line, is_late))
            if names := sorted(name for name, is_own in source.attributes.items() if is_own):
                taken_from[source.section].append(_write_from(source.name, names, is_late))

        has_loader = any(source.needs_path for source in called)
        if called:
            plain[_STANDARD].append(f"import importlib{'.util' * has_loader}\n")
        if has_loader and self._has_odd_suffix:
            plain[_STANDARD].append("import importlib.machinery\n")
        if self.context:
            plain[_STANDARD].append("import contextlib\n")
        plain[_STANDARD] = sorted(set(plain[_STANDARD]))
        standard, pytest, project = ("".join(a + b) for a, b in zip(plain, taken_from))

        # At the end of the path, a module cannot hide its namesake from later imports.
        how = "append(" if has_loader or self._shadowing.is_in_root else "insert(0, "
        text = f"{standard}\n{pytest}\n{_ROOT_LINE}sys.path.{how}str(ROOT))\n"
        text += "".join(wrap(self.resolve(code), indent) for indent, code in preamble)
        return text + (project and "\n" + project) + self._write_calls(called, has_loader)

    def _write_calls(self, sources: list[_Source], has_loader: bool) -> str:
        text = ""
        for lines in self._helpers:
            text += "\n\n" + "".join(
                [wrap(self.resolve(code), indent) if code else "\n" for indent, code in lines])
        if not sources:
            return text
        if self._import_lines:
            sources.sort(key=lambda source: source is not self._tested)
        if self.context:
            names = ", ".join(map(spell, self._shadowing.needed))
            text += "\n" * (1 + bool(text)) + wrap_text(f"NAMESAKES = [{names}]") + _SWITCH
        if has_loader:
            run = _RUN_PLAINLY if self._shadowing.imports_own_name else _RUN_LISTED
            find = _FIND_WITH_LOADER if self._has_odd_suffix else _FIND_PLAINLY
            text += _LOADER.format(find=find, run=run)
        text += "\n\n" if text else "\n"
        text += f"with {self.context}:\n" * bool(self.context)
        return text + "".join(map(self._write_call, sources))
