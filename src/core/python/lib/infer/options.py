"""The command lines that a module's `argparse` parsers accept."""

from __future__ import annotations

import _ast as ast

from ..reflect.folding import fold, last_name, walk
from . import terms
from .terms import TEXT, Shape, shape_of, union

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..catalog.tables import Tables
    from ..reflect.folding import Lookup
    from ..reflect.project import Project

MAX_ARGUMENTS = 40
_VALUES = {"int": r"\d|[1-9]\d{1,3}", "float": r"\d{1,2}\.\d"}
_WITHOUT_VALUE = ("store_true", "store_false", "store_const", "append_const", "count")


def _words(words: list[str], tables: Tables) -> Shape:
    """As constants, which no search abbreviates."""
    codes = [f'"{x}"' if x.isprintable() and not set(x) & set('"\\') else repr(x) for x in words]
    return Shape(terms.CHOICE, (), ("str", tuple(map(tables.constant, codes))))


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
        return _words([name, "--no" + name[1:]], tables)
    if last_name(call) == "add_parser" or fold(action, lookup) in _WITHOUT_VALUE:
        return _words([name], tables)

    start = name + "=" if name.startswith("-") else ""
    choices = _choices(given["choices"], lookup) if "choices" in given else []
    if choices:
        return _words([start + choice for choice in choices], tables)
    value = Shape(terms.STR, (), (_VALUES.get(last_name(given.get("type")), "[a-z]{1,4}"),))
    return Shape(terms.TEMPLATE, [value], ("str", f'"{start}" + {{0}}')) if start else value


def command_lines(shape: Shape, project: Project) -> Shape:
    """Adds them to `shape`, a list."""
    source = project.own
    calls = [node for node in (walk(source.tree) if source.tree else ())
             if isinstance(node, ast.Call) and last_name(node) in ("add_argument", "add_parser")]
    found = [_argument(call, source.lookup, project.tables) for call in calls[:MAX_ARGUMENTS]]
    items = [(item, 1.0) for item in found if item is not None]
    if not items or shape.members[0] != TEXT:
        return shape
    return shape_of("list", [union([(TEXT, 0.3), *items])])
