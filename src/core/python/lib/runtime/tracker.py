"""Keeps `multiprocessing` from starting its resource tracker.

That process removes semaphores and shared memory at the end. A child has those in its scratch
folder, which is emptied anyway, and it may start no process.
"""

from __future__ import annotations

import sys
from importlib.machinery import PathFinder, SourceFileLoader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType
    from typing import Sequence

_NAME = "multiprocessing.resource_tracker"


def _ignore(name: str, kind: str) -> None:
    pass


def _quiet(module: ModuleType) -> None:
    vars(module).update(register=_ignore, unregister=_ignore)


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _quiet(module)


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None = None,
                  target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == _NAME else None
        if spec is not None and type(spec.loader) is SourceFileLoader:
            spec.loader = _Loader(name, spec.loader.path)
        return spec


def turn_off() -> None:
    if _NAME in sys.modules:
        _quiet(sys.modules[_NAME])
    else:
        sys.meta_path.insert(0, _Finder())
