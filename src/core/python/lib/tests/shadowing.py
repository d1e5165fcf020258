"""Modules of a project that are named like one of Python's or pytest's.

Under pytest the other may be loaded already, and then no order of sys.path brings the project's.
"""

from __future__ import annotations

import _ast as ast
import os
import sys
from importlib.machinery import BuiltinImporter, FrozenImporter

from ..reflect.references import References
from .words import is_standard_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .records import Module

# pytest may have imported these before any test file.
_PYTEST_MODULES = ("attr", "attrs", "coverage", "iniconfig", "packaging", "pluggy", "py",
                   "pygments", "pytest", "tomli")


def _is_built_in(name: str) -> bool:
    """No file can take the place of a module that is built into the interpreter."""
    return bool(BuiltinImporter.find_spec(name) or FrozenImporter.find_spec(name))


def list_shadowing(root: str) -> list[str]:
    """The modules and packages in `root` that would hide a standard one."""
    try:
        entries = sorted(os.listdir(root))
    except OSError:
        return []
    return [name for entry in entries
            if (name := entry.removesuffix(".py")) in sys.stdlib_module_names
            and (name != entry or os.path.isfile(f"{root}/{entry}/__init__.py"))
            and not _is_built_in(name)]


def _list_imported(path: str) -> set[str]:
    """The top-level names of a file's absolute imports."""
    try:
        if not os.path.isfile(path):
            return set()
        with open(path, "rb") as file:
            tree = compile(file.read(), path, "exec", ast.PyCF_ONLY_AST, True)
    except (OSError, SyntaxError, ValueError, RecursionError, MemoryError):
        return set()
    return {name.partition(".")[0] for name in References(tree).modules} - {""}


def _follow_imports(root: str, top: str) -> set[str]:
    """All that the module or package `top` imports, directly or through others in `root`."""
    imported: set[str] = set()
    tops = [top]
    for name in tops:
        # A module that imports its own name can only mean the standard one.
        found = _list_imported(f"{root}/{name}.py") - {name}
        # Reading all of a package spares following its relative imports.
        for folder, folders, files in os.walk(os.path.join(root, name)):
            folders[:] = [inner for inner in folders if "." not in inner]
            for file in files:
                found |= _list_imported(f"{folder}/{file}") if file.endswith(".py") else set()
        tops += sorted(found - imported - {top})
        imported |= found
    return imported


class Shadowing:
    def __init__(self, module: Module) -> None:
        top = module.name.partition(".")[0]
        is_taken = is_standard_module(top) or top in _PYTEST_MODULES
        self.is_module_itself = is_taken and top == module.name
        self.needed: list[str] = []  # the top-level names that must mean the project's
        self.is_in_root = False  # needed or not: then the root must not come first on the path
        self.imports_own_name = False
        if os.path.realpath(module.root) == os.path.realpath(os.path.dirname(os.__file__)):
            return

        shadowing = list_shadowing(module.root)
        if shadowing:
            self.is_in_root = True
            imported = _follow_imports(module.root, top)
            self.needed = [name for name in shadowing if name in imported]
        if is_taken and not module.path.startswith(os.path.join(module.root, top, "")):
            self.imports_own_name = module.name in _list_imported(module.path)
        elif is_taken and not _is_built_in(top) and top not in self.needed:
            self.needed.insert(0, top)

    def needs(self, name: str) -> bool:
        return name.partition(".")[0] in self.needed
