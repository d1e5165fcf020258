"""What the warm interpreter does ahead of its children, so that their imports are quick.

It imports the standard modules that a module was seen to import, and compiles the files for which
there is no bytecode. A child is given just what its own module's description lists, so that it
cannot tell which other modules its worker has served.
"""

from __future__ import annotations

import faulthandler
import gc
import os
import sys
from importlib.machinery import SourceFileLoader

from .. import native
from ..frameworks import registry
from ..tests import fallbacks
from . import home, importing, tracker
from .environment import run_site

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, ModuleType
    from typing import Any

    from ..tests.records import Facts

# Importing these does something, or the environment may put its own in their place.
_RESTLESS = {
    *("antigravity", "distutils", "ensurepip", "idlelib", "lib2to3", "readline", "rlcompleter"),
    *("this", "tkinter", "turtle", "turtledemo", "_tkinter"),
}
_MAX_SOURCE_SIZE = 10 << 20
_STANDARD_FOLDER = os.path.join(os.path.dirname(os.__file__), "")

_hidden: dict[str, ModuleType] = {}
_compiled: dict[str, tuple[bytes, CodeType]] = {}
_uncached: list[str] = []
_before_import: set[str] = set()
_source_to_code: Any = SourceFileLoader.source_to_code


def catch_signals(stack_fd: int, where: int, cut: int, handler: object) -> None:
    faulthandler.enable(stack_fd, all_threads=False)
    faulthandler.register(where, stack_fd, all_threads=False, chain=True)
    __import__("_signal").signal(cut, handler)


def _is_harmless(name: str) -> bool:
    parts = name.split(".")
    is_standard = parts[0] in sys.stdlib_module_names and parts[0] not in _RESTLESS
    return is_standard and "__main__" not in parts


def _import_hidden(names: list[str]) -> None:
    shown = set(sys.modules)
    for name, module in _hidden.items():
        sys.modules.setdefault(name, module)
    for name in filter(_is_harmless, names):
        try:
            __import__(name)
        except Exception as error:
            native.log_expected(error)
            continue  # A child that needs it will meet the same error.
    for name in sys.modules.keys() - shown:
        _hidden[name] = sys.modules.pop(name)


def import_unseen(name: str) -> ModuleType:
    """A standard module for our own use, which a child does not find in sys.modules."""
    _import_hidden([name])
    return sys.modules.get(name) or _hidden[name]


def _compile(path: str) -> None:
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > _MAX_SOURCE_SIZE:
            return
        with open(path, "rb") as file:
            data = file.read()
        if path not in _compiled or _compiled[path][0] != data:
            _compiled[path] = data, compile(data, path, "exec", dont_inherit=True)
    except Exception as error:
        native.log_expected(error)
        return  # Likewise.


def warm_up(standard: list[str], uncached: list[str]) -> None:
    if standard:
        _import_hidden(standard)
    for path in uncached:
        _compile(path)


def freeze(has_garbage: bool) -> None:
    """Keeps the children's collections from touching, and so copying, the parent's pages."""
    if has_garbage:
        gc.unfreeze()
        gc.collect()
    gc.freeze()


def _get_code(loader: object, data: Any, path: Any = "<string>", *rest: Any, **more: Any) -> Any:
    if isinstance(path, str) and isinstance(data, bytes) and not more:
        if path in _compiled and _compiled[path][0] == data:
            return _compiled[path][1]
        _uncached.append(path)
    return _source_to_code(loader, data, path, *rest, **more)


def reveal(standard: list[str]) -> None:
    """Gives a child those of these modules that warm_up() has imported."""
    for name in standard:
        if name in _hidden:
            sys.modules.setdefault(name, _hidden[name])


def begin_import(
    standard: list[str], site_folders: list[str], facts: Facts, is_seeded: bool
) -> None:
    reveal(standard)
    _before_import.update(sys.modules)
    setattr(SourceFileLoader, "source_to_code", _get_code)
    scratch = os.getcwd()
    run_site(site_folders)
    home.enter(scratch)
    tracker.turn_off()
    importing.fallbacks += [step for step in facts.setup if step.kind in fallbacks.KINDS]
    registry.take_setup(facts.setup)
    for step in facts.setup:
        if step.kind == "set_variable":
            os.environ.setdefault(step.name, step.value)
    # Now, in case it is imported only inside a function.
    if facts.imports_random:
        __import__("random")
    seed_random(int(is_seeded))


def seed_random(seed: int) -> None:
    module = sys.modules.get("random")
    if module is not None and _is_from_standard_library(module):
        module.seed(seed or None)


def _is_from_standard_library(module: object) -> bool:
    origin = str(getattr(getattr(module, "__spec__", None), "origin", None))
    return origin in ("built-in", "frozen") or origin.startswith(_STANDARD_FOLDER)


def list_imports(own_name: str) -> tuple[list[str], list[str]]:
    """The standard modules that were imported since begin_import(), and the files compiled."""
    own_top = own_name.partition(".")[0]
    standard = [
        name
        for name, module in list(sys.modules.items())
        if name not in _before_import
        and _is_harmless(name)
        and name.partition(".")[0] != own_top
        and _is_from_standard_library(module)
    ]
    return standard, _uncached
