"""Imports a module from code that is already compiled, as the import statement would."""

from __future__ import annotations

import builtins
import os
import sys
from importlib.machinery import BuiltinImporter, FrozenImporter, ModuleSpec, SourceFileLoader

from ..frameworks import registry
from .environment import STANDARD_PATH, put_first

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, ModuleType
    from typing import Any

    from ..tests.records import Setup

_standard_import = builtins.__import__

# What load() is to do besides, and what it has met.
fallbacks: list[Setup] = []
argv_class: type[list[str]] = list
failure: BaseException | None = None


class _Loader(SourceFileLoader):
    """Also the finder, so that a package that imports the module gets this code too."""

    def __init__(self, name: str, path: str, code: CodeType) -> None:
        super().__init__(name, path)
        self._code = code

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name != self.name:
            return None
        spec = ModuleSpec(name, self, origin=self.path)
        spec.has_location = True
        folder, file_name = os.path.split(self.path)
        if file_name == "__init__.py":
            spec.submodule_search_locations = [folder]
        return spec

    def get_code(self, fullname: str | None) -> CodeType:
        return self._code


def _take_modules(tops: set[str]) -> dict[str, ModuleType]:
    names = [name for name in sys.modules if name.partition(".")[0] in tops]
    return {name: sys.modules.pop(name) for name in names}


class _Shadows:
    """An __import__ for a folder with a `types.py` or `random.py` of its own.

    Code in the folder gets those; all other code still gets the standard modules.
    """

    def __init__(self, root: str, names: set[str]) -> None:
        self._root = os.path.join(root, "")
        self._names = names
        self._hidden = _take_modules(names)
        self._is_standard = False

    def _is_local(self, top: str, importer: dict[str, Any]) -> bool:
        if "__name__" not in importer:
            return True
        path = str(importer.get("__file__"))
        # A module that imports its own name can only mean the standard one.
        is_itself = path == f"{self._root}{top}.py"
        return path.startswith(self._root) and "/site-packages/" not in path and not is_itself

    def _swap(self) -> None:
        shown = _take_modules(self._names)
        sys.modules.update(self._hidden)
        self._hidden = shown
        self._is_standard = not self._is_standard

    def __call__(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        top = str(globals.get("__package__") if level and globals else name).partition(".")[0]
        if top not in self._names or self._is_standard or self._is_local(top, globals or {}):
            return _standard_import(name, globals, locals, fromlist, level)
        path, finders = sys.path, sys.meta_path
        sys.path = list(STANDARD_PATH)
        sys.meta_path = [finder for finder in finders if not isinstance(finder, _Loader)]
        self._swap()
        try:
            return _standard_import(name, globals, locals, fromlist, level)
        finally:
            self._swap()
            sys.path, sys.meta_path = path, finders


def _shadowing_names(root: str, top: str) -> set[str]:
    if os.path.realpath(root) in [os.path.realpath(folder) for folder in STANDARD_PATH]:
        return set()
    try:
        entries = os.listdir(root)
    except OSError:
        entries = []
    names = {
        name
        for entry in entries
        if (name := entry.removesuffix(".py")) in sys.stdlib_module_names
        and (name != entry or os.path.isfile(f"{root}/{entry}/__init__.py"))
        and not (BuiltinImporter.find_spec(name) or FrozenImporter.find_spec(name))
    }
    return names | {top} & sys.stdlib_module_names


def _is_loaded_from_elsewhere(top: str, root: str) -> bool:
    folders = getattr(sys.modules.get(top), "__path__", ())
    return top in sys.modules and os.path.join(root, top) not in folders


def _import_with_fallbacks(name: str) -> None:
    from ..tests.monkeypatch import MonkeyPatch, apply_fallbacks

    with MonkeyPatch() as patch:
        patch.setattr(sys, "argv", argv_class([sys.argv[0]]))
        apply_fallbacks(fallbacks, patch)
        _standard_import(name)


def _import(name: str, path: str, root: str, code: CodeType) -> ModuleType:
    top = name.partition(".")[0]
    if name == "__main__" or (top != name and not os.path.isdir(os.path.join(root, top))):
        # As `__main__` it would start the program, and `notes.v2.py` is in no package `notes`.
        alias = "_" + name.replace(".", "_")
        module = sys.modules[name] = _import(alias, path, root, code)
        return module

    if shadowing := _shadowing_names(root, top):
        setattr(builtins, "__import__", _Shadows(root, shadowing))
    if _is_loaded_from_elsewhere(top, root):
        _take_modules({top})
    sys.modules.pop(name, None)
    loader = _Loader(name, path, code)
    sys.meta_path.insert(0, loader)
    try:
        registry.precede_import(name, root)
        if fallbacks:
            _import_with_fallbacks(name)
        else:
            _standard_import(name)
    finally:
        sys.meta_path.remove(loader)
    registry.follow_import()
    return sys.modules[name]


def compile_untouched(source: str, path: str) -> CodeType:
    code: CodeType = compile(source, path, "exec", dont_inherit=True)
    return code


def load(name: str, path: str, root: str, code: CodeType, source: str) -> ModuleType:
    global failure
    put_first(root)
    sys.argv = argv_class([path])
    try:
        return _import(name, path, root, code)
    except BaseException as error:
        from ..instrument import diagnosis

        failure = error
        raise diagnosis.explain_import_error(error, path, root, source.split("\n")) from None
