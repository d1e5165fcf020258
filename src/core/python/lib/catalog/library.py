"""How to make values of the standard library's types."""

from __future__ import annotations

from ..infer import terms
from ..infer.terms import ANYTHING, INTEGER, Shape, Slot, shape_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .tables import Entry, Tables

_DAY = "year=1..9999 month=1..12 day=1..31"
_CLOCK = "hour?=0..23 minute?=0..59 second?=0..59 microsecond?=0..999999 tzinfo?=timezone"

# For each tag, a name and makers. In a maker, `$module:attribute` is imported, and the words after
# the semicolon are parameters: `?` makes one optional, `*` keyword-only. T is the element type.
_LIBRARY = {
    "complex": ("complex", "complex; real=float imag=float"),
    "decimal": ("Decimal", "$decimal:Decimal(str({0})); value=float",
                "$decimal:Decimal; value=int"),
    "fraction": ("Fraction", "$fractions:Fraction; numerator=int denominator=1..1000000"),
    "date": ("date", f"$datetime:date; {_DAY}"),
    "time": ("time", f"$datetime:time; {_CLOCK}"),
    "datetime": ("datetime", f"$datetime:datetime; {_DAY} {_CLOCK}"),
    "timedelta": ("timedelta", "$datetime:timedelta; days?*=-999999..999999 "
                  "seconds?*=-86400..86400 microseconds?*=0..999999"),
    "timezone": ("timezone", "$datetime:timezone($datetime:timedelta(hours={0})); hours=-23..23",
                 "$datetime:timezone($datetime:timedelta(minutes={0})); minutes=-1439..1439"),
    "path": ("Path", "$pathlib:Path; path=filename", '$pathlib:Path("./" + {0}); path=str'),
    "file": ("Path", "$pathlib:Path; name=input"),
    "file_name": ("str", "str; path=file"),
    "json": ("str", "$json:.dumps; obj=T"),
    "json_bytes": ("bytes", "$json:.dumps({0}).encode(); obj=T"),
    "bytearray": ("bytearray", "bytearray; source=bytes"),
    "memoryview": ("memoryview", "memoryview; object=bytes"),
    "deque": ("deque", "$collections:deque; iterable=list[T]"),
    "ordered_dict": ("OrderedDict", "$collections:OrderedDict; items=dict[T]"),
    "frozendict": ("frozendict", "frozendict; items=dict[T]"),
    "default_dict": ("defaultdict", "$collections:defaultdict; factory=factory items=dict[T]"),
    "counter": ("Counter", "$collections:Counter; items=list[T]"),
    "range": ("range", "range; start=-1000..1000 stop=-1000..1000", "range; stop=0..1000"),
    "slice": ("slice", "slice; start=bound stop=bound", "slice; start=bound stop=bound step=int"),
    "iterator": ("Iterator", "iter; items=list[T]"),
    "generator": ("Generator", "(item for item in {0}); items=list[T]"),
    "awaitable": ("Awaitable",),
    "async_iterator": ("AsyncIterator",),
    "pattern": ("Pattern", "$re:.compile; pattern=regex",
                "$re:.compile($re:.escape({0})); text=str"),
    "match": ("Match", '$re:.match("(?s)(.*)", {0}); string=str'),
    "template": ("Template", "$string.templatelib:Template; text=str",
                 "$string.templatelib:Template; before=str field=interpolation after=str"),
    "interpolation": ("Interpolation",
                      "$string.templatelib:Interpolation; value=any expression=str",
                      "$string.templatelib:Interpolation; value=any expression=str "
                      "conversion=conversion format_spec=str"),
    "stream": ("StringIO", "$io:StringIO; text=text"),
    "binary_stream": ("BytesIO", "$io:BytesIO; data=data"),
    "exception": ("Exception", "ValueError; message=str", "KeyError; key=str", "OSError; text=str"),
    "context": ("ContextManager", "$contextlib:nullcontext; enter_result=T"),
    "element": ("Element", "$xml.etree.ElementTree:fromstring; text=text"),
    "uuid": ("UUID", f"$uuid:UUID; int*=0..{2**120}"),
    "random": ("Random", "$random:Random; seed=0..1000"),
    "logger": ("Logger", '$logging:.getLogger("example");'),
    "namespace": ("SimpleNamespace", "$types:SimpleNamespace;"),
    "array": ("ndarray", "$numpy:.array; items=floats", "$numpy:.array; items=ints",
              "$numpy:.array; rows=pairs"),
}
_CHOICES = {
    "filename": ("file.txt", "data", "data/file.json", "module.py", ".hidden", "a.tar.gz", "."),
    "conversion": (None, "r", "s", "a"),
    "regex": ("a", r"\d+", r"(\w+)", r"\s*", ".*", "^$"),
}


def name_of(shape: Shape, members: list[str]) -> str:
    name = _LIBRARY[shape.detail][0] if shape.detail in _LIBRARY else "object"
    is_generic = members and shape.detail not in (
        *terms.HOLDING_TEXT, "json", "json_bytes", "element")
    return f"{name}[{', '.join(members)}]" if is_generic else name


def _contents(shape: Shape, plain: Shape) -> Shape:
    is_known = shape.members and shape.members[0].alternatives()[0][0].kind == plain.kind
    return shape.members[0] if is_known else plain


def _argument(text: str, shape: Shape, tables: Tables) -> Shape:
    if text == "input":
        # As constants, which no search edits: the call writes to this path.
        names = tuple(tables.constant(f'"input{suffix}"') for suffix in tables.suffixes)
        return Shape(terms.CHOICE, (), ("str", names))
    if text in ("text", "data"):
        return _contents(shape, terms.TEXT if text == "text" else terms.BINARY)
    if text in ("T", "file"):
        return shape.members[0] if text == "T" else shape_of(text, shape.members)
    if ".." in text:
        return Shape(terms.INT, (), tuple(map(int, text.split(".."))))
    if text in _CHOICES:
        return Shape(terms.CHOICE, (), ("str", _CHOICES[text]))
    first, second, *_ = [INTEGER if x == ANYTHING else x for x in shape.members] + [INTEGER] * 2
    if text == "factory":
        name = second.tag if second.kind <= terms.DICT and second.tag != "none" else "int"
        return Shape(terms.CHOICE, (), ("type", (tables.constant(str(name)),)))
    return {
        "list[T]": shape_of("list", [first]),
        "dict[T]": shape_of("dict", [first, second] if shape.members else [terms.TEXT, INTEGER]),
        "bound": terms.either([INTEGER, terms.NOTHING]),
        "floats": shape_of("list", [terms.REAL]),
        "ints": shape_of("list", [INTEGER]),
        "pairs": shape_of("list", [Shape(terms.RECORD, [terms.REAL] * 2)]),
    }.get(text) or shape_of(text)


def _import_names(code: str, tables: Tables) -> str:
    code, *pieces = code.split("$")
    for piece in pieces:
        module, _, rest = piece.partition(":")
        attribute = "" if rest.startswith(".") else rest.partition("(")[0]
        code += tables.name(module, attribute or None) + rest[len(attribute):]
    return code


def makers(shape: Shape, tables: Tables) -> list[Entry]:
    found = []
    for maker in _LIBRARY[shape.detail][1:] if shape.detail in _LIBRARY else ["object;"]:
        code, _, words = maker.partition(";")
        slots = []
        for name, _, text in (word.partition("=") for word in words.split()):
            kind = terms.KEYWORD_ONLY if "*" in name else terms.POSITIONAL
            slots.append(Slot(name.rstrip("?*"), _argument(text, shape, tables), kind))
            slots[-1].optional = "?" in name
        style = terms.EXPRESSION if "(" in code else terms.FUNCTION
        found.append(tables.add(style, _import_names(code, tables), slots))
    return found


def steps(shape: Shape, tables: Tables) -> list[Entry]:
    """A path that the code opens can be given contents first."""
    if shape.detail != "file":
        return []
    return [tables.add(terms.METHOD, method, [Slot("self", shape), Slot("data", contents)])
            for method, contents in (("write_text", _contents(shape, terms.TEXT)),
                                     ("write_bytes", terms.BINARY))]
