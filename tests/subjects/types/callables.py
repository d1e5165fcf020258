"""Each `#:` comment gives the code of the callable that must search the function."""

import abc
import contextlib
import enum
import functools


def logged(function):  #: logged
    def wrapper(*args):  #: {0}()
        return function(*args)
    return wrapper


@logged
def decorated(x):  #: decorated
    def inner():  #: decorated
        return x
    return inner()


@functools.lru_cache
def cached(x): ...  #: cached
def format(x): ...  #: callables.format
def test_connection(): ...  #: callables.test_connection
def _hidden(): ...  #: _hidden


@contextlib.contextmanager
def managed():  #: with {0}:\n    pass
    yield


@functools.singledispatch
def show(x): ...  #: show
@show.register
def _(x: int): ...  #: show


if False:
    def never(): ...  #: none


class _Base:
    def shared(self): ...  #: shared
    def replaced(self): ...  #: _Base.replaced
    @classmethod
    def make(cls):  #: Vector.make
        return cls(0)


class Vector(_Base):
    def __init__(self, x): self.x = x  #: Vector
    def replaced(self): ...  #: replaced
    def grow(self): self.x += 1  #: grow
    def __secret(self): ...  #: _Vector__secret
    @staticmethod
    def parse(text):  #: Vector.parse
        return Vector(len(text))
    @property
    def size(self): return self.x  #: {0}.size
    @size.setter
    def size(self, value): self.x = value  #: {0}.size = {1}
    @functools.cached_property
    def norm(self): ...  #: {0}.norm
    def __lt__(self, other): ...  #: {0} < {1}
    def __radd__(self, other): ...  #: {1} + {0}
    def __iadd__(self, other): ...  #: {0} += {1}
    def __len__(self): return 0  #: len({0})
    def __contains__(self, x): ...  #: {1} in {0}
    def __delitem__(self, i): ...  #: del {0}[{1}]
    def __format__(self, spec): return ""  #: format({0}, {1})
    def __iter__(self): yield self.x  #: list({0})
    def __call__(self, a, *, b): ...  #: {0}({1}, b={2})
    def __floor__(self): ...  #: math.floor({0})
    def __reduce__(self): ...  #: __reduce__

    class Part:
        def __init__(self): ...  #: Vector.Part


class Abstract(abc.ABC):
    @abc.abstractmethod
    def area(self) -> int: ...  #: area
    def double(self): return 2 * self.area()  #: double


class Refuses:
    def __init__(self):  #: Refuses
        raise TypeError("no instances")
    def method(self): ...  #: none
    @staticmethod
    def helper(): ...  #: Refuses.helper


class Level(enum.Enum):
    LOW = 1
    def label(self): ...  #: label


def _operator(sign):  #: _operator
    def apply(self, other): ...  #: {0} + {1}
    return apply


def _describe(self): ...  #: _describe


class Money:
    __add__ = _operator(1)
    describe = _describe
