"""Typing of Python 3.14. Each `#:` comment gives the types that the parameters must be read as."""

from string.templatelib import Interpolation, Template
from typing import TYPE_CHECKING, List, NotRequired, Optional, TypedDict, Union

if TYPE_CHECKING:
    from decimal import Decimal

Maybe = Optional[str]
Either = bytes | float
Forward = List["Later"]


class Sale(TypedDict):
    price: list[str] | Decimal
    note: NotRequired[Decimal]


def aliases(a: Maybe, b: Either, c: Forward):  #: str | None; bytes | float; list[Later]
    return None


def written(a: Union[str, float], b: Union[bytes]):  #: str | float; bytes
    return None


def undefined(a: Later, b: Decimal):  #: Later; Decimal
    return None


def sale(item: Sale):  #: dict[str, list[str] | Decimal]
    return None


def templates(whole: Template, part: Interpolation):  #: Template; Interpolation
    return None


class Later:
    pass
