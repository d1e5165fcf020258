"""How to make values of the standard library's types, and of a few other packages'."""

from __future__ import annotations

from ..infer import syntax, terms
from ..infer.terms import ANYTHING, INTEGER, Shape, Slot, shape_of
from ..reflect.live import SYNTAX
from . import builders

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .tables import Entry, Tables

_DAY = "year=1..9999 month=1..12 day=1..31"
_CLOCK = "hour?=0..23 minute?=0..59 second?=0..59 microsecond?=0..999999 tzinfo?=timezone"
_RESPONSE = "body=0|str status?*=1|200..599 headers?*=2|no_keys"

# For each tag, a name and makers. In a maker, `$module:attribute` is imported, and the words after
# the semicolon are parameters: `?` makes one optional, `*` keyword-only. T is the element type.
# `$:name` is one of builders.py, and `0|text` is the first member, or `text` if there is none.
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
    "file_name": ("str", "{0}; name=input"),
    "written": ("str", "$:write_file; name=0| contents=1|"),
    "written_path": ("Path", "$pathlib:Path($:write_file({0}, {1})); name=0| contents=1|"),
    "folder": ("str", "$:make_folder; name=0| files=1|"),
    "folder_path": ("Path", "$pathlib:Path($:make_folder({0}, {1})); name=0| files=1|"),
    "folder_and_more": ("str", "$:make_folder; name=0| files=1| others=2|"),
    "folder_and_more_path": ("Path", "$pathlib:Path($:make_folder({0}, {1}, {2})); "
                             "name=0| files=1| others=2|"),
    "inside": ("str", "str($pathlib:Path({0}, {1})); folder=0| name=1|"),
    "inside_path": ("Path", "$pathlib:Path; folder=0| name=1|"),
    "link": ("str", "$:make_link; target=0|"),
    "link_path": ("Path", "$pathlib:Path($:make_link({0})); target=0|"),
    "executable": ("str", "$:make_executable; name=0|"),
    "executable_path": ("Path", "$pathlib:Path($:make_executable({0})); name=0|"),
    "json": ("str", "$json:.dumps; obj=T"),
    "json_bytes": ("bytes", "$json:.dumps({0}).encode(); obj=T"),
    "toml": ("str", "$:toml_text; table=T"),
    "yaml": ("str", "$:yaml_text; value=T"),
    "ini": ("str", "$:ini_text; sections=T"),
    "ini_and_more": ("str", "$:ini_text; sections=0| others=1|"),
    "message_text": ("str", "$:message_text; headers=0| body=1|"),
    "encoded": ("bytes", "{0}.encode(); text=T"),
    "pickled": ("bytes", "$pickle:.dumps; obj=T"),
    "plist": ("bytes", "$plistlib:.dumps; value=T"),
    "gzip": ("bytes", "$gzip:.compress({0}, mtime=0); data=T"),
    **{name: ("bytes", f"${name}:.compress; data=T") for name in ("zlib", "bz2", "lzma")},
    **{kind: ("bytes", f"$:{kind}_bytes; members=T") for kind in ("zip", "tar")},
    **{f"{kind}_and_more": ("bytes", f"$:{kind}_bytes; members=0| others=1|")
       for kind in ("zip", "tar")},
    "sqlite": ("bytes", "$:database_bytes; schema=0| rows=1|"),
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
    "own_match": ("Match", "next({0}.finditer({1})); pattern=0| string=1|"),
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
    "arguments": ("Namespace", "$argparse:.Namespace; attributes**=0|no_keys"),
    "config": ("ConfigParser", "$:parse_config; text=0|empty"),
    "config_section": ("SectionProxy", '$:parse_config({0})["section"]; text=0|section'),
    "message": ("Message", "$email:.message_from_string; text=0|str"),
    "email_message": ("EmailMessage", "$email:.message_from_string({0}, "
                      "policy=$email.policy:default); text=0|str"),
    "url": ("ParseResult", "$urllib.parse:urlparse; url=0|str"),
    "split_url": ("SplitResult", "$urllib.parse:urlsplit; url=0|str"),
    "log_record": ("LogRecord", "$:make_record; level=0|level message=str attributes**=1|no_keys"),
    "stream_reader": ("StreamReader", "$:make_reader; data=0|bytes"),
    "completed_process": ("CompletedProcess", "$subprocess:.CompletedProcess([], {0}, {1}, {2}); "
                          "returncode=2|0..1 stdout=0|str stderr=1|T"),
    "response": ("Response", f"$:make_response; {_RESPONSE}"),
    "httpx_response": ("Response", f"$:make_httpx_response; {_RESPONSE}"),
    "zip_file": ("ZipFile", "$zipfile:.ZipFile($io:BytesIO({0})); data=0|empty_zip"),
    "tar_file": ("TarFile", "$tarfile:.open(fileobj=$io:BytesIO({0})); data=0|empty_tar"),
    "connection": ("Connection", '$sqlite3:.connect(":memory:");'),
    "cursor": ("Cursor", '$sqlite3:.connect(":memory:").cursor();'),
    "full_connection": ("Connection", "$:make_database; schema=0| rows=1| row_factory?*=2|"),
    "full_cursor": ("Cursor", "$:make_database({0}, {1}, {2}).cursor(); schema=0| rows=1| row=2|"),
    "yaml_reader": ("YAML", "$ruamel.yaml:YAML;"),
    "array": ("ndarray", "$numpy:.array; items=floats", "$numpy:.array; items=ints",
              "$numpy:.array; rows=pairs"),
}
_GENERIC = frozenset("deque ordered_dict frozendict default_dict counter iterator generator array "
                     "awaitable async_iterator pattern match context interpolation".split())
_CHOICES = {
    "filename": ("file.txt", "data", "data/file.json", "module.py", ".hidden", "a.tar.gz", "."),
    "empty": ("",),
    "section": ("[section]\n",),
    "level": (10, 20, 30, 40, 50),
    "conversion": (None, "r", "s", "a"),
    "regex": ("a", r"\d+", r"(\w+)", r"\s*", ".*", "^$"),
}


def _describe(shape: Shape) -> tuple[str, ...]:
    """The name and the makers."""
    if not shape.detail.startswith(SYNTAX):
        return _LIBRARY.get(shape.detail, ("object", "object;"))
    name = shape.detail.removeprefix(SYNTAX)
    if name in ("Module", "mod", "Expression"):
        return name, "$ast:.parse({0}" + ', mode="eval"' * (name == "Expression") + "); source=0|py"
    makers = ["$ast:.parse; source=0|py", *(_node(x) for x in ("stmt", "expr"))]
    return (name, *makers) if name == "AST" else (name, _node(name))


def _node(name: str) -> str:
    return f"$:parse_node($ast:.{name}, {{0}}); source=0|py"


def name_of(shape: Shape, members: list[str]) -> str:
    name = _describe(shape)[0]
    return f"{name}[{', '.join(members)}]" if members and shape.detail in _GENERIC else name


def _contents(shape: Shape, plain: Shape) -> Shape:
    is_known = shape.members and shape.members[0].alternatives()[0][0].kind == plain.kind
    return shape.members[0] if is_known else plain


def _argument(text: str, shape: Shape, tables: Tables) -> Shape:
    if "|" in text:
        index, _, text = text.partition("|")
        if int(index) < len(shape.members) and (not text or shape.members[int(index)] != ANYTHING):
            return shape.members[int(index)]
    if text == "py":
        return Shape(terms.STR, (), syntax.sources(None, shape.detail.removeprefix(SYNTAX)))
    if text == "no_keys":
        return Shape(terms.TYPED_DICT, (), ((), 0))
    if text.startswith("empty_"):
        return shape_of(text.removeprefix("empty_"), [_argument("no_keys", shape, tables)])
    if text == "input":
        # As constants, which no search edits: the call writes to this path.
        names = tuple(tables.constant(f'"input{suffix}"') for suffix in tables.suffixes)
        return Shape(terms.CHOICE, (), ("str", names))
    if text in ("text", "data"):
        return _contents(shape, terms.TEXT if text == "text" else terms.BINARY)
    if text == "T":
        return shape.members[0] if shape.members else terms.TEXT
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
        attribute = "" if rest.startswith(".") else rest.partition("(")[0].rstrip(")")
        code += tables.name(module or builders.MODULE, attribute or None) + rest[len(attribute):]
    return code


def makers(shape: Shape, tables: Tables) -> list[Entry]:
    found = []
    for maker in _describe(shape)[1:]:
        code, _, words = maker.partition(";")
        slots = []
        for name, _, text in (word.partition("=") for word in words.split()):
            kind = (terms.POSITIONAL, terms.KEYWORD_ONLY, terms.VAR_KEYWORD)[name.count("*")]
            slots.append(Slot(name.rstrip("?*"), _argument(text, shape, tables), kind))
            slots[-1].optional = "?" in name
            # What the code reads from a document is a guess.
            slots[-1].is_refined = "|" in text or shape.detail in ("toml", "yaml", "ini")
        style = terms.EXPRESSION if set(code) & set("({") else terms.FUNCTION
        found.append(tables.add(style, _import_names(code, tables), slots))
    return found
