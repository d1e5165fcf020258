"""Notes what code without probes demands of a text: a parser, the file system, another module.

The kinds of check that say where a value goes, each with that place for its operand:

    same    it is the same text, near enough      path    it is the same path
    opens   the contents of the file it names     reads   the same, or of the stream that it is
    joins   a path inside the folder it names     lists   each path inside that folder
    parent  the folder that it lies in            beside  another path in that folder
"""

from __future__ import annotations

import _ast as ast

from ..reflect.live import MISSING, is_class, is_standard, static
from . import graph
from .graph import ITEM, Check, Place, container

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .flow_calls import Arguments
    from .flow_values import Places, Values


def _invert(groups: dict[str, str]) -> dict[str, str]:
    return {name: kind for kind, names in groups.items() for name in names.split()}


# The kind of check that each function makes of its first argument.
_PARSERS = _invert({
    "xml": "ElementTree.XML ElementTree.fromstring minidom.parseString etree.fromstring",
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
    "python": "ast.parse",
})
# The same where the check's operand is what the function returns.
_LOADERS = _invert({
    "json": "json.loads json.load simplejson.loads simplejson.load ujson.loads ujson.load "
            "orjson.loads json5.loads json5.load",
    "toml": "tomllib.loads tomllib.load tomli.loads tomli.load toml.loads tomlkit.loads "
            "tomlkit.load tomlkit.parse",
    "yaml": "yaml.safe_load yaml.load yaml.full_load yaml.unsafe_load",
    "yaml documents": "yaml.safe_load_all yaml.load_all yaml.full_load_all",
    "pickle": "pickle.loads pickle.load",
    "plist": "plistlib.loads plistlib.load",
    "message": "email.message_from_string email.message_from_bytes email.message_from_file "
               "email.message_from_binary_file",
    "gzip": "gzip.decompress",
    "zlib": "zlib.decompress",
})
# The same for those that take a path, or perhaps a stream.
_READERS = _invert({
    "xml": "ElementTree.parse ElementTree.iterparse minidom.parse etree.parse",
    "toml": "toml.load",
    "zip": "zipfile.ZipFile zipfile.is_zipfile",
    "tar": "tarfile.open tarfile.TarFile TarFile.open tarfile.is_tarfile",
    "gzip": "gzip.open gzip.GzipFile",
    "bz2": "bz2.open bz2.BZ2File",
    "lzma": "lzma.open lzma.LZMAFile",
    "sqlite": "sqlite3.connect",
})
# What a function asks of the path that is its first argument.
_OF_PATHS = _invert({
    "path": "os.fspath os.fsdecode path.abspath path.realpath path.normpath path.normcase "
            "path.expanduser path.expandvars builtins.str",
    "joins": "path.join pathlib.Path pathlib.PurePath pathlib.PosixPath",
    "lists": "os.listdir os.scandir os.walk",
    "parent": "path.dirname",
    "is link": "path.islink os.readlink",
    "named": "path.splitext path.basename path.split fnmatch.fnmatch mimetypes.guess_type",
    "globs": "glob.glob glob.iglob",
    "exists": "path.exists path.lexists os.stat os.lstat os.access os.chmod path.getmtime "
              "os.rename os.replace shutil.move",
    "is file": "path.isfile path.getsize os.remove os.unlink shutil.copy shutil.copy2 "
               "shutil.copyfile",
    "is folder": "path.isdir os.chdir os.rmdir shutil.rmtree shutil.copytree",
})
_OF_PATH_METHODS = _invert({
    "path": "resolve absolute expanduser as_posix",
    "joins": "joinpath",
    "lists": "iterdir glob rglob",
    "exists": "exists stat chmod",
    "beside": "with_name with_suffix",
    "is link": "is_symlink readlink",
    "is file": "is_file unlink",
    "is folder": "is_dir rmdir",
})
_CONFIG_CLASSES = ("ConfigParser", "RawConfigParser")
_KNOWN = frozenset([*_PARSERS, *_LOADERS, *_READERS])
_PACKAGES = frozenset("yaml tomli toml tomlkit simplejson ujson orjson json5 lxml".split())

# Calls whose result is the same text, near enough.
_PASSING = frozenset("strip lstrip rstrip lower upper replace decode encode splitlines read "
                     "readlines StringIO BytesIO TextIOWrapper".split())
_OPENING = ("open", "read_text", "read_bytes")
_MATCHING = ("match", "prefixmatch", "fullmatch", "search")
_TEXT_TESTS = {"startswith": "starts", "endswith": "ends",
               **dict.fromkeys("split rsplit partition rpartition count index find".split(), "has")}
# Methods whose arguments name a part of a parsed value: an option, a member, a header, a group.
_ASKING = frozenset(
    "get getint getfloat getboolean has_section has_option options items remove_option "
    "remove_section read open extract extractfile getinfo getmember get_all group".split())


class Call(Check):
    """A check that a call makes, whose arguments matter."""

    def __init__(self, kind: str, name: str, arguments: Sequence[Places], result: Places) -> None:
        super().__init__(kind, result, None)
        self.name = name
        self.arguments = arguments


def add(texts: Places, kind: str, operands: Places, node: ast.AST | None = None) -> None:
    for text in texts:
        text.check(Check(kind, operands, node))


def _add_call(owners: Places, kind: str, name: str, arguments: Sequence[Places],
              result: Places) -> None:
    for owner in owners:
        owner.check(Call(kind, name, arguments, result))


def identify(value: object) -> tuple[str, str] | None:
    """The package and the name of a parser that is not standard, or is behind a `partial`."""
    if type(value).__name__ == "partial" and static(value, "args") == ():
        value = static(value, "func")
        is_bound = True
    else:
        is_bound = False
    home = value.__module__ if is_class(value) else static(value, "__module__")
    name = value.__name__ if is_class(value) else static(value, "__name__")
    if type(home) is not str or type(name) is not str:
        return None
    package = home.partition(".")[0]
    if not (package in _PACKAGES or is_bound and is_standard(home)):
        return None
    return next(((prefix, name) for prefix in (package, home.rpartition(".")[2])
                 if f"{prefix}.{name}" in _KNOWN), None)


def _mode(arguments: Arguments, position: int) -> str:
    given = arguments.at(position) or arguments.keywords.get("mode", [])
    return next((place.value for place in given if type(place.value) is str), "r")


def _is_writing(arguments: Arguments, position: int) -> bool:
    return _mode(arguments, position)[:1] in ("w", "x")


def of_function(
    reader: Values, prefix: str, name: str, arguments: Arguments, result: Places
) -> Places:
    """Notes a call of a standard function, and returns its result."""
    first, node = arguments.at(0), reader.function.node
    module = "path" if prefix == "posixpath" else "os" if prefix == "posix" else prefix
    known = [f"{part}.{name}" for part in (module.rpartition(".")[2], module.partition(".")[0])]
    key = next((x for x in known if x in _KNOWN or x in _OF_PATHS), "")
    if key in _LOADERS:
        return _load(reader, _LOADERS[key], name, first or arguments.keywords.get("stream", []))
    if key in _READERS:
        return _read(reader, _READERS[key], name, arguments)
    if key in _OF_PATHS:
        return _ask_path(first, _OF_PATHS[key], name, arguments.positional[1:], result)
    kind = _PARSERS.get(key)
    if kind in ("table", "rows"):
        row = Place("dict" if kind == "table" else "list")
        add(first, kind, [row, *arguments.keywords.get("delimiter", [])], node)
        result = [container("list", [])]
        result[0].parts[ITEM] = row
    elif kind is not None:
        add(reader.use(first, "text"), kind, arguments.at(1), node)
    elif prefix == "configparser" and name in _CONFIG_CLASSES:
        return [Place("config")]
    elif name in _PASSING:
        add(first, "same", result)
    elif name in _OPENING and not _is_writing(arguments, 1):
        add(first or arguments.keywords.get("file", []), "opens", result)
    elif name == "len" and not reader.is_probed:
        add(first, "length", result)
    elif prefix == "re" and name in _MATCHING and not reader.is_probed:
        add(arguments.at(1), "regex", first)
    return result


def _load(reader: Values, kind: str, name: str, texts: Places) -> Places:
    result = Place("bytes") if kind in ("gzip", "zlib") else Place()
    if kind == "yaml documents":
        add(texts, "yaml", [result.part(ITEM)])
        return [result]
    if kind in ("toml", "message") or name == "loads" and kind != "json":
        is_binary = kind in ("pickle", "plist") or "b" in name.partition("from_")[2]
        is_stream = name == "load" or name.endswith("_file")
        reader.use(texts, ("binary stream" if is_binary or kind == "toml" else "stream")
                   if is_stream else "binary" if is_binary else "text")
    elif kind == "yaml":
        reader.use(texts, "document")
    add(texts, kind, [result])
    return [result]


def _read(reader: Values, kind: str, name: str, arguments: Arguments) -> Places:
    keywords = arguments.keywords
    paths = arguments.at(0) or next(
        (keywords[x] for x in ("file", "name", "filename", "database") if x in keywords), [])
    result, contents = Place(), Place()
    reader.use(paths, "filename")
    if kind in ("zip", "tar", "gzip", "bz2", "lzma") and _is_writing(arguments, 1):
        reader.use(paths, "opened")
        return [result]
    if kind == "xml":
        add([contents], kind, [], reader.function.node)
    else:
        _add_call([contents], kind, _mode(arguments, 1), [], [result])
    add(paths + keywords.get("fileobj", []), "reads", [contents])
    return [Place("bool")] if name.startswith("is_") else [result]


def _ask_path(
    paths: Places, kind: str, name: str, rest: Sequence[Places], result: Places
) -> Places:
    if kind == "joins" and not rest:
        kind = "path"
    if kind in ("lists", "globs"):
        result = [Place("list")]
        found = result[0].part(ITEM)
        if name == "walk":
            # It yields the folder itself first, to which the code then joins the names.
            add(paths, "path", [found.part(0)])
        elif name != "scandir":
            is_text = kind == "globs" or name == "listdir"
            found.link(graph.SOURCE, Place("str" if is_text else "path"))
        inside = [found.part(".path")] if name == "scandir" else []
        _add_call(paths, kind, name, rest if "glob" in name else [], [found, *inside])
    else:
        _add_call(paths, kind, name, rest, result)
    return result


def _is_evidently(places: Places, tags: tuple[str, ...], depth: int = 0) -> bool:
    """As far as the unfinished graph shows. What callers pass to a parameter proves nothing."""
    for place in places:
        declared = [x.tag for x, _ in place.shape.alternatives()] if place.shape else [place.tag]
        if any(tag in tags for tag in declared):
            return True
        if declared == [None] and depth < 3 and (place.parent or place.is_state):
            sources = [other for relation, other in place.links[:8] if relation == graph.SOURCE]
            if _is_evidently(sources, tags, depth + 1):
                return True
    return False


def of_division(reader: Values, left: Places, right: Places) -> Places:
    """Notes `folder / name`, and returns its result. Nothing if it may be arithmetic."""
    if not (_is_evidently(right, ("str", "path")) or _is_evidently(left, ("path",))):
        return []
    reader.use(left, "like path")
    reader.use(right, "filename")
    return _ask_path(left, "joins", "/", [right], [Place("path")])


def of_concatenation(first: Places, rest: Sequence[object], result: Places) -> None:
    """Notes `folder + "/name"` and f"{folder}/name". The constant pieces of `rest` are texts."""
    if rest and type(rest[0]) is str and rest[0].startswith("/"):
        name = "".join(part if type(part) is str else "*" for part in rest)[1:]
        _add_call(first, "joins", "+", [[Place("str", name or MISSING)]], result)
    elif len(rest) == 1 and type(rest[0]) is str and rest[0][:1] == "." and rest[0][1:].isalnum():
        _add_call(first, "beside", "+", [[Place("str", rest[0])]], result)


def of_method(
    reader: Values, owner: Place, name: str, arguments: Arguments, result: Places
) -> Places:
    """Notes a call of a method that is not the project's, and returns its result."""
    first = arguments.at(0)
    if name in _ASKING and first and first[0].tag != "int" and owner.tag != "dict" or (
            name == "group"):
        _add_call([owner], "asks", name, arguments.positional, result)
    if name in ("read_string", "read_file", "readfp"):
        add(reader.use(first, "text" if name == "read_string" else "stream"), "ini", [owner])
    elif name == "read" and first and first[0].tag != "int":
        # Whether the owner is a ConfigParser shows only in the finished graph.
        contents = Place()
        add([contents], "ini", [owner])
        listed = [part for place in first if place.tag in ("list", "tuple")
                  for part in place.matching_parts(ITEM)]
        paths = [x for part in listed for relation, x in part.links if relation == graph.SOURCE]
        add(paths or first, "configures", [owner, contents])
    elif name in ("parsestr", "parsebytes"):
        add(first, "message", result)
    elif name == "load" and owner.tag == "yaml_reader":
        return _load(reader, "yaml", name, first)
    elif name in _PASSING:
        add([owner], "same", result)
    elif name in _OPENING:
        add([] if name == "open" and _is_writing(arguments, 0) else [owner], "opens", result)
    elif name in _OF_PATH_METHODS:
        kind = _OF_PATH_METHODS[name]
        own = [Place("path")] if kind in ("joins", "beside") and owner.tag == "path" else result
        found = _ask_path([owner], kind, name, arguments.positional, own)
        if found is not result:
            reader.send(result, found)
        return found
    elif name in ("parse_args", "parse_known_args"):
        add(first or arguments.keywords.get("args", []), "argv", [])
    elif name in _MATCHING and not reader.is_probed:
        add(first, "regex", [owner])
    elif name in _TEXT_TESTS and not reader.is_probed:
        add([owner], _TEXT_TESTS[name], first)
    return result
