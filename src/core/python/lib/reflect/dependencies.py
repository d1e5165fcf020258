"""The files of its own project that a module depends on, for the fingerprint of an experiment."""

from __future__ import annotations

import _ast as ast
import os
import sys

from .folding import parse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Iterator

    # Gives the top-level names that a source imports, with "" for a relative import.
    ImportReader = Callable[[bytes], Iterator[str]]

_STANDARD_FOLDER = os.path.join(os.path.dirname(os.__file__), "")


def _read_imports(source: bytes) -> Iterator[str]:
    tree = parse(source)
    pending: list[object] = list(tree.body) if tree else []
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield "" if node.level else str(node.module).partition(".")[0]
        else:
            for block in ("body", "orelse", "finalbody", "handlers", "cases"):
                pending += getattr(node, block, ())


def _guess_imports(source: bytes) -> Iterator[str]:
    """How the first release read imports. It is often wrong, but its cells are named after it."""
    import re

    statement = (rb"(?:^|[;:\n\r\v\f\x85]|\xef\xbb\xbf)[ \t]*(?:from|import)[ \t]+"
                 rb"([\w\x80-\xff., \t]+)")
    for names in re.findall(statement, source):
        for name in filter(None, map(bytes.strip, names.split(b","))):
            yield os.fsdecode(re.split(rb"[. \t]", name)[0])


class _Walk:
    """Follows imports through the files under `root`. A package counts with all its modules."""

    def __init__(self, root: str, read_imports: ImportReader) -> None:
        self._root = root
        self._read_imports = read_imports
        self._seen: set[str] = set()
        self._files: list[str] = []

    def list_files(self, name: str, source: str, loaded: list[str]) -> list[str]:
        pending = [*loaded, *self._imported_by(name, source.encode())]
        while pending:
            entry = pending.pop()
            if entry not in self._seen:
                self._seen.add(entry)
                pending += self._visit(entry)
        return self._files

    def _imported_by(self, importer: str, source: bytes) -> list[str]:
        own_top = importer.replace("/", ".").partition(".")[0]
        tops = {top or own_top for top in self._read_imports(source)}
        return [top + suffix for top in tops if top for suffix in ("", ".py")]

    def _visit(self, entry: str) -> list[str]:
        path = os.path.join(self._root, entry)
        try:
            if entry.endswith(".py") and os.path.isfile(path):
                with open(path, "rb") as file:
                    source = file.read()
                self._files.append(entry)
                return self._imported_by(entry, source)
            # A link inside a package could lead in a circle.
            if "/" in entry and os.path.islink(path):
                return []
            return [f"{entry}/{child}" for child in os.listdir(path)]
        except OSError:
            return []  # Most names are of modules that lie elsewhere.


def _list_loaded(root: str, own_path: str) -> list[str]:
    """The files of the modules that are loaded now, less the standard and the installed ones."""
    loaded = []
    for module in list(sys.modules.values()):
        if not issubclass(type(module), type(sys)):
            continue
        # Asking a lazy module for an attribute would load it.
        path = object.__getattribute__(module, "__dict__").get("__file__")
        if isinstance(path, str) and path != own_path and not path.startswith(_STANDARD_FOLDER):
            if not {"site-packages", "dist-packages"} & set(path.removeprefix(root).split("/")):
                loaded.append(os.path.relpath(path, root))
    return loaded


def list_files(name: str, path: str, root: str, source: str) -> tuple[list[str], list[str]]:
    """The files of a module that was just imported, and those that the first release took for them.

    They are what the import loaded, and what any import statement in those names, since one inside
    a function has not run yet. The paths are relative to `root`.
    """
    files = _Walk(root, _read_imports).list_files(name, source, _list_loaded(root, path))
    return files, _Walk(root, _guess_imports).list_files(name, source, [])
