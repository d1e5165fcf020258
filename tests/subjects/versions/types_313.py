"""Typing of Python 3.13. Each `#:` comment gives the types that the parameters must be read as."""

from collections.abc import Callable
from typing import ReadOnly, TypedDict, TypeIs, TypeVar

Text = TypeVar("Text", default=str)

type Row[T = bytes] = list[T]


class Movie(TypedDict):
    title: ReadOnly[str]


def default[T = float](x: T):  #: float
    return x


def old_style(x: Text):  #: str
    return x


def rows(bare: Row, given: Row[str]):  #: list[bytes]; list[str]
    return None


def narrows(check: Callable[[object], TypeIs[str]]):  #: Callable[[Any], bool]
    return None


def title(movie: Movie):  #: dict[str, str]
    return None
