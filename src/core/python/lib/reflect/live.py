"""Looks at the objects of an imported module without running their code."""

from __future__ import annotations

import _ast
import os
import sys
from types import FunctionType, ModuleType

from .. import native, versions

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeGuard

    from ..infer.terms import Tag

MISSING: Any = object()

_STANDARD_FOLDER = os.path.dirname(os.__file__) + os.sep

# The standard classes that each tag stands for, with their aliases in `typing`.
TAGS = {name: tag for tag, names in {
    "any": "object Any Hashable",
    "awaitable": "Awaitable Coroutine",
    "async_iterator": "AsyncIterable AsyncIterator AsyncGenerator",
    "none": "NoneType",
    "bool": "bool TypeGuard TypeIs",
    "int": "int Integral SupportsInt SupportsIndex",
    "float": "float SupportsFloat",
    "number": "Number Real SupportsAbs SupportsRound",
    "str": "str Text LiteralString",
    "bytes": "bytes ByteString Buffer SupportsBytes",
    "list": "list List Sequence MutableSequence Iterable Collection Reversible Container Sized "
            "ValuesView",
    "tuple": "tuple Tuple",
    "set": "set Set MutableSet AbstractSet KeysView",
    "frozenset": "frozenset FrozenSet",
    "dict": "dict Dict Mapping MutableMapping mappingproxy",
    "callable": "Callable function method builtin_function_or_method builtin_method partial "
                "method_descriptor",
    "class": "type Type TypeForm",
    "iterator": "Iterator",
    "generator": "Generator generator",
    "complex": "complex Complex SupportsComplex",
    "decimal": "Decimal",
    "fraction": "Fraction Rational",
    "date": "date",
    "time": "time",
    "datetime": "datetime",
    "timedelta": "timedelta",
    "timezone": "timezone tzinfo",
    "path": "Path PosixPath PurePath PurePosixPath PathLike",
    "bytearray": "bytearray",
    "memoryview": "memoryview",
    "deque": "deque Deque",
    "ordered_dict": "OrderedDict",
    "default_dict": "defaultdict DefaultDict",
    "counter": "Counter",
    "range": "range",
    "slice": "slice",
    "pattern": "Pattern",
    "match": "Match",
    "stream": "StringIO TextIO IO TextIOBase TextIOWrapper IOBase",
    "binary_stream": "BytesIO BinaryIO BufferedIOBase BufferedReader BufferedWriter RawIOBase",
    "exception": "Exception BaseException",
    "uuid": "UUID",
    "random": "Random",
    "logger": "Logger",
    "namespace": "SimpleNamespace",
    "arguments": "Namespace",
    "log_record": "LogRecord",
    "completed_process": "CompletedProcess",
    "stream_reader": "StreamReader",
    "config": "ConfigParser RawConfigParser",
    "config_section": "SectionProxy",
    "zip_file": "ZipFile",
    "tar_file": "TarFile",
}.items() for name in names.split()}

_TAGGED_MODULES = frozenset(
    "builtins typing collections numbers functools decimal fractions datetime pathlib os re io _io "
    "uuid random logging argparse types subprocess configparser".split())
_TAGS_BY_PATH = {"numpy.ndarray": "array", "xml.etree.ElementTree.Element": "element",
                 "requests.models.Response": "response", "httpx.Response": "httpx_response",
                 "ruamel.yaml.main.YAML": "yaml_reader", **versions.NEW_TAGS}
# Standard classes whose names alone would be ambiguous.
_STANDARD_TAGS = {
    "asyncio.streams.StreamReader": "stream_reader", "tarfile.TarFile": "tar_file",
    "email.message.Message": "message", "email.message.EmailMessage": "email_message",
    "urllib.parse.ParseResult": "url", "urllib.parse.SplitResult": "split_url",
    "sqlite3.Connection": "connection", "sqlite3.Cursor": "cursor", "zipfile.ZipFile": "zip_file",
}
SYNTAX = "ast."  # begins the tag of each class of node


class Forgiving:
    """A block that only improves the catalog, and is abandoned if it fails.

    Source can be nested beyond the stack, and a metaclass or a proxy can raise from almost any look
    at it. Either should cost a guess, and not the module. The error is logged for --verbose, and
    one with any other cause fails the test suite.
    """

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if not isinstance(error, Exception):
            return False
        native.log_swallowed(error)
        return True


def is_class(value: object) -> TypeGuard[type]:
    """Not one whose metaclass leaves it without a hash, since classes are keys everywhere."""
    return issubclass(type(value), type) and type(value).__hash__ is not None


def is_pattern(value: object) -> bool:
    """Whether it is a compiled regular expression."""
    return type(value).__name__ == "Pattern" and type(value).__module__ == "re"


def is_module(value: object) -> TypeGuard[ModuleType]:
    return issubclass(type(value), ModuleType)


def static(owner: object, name: str) -> Any:
    """An attribute as it is stored, without `__getattr__`; or MISSING."""
    if is_class(owner):
        return next((vars(base)[name] for base in owner.__mro__ if name in vars(base)), MISSING)
    if type(static(type(owner), name)) is property:
        return MISSING
    try:
        return versions.resolve(object.__getattribute__(owner, name))
    except AttributeError:
        return MISSING
    except Exception as error:
        native.log_expected(error)
        return MISSING


def is_standard(module_name: object) -> bool:
    """Whether this is the standard library's module, and not a user's with the same name."""
    name = str(module_name)
    if name.partition(".")[0] not in sys.stdlib_module_names:
        return False
    path = static(sys.modules.get(name), "__file__")
    return not isinstance(path, str) or path.startswith(_STANDARD_FOLDER)


def tag_of(cls: type) -> Tag:
    if not is_class(cls):
        return "any"
    package = str(cls.__module__).partition(".")[0]
    if cls.__name__ in TAGS and package in _TAGGED_MODULES and is_standard(cls.__module__):
        return TAGS[cls.__name__]
    path = f"{cls.__module__}.{cls.__name__}"
    if path in _STANDARD_TAGS and is_standard(package):
        return _STANDARD_TAGS[path]
    if package in ("ast", "_ast") and vars(_ast).get(cls.__name__) is cls:
        return SYNTAX + cls.__name__
    return _TAGS_BY_PATH.get(path, cls)


def is_enum(cls: type) -> bool:
    return type(static(cls, "_member_map_")) is dict


def is_private(name: str) -> bool:
    return name.startswith("_") and not (name.startswith("__") and name.endswith("__"))


def unwrap(value: object, closures: bool = False) -> list[FunctionType]:
    """The Python functions in a decorated object, outermost first.

    A decorator that does not use `functools.wraps` keeps its function only in a closure.
    """
    layers = [value]
    for layer in layers:
        if len(layers) > 16 or is_class(layer) or is_module(layer):
            continue
        if type(layer) is FunctionType:
            inner = [vars(layer).get("__wrapped__", MISSING)]
            inner += [static(cell, "cell_contents") for cell in layer.__closure__ or () if closures]
        else:
            inner = [static(layer, name) for name in ("__func__", "__wrapped__", "func", "fget")]
        layers += [x for x in inner if callable(x) and not any(x is seen for seen in layers)]
    return [layer for layer in layers if type(layer) is FunctionType]
