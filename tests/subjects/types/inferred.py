"""Each `#:` comment gives the likeliest type of each of the function's parameters."""

import datetime
import math
import re

from helpers import shout

RATES = {"eur": 1.1, "gbp": 1.3}


def triangle(a, b, c):  #: int; int; int
    return a + b > c and a == b


def integers_work(ratio, text):  #: int; int
    return ratio > 0.5 or text < 3


def defaults(a=0.5, b="x", c=False, d=None):  #: float; str; bool; str
    return d.strip() if d is not None else a


def doctested(a, b):  #: bytes; list[float]
    """
    >>> doctested(b"x", [1.5])
    """


def sphinx(a, b):  #: float; list[str]
    """
    :param float a: one
    :type b: list of str
    """


def google(a, b):  #: bytes; str
    """
    Args:
        a (bytes): One.
        b: A string to look at.
    """


def numpy_style(a):  #: dict[str, int]
    """
    a : dict[str, int], optional
        One.
    """


def named(filename, callback, is_ready):  #: str; Callable[..., Any]; bool
    pass


def tested(a):  #: tuple[int, int]
    if isinstance(a, tuple):
        x, y = a
        return x % y


def methods(a, b, c, d):  #: str; bytes; date; StringIO
    return a.startswith("x"), b.decode(), c.toordinal() + d.read().count("\n"), c.replace(day=1) - datetime.date.min


def characters(a):  #: str
    return [c for c in a if c.isdigit()]


def words(a):  #: list[str]
    return [w for w in a if w.endswith("ing")]


def matrix(a):  #: list[list[int]]
    return [sum(row) for row in a]


def pairs(a):  #: list[tuple[str, int]]
    return {key.lower(): n + 1 for key, n in a}


def counts(a):  #: dict[str, int]
    return [key.upper() for key, n in a.items() if n % 2]


def looked_up(a, b):  #: str; int
    return RATES[a], "abc"[b]


def library(a, b, c):  #: str; int; Callable[[Any], Any]
    return re.match("x", a), math.factorial(b), sorted([], key=c)


def passes_on(a):  #: list[str]
    return words(a)


def passes_abroad(a):  #: str
    return shout(a)


def _private(a):  #: bytes
    return a


def calls_private():  #:
    return _private(b"x")


def rebound(a):  #: str
    a = int(a.strip())
    return a % 2


def duck(a):  #: SimpleNamespace
    return a.verbosity > 1


def unknown(a):  #: Any
    return a


class Stack:
    def __init__(self, first, limit):  #: str; int
        self.items = [first]
        self.limit = limit

    def push(self, item):  #: str
        if len(self.items) < self.limit:
            self.items.append(item)

    def describe(self):  #:
        return [item.title() for item in self.items]

    def __eq__(self, x):  #: Stack
        return self.items == x.items


def takes_stack(a):  #: Stack
    return a.describe()


def forwards(**options):  #: dict[str, str | int]
    return Stack(**options)
