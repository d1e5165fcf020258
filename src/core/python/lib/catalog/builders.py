"""Small functions that make arguments, as source.

The search and the replays run this source, and the printer copies it into the test file
(tests/inlining.py), so that a test needs nothing of ours. Code names a builder as if it were
imported from MODULE.
"""

from __future__ import annotations

from ..frameworks import helpers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

MODULE = "_shiftbench.catalog.builders"  # as in sb-caller.c

# These only spell their arguments, so a test shows the text in place of the call.
SPELLING = ("ini_text", "toml_text", "yaml_text", "message_text")
# These take any number of dicts, so a test leaves out the empty ones.
GATHERING = ("make_folder", "zip_bytes", "tar_bytes")

# What the sources may use besides each other: a module, and perhaps an attribute of it.
TOOLS = {name: (name, "") for name in (
    "ast asyncio configparser contextlib httpx io json logging requests sqlite3 tarfile "
    "zipfile").split()} | {"Path": ("pathlib", "Path"), "responses": ("http.client", "responses")}

_TEXT = '''\
def as_bytes(contents):
    return contents.encode() if isinstance(contents, str) else contents


def write_file(name, contents):
    """Write a file, and return its name."""
    Path(name).write_bytes(as_bytes(contents))
    return name


def make_folder(name, *groups):
    """Make a folder from dicts of names and contents, and return its name."""
    Path(name).mkdir(exist_ok=True)
    for files in groups:
        for entry, contents in files.items():
            Path(name, entry).parent.mkdir(parents=True, exist_ok=True)
            if entry.endswith("/"):
                Path(name, entry).mkdir(exist_ok=True)
            else:
                Path(name, entry).write_bytes(as_bytes(contents))
    return name


def make_link(target):
    """Make a symbolic link, and return its name."""
    name = target + ".link"
    Path(name).symlink_to(target)
    return name


def make_executable(name):
    Path(name).chmod(0o755)
    return name


def zip_bytes(*members):
    """A zip archive, from dicts of names and contents."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for group in members:
            for name, contents in group.items():
                archive.writestr(zipfile.ZipInfo(name), contents)
    return stream.getvalue()


def tar_bytes(*members):
    """A tar archive, from dicts of names and contents."""
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for group in members:
            for name, contents in group.items():
                info = tarfile.TarInfo(name)
                info.size = len(as_bytes(contents))
                if name.endswith("/"):
                    info.type, info.mode, info.size = tarfile.DIRTYPE, 0o755, 0
                archive.addfile(info, io.BytesIO(as_bytes(contents)))
    return stream.getvalue()


def make_database(schema, rows, row_factory=None):
    """A database in memory, with these rows in its tables."""
    database = sqlite3.connect(":memory:")
    database.row_factory = row_factory
    database.executescript(schema)
    for table in rows:
        for row in rows[table]:
            marks = ", ".join("?" * len(row))
            database.execute(f"INSERT INTO [{table}] VALUES ({marks})", row)
    database.commit()
    return database


def database_bytes(schema, rows):
    with contextlib.closing(make_database(schema, rows)) as database:
        return database.serialize()


def ini_text(*sections):
    lines = []
    for group in sections:
        for section, options in group.items():
            lines.append(f"[{section}]")
            for option, value in options.items():
                text = str(value).lower() if isinstance(value, bool) else str(value)
                lines.append(f"{option} = {text}".replace("\\n", "\\n  "))
    return "".join(line + "\\n" for line in lines)


def toml_key(key):
    is_bare = key.isascii() and key.replace("-", "_").isidentifier()
    return key if is_bare else toml_value(key)


def toml_value(value):
    if isinstance(value, dict):
        pairs = [f"{toml_key(k)} = {toml_value(v)}" for k, v in value.items()]
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, float):
        return repr(value)
    return json.dumps(value, ensure_ascii=False)


def toml_text(table, path=()):
    text, inner = "", ""
    for key, value in table.items():
        if isinstance(value, dict):
            inner += toml_text(value, (*path, toml_key(key)))
        else:
            text += f"{toml_key(key)} = {toml_value(value)}\\n"
    if path and (text or not inner):
        text = "[" + ".".join(path) + "]\\n" + text
    return text + inner


def yaml_text(value):
    if isinstance(value, dict) and value:
        text = ""
        for key, item in value.items():
            is_block = isinstance(item, (dict, list, tuple)) and item
            line = yaml_text(key)[:-1] + (":\\n" if is_block else ": ") + yaml_text(item)[:-1]
            text += line.replace("\\n", "\\n  ") + "\\n"
        return text
    if isinstance(value, (list, tuple)) and value:
        items = [yaml_text(item)[:-1].replace("\\n", "\\n  ") for item in value]
        return "".join(f"- {item}\\n" for item in items)
    if isinstance(value, str) and value.isascii() and value.isidentifier():
        if value.lower() not in "y n yes no on off true false null".split():
            return value + "\\n"
    return json.dumps(value) + "\\n"


def message_text(headers, body):
    """A list for the body has the headers and the body of each part."""
    if isinstance(body, list):
        headers = {**headers, "Content-Type": "multipart/mixed; boundary=part"}
        parts = [f"--part\\n{message_text(*part)}\\n" for part in body]
        body = "".join(parts) + "--part--\\n"
    lines = [f"{name}: {value}\\n" for name, value in headers.items()]
    return "".join(lines) + "\\n" + body


def parse_config(text):
    parser = configparser.ConfigParser()
    parser.read_string(text)
    return parser


def parse_node(kind, source):
    """The first node of this kind in the source."""
    nodes = ast.walk(ast.parse(source))
    return next(node for node in nodes if isinstance(node, kind))


def make_record(level, message, **attributes):
    record = logging.LogRecord("example", level, "example.py", 1, message, (), None)
    vars(record).update(attributes)
    return record


def make_reader(data):
    """A stream that has all its data, and so never needs its loop."""
    with contextlib.closing(asyncio.new_event_loop()) as loop:
        reader = asyncio.StreamReader(loop=loop)
    reader.feed_data(data)
    reader.feed_eof()
    return reader


def make_response(body="", status=200, headers=()):
    response = requests.Response()
    response.status_code = status
    response.reason = responses.get(status, "")
    response.headers.update(headers)
    response.raw = io.BytesIO(as_bytes(body))
    response.encoding = "utf-8"
    response.url = "https://example.com/"
    response.request = requests.PreparedRequest()
    response.request.method, response.request.url = "GET", response.url
    return response


def make_httpx_response(body="", status=200, headers=()):
    request = httpx.Request("GET", "https://example.com/")
    return httpx.Response(status, headers=headers, content=body, request=request)
'''
SOURCES = {source[4:source.index("(")]: source.rstrip("\n") + "\n"
           for source in _TEXT.split("\n\n\n")}


def _check_files(folder: str, *groups: dict[str, object]) -> None:
    """A test runs outside the sandbox, so no searched name may lead out of its folder."""
    for entry in (folder, *(name for files in groups for name in files)):
        parts = entry.removesuffix("/").split("/")
        if not (entry.isascii() and entry.isprintable()) or {"", ".", ".."} & set(parts):
            raise ValueError("not a plain name")


def _check_members(*members: dict[str, object]) -> None:
    if not all(name and name.isprintable() for group in members for name in group):
        raise ValueError("not a name")


def _check_source(kind: type, source: str) -> None:
    """What only draws a warning here is an error in a later Python."""
    warnings = __import__("warnings")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        __import__("ast").parse(source)


# Each refuses some arguments of a builder. An input that is refused never becomes a test.
_CHECKS: dict[str, Callable[..., None]] = {
    "write_file": lambda file, contents: _check_files(file),
    "make_folder": _check_files,
    "make_link": _check_files,
    "make_executable": _check_files,
    "zip_bytes": _check_members,
    "tar_bytes": _check_members,
    "parse_node": _check_source,
}
_loaded: dict[str, Any] = {"__name__": MODULE}


def _define(builder: str) -> None:
    codes = [compile(SOURCES[builder], "<builder>", "exec", dont_inherit=True)]
    exec(codes[0], _loaded)
    for code in codes:
        codes += [inner for inner in code.co_consts if type(inner) is type(code)]
        for used in code.co_names:
            if used in TOOLS:
                module, attribute = TOOLS[used]
                found = __import__(module, None, None, ["__name__"])
                _loaded[used] = getattr(found, attribute) if attribute else found
            elif used in SOURCES and used not in _loaded:
                _define(used)


def __getattr__(builder: str) -> Any:
    """The function itself, which is made only when some code names it."""
    if builder not in SOURCES:
        return helpers.define(builder)
    _define(builder)
    function = _loaded[builder]
    if builder not in _CHECKS:
        return function

    def checked(*args: Any, **kwargs: Any) -> Any:
        _CHECKS[builder](*args, **kwargs)
        return function(*args, **kwargs)

    return checked
