"""Syntax of Python 3.15. Each `#:` comment gives the types that the parameters must be read as."""

lazy import fractions
lazy import json
lazy import no_such_module
lazy from decimal import Decimal
lazy from http import HTTPMethod

LIMITS = frozendict(width=80, height=24)
calls = 0


def price(amount: Decimal, share: fractions.Fraction):  #: Decimal; Fraction
    if amount > 5:
        return "dear"
    return "cheap"


def is_safe(method: HTTPMethod):  #: HTTPMethod
    if method is HTTPMethod.TRACE:
        return False
    return True


def encode(count: int):  #: int
    global calls
    calls += 1
    if count > 3:
        return json.dumps([count])
    return ""


def missing(thing: no_such_module.Thing):  #: Any
    return None


def flatten(rows: list[list[int]]):  #: list[list[int]]
    return [*row for row in rows if len(row) > 1], list((*row for row in rows))


def merge(tables: list[dict[str, int]]):  #: list[dict[str, int]]
    return {**table for table in tables if table}


def limit(name: str):  #: str
    if name in LIMITS:
        return LIMITS[name]
    return frozendict(unknown=name)


def has_port(options: frozendict[str, int]):  #: frozendict[str, int]
    if "port" in options:
        return True
    return False
