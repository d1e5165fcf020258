"""pandas: frames with the columns that the code reads, and values near those it compares with."""

from __future__ import annotations

import _ast as ast
import sys

from ..infer import terms
from ..infer.terms import BOOLEAN, INTEGER, NOTHING, Shape, shape_of, union
from ..reflect.folding import children, fold, last_name, parse, walk
from ..reflect.live import MISSING
from ..tests.words import spell
from .base import Framework, attributes, choice, is_a, is_subclass, template

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..infer.terms import Slot
    from ..reflect.definitions import Function, Parameter
    from ..reflect.folding import Lookup
    from ..tests.literals import Literals
    from .base import Part

MAX_COLUMNS = 12
MAX_CELLS = 40
_FRAME_USES = (".iloc", ".loc", ".groupby", ".iterrows", ".itertuples", ".dropna", ".fillna",
               ".sort_values", ".drop_duplicates", ".merge", ".assign", ".pivot_table")
_TAKE_COLUMNS = ("groupby", "sort_values", "set_index", "drop_duplicates", "duplicated", "merge",
                 "nlargest", "nsmallest", "pivot", "pivot_table", "dropna", "drop", "explode",
                 "value_counts", "melt", "resample")
_COLUMN_KEYWORDS = ("by", "subset", "on", "left_on", "right_on", "columns", "values", "index",
                    "id_vars", "value_vars")
# What is done to a column shows what it holds.
_KINDS = {word: kind for kind, words in {
    "text": "str lower upper strip startswith endswith split groupby nunique unique value_counts",
    "date": "dt to_datetime resample year month weekday Timestamp",
    "number": "sum mean median std var cumsum abs round clip diff pct_change quantile between "
              "rolling nlargest nsmallest idxmax idxmin max min",
    "flag": "any all",
}.items() for word in words.split()}
_OF_EMPTINESS = ("empty", "len", "shape", "size", "count")
_OF_GAPS = ("isna", "isnull", "notna", "notnull", "dropna", "fillna", "hasnans")
# Each day of the week, and each season.
_DATES = ("2024-01-01", "2024-01-02", "2024-01-06", "2024-01-07", "2024-02-29", "2024-05-15",
          "2023-08-04", "2023-12-31", "2000-01-01", "2030-10-10")
_WORDS = choice(["a", "b", "c"])


class _Column:
    def __init__(self) -> None:
        self.kinds: list[str] = []
        self.constants: list[Any] = []


class _Columns:
    """Reads which columns some functions use. They are not told apart by frame."""

    def __init__(self, frame: type) -> None:
        self.found: dict[str, _Column] = {}
        self._frame = frame
        self._made: set[str] = set()
        self._aliases: dict[str, list[str]] = {}

    def read(self, tree: ast.AST, lookup: Lookup, frames: set[str]) -> None:
        self._lookup, self._frames = lookup, set(frames)
        self._visit(tree)

    def _constants(self, node: ast.AST) -> list[Any]:
        value = fold(node, self._lookup)
        items = value if type(value) in (list, tuple, set, frozenset, dict) else [value]
        if value is MISSING:
            items = [x for item in getattr(node, "elts", getattr(node, "keys", ())) if item
                     for x in self._constants(item)] + self._aliases.get("=" + last_name(node), [])
        return sorted((x for x in items if type(x) in (str, int, float, bool)), key=str) if (
            type(value) in (set, frozenset)) else [x for x in items if type(x) in (str, int, float)]

    def _names(self, node: ast.AST) -> list[str]:
        """The columns that an expression stands for."""
        if isinstance(node, ast.Subscript):
            index = getattr(node.slice, "elts", [node.slice])[-1] if isinstance(
                node.slice, ast.Tuple) else node.slice
            names = [x for x in self._constants(index) if type(x) is str]
            return names or self._names(node.value)
        if isinstance(node, ast.Attribute):
            is_column = last_name(node.value) in self._frames and not hasattr(
                self._frame, node.attr)
            return [node.attr] if is_column and node.attr != "Index" else self._names(node.value)
        if isinstance(node, ast.Call):
            is_counted = last_name(node) in ("len", "nunique", "count", "size", *_OF_GAPS)
            return [] if is_counted else self._names(node.func) or [
                x for argument in node.args[:1] for x in self._names(argument)]
        if isinstance(node, ast.BinOp):
            return self._names(node.left) + self._names(node.right)
        return self._aliases.get(last_name(node), [])

    def _note(self, names: list[Any], kind: str = "", constants: list[Any] | None = None) -> None:
        for name in [x for x in names if type(x) is str and x not in self._made]:
            column = self.found.setdefault(name, _Column())
            column.kinds += [kind] * bool(kind)
            column.constants += constants or []

    def _visit(self, node: ast.AST) -> None:
        if isinstance(node, (ast.Assign, ast.For, ast.comprehension)):
            self._bind(node)
        if not isinstance(node, ast.Assign):
            for child in children(node):
                self._visit(child)
        if isinstance(node, ast.Subscript):
            self._note(self._names(node))
            if isinstance(node.slice, (ast.Subscript, ast.Attribute)):
                self._note(self._names(node.slice), "flag")
        elif isinstance(node, ast.Attribute):
            self._note(self._names(node), _KINDS.get(node.attr, ""))
        elif isinstance(node, ast.Call):
            self._read_call(node)
        elif isinstance(node, ast.Compare):
            self._read_comparison(node)
        elif isinstance(node, (ast.BinOp, ast.AugAssign)) and not isinstance(
                node.op, (ast.BitAnd, ast.BitOr)):
            self._note([x for child in children(node) for x in self._names(child)], "number")
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Invert):
            self._note(self._names(node.operand) * isinstance(node.operand, ast.Subscript), "flag")

    def _bind(self, node: ast.Assign | ast.For | ast.comprehension) -> None:
        target, value = (node.targets[0], node.value) if isinstance(node, ast.Assign) else (
            node.target, node.iter)
        self._visit(value)
        names = [last_name(x) for x in walk(target) if isinstance(x, ast.Name)]
        if isinstance(target, ast.Subscript):
            self._visit(target.slice)
            self._made.update(x for x in self._names(target) if x not in self.found)
        elif self._constants(value):
            self._aliases["=" + names[-1] if names else ""] = self._constants(value)
        elif self._names(value) and last_name(value) not in ("iterrows", "itertuples"):
            self._aliases.update(dict.fromkeys(names, self._names(value)))
        elif not self._frames.isdisjoint(map(last_name, walk(value))):
            self._frames.update(names)

    def _read_call(self, node: ast.Call) -> None:
        name = last_name(node)
        given = [x for argument in node.args for x in self._constants(argument)]
        if name in _TAKE_COLUMNS:
            self._note(given + [x for word in node.keywords if word.arg in _COLUMN_KEYWORDS
                                for x in self._constants(word.value)], _KINDS.get(name, ""))
        elif name in ("agg", "aggregate", "assign", "rename"):
            for word in node.keywords:
                self._note(self._constants(word.value)[:None if name == "rename" else 1])
                self._made.update([word.arg or ""] * (word.arg not in self.found))
            self._note([x for argument in node.args if isinstance(argument, ast.Dict)
                        for x in self._constants(argument)], "number")
        elif name == "query" and (tree := parse(str(*given[:1]).replace("@", "_."), "eval")):
            self._aliases.update({x.id: [x.id] for x in walk(tree)
                                  if isinstance(x, ast.Name) and x.id != "_"})
            self._visit(tree)
        elif name in ("isin", "between", "contains", "startswith", "endswith", "map", "eq", "gt",
                      "lt", "ge", "le", "ne"):
            self._note(self._names(node.func), "", given)
        elif name in _KINDS:
            self._note(self._names(node), _KINDS[name])

    def _read_comparison(self, node: ast.Compare) -> None:
        operands = [node.left, *node.comparators]
        constants = [x for operand in operands for x in self._constants(operand)]
        if last_name(operands[-1]) in ("columns", *self._frames):
            self._note(constants)
        is_order = isinstance(node.ops[0], (ast.Lt, ast.LtE, ast.Gt, ast.GtE))
        for operand in operands:
            self._note(self._names(operand), "number" * is_order, constants)


def _read_column(support: Support, column: _Column, has_gaps: bool) -> Shape:
    texts = [x for x in column.constants if type(x) is str]
    numbers = [x for x in column.constants if type(x) in (int, float)]
    kinds = column.kinds
    if "date" in kinds:
        return support.words([*texts, *_DATES])
    if texts and not numbers or not numbers and kinds[:1] == ["text"]:
        shape = union([(choice(dict.fromkeys(texts)), 3)] * bool(texts)
                      + [(_WORDS, 2), (terms.TEXT, 0.3)])
    elif "flag" in kinds and "number" not in kinds and not numbers:
        return BOOLEAN
    else:
        near = dict.fromkeys(x + step for x in numbers for step in (1, 0, -1))
        shape = union([(Shape(terms.INT, (), (-10**6, 10**6)), 1)]
                      + [(choice(near, "float"), 1)] * bool(near)
                      + [(choice([0.5, 1.5], "float"), 0.2)])
    return union([(shape, 1), (NOTHING, 0.25)]) if has_gaps else shape


class Support(Framework):
    QUIET = ("pandas.core", "pandas.io", "pandas.util", "pandas._config", "pandas._libs")

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        is_frame = is_a(value, "pandas", "DataFrame")
        if not is_frame and not any(is_a(value, "pandas", name) for name in ("Series", "Index")):
            return None
        if value.size > MAX_CELLS:
            return attributes(value, "shape")
        if is_frame:
            return [('.to_dict("list")', lambda: value.to_dict("list"))]
        is_labeled = hasattr(value, "index") and value.index.dtype.kind not in "iM"
        return [(".to_dict()", value.to_dict) if is_labeled else (".tolist()", value.tolist)]

    def _find_kind(self, function: Function, param: Parameter) -> str:
        if param.place.shape is not None:
            return next((name for name in ("DataFrame", "Series")
                         for member, _ in param.place.shape.alternatives()
                         if is_subclass(member.detail, "pandas", name)), "")
        uses = self.guess([param.place]).evidence.uses
        is_named = param.name.rpartition("_")[2] in ("df", "frame", "dataframe") or (
            param.name.startswith("df"))
        if param.name == "series" or ".dt" in uses or ".str" in uses:
            return "Series"
        is_used = any(use in uses for use in _FRAME_USES) or ".empty" in uses and "key" in uses
        return "DataFrame" if is_named or is_used else ""

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        kind = function.node and self._find_kind(function, param)
        if not kind or param.kind in (terms.VAR_POSITIONAL, terms.VAR_KEYWORD):
            return None
        functions = self.reach(function, *[x for x in function.source.functions if (
            function.name == "__init__" and x.owner is function.owner)])
        columns = _Columns(getattr(sys.modules["pandas"], "DataFrame"))
        if kind == "Series":
            columns._aliases[param.written] = [""]
        for each in functions:
            if each.node is not None:
                columns.read(each.node, each.source.lookup, {param.written, "df", "row"})
        has_gaps = not self.list_words(functions).isdisjoint(_OF_GAPS)
        names = [name for name in columns.found if name]
        if kind == "Series" and not names:
            item = _read_column(self, columns.found.get("", _Column()), has_gaps)
            shape = self._fill(kind, self.tables.name("pandas") + ".Series(ROWS)", item, functions)
        else:
            shape = self._make_frames(kind, columns.found, has_gaps, functions)
        others = [pair for pair in slot.shape.alternatives() if pair[0] == NOTHING]
        return slot.but(shape=union([(shape, 1), *others]), origin=terms.ANNOTATION,
                        is_refined=True)

    def _fill(self, kind: str, code: str, row: Shape, functions: list[Function]) -> Shape:
        """Without rows a result says nothing, so there are some unless the code could tell."""
        rows = shape_of("list", [row])
        if self.list_words(functions).isdisjoint(_OF_EMPTINESS) and not any(
                isinstance(node, ast.For) for node in self.list_nodes(functions)):
            return template(kind, code.replace("ROWS", "[{0}, *{1}]", 1), row, rows)
        return template(kind, code.replace("ROWS", "{0}", 1), rows)

    def _make_frames(
        self, kind: str, columns: dict[str, _Column], has_gaps: bool, functions: list[Function]
    ) -> Shape:
        names = [name for name in columns if name][:MAX_COLUMNS] or ["a"]
        shapes = {name: _read_column(self, columns.get(name, _Column()), has_gaps)
                  for name in names}
        # A parameter may name a column too.
        if any(isinstance(node, ast.Subscript) and last_name(node.slice) in functions[0].names
               for node in self.list_nodes(functions[:1])):
            shapes.setdefault("a", INTEGER)
        pandas = self.tables.name("pandas")
        dates = [name for name in shapes if name in columns and "date" in columns[name].kinds]
        for name in dates * ("to_datetime" not in self.list_words(functions)):
            shapes[name] = template("Timestamp", pandas + ".Timestamp({0})", shapes[name])

        def make(keys: list[str]) -> Shape:
            row = Shape(terms.RECORD, [shapes[key] for key in keys])
            labels = f"[{', '.join(map(spell, keys))}]"
            if kind == "Series":
                return template(kind, f"{pandas}.Series({{0}}, index={labels})", row)
            return self._fill(kind, f"{pandas}.DataFrame(ROWS, columns={labels})", row, functions)

        # Code that looks at the columns is prepared for one to be missing.
        is_checked = "columns" in self.list_words(functions) or any(
            isinstance(node, (ast.Compare)) and isinstance(node.ops[0], (ast.In, ast.NotIn))
            for node in self.list_nodes(functions))
        return union([(make(list(shapes)), 1)] + [
            (make([key for key in shapes if key != name]), 0.4 / len(shapes))
            for name in shapes if is_checked])
