"""A pytest file that Shiftbench wrote, as a list of top-level statements. It is never run."""

from __future__ import annotations

import ast
import copy
import os
import symtable
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path

WIDTH = 79
ROOT = "ROOT"

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


class Part(Enum):
    """The parts of a file, in their order."""

    EARLY_IMPORT = auto()
    PATH = auto()  # sets ROOT, and puts it on sys.path, and sets up a framework
    LATE_IMPORT = auto()  # needs that path
    SUPPORT = auto()  # fixtures, helpers, and imports that are calls
    TEST = auto()


@dataclass(frozen=True)
class Import:
    """`import module as alias`, or `from module import attribute as alias`."""

    module: str
    attribute: str
    alias: str

    @property
    def name(self) -> str:
        return self.alias or self.attribute or self.module.partition(".")[0]

    @property
    def text(self) -> str:
        return (self.attribute or self.module) + (f" as {self.alias}" if self.alias else "")


@dataclass(eq=False)
class Block:
    """A statement with the comments above it. An import has one block for each of its names."""

    part: Part
    text: str
    node: ast.stmt
    binds: set[str]
    uses: set[str] = field(default_factory=set)  # globals, built-ins and fixtures
    imported: Import | None = None

    @property
    def name(self) -> str:
        return self.node.name if isinstance(self.node, _DEFINITIONS) else ""

    @property
    def acts_unasked(self) -> bool:
        """Whether it matters to tests that do not name it."""
        if self.part is Part.TEST:
            return False
        return not self.binds or any(
            isinstance(node, ast.keyword) and node.arg == "autouse"
            for node in _walk_decorators(self.node)
        )

    @property
    def code(self) -> str:
        """Equal for blocks that differ only in layout, comments and the name that they define."""
        if self.imported is not None:
            return repr(self.imported)
        node = copy.copy(self.node)
        if isinstance(node, _DEFINITIONS):
            node.name = ""
        return ast.dump(node)


def _walk_decorators(node: ast.AST) -> Iterator[ast.AST]:
    for decorator in getattr(node, "decorator_list", []):
        yield from ast.walk(decorator)


def _list_fixture_strings(node: ast.AST) -> list[ast.Constant]:
    """The arguments of `@pytest.mark.usefixtures("…")`."""
    return [
        argument
        for call in _walk_decorators(node)
        if isinstance(call, ast.Call) and getattr(call.func, "attr", "") == "usefixtures"
        for argument in call.args
        if isinstance(argument, ast.Constant)
    ]


def _list_globals(scope: symtable.SymbolTable) -> Iterator[str]:
    for symbol in scope.get_symbols():
        if symbol.is_referenced() and symbol.is_global():
            yield symbol.get_name()
    for child in scope.get_children():
        yield from _list_globals(child)


def _make_block(part: Part, text: str, node: ast.stmt) -> Block:
    scope = symtable.symtable(text, "<tests>", "exec")
    binds = {s.get_name() for s in scope.get_symbols() if s.is_assigned() or s.is_imported()}
    block = Block(part, text, node, binds, set(_list_globals(scope)))

    # pytest takes the parameters of tests and of fixtures for the names of fixtures.
    if isinstance(node, ast.FunctionDef) and (part is Part.TEST or node.decorator_list):
        block.uses.update(parameter.arg for parameter in node.args.args)
    block.uses.update(str(string.value) for string in _list_fixture_strings(node))
    return block


def make_import(part: Part, imported: Import) -> Block:
    start = f"from {imported.module} " if imported.attribute else ""
    text = f"{start}import {imported.text}\n"
    return Block(part, text, ast.parse(text).body[0], {imported.name}, imported=imported)


def _split_import(part: Part, node: ast.Import | ast.ImportFrom) -> Iterator[Block]:
    for alias in node.names:
        if isinstance(node, ast.Import):
            yield make_import(part, Import(alias.name, "", alias.asname or ""))
        else:
            yield make_import(part, Import(node.module or "", alias.name, alias.asname or ""))


def _find_root(statements: list[ast.stmt]) -> ast.Assign | None:
    for node in statements:
        if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == ROOT:
            return node
    return None


class PytestFile:
    def __init__(self, text: str) -> None:
        tree = ast.parse(text)
        lines = [line + "\n" for line in text.split("\n")]
        root = _find_root(tree.body)
        self.docstring = ""
        self.blocks: list[Block] = []

        part = Part.EARLY_IMPORT
        start = 0
        for node in tree.body:
            own = "".join(lines[start:node.end_lineno]).lstrip("\n")
            start = node.end_lineno or start
            if node is tree.body[0] and ast.get_docstring(tree) is not None:
                self.docstring = own
            elif isinstance(node, (ast.Import, ast.ImportFrom)):
                part = part if part is Part.EARLY_IMPORT else Part.LATE_IMPORT
                self.blocks.extend(_split_import(part, node))
            else:
                if isinstance(node, _DEFINITIONS) and node.name.startswith(("test", "Test")):
                    part = Part.TEST
                elif node is root or (part is Part.PATH and isinstance(node, (ast.Expr, ast.If))):
                    part = Part.PATH
                else:
                    part = Part.SUPPORT
                self.blocks.append(_make_block(part, own, node))

        self.tests = [block for block in self.blocks if block.part is Part.TEST]
        self._binders: dict[str, list[Block]] = {}
        for block in self.blocks:
            for name in block.binds:
                self._binders.setdefault(name, []).append(block)

    def list_needs(self, blocks: Iterable[Block]) -> set[Block]:
        """`blocks`, and all that they need in order to run."""
        needed: set[Block] = set()
        waiting = list(blocks)
        while waiting:
            block = waiting.pop()
            if block not in needed:
                needed.add(block)
                for name in block.uses:
                    waiting.extend(self._binders.get(name, []))
        return needed

    def get_meaning(self, block: Block) -> tuple[str, frozenset[str]]:
        """Equal for blocks of two files if one can stand in for the other."""
        if ROOT in block.binds:
            return ROOT, frozenset()
        needs = self.list_needs([block]) - {block}
        return block.code, frozenset(b.name + b.code for b in needs if ROOT not in b.binds)


def _mark_if_long(line: str) -> str:
    return line if len(line) <= WIDTH or "# noqa" in line else line + "  # noqa: E501"


def rename(block: Block, names: dict[str, str]) -> Block:
    """`block` with other names for the globals that it binds or uses."""
    names = {old: new for old, new in names.items() if old in block.binds | block.uses}
    if not names:
        return block
    if (imported := block.imported) is not None:
        if imported.name not in (imported.alias, imported.attribute, imported.module):
            raise ValueError(f"the name of {imported.module} is taken")
        return make_import(block.part, replace(imported, alias=names[imported.name]))

    # The columns of a syntax tree count bytes.
    lines = block.text.encode().split(b"\n")
    top = ast.parse(block.text).body[0]
    places = [(s.lineno, s.col_offset, str(s.value)) for s in _list_fixture_strings(top)]
    for node in ast.walk(top):
        if isinstance(node, ast.Name):
            places.append((node.lineno, node.col_offset, node.id))
        elif isinstance(node, ast.arg):
            places.append((node.lineno, node.col_offset, node.arg))
    if isinstance(top, _DEFINITIONS):
        keyword = b"class " if isinstance(top, ast.ClassDef) else b"def "
        places.append((top.lineno, lines[top.lineno - 1].index(keyword) + len(keyword), top.name))

    changed = set()
    for number, column, old in sorted(places, reverse=True):
        if old in names:
            before, rest = lines[number - 1][:column], lines[number - 1][column:]
            lines[number - 1] = before + rest.replace(old.encode(), names[old].encode(), 1)
            changed.add(number - 1)
    text = "\n".join(
        _mark_if_long(line.decode()) if index in changed else line.decode()
        for index, line in enumerate(lines)
    )
    return _make_block(block.part, text, ast.parse(text).body[0])


def _write_imports(imports: list[Import], is_late: bool) -> str:
    def finish(line: str) -> str:
        marked = line + "  # noqa: E402" if is_late else line
        return (marked if len(marked) <= WIDTH else line + "  # noqa") + "\n"

    plain = sorted({each.text for each in imports if not each.attribute})
    text = "".join(finish(f"import {name}") for name in plain)
    for module in sorted({each.module for each in imports if each.attribute}):
        names = sorted({each.text for each in imports if each.attribute and each.module == module})
        line = f"from {module} import {', '.join(names)}"
        if not finish(line).endswith("# noqa\n"):
            text += finish(line)
        else:
            text += finish(f"from {module} import (")
            text += "".join(_mark_if_long(f"    {name},") + "\n" for name in names) + ")\n"
    return text


def write(docstring: str, blocks: list[Block]) -> str:
    """The file that has `blocks`, each in its part, and there in the given order."""

    def imports(part: Part, wanted: Callable[[str], bool] = bool) -> str:
        found = [b.imported for b in blocks if b.part is part and b.imported is not None]
        return _write_imports([i for i in found if wanted(i.module)], part is Part.LATE_IMPORT)

    def is_standard(module: str) -> bool:
        return module.partition(".")[0] in sys.stdlib_module_names

    sections = [
        docstring,
        imports(Part.EARLY_IMPORT, is_standard),
        imports(Part.EARLY_IMPORT, lambda module: not is_standard(module)),
        "".join(block.text for block in blocks if block.part is Part.PATH),
        imports(Part.LATE_IMPORT),
    ]
    text = "\n".join(filter(None, sections))
    follows_definition = False
    for part in Part.SUPPORT, Part.TEST:
        for block in blocks:
            if block.part is part:
                text += ("\n\n" if block.name or follows_definition else "\n") + block.text
                follows_definition = bool(block.name)
    return text


def _evaluate_path(node: ast.AST, file: Path) -> Path:
    """The value of the expression that `file` assigns to ROOT."""
    match node:
        case ast.Call(ast.Name("Path"), [ast.Name("__file__")]):
            return file
        case ast.Call(ast.Name("Path"), [ast.Constant(str(text))]):
            return Path(text)
        case ast.Call(ast.Attribute(path, "resolve")):
            return _evaluate_path(path, file).resolve()
        case ast.Attribute(path, "parent"):
            return _evaluate_path(path, file).parent
        case ast.Subscript(ast.Attribute(path, "parents"), ast.Constant(int(up))):
            return _evaluate_path(path, file).joinpath(*[".."] * (up + 1)).resolve()
        case ast.BinOp(path, ast.Div(), ast.Constant(str(text))):
            return _evaluate_path(path, file) / text
    raise ValueError("ROOT is not set in a known way")


@dataclass
class Subject:
    """The module that a file tests."""

    root: Path
    name: str  # empty if the file does not say

    @classmethod
    def read(cls, text: str, path: str) -> Subject:
        # The head of the file says it all, and is much quicker to parse.
        tree = ast.parse(text.partition("\n\n\n")[0])
        root = _find_root(tree.body) or _find_root(ast.parse(text).body)
        if root is None:
            raise ValueError("ROOT is not set")
        title = ast.get_docstring(tree) or ""
        name = title.removeprefix("Tests for ")[:-1] if title.startswith("Tests for ") else ""
        return cls(_evaluate_path(root.value, Path(path)).resolve(), name)

    def find_file(self) -> Path | None:
        inside = self.root.joinpath(*self.name.split("."))
        for stem in inside, inside / "__init__", self.root / self.name:
            for suffix in ".py", ".PY", ".Py", ".pY":
                if os.path.isfile(f"{stem}{suffix}"):
                    return Path(f"{stem}{suffix}")
        return None

    @property
    def is_gone(self) -> bool:
        return self.find_file() is None if self.name else not self.root.is_dir()
