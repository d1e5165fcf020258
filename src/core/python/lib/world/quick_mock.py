"""What the search uses in place of `unittest.mock`, whose objects take too long to make.

It has as much of that module as the catalog's code names, and records no calls. The replays use the
real module, so a difference between the two can cost a test but cannot make a wrong one.
"""

from __future__ import annotations

import os
from io import BytesIO, StringIO

from .. import native
from .outside import changes_files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_IS_COROUTINE = 0x80  # as inspect.CO_COROUTINE
_UNSET: Any = object()

# The special methods, with what they return unless that is another mock.
_SPECIAL = {
    "__bool__": True, "__contains__": False, "__exit__": False, "__aexit__": False,
    "__float__": 1.0, "__index__": 1, "__int__": 1, "__len__": 0, "__iter__": (),
    **{f"__{name}__": _UNSET for name in "aenter enter getitem setitem delitem next neg".split()},
    **{f"__{side}{name}__": _UNSET for side in ("", "r")
       for name in "add sub mul truediv floordiv mod and or".split()},
}


def _is_asynchronous(function: object) -> bool:
    return bool(getattr(getattr(function, "__code__", None), "co_flags", 0) & _IS_COROUTINE)


def _is_exception(value: object) -> bool:
    return issubclass(value if isinstance(value, type) else type(value), BaseException)


class MagicMock:
    side_effect: Any = None
    _mock_spec: Any = None

    def __init__(self, spec: object = None, return_value: object = _UNSET) -> None:
        if spec is not None:
            self._mock_spec = spec
        if return_value is not _UNSET:
            self.return_value = return_value

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        spec = self._mock_spec
        return type(self) if spec is None else spec if isinstance(spec, type) else type(spec)

    def __getattr__(self, name: str) -> Any:
        kind: type[MagicMock] = MagicMock
        if name.startswith(("__", "assert")):
            raise AttributeError(name)
        if self._mock_spec is not None and name != "return_value":
            kind = AsyncMock if _is_asynchronous(getattr(self._mock_spec, name)) else MagicMock
        native.note_made_up()
        child = self.__dict__[name] = kind()
        return child

    def __call__(self, /, *arguments: object, **keywords: object) -> Any:
        effect = self.side_effect
        if effect is None:
            return self.return_value
        if not _is_exception(effect):
            if callable(effect):
                return effect(*arguments, **keywords)
            self.side_effect = iter(effect)
            effect = next(self.side_effect)
            if not _is_exception(effect):
                return effect
        raise effect


class AsyncMock(MagicMock):
    async def __call__(self, /, *arguments: object, **keywords: object) -> Any:
        return super().__call__(*arguments, **keywords)


class _Iterating(MagicMock):
    def __call__(self, /, *arguments: object, **keywords: object) -> Any:
        return iter(super().__call__())


class _Special:
    """A special method, which is a mock of its own for each object."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._kind = {"__iter__": _Iterating, "__aenter__": AsyncMock,
                      "__aexit__": AsyncMock}.get(name, MagicMock)

    def __get__(self, owner: MagicMock | None, cls: type | None = None) -> Any:
        if owner is None:
            return self
        name, spec = self._name, owner._mock_spec
        if name in owner.__dict__:
            return owner.__dict__[name]
        if spec is not None and not hasattr(spec, name):
            if name != "__bool__":
                raise TypeError(f"The mock's spec has no {name}")
            return lambda: not hasattr(spec, "__len__") or len(owner) > 0
        child = owner.__dict__[name] = self._kind(return_value=_SPECIAL[name])
        return child


for _name in _SPECIAL:
    setattr(MagicMock, _name, _Special(_name))


def _leads_out_of_folder(argument: object) -> bool:
    if not isinstance(argument, (str, bytes, os.PathLike)):
        return False
    return not os.path.abspath(os.fsdecode(argument)).startswith(os.getcwd() + os.sep)


class _ChangingFiles(MagicMock):
    """A test that has only a patch between it and `rmtree("/")` is a danger once the code changes.
    So for a path outside the test's folder this calls the real function, for the sandbox to stop.
    """

    def __call__(self, /, *arguments: object, **keywords: object) -> Any:
        if any(map(_leads_out_of_folder, [*arguments, *keywords.values()])):
            return self._mock_spec(*arguments, **keywords)
        return super().__call__(*arguments, **keywords)


def create_autospec(function: object) -> MagicMock:
    if changes_files(function):
        return _ChangingFiles(function)
    return AsyncMock() if _is_asynchronous(function) else MagicMock()


def mock_open(read_data: Any = "") -> MagicMock:
    def open_file(*arguments: object, **keywords: object) -> MagicMock:
        stream = BytesIO(read_data) if isinstance(read_data, bytes) else StringIO(read_data)
        file = MagicMock()
        vars(file).update(
            read=stream.read, readline=stream.readline, readlines=stream.readlines,
            __iter__=stream.__iter__, __next__=stream.__next__, __enter__=lambda: file)
        return file

    opener = MagicMock()
    opener.side_effect = open_file
    return opener
