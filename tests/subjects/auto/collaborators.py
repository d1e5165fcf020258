"""Callbacks, and objects that the caller injects. Every branch is reachable."""
import abc
import contextlib
from dataclasses import dataclass
from typing import AsyncIterator, Awaitable, Callable, Optional, Protocol


@dataclass
class User:
    credits: int


class Declined(Exception):
    def __init__(self, code: int):
        super().__init__(code)
        self.code = code


class Store(Protocol):
    def get(self, key: int) -> Optional[User]: ...
    async def count(self) -> int: ...


class Gateway(abc.ABC):
    @abc.abstractmethod
    def charge(self, cents: int) -> dict: ...


class Accounts:
    def __init__(self, store: Store, gateway: Gateway):
        self._store, self._gateway = store, gateway

    def top_up(self, key: int):
        user = self._store.get(key)
        if user is None or user.credits != 77:
            return 0
        try:
            reply = self._gateway.charge(100)
        except Declined as error:
            return 1 if error.code == 402 else 2
        return 3 if reply["status"] == "paid" else 4


def by_result(load: Callable[[int], User]):
    return 1 if load(1).credits == 4321 else 0


def by_shared_result(pending: Callable[[], list[int]]):
    pending().append(1)
    return 1 if pending() == [1] else 0


def by_elapsed(clock: Callable[[], float]):
    start = clock()
    return 1 if clock() - start > 30 else 0


def retry(action, errors=(TimeoutError, ConnectionError)):
    try:
        return action()
    except errors:
        return None


def by_keyword(session):
    return 1 if session.get("/", timeout=5).status_code == 404 else 0


async def total(source: AsyncIterator[int], limit: Awaitable[int]):
    most = await limit
    async for n in source:
        if n == most + 1000:
            return 1


async def poll(store: Store, job: Callable[[], Awaitable[str]]):
    try:
        return 1 if await store.count() == 12 and await job() == "done" else 0
    except TimeoutError:
        return 2


async def untyped(fetch, rows):
    async for row in rows:
        if await fetch(row) == 250:
            return 1


@contextlib.contextmanager
def transaction(log: list):
    try:
        yield
    except KeyError:
        log.clear()


def once(cls):
    made = []

    def get():
        made[:] = made or [cls()]
        return made[0]
    return get


@once
class Settings:
    def is_loud(self, level: int):
        return 1 if level > 2 else 0


class Private:
    def scale(self, *, __factor: int, __offset=3):
        return 1 if __factor + __offset == 50 else 0
