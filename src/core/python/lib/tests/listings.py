"""Reverses the order in which a folder is listed, which differs between file systems."""

from __future__ import annotations

import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _Entries:
    """What os.scandir() returns, backwards."""

    def __init__(self, entries: Any) -> None:
        with entries:
            self._left = list(entries)

    def __iter__(self) -> _Entries:
        return self

    def __next__(self) -> object:
        if not self._left:
            raise StopIteration
        return self._left.pop()

    def __enter__(self) -> _Entries:
        return self

    def close(self, *error: object) -> None:
        self._left.clear()

    __exit__ = close


class _Reversed:
    """No function, since a class that holds a built-in function does not bind it."""

    def __init__(self, real: Any, reverse: Any) -> None:
        self._real, self._reverse = real, reverse
        self.__name__ = real.__name__

    def __call__(self, *args: object, **kwargs: object) -> object:
        return self._reverse(self._real(*args, **kwargs))


def reverse() -> None:
    for name, how in ("listdir", lambda names: names[::-1]), ("scandir", _Entries):
        setattr(os, name, _Reversed(getattr(os, name), how))
        os.supports_fd.add(getattr(os, name))
