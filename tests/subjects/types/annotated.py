"""Each `#:` comment gives the types that the function's parameters must get."""

import collections
import datetime
import enum
import re
import typing as t
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple, Optional, TypedDict, TypeVar

if TYPE_CHECKING:
    from collections.abc import Iterable
    from fractions import Fraction

    from nowhere import Missing

T = TypeVar("T")
Number = TypeVar("Number", bound=float)
UserId = t.NewType("UserId", int)
Pairs = list[tuple[str, int]]
Tree = t.Union[int, list["Tree"]]


class Color(enum.Enum):
    RED = 1
    GREEN = 2


class Options(TypedDict, total=False):
    depth: int
    colors: "list[Color]"


class Point(NamedTuple):
    x: float
    y: float = 0.0


@dataclass
class Order:
    lines: list["Order"] = field(default_factory=list)
    total: Decimal = Decimal(0)


class Shape(t.Protocol):
    def area(self) -> float: ...  #:


def scalars(a: int, b: bool, c: float, d: str, e: bytes, f: None): ...  #: int; bool; float; str; bytes; None
def containers(a: list[int], b: t.Set[str], c: frozenset[bytes]): ...  #: list[int]; set[str]; frozenset[bytes]
def tuples(a: tuple[int, ...], b: t.Tuple[int, str], c: tuple[()]): ...  #: tuple[int, ...]; tuple[int, str]; tuple[()]
def abstract(a: Sequence[str], b: Mapping[str, list[int]]): ...  #: list[str]; dict[str, list[int]]
def unions(a: Optional[int], b: None | str | bytes): ...  #: int | None; str | bytes | None
def strings(a: "list[Point]", b: list["int | str"]): ...  #: list[Point]; list[int | str]
def for_checkers(a: "Iterable[Fraction]", b: "Missing"): ...  #: list[Fraction]; Any
def literals(a: Literal["x", -1], b: Literal[Color.RED], c: Color): ...  #: Literal['x', -1]; Literal[Color.RED]; Color
def aliases(a: Pairs, b: UserId, c: Annotated[int, "doc"], d: Number): ...  #: list[tuple[str, int]]; int; int; float
def recursive(a: Tree): ...  #: int | list[int | list[int]]
def records(a: Options, b: Point, c: Order, d: Shape): ...  #: dict[str, int | list[Color]]; Point; Order; Shape
def numbers(a: Decimal, b: complex, c: range, d: slice, e: bytearray): ...  #: Decimal; complex; range; slice; bytearray
def times(a: datetime.date, b: datetime.time, c: datetime.datetime): ...  #: date; time; datetime
def spans(a: datetime.timedelta, b: datetime.tzinfo): ...  #: timedelta; timezone
def files(a: Path, b: t.TextIO, c: t.IO[bytes], d: re.Pattern[str]): ...  #: Path; StringIO; BytesIO; Pattern[str]
def queues(a: collections.deque[int], b: Iterator[str]): ...  #: deque[int]; Iterator[str]
def tables(a: t.OrderedDict[str, int], b: t.DefaultDict[str, list[int]]): ...  #: OrderedDict[str, int]; defaultdict[str, list[int]]
def callables(a: Callable[[int, str], bool], b: t.Callable[..., int]): ...  #: Callable[[int, str], bool]; Callable[..., int]
def classes(a: type[Order]): ...  #: type[Order]
def stars(*a: int, b: str, **c: float): ...  #: tuple[int, ...]; str; dict[str, float]


def open_elements(a: list, b: list[T]):  #: list[str]; list[int] | list[str]
    return a[0].upper()
