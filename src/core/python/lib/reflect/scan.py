"""What finding a project's modules needs to know of a file, without importing it: SbFileFacts."""

from __future__ import annotations

import _ast as ast
import _warnings
import os
import sys

from ..instrument import blocks, source
from ..instrument.syntax import last_name

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_TEST_FRAMEWORKS = frozenset(("pytest", "unittest", "doctest", "nose", "hypothesis"))

_installed: dict[str, bool] = {}


def _parse(path: str, max_size: int) -> tuple[ast.Module, list[str]] | None:
    getattr(sys.modules.get("warnings", _warnings), "filters")[:] = [
        ("ignore", None, Warning, None, 0)
    ]
    try:
        if os.path.getsize(path) > max_size:
            return None
        with open(path, "rb") as file:
            text = source.decode(file.read())
        return compile(text, path, "exec", ast.PyCF_ONLY_AST, True), text.split("\n")
    except (OSError, SyntaxError, ValueError, RecursionError, MemoryError, source.Refusal):
        return None  # Loading the module will report the cause.


def _list_imported(node: ast.stmt) -> list[str]:
    """The absolute names that a statement imports: `a.b` for `from a import b`."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom) and node.level == 0:
        return [f"{node.module}.{alias.name}" for alias in node.names]
    return []


def _is_test(node: ast.stmt) -> bool:
    """Whether pytest or unittest would run this statement of a module's top level as a test."""
    if isinstance(node, ast.ClassDef):
        names = [node.name, *map(last_name, node.bases)]
        has_test = any(isinstance(member, _FUNCTIONS) and _is_test(member) for member in node.body)
        return has_test or any("Test" in name for name in names)
    if isinstance(node, _FUNCTIONS):
        return node.name.startswith("test")
    return isinstance(node, ast.Assert)


def _is_found_elsewhere(name: str, folder: str) -> bool:
    for finder in sys.meta_path:
        try:
            spec = finder.find_spec(name, None)
        except Exception:
            continue  # A .pth file may have added any finder.
        if spec is not None:
            # An editable install of the project finds that very folder.
            places = [os.path.realpath(place) for place in spec.submodule_search_locations or ()]
            return places != [folder]
    return False


def _is_installed(folder: str) -> bool:
    """Whether importing the folder's name would give something else."""
    if folder not in _installed:
        name = os.path.basename(folder)
        _installed[folder] = name in sys.stdlib_module_names or _is_found_elsewhere(name, folder)
    return _installed[folder]


def _list_installed_folders(path: str) -> list[str]:
    parts = os.path.dirname(path).split("/")
    return [name for i, name in enumerate(parts)
            if name.isidentifier() and _is_installed("/".join(parts[:i + 1]))]


def scan(path: str, max_size: int) -> dict[str, object]:
    parsed = _parse(path, max_size)
    if parsed is None:
        return {}
    tree, lines = parsed
    statements = [node for node, _ in blocks.walk(tree, lines)]
    imported = {name.partition(".")[0] for node in statements for name in _list_imported(node)}
    # Only the top level shows the file's place: an import in a block may be a fallback.
    levels = [node.level for node in tree.body if isinstance(node, ast.ImportFrom)]
    return {
        "is_parsed": True,
        "has_functions": any(isinstance(node, _FUNCTIONS) for node in statements),
        "has_tests": any(map(_is_test, tree.body)) or not imported.isdisjoint(_TEST_FRAMEWORKS),
        "has_relative_imports": any(getattr(node, "level", 0) for node in statements),
        "relative_level": max(levels, default=0),
        "top_level_imports": [name for node in tree.body for name in _list_imported(node)],
        "imported_packages": sorted(imported),
        "installed_folders": _list_installed_folders(path),
    }
