"""numpy: arrays of the dtype and the dimensions that a function expects, asserted as lists."""

from __future__ import annotations

import _ast as ast

from ..infer import terms
from ..infer.terms import BOOLEAN, INTEGER, REAL, Shape, shape_of, union
from ..reflect.folding import fold, last_name, parse, walk
from .base import Framework, attributes, is_a, template

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..infer.terms import Slot
    from ..reflect.definitions import Function, Parameter
    from ..tests.literals import Literals
    from .base import Part

MAX_LISTED = 40
_ITEMS = {
    **{f"int{n}": Shape(terms.INT, (), (-2**(n - 1), 2**(n - 1) - 1)) for n in (8, 16, 32)},
    **{f"uint{n}": Shape(terms.INT, (), (0, 2**min(n, 32) - 1)) for n in (8, 16, 32, 64)},
    **dict.fromkeys(("int64", "int_", "intp"), INTEGER),
    **dict.fromkeys(("float16", "float32", "float64", "double", "complex64", "complex128"), REAL),
    "bool_": BOOLEAN, "str_": terms.TEXT,
}
_ABSTRACT = {"floating": "float64", "integer": "int64", "signedinteger": "int64", "bool": "bool_",
             "unsignedinteger": "uint32", "complexfloating": "complex128", "float": "float64"}
_OWN_ATTRIBUTES = (".ndim", ".dtype", ".astype", ".reshape", ".ravel", ".flatten", ".shape")
_OF_MATRICES = ("T", "transpose", "linalg", "diag", "trace", "diagonal")


def _list_dtypes(function: Function, nodes: list[ast.AST]) -> list[str]:
    names = [last_name(node) for node in nodes]
    for value in (fold(node, function.source.lookup) for node in nodes):
        if hasattr(type(value), "__origin__") or hasattr(value, "__args__"):  # an alias
            names += [word.rpartition(".")[2] for word in str(value).replace("[", " ").replace(
                "]", " ").replace(",", " ").split() if word.startswith("numpy.")]
    return list(dict.fromkeys(x for x in (_ABSTRACT.get(x, x) for x in names) if x in _ITEMS))


def _count_dimensions(nodes: list[ast.AST], name: str) -> int:
    """The most that the code shows the array to have."""
    found = 1
    for node in nodes:
        if isinstance(node, ast.Subscript) and last_name(node.value) == name:
            found = max(found, len(getattr(node.slice, "elts", ())))
        elif isinstance(node, ast.Subscript) and last_name(node.value) == "shape":
            index = getattr(node.slice, "value", 0)
            found = max(found, index + 1 if type(index) is int else 1)
        elif isinstance(node, ast.Assign) and last_name(node.value) == "shape":
            found = max(found, len(getattr(node.targets[0], "elts", ())))
        elif isinstance(node, ast.Compare) and last_name(node.left) == "ndim":
            count = getattr(node.comparators[0], "value", 1)
            found = max(found, count if type(count) is int else 1)
        elif last_name(node) in _OF_MATRICES or getattr(node, "arg", "") == "axis":
            found = max(found, 2)
    return min(found, 3)


class Support(Framework):
    QUIET = ("numpy._core", "numpy.core", "numpy.lib")

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        if is_a(value, "numpy", "generic") and value.dtype.kind in "biuf":
            return [(".item()" * (value.dtype.kind == "b"), value.item)]
        if not is_a(value, "numpy", "ndarray") or value.dtype.kind not in "biufU":
            return None
        if value.size <= MAX_LISTED and value.ndim <= 3:
            return [(".tolist()", value.tolist)]
        return [*attributes(value, "shape"),
                (".ravel()[:3].tolist()", lambda: value.ravel()[:3].tolist())]

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        members = slot.shape.alternatives()
        is_array = any(member.tag == "array" for member, _ in members)
        if function.node is None or param.kind in (terms.VAR_POSITIONAL, terms.VAR_KEYWORD):
            return None
        written = param.annotation
        if isinstance(written, ast.Constant) and type(written.value) is str:
            written = parse(written.value, "eval")
        annotation = walk(written) if written else []
        if not is_array and {"NDArray", "ArrayLike"}.isdisjoint(map(last_name, annotation)) and (
                annotation or self.guess([param.place]).evidence.uses.keys().isdisjoint(
                    _OWN_ATTRIBUTES)):
            return None

        nodes = self.list_nodes([function])
        dtypes = _list_dtypes(function, annotation)
        if not dtypes and "dtype" in map(last_name, nodes):
            dtypes = ["float64", "int64", *_list_dtypes(function, nodes)[:3]]
        depth = _count_dimensions(nodes, param.written)
        if not dtypes and depth == 1 and is_array:
            return None
        arrays = [(self._array(dtype, n), 1.0 if n == depth else 0.3)
                  for dtype in dtypes or ["float64", "int64"] for n in range(depth, 0, -1)]
        others = [pair for pair in members if pair[0].kind != terms.DUCK and pair[0].tag != "array"
                  and pair[0] != terms.ANYTHING]
        # The paper's algorithms take the first member, and stay on integers wherever those work.
        first = others[:1] if members[0][0] == INTEGER else []
        return slot.but(shape=union([*first, (union(arrays), 1), *others]), is_refined=True)

    def _array(self, dtype: str, depth: int) -> Shape:
        numpy, item = self.tables.name("numpy"), _ITEMS[dtype]
        code = f"{numpy}.array({{0}}, dtype={numpy}.{dtype})"
        if depth == 1:
            return template("ndarray", code, shape_of("list", [item]))
        rows = [Shape(terms.RECORD, [item] * n) for n in (2, 3, 1, 4)]
        rows = rows if depth == 2 else [Shape(terms.RECORD, [row] * 2) for row in rows]
        squares = [Shape(terms.RECORD, [row] * len(row.members)) for row in rows[:2]]
        return union((template("ndarray", code, shape), 1)
                     for shape in [*(shape_of("list", [row]) for row in rows), *squares])
