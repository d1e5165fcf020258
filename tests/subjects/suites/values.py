"""Results of every kind, and other things that a test can assert."""

import collections
import contextlib
import dataclasses
import datetime
import decimal
import enum
import logging
import json
import sys
import warnings


class Color(enum.Enum):
    RED = 1
    GREEN = 2


@dataclasses.dataclass
class Point:
    x: int
    y: int


Pair = collections.namedtuple("Pair", "left right")


class Stack:
    def __init__(self) -> None:
        self._items: list[int] = []

    def push(self, item: int) -> None:
        self._items.append(item)

    def __len__(self) -> int:
        return len(self._items)

    def chain(self) -> "Stack":
        return self


class Plain:
    def __init__(self, name: str) -> None:
        if not name:
            raise ValueError("a name (any) is needed")
        self.name = name
        self.tags = {"b", "a"}

    def rename(self, name: str) -> None:
        self.name = name

    def __eq__(self, other: object) -> bool:
        return other is not None


class Endless:
    def __repr__(self) -> str:
        while True:
            pass


def third(n: int) -> float:
    return n / 3


def special_floats() -> list[float]:
    return [float("nan"), float("inf"), 0.5]


def color() -> Color:
    return Color.GREEN


def point() -> Point:
    return Point(1, 2)


def pair() -> Pair:
    return Pair(1, "it's")


def library_values() -> tuple[object, ...]:
    return datetime.date(2020, 2, 29), decimal.Decimal("1.10"), range(3), 1 + 2j


def long_text() -> str:
    return "all work and no play " * 8


def huge_text() -> str:
    return "ab" * 100000


def huge_number() -> int:
    return 7**9000


def long_number() -> int:
    return 10**120


def huge_list() -> list[int]:
    return list(range(5000))


def odd_text() -> str:
    return "\ud800 \0 é \" ' \\ \1"


def endless() -> Endless:
    return Endless()


def sort_in_place(numbers: list[int]) -> None:
    numbers.sort()


def greet(name: str) -> None:
    print("Hello,", name)


def ask() -> str:
    return sys.stdin.read() or "nothing"


def leave() -> None:
    sys.exit(3)


def outdated() -> int:
    warnings.warn("use another", DeprecationWarning)
    return 1


def divide(a: int, b: int) -> int:
    return a // b


def naturals():
    n = 0
    while True:
        yield n
        n += 1


def doubled(numbers: list[int]):
    return map(lambda n: 2 * n, numbers)


async def later() -> int:
    return 4


async def ticks():
    yield 1
    yield 2


def local_error() -> None:
    class Hidden(KeyError):
        pass

    raise Hidden("gone")


def test_connection() -> bool:
    return True


def setup() -> int:
    return 5


def sorted(items: list[int]) -> str:
    return "not the built-in"


def save(text: str) -> None:
    with open("note.txt", "w") as note:
        note.write(text)


@contextlib.contextmanager
def opened():
    yield "größer"


@contextlib.contextmanager
def broken():
    yield json.loads("")


def last_two():
    return iter(collections.deque([1, 2, 3], maxlen=2))


def halves(items):
    return (x for x in items if x > 0), (x for x in items if x <= 0)


def both_ways():
    return (n for n in range(1000)), iter("ab")


def audit(errors):
    logging.getLogger(__name__).error("many errors: %d", errors)
