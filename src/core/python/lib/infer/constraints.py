"""Notes what code without probes demands of a text: a standard parser, or another module."""

from __future__ import annotations

from .graph import ITEM, Check, Place, container

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast

    from .flow_calls import Arguments
    from .flow_values import Places, Values

# The kind of check that each standard function makes of its first argument.
_PARSERS = {name: kind for kind, names in {
    "json": "json.loads json.load",
    "xml": "ElementTree.XML ElementTree.fromstring minidom.parseString",
    "xml file": "ElementTree.parse minidom.parse",
    "table": "csv.DictReader",
    "rows": "csv.reader",
    "strptime": "datetime.strptime time.strptime",
    "datetime": "datetime.fromisoformat",
    "date": "date.fromisoformat",
    "time": "time.fromisoformat",
    "ipv4": "ipaddress.IPv4Address",
    "ipv6": "ipaddress.IPv6Address",
    "ip": "ipaddress.ip_address",
    "network": "ipaddress.ip_network ipaddress.ip_interface ipaddress.IPv4Network "
               "ipaddress.IPv4Interface ipaddress.IPv6Network ipaddress.IPv6Interface",
    "uuid": "uuid.UUID",
    "url": "parse.urlparse parse.urlsplit",
    "query": "parse.parse_qs parse.parse_qsl",
}.items() for name in names.split()}

# Calls whose result is the same text, near enough.
_PASSING = frozenset("strip lstrip rstrip lower upper replace decode encode splitlines read "
                     "readlines StringIO BytesIO TextIOWrapper".split())
_OPENING = ("open", "read_text", "read_bytes")
_MATCHING = ("match", "prefixmatch", "fullmatch", "search")
_TEXT_TESTS = {"startswith": "starts", "endswith": "ends",
               **dict.fromkeys("split rsplit partition rpartition count index find".split(), "has")}


def add(texts: Places, kind: str, operands: Places, node: ast.AST | None = None) -> None:
    for text in texts:
        text.check(Check(kind, operands, node))


def of_function(
    reader: Values, prefix: str, name: str, arguments: Arguments, result: Places
) -> Places:
    """Notes a call of a standard function, and returns its result."""
    first, node = arguments.at(0), reader.function.node
    kind = _PARSERS.get(f"{prefix.rpartition('.')[2]}.{name}")
    if kind == "json":
        result = [Place()]
        add(first, kind, result)
    elif kind in ("table", "rows"):
        row = Place("dict" if kind == "table" else "list")
        add(first, kind, [row, *arguments.keywords.get("delimiter", [])], node)
        result = [container("list", [])]
        result[0].parts[ITEM] = row
    elif kind == "xml file":
        contents = Place()
        add([contents], "xml", [], node)
        add(first, "opens", [contents])
    elif kind is not None:
        add(reader.use(first, "text"), kind, arguments.at(1), node)
    elif name in _PASSING or name in _OPENING:
        add(first, "same" if name in _PASSING else "opens", result)
    elif name == "len" and not reader.is_probed:
        add(first, "length", result)
    elif prefix == "re" and name in _MATCHING and not reader.is_probed:
        add(arguments.at(1), "regex", first)
    return result


def of_method(
    reader: Values, owner: Place, name: str, arguments: Arguments, result: Places
) -> None:
    """Notes a call of a method that is not the project's."""
    if name in _PASSING or name in _OPENING:
        add([owner], "same" if name in _PASSING else "opens", result)
    elif name in ("parse_args", "parse_known_args"):
        add(arguments.at(0) or arguments.keywords.get("args", []), "argv", [])
    elif name in _MATCHING and not reader.is_probed:
        add(arguments.at(0), "regex", [owner])
    elif name in _TEXT_TESTS and not reader.is_probed:
        add([owner], _TEXT_TESTS[name], arguments.at(0))
