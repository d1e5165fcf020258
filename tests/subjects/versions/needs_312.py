"""Syntax of Python 3.12. Each `#:` comment gives the types that the parameters must be read as."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from decimal import Decimal

T = bytes  # Type parameters hide it.

type Names = list[str]
type Pair[T] = tuple[T, T]
type Table[K, V: float] = dict[K, list[V]]
type Tree = str | list[Tree]
type Price = Decimal | None
type Later = "Box"


def first_long(names: Names):  #: list[str]
    for name in names:
        if len(name) > 3:
            return name
    return ""


def pairs(words: Pair[str], nested: Pair[Pair[float]] | None = None):  #: tuple[str, str]; tuple[tuple[float, float], tuple[float, float]] | None
    if words[0] == words[1] + "x":
        return True
    return False


def table(given: Table[str, bool], bare: Table):  #: dict[str, list[bool]]; dict[str | int, list[float]]
    return None


def is_leaf(tree: Tree):  #: str | list[str | list[int]]
    if isinstance(tree, str):
        return True
    return False


def is_free(price: Price):  #: Decimal | None
    return price is None


def unbox(box: Later):  #: Box
    return box.value


def bound[T: str](x: T):  #: str
    return x


def constrained[T: (float, str)](x: T, more: list[T]):  #: float; list[float]
    return x


def hidden_bound[T: Decimal](x: "T"):  #: Decimal
    return x


def variadic[**P, *Ts](call: Callable[P, str], *rest: *Ts):  #: Callable[..., str]; tuple[Any, ...]
    return len(rest)


def outer[T: str](start: T):  #: str
    def inner(end: T):  #: str
        return start, end

    return inner


class Box[T: float]:
    def __init__(self, value: T):  #: float
        self.value = value

    def swap[U: str](self, value: T, label: U):  #: float; str
        self.value = value
        return label


@dataclass
class Labeled[T: str]:
    label: T


def label_of(item: Labeled):  #: Labeled
    return item.label.upper()


def local_alias(wide: bool):  #: bool
    type Number = float if wide else int
    return Number.__name__


def nested_quotes(counts: dict[str, int]):  #: dict[str, int]
    if f"{counts.get("#", 0)  # a comment
          }" == "7":
        return f"{"#" if len(counts) > 1 else '\n'}"
    return ""
