"""How people write the calls of special methods."""

from __future__ import annotations

import _ast as ast

from ..infer import terms
from ..reflect.folding import last_name, walk

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..infer.terms import Slot
    from ..reflect.definitions import Function
    from .tables import Tables

_BINARY = {"add": "+", "sub": "-", "mul": "*", "truediv": "/", "floordiv": "//", "mod": "%",
           "pow": "**", "matmul": "@", "and": "&", "or": "|", "xor": "^", "lshift": "<<",
           "rshift": ">>"}
_COMPARISONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}

# `$module.` is imported.
_EXPRESSIONS = {
    **{name: f"{{0}} {sign} {{1}}" for name, sign in (_BINARY | _COMPARISONS).items()},
    **{"r" + name: f"{{1}} {sign} {{0}}" for name, sign in _BINARY.items()},
    **{name: name + "({0})" for name in
       "len str repr hash bool int float complex bytes abs round next dir".split()},
    **{name: f"$math.{name}({{0}})" for name in ("floor", "ceil", "trunc")},
    "neg": "-{0}", "pos": "+{0}", "invert": "~{0}",
    "iter": "list({0})", "reversed": "list(reversed({0}))",
    "format": "format({0}, {1})", "divmod": "divmod({0}, {1})", "rdivmod": "divmod({1}, {0})",
    "getitem": "{0}[{1}]", "missing": "{0}[{1}]", "contains": "{1} in {0}",
    "getattr": "getattr({0}, {1})", "getattribute": "getattr({0}, {1})",
    "setattr": "setattr({0}, {1}, {2})", "delattr": "delattr({0}, {1})",
    "index": "$operator.index({0})", "fspath": "$os.fspath({0})", "copy": "$copy.copy({0})",
}
WITH = "with {0}:\n    pass"
_STATEMENTS = {
    **{"i" + name: f"{{0}} {sign}= {{1}}" for name, sign in _BINARY.items()},
    "setitem": "{0}[{1}] = {2}", "delitem": "del {0}[{1}]",
}
# Python supplies the arguments of these.
_IMPLIED = {"enter": WITH, "exit": WITH, "deepcopy": "$copy.deepcopy({0})",
            "setstate": "$copy.copy({0})"}


def is_operator(name: str) -> bool:
    """Whether a method's parameter is the other operand."""
    core = name[2:-2] if name.startswith("__") else ""
    return core in _COMPARISONS or core in _BINARY or (core[:1] in "ri" and core[1:] in _BINARY)


def _may_not_end(function: Function) -> bool:
    if not function.is_generator or function.node is None:
        return any(last_name(getattr(node, "value", None)) in ("self", "count", "cycle")
                   for node in (function.node.body if function.node else ()))
    return any(isinstance(node, ast.While) or last_name(node) in ("range", "count", "cycle")
               for node in walk(function.node))


def _import_names(code: str, tables: Tables) -> str:
    if not code.startswith("$"):
        return code
    module, _, rest = code[1:].partition(".")
    return f"{tables.name(module)}.{rest}"


def _required(slots: list[Slot]) -> list[Slot]:
    return [slot.but(kind=terms.POSITIONAL_ONLY, optional=False) for slot in slots]


def calls(callee: str, first: list[Slot], slots: list[Slot]) -> list[tuple[int, str, list[Slot]]]:
    """`callee(arguments)`: with as few arguments as will do, and with all of them.

    `first` are the parameters of the expression `callee` itself.
    """
    found = {}
    slots = [slot for slot in slots if slot.kind != terms.VAR_KEYWORD]
    few = [slot for slot in slots if not slot.optional and slot.kind != terms.VAR_POSITIONAL]
    for chosen in (few, slots):
        marks = {terms.VAR_POSITIONAL: "*", terms.KEYWORD_ONLY: "{}="}
        words = [marks.get(slot.kind, "").format(slot.name) + f"{{{i + len(first)}}}"
                 for i, slot in enumerate(chosen)]
        found[f"{callee}({', '.join(words)})"] = _required([*first, *chosen])
    return [(terms.EXPRESSION, code, chosen) for code, chosen in found.items()]


def methods(
    function: Function, name: str, slots: list[Slot], has_with: bool, tables: Tables
) -> list[tuple[int, str, list[Slot]]]:
    """The styles, codes and parameters that call a method. The first slot is the object."""
    core = name[2:-2] if name.startswith("__") and name.endswith("__") else ""
    plain = (terms.METHOD, name, slots)
    if core == "call":
        return calls("{0}", slots[:1], slots[1:])
    if core in _IMPLIED and (has_with or _IMPLIED[core] != WITH):
        style = terms.STATEMENT if _IMPLIED[core] == WITH else terms.EXPRESSION
        return [(style, _import_names(_IMPLIED[core], tables), slots[:1]), plain]

    code = _STATEMENTS.get(core) or _EXPRESSIONS.get(core)
    if core == "iter" and _may_not_end(function):
        code = "iter({0})"  # A generator is then driven only so far.
    n = code.count("{") if code else 0
    if code is None or len(slots) < n or any(slot.kind > terms.POSITIONAL for slot in slots[:n]):
        return [plain]
    if any(not slot.optional for slot in slots[n:]):
        return [plain]
    style = terms.STATEMENT if core in _STATEMENTS else terms.EXPRESSION
    found = [(style, _import_names(code, tables), _required(slots[:n]))]
    if len(slots) > n:
        is_round = core == "round" and len(slots) == 2
        found.append((style, "round({0}, {1})", _required(slots)) if is_round else plain)
    return found
