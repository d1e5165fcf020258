"""The command lines that a module's `argparse` parsers accept, and what they make of them."""

from __future__ import annotations

import _ast as ast

from ..reflect.folding import fold, last_name, walk
from . import terms
from .terms import ANYTHING, NOTHING, TEXT, Shape, shape_of, union
from .trail import constants

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..catalog.tables import Tables
    from ..reflect.folding import Lookup
    from ..reflect.project import Project

MAX_ARGUMENTS = 40
_VALUES = {"int": r"\d|[1-9]\d{1,3}", "float": r"\d{1,2}\.\d"}
_TYPES = {"str": "str", "int": "int", "float": "float", "Path": "path"}
_WITHOUT_VALUE = ("store_true", "store_false", "store_const", "append_const", "count")


def _choices(node: ast.expr, lookup: Lookup) -> list[str]:
    items = fold(node, lookup)
    if type(items) not in (list, tuple, dict):
        items = [fold(item, lookup) for item in getattr(node, "elts", ())]
    return [str(item) for item in items if type(item) in (str, int)][:MAX_ARGUMENTS]


def _argument(call: ast.Call, lookup: Lookup, tables: Tables) -> Shape | None:
    """One item of a command line. An option has its value in the same item, after `=`."""
    names = [name for name in (fold(x, lookup) for x in call.args) if type(name) is str]
    if not names or not all(c.isalnum() or c in "-_" for name in names for c in name):
        return None
    name = max(names, key=len)
    given = {word.arg: word.value for word in call.keywords}
    action = given.get("action", ast.Constant("store"))
    if last_name(action) == "BooleanOptionalAction":
        return constants([name, "--no" + name[1:]], tables)
    if last_name(call) == "add_parser" or fold(action, lookup) in _WITHOUT_VALUE:
        return constants([name], tables)

    start = name + "=" if name.startswith("-") else ""
    choices = _choices(given["choices"], lookup) if "choices" in given else []
    if choices:
        return constants([start + choice for choice in choices], tables)
    value = Shape(terms.STR, (), (_VALUES.get(last_name(given.get("type")), "[a-z]{1,4}"),))
    return Shape(terms.TEMPLATE, [value], ("str", f'"{start}" + {{0}}')) if start else value


def _calls(project: Project, *names: str) -> list[ast.Call]:
    return [node for node in (walk(project.own.tree) if project.own.tree else ())
            if isinstance(node, ast.Call) and last_name(node) in names]


def command_lines(shape: Shape, project: Project) -> Shape:
    """Adds them to `shape`, a list."""
    found = [_argument(call, project.own.lookup, project.tables)
             for call in _calls(project, "add_argument", "add_parser")[:MAX_ARGUMENTS]]
    items = [(item, 1.0) for item in found if item is not None]
    if not items or shape.members[0] != TEXT:
        return shape
    return shape_of("list", [union([(TEXT, 0.3), *items])])


def _stored(given: dict[str | None, ast.expr], is_option: bool, lookup: Lookup) -> Shape:
    """What the parser stores for an argument with these keywords."""
    named = {name: fold(node, lookup) for name, node in given.items()}
    action, count = named.get("action", "store"), named.get("nargs")
    if action in ("store_true", "store_false") or (
            last_name(given.get("action")) == "BooleanOptionalAction"):
        return terms.BOOLEAN
    kind = last_name(given["type"]) if "type" in given else "str"
    if action == "count":
        shape = Shape(terms.INT, (), (0, 9))
    elif action in ("store", "append", "extend") and kind in _TYPES:
        choices = _choices(given["choices"], lookup) if "choices" in given else []
        values = tuple(int(x) if kind == "int" and x.isdecimal() else x for x in choices)
        shape = Shape(terms.CHOICE, (), (kind, values)) if values else shape_of(_TYPES[kind])
    else:
        return ANYTHING
    if action in ("append", "extend") or count not in (None, "?"):
        shape = shape_of("list", [shape])
    may_lack = (is_option or count == "?") and named.get("required") is not True
    return terms.either([shape, NOTHING]) if may_lack and named.get("default") is None else shape


def destinations(project: Project) -> dict[str, Shape]:
    """The attributes of what `parse_args` returns."""
    found: dict[str, Shape] = {}
    lookup = project.own.lookup
    for call in _calls(project, "add_argument")[:2 * MAX_ARGUMENTS]:
        names = [name for name in (fold(x, lookup) for x in call.args) if type(name) is str]
        given = {word.arg: word.value for word in call.keywords}
        first = next((name for name in names if name.startswith("--")), names[0] if names else "")
        name = fold(given["dest"], lookup) if "dest" in given else first.lstrip("-")
        if type(name) is str and name.replace("-", "_").isidentifier():
            found.setdefault(name.replace("-", "_"), _stored(given, first[:1] == "-", lookup))
    return found
