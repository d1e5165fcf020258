"""Results that differ from run to run, and state that one call leaves for the next."""

import argparse
import datetime
import decimal
import functools
import logging
import os
import random
import secrets
import sys
import time

counter = 0
registry: dict[str, int] = {}
settings = {"paths": []}
START = time.time()
TODAY = datetime.date.today()
YEAR = TODAY.year
SIDE = random.randrange(2)
generator = random.Random()


class Ticket:
    issued = 0

    def __init__(self, owner: str) -> None:
        Ticket.issued += 1
        self.owner = owner
        self.number = Ticket.issued
        self.created = time.time()


def now() -> float:
    return time.time()


def start() -> float:
    return START


def weekday() -> int:
    return datetime.date.today().weekday()


def coin() -> int:
    return secrets.randbelow(2)


def dice() -> str:
    if random.randrange(6) == 5:
        return "six"
    return "other"


def two_names() -> list[str]:
    return list({"ann", "bob"})


def joined_names() -> str:
    return ",".join({"ann", "bob"})


def any_name() -> str:
    return {"ann", "bob"}.pop()


def address() -> str:
    return f"made at {id(object())}"


def folder() -> str:
    return os.getcwd()


def own_file() -> str:
    return __file__


def home() -> str:
    return os.environ.get("HOME", "")


def timed() -> str:
    begin = time.perf_counter()
    return f"{time.perf_counter() - begin:.2f} s"


def logged() -> int:
    logging.getLogger(__name__).warning("careful")
    return 7


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("--level", type=int, default=2)
    return parser.parse_args().level


def next_number() -> int:
    global counter
    counter += 1
    if counter > 2:
        return -1
    return counter


def register(name: str) -> None:
    registry[name] = len(name)


def look_up(name: str) -> int:
    if name in registry:
        return registry[name]
    raise LookupError(name)


def add_path() -> int:
    settings["paths"].append("x")
    return len(settings["paths"])


def remember(item: int, seen=[]) -> int:
    seen.append(item)
    return len(seen)


def set_mode() -> None:
    os.environ["UNSTABLE_MODE"] = "on"


def get_mode() -> str:
    return os.environ.get("UNSTABLE_MODE", "off")


@functools.lru_cache
def shared_list() -> list[int]:
    return []


def grow() -> int:
    shared_list().append(1)
    return len(shared_list())


def write_note() -> bool:
    existed = os.path.exists("note.txt")
    with open("note.txt", "w") as note:
        note.write("x")
    return existed


def age(born: int) -> int:
    return YEAR - born


def side() -> int:
    return SIDE


def own_draw() -> int:
    return generator.randrange(2)


def seeded_draw() -> int:
    return random.Random(1).randrange(100)


def depth() -> int:
    return os.getcwd().count("/")


def set_up_logging() -> int:
    logging.basicConfig(level=logging.INFO)
    return logging.getLogger().level


class Reader:
    def __init__(self) -> None:
        self.stream = sys.stdin


def memoize(function):
    known = {}

    def wrapper(n):
        if n not in known:
            known[n] = function(n)
        return known[n]

    return wrapper


@memoize
def square(n: int) -> int:
    return n * n


def coarse() -> decimal.Decimal:
    decimal.getcontext().prec = 2
    return decimal.Decimal(1) / 3


def fine() -> decimal.Decimal:
    return decimal.Decimal(1) / 3
