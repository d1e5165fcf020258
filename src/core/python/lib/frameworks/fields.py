"""Types for the fields of models, forms and requests: bounded numbers, texts, and JSON."""

from __future__ import annotations

from ..infer import patterns, terms
from ..infer.terms import BOOLEAN, INTEGER, REAL, TEXT, Shape, Slot, shape_of, union
from .base import choice, text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FAR = 10**9  # how far a range that is open at one end is searched
_MAX_LENGTH = 300

# By the names of the classes that are parsed from them.
TEXTS = {name: shape for names, shape in {
    "UUID": choice(["12345678-1234-4234-8234-123456789abc",
                    "87654321-4321-4321-8321-cba987654321"]),
    "date": text(r"20[0-3]\d-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])"),
    "datetime": text(r"20[0-3]\d-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])T([01]\d|2[0-3]):00:00"),
    "time": text(r"([01]\d|2[0-3]):[0-5]\d:00"),
    "timedelta": text(r"P\d{1,2}D", r"PT\d{1,2}[HMS]"),
    "AwareDatetime": text(r"20[0-3]\d-0[1-9]-1\dT12:00:00Z"),
    "NaiveDatetime": text(r"20[0-3]\d-0[1-9]-1\dT12:00:00"),
    "PastDate PastDatetime": choice(["2000-01-01"]),
    "FutureDate FutureDatetime": choice(["2999-01-01"]),
    "EmailStr NameEmail": text(r"[a-z]{1,5}@example\.(com|org)"),
    "AnyUrl Url HttpUrl AnyHttpUrl": text(r"https?://example\.(com|org)(/[a-z]{1,5}){0,2}"),
    "FileUrl": text(r"file:///[a-z]{1,5}"),
    "WebsocketUrl AnyWebsocketUrl": text(r"wss?://example\.com"),
    "PostgresDsn": text(r"postgresql://example\.com/[a-z]{1,5}"),
    "MySQLDsn": text(r"mysql://example\.com/[a-z]{1,5}"),
    "RedisDsn": text(r"redis://example\.com/\d"),
    "MongoDsn": text(r"mongodb://example\.com/[a-z]{1,5}"),
    "AmqpDsn": text(r"amqp://example\.com"),
    "IPv4Address IPvAnyAddress": text(r"(10|127|192)\.0\.2\.\d"),
    "IPv4Network IPvAnyNetwork IPv4Interface IPvAnyInterface": text(r"10\.0\.0\.0/(8|16|24)"),
    "IPv6Address": choice(["::1", "2001:db8::1"]),
    "SecretStr Path PosixPath": TEXT,
    "Decimal ByteSize": INTEGER,
}.items() for name in names.split()}

# A database refuses larger ones, which says nothing about the code.
STORABLE = Shape(terms.INT, (), (-2**31, 2**31 - 1))
SCALAR = union([(TEXT, 1), (INTEGER, 0.7)])


def moments(form: str) -> Shape:
    return text(patterns.strptime(form))


def bound(shape: Shape, low: Any, high: Any) -> Shape:
    """A number between limits, either of which may be None."""
    low, high = (x if type(x) in (int, float) and abs(x) < 1e30 else None for x in (low, high))
    if shape.kind not in (terms.INT, terms.FLOAT) or low is None and high is None:
        return shape
    low = high - _FAR if low is None else low
    high = max(low, low + _FAR if high is None else high)
    whole = Shape(shape.kind, (), (-int(-low // 1), max(int(high // 1), -int(-low // 1))))
    if shape.kind == terms.INT:
        return whole
    # A bounded float is whole, which a narrow range has no use for.
    inside = [round(low + min(high - low, 10) * share, 6) for share in (0.5, 0.1, 0.9, 0.01, 0.99)]
    return union([(whole, 1), (choice(inside, "float"), 1), (REAL, 0.5)])


def limit(shortest: int | None, longest: int | None) -> Shape:
    """A text of such a length."""
    low = min(shortest or 0, _MAX_LENGTH)
    high = max(low, min(longest or _MAX_LENGTH, low + 6))
    return text(f"[a-z]{{{low},{high}}}", f"[A-Za-z0-9]{{{low},{high}}}") if low else TEXT


def as_json(shape: Shape, fallback: Shape = SCALAR) -> Shape:
    """Without the members that JSON cannot carry."""
    kept = []
    for member, share in shape.alternatives():
        if member.kind in (terms.LIST, terms.TUPLE, terms.SET, terms.FROZENSET):
            kept.append((shape_of("list", [as_json(member.members[0])]), share))
        elif member.kind == terms.DICT:
            kept.append((shape_of("dict", [TEXT, as_json(member.members[1])]), share))
        elif member.kind in (terms.TYPED_DICT, terms.RECORD):
            kept.append((Shape(member.kind, map(as_json, member.members), member.detail), share))
        elif terms.NONE <= member.kind <= terms.STR or member.kind == terms.CHOICE:
            kept.append((member, share))
    return union(kept) if any(member != terms.NOTHING for member, _ in kept) else fallback


def as_key(slot: Slot) -> Slot:
    """A parameter that names a row. The first row of a table has the key 1."""
    shape = union((STORABLE if x == INTEGER else x, share)
                  for x, share in slot.shape.alternatives())
    return slot.but(shape=shape, examples=[1, *slot.examples])


def as_known(shape: Shape) -> Shape:
    """With plain values where anything would do, since the framework may go on to encode them."""
    if shape.kind == terms.UNION:
        return union((as_known(member), share) for member, share in shape.alternatives())
    return SCALAR if shape == terms.ANYTHING else Shape(
        shape.kind, map(as_known, shape.members), shape.detail)


def as_scalar(shape: Shape) -> Shape:
    """What a URL or a form can carry. A client writes a number as text."""
    kept = [(member, share) for member, share in shape.alternatives() if member != BOOLEAN
            and (terms.INT <= member.kind <= terms.STR or member.kind == terms.CHOICE)]
    return union(kept) if kept else TEXT
