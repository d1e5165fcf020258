"""Values that a parser or a library makes, filled with what the code reads from them."""

from __future__ import annotations

import _ast as ast
import sys

from ..reflect.folding import fold, last_name, walk
from ..reflect.live import SYNTAX, is_class, is_pattern, tag_of
from . import databases, documents, folders, options, patterns, syntax, terms, trail
from .graph import RESULT
from .terms import ANYTHING, BINARY, NOTHING, TEXT, Shape, shape_of, union

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..reflect.project import Project
    from .evidence import Evidence
    from .formats import Format, Guesser
    from .graph import Place
    from .terms import Tag

MAX_MATCHED = 8  # patterns for one match
_STATUSES = (201, 204, 301, 304, 400, 401, 403, 404, 429, 500, 503)
_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL")
_RECORD = ("name msg args levelname levelno pathname filename module exc_info exc_text stack_info "
           "lineno funcName created msecs relativeCreated thread threadName processName process "
           "getMessage message asctime")
_RESPONSE = "headers text content url encoding cookies history elapsed request close links "

# For each tag: the module that must be loaded, the attributes that point to it, and its others.
_SIGNS = {
    "response": ("requests", "status_code raise_for_status iter_content iter_lines",
                 _RESPONSE + "json ok reason raw is_redirect"),
    "httpx_response": ("httpx", "status_code raise_for_status is_success is_error reason_phrase "
                       "iter_bytes", _RESPONSE + "json read is_redirect iter_lines"),
    "completed_process": ("subprocess", "returncode check_returncode", "args stdout stderr"),
    "config": ("configparser", "has_section has_option sections getint getfloat getboolean "
               "add_section remove_section", "get set items options read read_string write "
               "defaults remove_option keys"),
    "message": ("email", "get_payload get_content_type get_content_maintype is_multipart "
                "get_filename get_content_charset get_all", "get items keys walk as_string"),
    "email_message": ("email", "get_body iter_attachments iter_parts get_content",
                      "get items keys walk as_string get_payload get_content_type is_multipart "
                      "get_filename get_all"),
    "url": ("urllib.parse", "netloc geturl", "scheme path params query fragment hostname port "
            "username password _replace"),
    "log_record": ("logging", "levelno levelname getMessage exc_info exc_text", _RECORD),
    "stream_reader": ("asyncio", "readexactly readuntil at_eof", "read readline"),
    "zip_file": ("zipfile", "namelist infolist getinfo", "read open extract extractall close"),
    "tar_file": ("tarfile", "getmembers getnames getmember extractfile",
                 "extract extractall close"),
    "connection": ("sqlite3", "execute executemany executescript cursor",
                   "commit rollback close row_factory"),
    "cursor": ("sqlite3", "fetchone fetchall fetchmany lastrowid rowcount",
               "execute executemany close description"),
}
# These can hold whatever a stand-in could. The others may be mistaken for a lookalike.
_ONLY_DATA = ("arguments", "completed_process", "log_record", "url", "response", "httpx_response")
# The methods of standard classes whose first parameter has a known type.
_OVERRIDES = {"Formatter": ("format", "formatMessage", "formatTime"), "Filter": ("filter",),
              "Handler": ("emit", "handle", "format", "filter")}


def declare_parameters(project: Project) -> None:
    """Gives a type to the parameter of `visit_Call` in a visitor, or of `emit` in a handler."""
    for function in project.own.functions:
        if function.owner is None:
            continue
        for param in [x for x in function.own_params[:1] if x.annotation is None]:
            bases = [(base.__module__, base.__name__) for base in function.owner.__mro__]
            node = getattr(ast, function.name.removeprefix("visit_"), None)
            if ("ast", "NodeVisitor") in bases and is_class(node):
                param.place.shape = shape_of(tag_of(node))
            elif any(home == "logging" and function.name in _OVERRIDES.get(name, ())
                     for home, name in bases):
                param.place.shape = shape_of("log_record")


def _recognize(project: Project, evidence: Evidence) -> str | None:
    used = {use[1:] for use in evidence.uses if use[0] == "."}
    imported = {module for module, _ in project.own.imports.values()}
    fitting = [(module not in imported, tag) for tag, (module, signs, others) in _SIGNS.items()
               if used & set(signs.split()) and used <= set(f"{signs} {others}".split())
               and module in sys.modules and project.uses(module)]
    if fitting:
        return min(fitting, key=lambda pair: pair[0])[1]
    if "ast" in imported and used:
        nodes = [cls for cls in vars(ast).values() if is_class(cls) and issubclass(cls, ast.AST)
                 and used <= {*cls._fields, *cls._attributes}]
        if nodes and used - {"name", "value", "id", "args", "keys", "items", "values", "type"}:
            return SYNTAX + (nodes[0].__name__ if len(nodes) == 1 else "AST")
    declared = options.destinations(project) if "argparse" in imported and used else {}
    is_named = evidence.uses.keys() & {f"name {x}" for x in ("args", "options", "opts", "ns")}
    if len(used & declared.keys()) * 2 > len(used) and (is_named or len(used) > 1):
        return "arguments"
    return None


def weigh(project: Project, evidence: Evidence, weights: dict[Tag, float]) -> None:
    """Prefers the real thing to an object that only has its attributes."""
    tag = _recognize(project, evidence) if "duck" in weights else None
    if tag is not None:
        weights[tag] = max(weights.values())
        weights["duck"] *= 0.1
        if tag in _ONLY_DATA:
            del weights["duck"]


def _parts(form: Format, *labels: str) -> list[Place]:
    parts = form.evidence.parts()
    return [place for label in labels for place in parts.get(label, ())]


def _results(form: Format, *methods: str) -> list[Place]:
    return [place.part(RESULT) for place in _parts(form, *methods)]


def _numbers(places: list[Place], usual: tuple[int, ...], low: int, high: int) -> Shape:
    compared = [x for x in trail.onward(places).compared if type(x) is int and low <= x <= high]
    known = Shape(terms.CHOICE, (), ("int", tuple(dict.fromkeys([*compared, *usual]))))
    return union([(known, 1), (Shape(terms.INT, (), (low, high)), 0.3)])


def _response(form: Format, shape: Shape, guess: Guesser) -> Shape:
    text = form.at(_parts(form, ".text") + _results(form, ".iter_lines"), True).apply(TEXT, guess)
    raw = _parts(form, ".content", ".raw") + _results(form, ".read")
    bodies = [(text, 1.0), *[(form.at(raw, True).contents(guess), 1.0)] * bool(raw)]
    loaded = _results(form, ".json")
    if loaded:
        bodies.append((Shape(terms.LIBRARY, [guess(trail.follow_returns(loaded))], "json"), 6))
    fields = documents.headers(form, trail.onward(_parts(form, ".headers")), guess)
    status = _numbers(_parts(form, ".status_code"), _STATUSES, 200, 599)
    return Shape(terms.LIBRARY, [union(bodies), status, documents.record(fields)], shape.tag)


def _process(form: Format, shape: Shape, guess: Guesser) -> Shape:
    outputs = [form.at(_parts(form, name), True) for name in (".stdout", ".stderr")]
    is_binary = any(x.evidence.uses.keys() & {".decode", "like bytes", "binary"} for x in outputs)
    given = [x for x in shape.members if x in (TEXT, BINARY)]
    plain = given[0] if given else BINARY if is_binary else TEXT
    code = _numbers(_parts(form, ".returncode"), (0, 0, 1), -15, 255)
    return Shape(terms.LIBRARY, [*(x.apply(plain, guess) for x in outputs), code], shape.tag)


def _reader(form: Format, shape: Shape, guess: Guesser) -> Shape:
    read = form.trail.operands("same") + _results(form, ".readuntil", ".readexactly")
    return Shape(terms.LIBRARY, [form.at(read, True).apply(BINARY, guess)], shape.tag)


def _record(form: Format, shape: Shape, guess: Guesser) -> Shape:
    tables = form.project.tables
    levels = [tables.constant(f"{tables.name('logging')}.{name}") for name in _LEVELS]
    error = tables.constant('(ValueError, ValueError("a"), None)')
    usual = {"name": TEXT, "args": shape_of("tuple", [TEXT]), "module": TEXT, "funcName": TEXT,
             "pathname": TEXT, "filename": TEXT, "lineno": terms.INTEGER, "stack_info": TEXT,
             "exc_text": TEXT, "exc_info": Shape(terms.CHOICE, (), ("tuple", (error,)))}
    used = [use[1:] for use in form.evidence.uses if use[0] == "." and use[1] != "_"]
    more = {name: usual.get(name) or guess(_parts(form, "." + name)) for name in used
            if name in usual or name not in _RECORD.split()}
    return Shape(terms.LIBRARY, [Shape(terms.CHOICE, (), ("int", tuple(levels))),
                                 documents.record(more)], shape.tag)


def _arguments(form: Format, shape: Shape, guess: Guesser) -> Shape:
    declared = options.destinations(form.project)
    used = [use[1:] for use in form.evidence.uses if use[0] == "." and use[1:3] != "__"]
    members = {}
    for name in dict.fromkeys([*used, *declared]):
        places = _parts(form, "." + name)
        known = declared.get(name, ANYTHING)
        members[name] = guess(places) if known == ANYTHING else form.at(places).apply(known, guess)
    return Shape(terms.LIBRARY, [documents.record(members, len(used))], shape.tag)


def _spell(pattern: str) -> str:
    is_plain = pattern.isascii() and pattern.isprintable() and '"' not in pattern
    return f'r"{pattern}"' if is_plain and not pattern.endswith("\\") else ascii(pattern)


def _own_patterns(project: Project) -> list[tuple[Any, Callable[[], str]]]:
    """The module's regular expressions, each with a function that gives the code for it."""
    tables, own = project.tables, project.own
    found: list[tuple[Any, Callable[[], str]]] = []

    def add(pattern: Any, code: Callable[..., object], *arguments: object) -> None:
        found.append((pattern, lambda: str(code(*arguments))))

    for name, value in list(own.names.items()):
        if is_pattern(value) and name.isidentifier():
            add(value, tables.own, name)
    for cls in filter(tables.locate, own.classes):
        for name, value in vars(cls).items():
            if is_pattern(value):
                add(value, lambda x, y: f"{tables.name_object(x)}.{y}", cls, name)
    re = sys.modules.get("re")
    for node in walk(own.tree) if own.tree and re else ():
        if isinstance(node, ast.Call) and last_name(getattr(node.func, "value", None)) == "re":
            text = fold(node.args[0], own.lookup) if node.args else None
            if type(text) is str and last_name(node) != "escape" and not any(
                    known.pattern == text for known, _ in found):
                try:
                    add(getattr(re, "compile")(text),
                        lambda x: f"{tables.name('re')}.compile({_spell(x)})", text)
                except (getattr(re, "error"), Warning):
                    continue  # It needs the flags that it is given.
    return found


def _match(form: Format, shape: Shape, guess: Guesser) -> Shape:
    asked = [place for call in documents.asks(form.evidence) for x in call.arguments for place in x]
    names = {*trail.values(asked, str), *trail.keys(form.evidence),
             *trail.keys(trail.onward(_results(form, ".groupdict")))}
    numbers = trail.values(asked, int) + [x for x in form.evidence.parts() if isinstance(x, int)]
    fitting = [(pattern, code) for pattern, code in _own_patterns(form.project)
               if names <= pattern.groupindex.keys() and pattern.groups >= max(numbers, default=0)]
    found = []
    for pattern, code in fitting[:MAX_MATCHED]:
        is_text = type(pattern.pattern) is str
        text = patterns.with_flags(
            pattern.pattern if is_text else pattern.pattern.decode("latin-1"), pattern.flags)
        source = code()
        if is_text or shape.members == (BINARY,):
            subject = Shape(terms.STR if is_text else terms.BYTES, (), (text,))
            chosen = Shape(terms.CHOICE, (), ("Pattern", (form.project.tables.constant(source),)))
            found.append((Shape(terms.LIBRARY, [chosen, subject], "own_match"), 1))
    return union(found) if found else shape


def _connection(form: Format, shape: Shape, guess: Guesser) -> Shape:
    project = form.project
    contents = databases.contents(project)
    has_rows = project.own.tree and any(last_name(x) == "Row" for x in walk(project.own.tree))
    row = project.tables.constant(project.tables.name("sqlite3") + ".Row") if has_rows else None
    factory = Shape(terms.CHOICE, (), ("type", (row,))) if row else NOTHING
    full = Shape(terms.LIBRARY, [*contents, factory], f"full_{shape.tag}")
    return union([(full, 1), (shape, 0.2)]) if contents else shape


def _holding(make: Callable[[Format, Guesser], Shape]) -> Callable[[Format, Shape, Guesser], Shape]:
    return lambda form, shape, guess: Shape(terms.LIBRARY, [make(form, guess)], shape.tag)


def _archive(kind: str) -> Callable[[Format, Guesser], Shape]:
    def make(form: Format, guess: Guesser) -> Shape:
        groups = folders.members(form, guess)
        return Shape(terms.LIBRARY, groups, kind if len(groups) == 1 else f"{kind}_and_more")

    return make


_message = _holding(lambda form, guess: documents.message(form, form.evidence, guess))
_url = _holding(lambda form, guess: Shape(
    terms.STR, (), (patterns.url(trail.words(form.project.own.tree)),)))
_FILLERS: dict[Tag | None, Callable[[Format, Shape, Guesser], Shape]] = {
    "response": _response, "httpx_response": _response, "completed_process": _process,
    "stream_reader": _reader, "log_record": _record, "arguments": _arguments, "match": _match,
    "connection": _connection, "cursor": _connection, "message": _message,
    "email_message": _message, "url": _url, "split_url": _url,
    "config": _holding(lambda form, guess: documents.ini(form, form.evidence, guess)),
    "config_section": _holding(
        lambda form, guess: documents.ini(form, form.evidence, guess, "section")),
    "zip_file": _holding(_archive("zip")), "tar_file": _holding(_archive("tar")),
}


def is_parsed(shape: Shape) -> bool:
    """Whether `fill` has something to add. An annotation's members are plain, or ANY."""
    return shape.kind == terms.LIBRARY and (
        shape.tag in _FILLERS or shape.detail.startswith(SYNTAX)) and (
        not shape.members or shape.tag in ("completed_process", "match") and len(shape.members) < 2)


def fill(form: Format, shape: Shape, guess: Guesser) -> Shape:
    if shape.tag in _FILLERS:
        return _FILLERS[shape.tag](form, shape, guess)
    sources = syntax.sources(form.project.own.tree, shape.detail.removeprefix(SYNTAX))
    return Shape(terms.LIBRARY, [Shape(terms.STR, (), sources)], shape.tag)
