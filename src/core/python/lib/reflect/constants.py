"""What the source of a function, and the data that it names, suggests as input."""

from __future__ import annotations

import _ast as ast
import sys
from types import BuiltinMethodType, FunctionType

from ..infer import patterns
from . import docstrings
from .folding import children, docstring, fold, last_name, walk
from .live import MISSING, Forgiving, is_class, is_enum, is_module, is_pattern, static, unwrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

    from .folding import Lookup
    from .project import Project

MAX_LITERALS = 400  # of one function; fewer in a module so large that all would pass the next
MAX_TOTAL = 150_000
MAX_TEXT = 200
MAX_OTHER_FUNCTIONS = 40
MAX_OBJECTS = 1000  # that are looked at behind one name

# Each with the position of its flags.
_REGEX_FUNCTIONS = {"compile": 1, "match": 2, "search": 2, "fullmatch": 2, "findall": 2,
                    "prefixmatch": 2, "finditer": 2, "split": 3, "sub": 4, "subn": 4}
_DIVISIONS = (ast.Mod, ast.FloorDiv, ast.Div)


class Clues:
    def __init__(self) -> None:
        # Keyed by type too, since 1 == 1.0.
        self.literals: dict[tuple[type, object], None] = {}
        self.integers: dict[int, None] = {}
        self.periods: dict[int, None] = {}
        self.patterns: dict[str | bytes, None] = {}
        self.names: dict[str, None] = {}  # of variables and attributes
        self.matches = False  # it uses a regular expression that is not a constant

    def add(self, value: object, is_constant: bool = False) -> None:
        if type(value) is int and is_constant and abs(value) <= 2**63:
            self.integers[value] = None
        if type(value) is int and value.bit_length() <= 2000 or type(value) is float or (
                isinstance(value, (str, bytes)) and len(value) <= MAX_TEXT):
            self.literals[type(value), value] = None

    def add_pattern(self, pattern: str | bytes, flags: int) -> None:
        prefix = patterns.with_flags("", flags)
        if len(pattern) <= 4000 and isinstance(pattern, str):
            self.patterns[prefix + pattern] = None
        elif len(pattern) <= 4000 and isinstance(pattern, bytes):
            self.patterns[prefix.encode() + pattern] = None

    def take(self, other: Clues, limit: int, with_integers: bool = False) -> None:
        pairs: list[tuple[Any, Any]] = [(self.literals, other.literals),
                                        (self.patterns, other.patterns)]
        pairs += [(self.integers, other.integers)] if with_integers else []
        for mine, theirs in pairs:
            for key, _ in zip(theirs, range(limit - len(mine))):
                mine[key] = None

    def record(self, limit: int) -> dict[str, Any]:
        return {"literals": [value for _, value in self.literals][:limit],
                "integers": list(self.integers), "periods": list(self.periods)[:limit],
                "patterns": list(self.patterns)[:limit]}


def file_suffixes(functions: list[Clues]) -> list[str]:
    """The literals that look like `.json`, after `.txt`."""
    found = [value for clues in functions for _, value in clues.literals
             if isinstance(value, str) and value.isascii() and len(value) <= 6
             and value[:1] == "." and value[1:].isalpha()]
    return list(dict.fromkeys([".txt", *found]))[:8]


class Finder:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._source = project.own
        self._limit = max(16, min(MAX_LITERALS, MAX_TOTAL // (1 + len(project.own.functions))))
        self._named: dict[str, Clues] = {}
        self._stored: dict[str, list[object]] = {}  # in classes
        for cls in project.own.classes:
            for name, value in vars(cls).items():
                if isinstance(name, str) and not name.startswith("__"):
                    self._stored.setdefault(name, []).append(value)

    def of_function(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> Clues:
        clues = Clues()
        body = node.body[bool(docstring(node)):]
        defaults = [x for x in (*node.args.defaults, *node.args.kw_defaults) if x is not None]
        nodes = [each for part in (node.args, *body) for each in walk(part)]
        local = self._local_constants(nodes)
        self._scan([*defaults, *body], clues,
                   lambda name: MISSING if name in local else self._source.lookup(name))
        for each in nodes:
            self._find_period(each, clues, lambda name: local.get(name, self._source.lookup(name)))
        self._read_text(docstring(node), clues)
        for name in list(clues.names):
            if name not in local:
                clues.take(self._of_name(name), self._limit, not name.startswith("."))
        if clues.matches:
            for _, value in clues.literals:
                if isinstance(value, str) and len(value) > 1 and set(value) & set("\\[(^$*+?|"):
                    clues.patterns[value] = None
        return clues

    def records(self, functions: list[Clues]) -> list[dict[str, Any]]:
        """One for each function, and a last for the module."""
        whole = Clues()
        for node in [self._source.tree, *self._source.classes.values()]:
            self._read_text(docstring(node), whole)
        for name in self._source.assignments:
            if not name.startswith("__") and len(whole.literals) < 2 * MAX_LITERALS:
                whole.take(self._of_name(name), 2 * MAX_LITERALS, True)
                whole.take(self._of_name("." + name), 2 * MAX_LITERALS)
        for clues in functions:
            whole.take(clues, 3 * MAX_LITERALS)
        # Such as the constructors of the classes that its functions take.
        for function in self._project.other_functions()[:MAX_OTHER_FUNCTIONS]:
            if function.node is not None and function.owner is not None:
                other = Clues()
                self._scan(function.node.body[bool(docstring(function.node)):], other,
                           function.source.lookup)
                whole.take(other, 3 * MAX_LITERALS)
        return [clues.record(self._limit) for clues in functions] + [whole.record(3 * MAX_LITERALS)]

    def _local_constants(self, nodes: list[ast.AST]) -> dict[str, Any]:
        """Every local name, with its value if it is only ever given one constant."""
        counts: dict[str, int] = {}
        for node in nodes:
            if isinstance(node, ast.arg):
                counts[node.arg] = 2
            elif isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
                counts[node.id] = counts.get(node.id, 0) + 1
        local = dict.fromkeys(counts, MISSING)
        for node in nodes:
            if isinstance(node, ast.Assign) and counts.get(last_name(node.targets[0])) == 1:
                local[last_name(node.targets[0])] = fold(
                    node.value, lambda name: local.get(name, self._source.lookup(name)))
            elif isinstance(node, ast.Global):
                local = {name: value for name, value in local.items() if name not in node.names}
        return local

    def _scan(self, roots: Iterable[ast.AST], clues: Clues, lookup: Lookup) -> None:
        # Messages are no inputs, but the numbers in them are constants all the same.
        stack = [(root, False) for root in roots][::-1]
        while stack:
            node, is_message = stack.pop()
            if isinstance(node, ast.Name):
                clues.names[node.id] = None
            elif isinstance(node, ast.Attribute):
                clues.names["." + node.attr] = None
                if is_module(fold(node.value, lookup)):
                    self._look_into(fold(node, lookup), clues, True)
            elif isinstance(node, (ast.Constant, ast.BinOp, ast.UnaryOp)):
                value = fold(node, lookup)
                if value is not MISSING:
                    if not (is_message and isinstance(value, str)):
                        clues.add(value, True)
                    clues.names.update((x.id, None) for x in walk(node) if isinstance(x, ast.Name))
                    continue
            elif isinstance(node, ast.Call):
                self._find_pattern(node, clues, lookup)
            is_message |= isinstance(node, ast.Raise)
            stack += [(child, is_message) for child in children(node)[::-1]]

    def _find_period(self, node: ast.AST, clues: Clues, lookup: Lookup) -> None:
        if isinstance(node, ast.Call) and last_name(node) == "divmod" and len(node.args) == 2:
            node = ast.BinOp(node.args[0], ast.Mod(), node.args[1])
        if not isinstance(node, (ast.BinOp, ast.AugAssign)):
            return
        value = fold(node.right if isinstance(node, ast.BinOp) else node.value, lookup)
        if type(value) is not int:
            return
        clues.add(value)
        if isinstance(node.op, (ast.LShift, ast.RShift)) and 0 < value <= 120:
            clues.periods[1 << value] = None
        elif isinstance(node.op, ast.BitAnd) and 0 < value < 2**119:
            ends = (value & -value, 1 << value.bit_length())
            clues.periods.update((period, None) for period in ends if period > 1)
        elif isinstance(node.op, _DIVISIONS) and 1 < abs(value) <= 2**120:
            clues.periods[abs(value)] = None

    def _find_pattern(self, node: ast.Call, clues: Clues, lookup: Lookup) -> None:
        position = _REGEX_FUNCTIONS.get(last_name(node))
        if position is None or not node.args:
            return
        if last_name(getattr(node.func, "value", None)) != "re" and (
                static(fold(node.func, lookup), "__module__") != "re"):
            return
        words = [word.value for word in node.keywords if word.arg == "flags"]
        flags = [fold(word, lookup) for word in words + node.args[position:position + 1]]
        pattern = fold(node.args[0], lookup)
        if type(pattern) in (str, bytes):
            clues.add_pattern(pattern, sum(x for x in flags[:1] if issubclass(type(x), int)))
        else:
            clues.matches = True

    def _read_text(self, text: str, clues: Clues) -> None:
        for statement in docstrings.doctests(text):
            for node in walk(statement):
                clues.add(node.value if isinstance(node, ast.Constant) else None)
        for sample in docstrings.samples(text)[:40]:
            clues.add(sample)

    def _of_name(self, name: str) -> Clues:
        """The data behind a module's name, or behind `.attribute` in any of its classes."""
        if name not in self._named:
            clues = self._named[name] = Clues()
            bare = name.lstrip(".")
            values = self._stored.get(bare, []) if name != bare else [self._source.names.get(name)]
            for value in values[:8]:
                with Forgiving():
                    self._look_into(value, clues, True)
            if not clues.literals and not clues.patterns and values and values[0] is not None:
                # Objects hide their data, but the expressions that made them show it.
                made = Clues()
                self._scan(self._source.assignments.get(bare, [])[:8], made, self._source.lookup)
                clues.take(made, MAX_LITERALS)
        return self._named[name]

    def _look_into(self, value: object, clues: Clues, is_own: bool) -> None:
        """Takes the data in an object. Only a module's own integers bound the domain."""
        queue: list[tuple[Any, int]] = [(value, 0)]
        for item, depth in queue:
            kind = type(item)
            if kind in (int, float, str, bytes):
                clues.add(item, is_own and not callable(value))
            elif is_pattern(item):
                clues.add_pattern(item.pattern, item.flags)
            elif depth < 5 and len(queue) < MAX_OBJECTS:
                queue += [(inner, depth + 1) for inner in self._contents(item)]

    def _contents(self, item: Any) -> list[object]:
        kind = type(item)
        if item is sys.modules:
            return []  # It lists the worker's own modules, which differ from worker to worker.
        if issubclass(kind, dict):
            return [part for pair, _ in zip(dict.items(item), range(150)) for part in pair]
        if kind in (list, tuple, set, frozenset):
            return [part for part, _ in zip(item, range(300))]
        if issubclass(kind, BuiltinMethodType):
            return [item.__self__]  # as in `re.compile(pattern).match`
        if is_class(item):
            members = static(item, "_member_map_") if is_enum(item) else {}
            return [static(member, "_value_") for member in members.values()]
        return [x for function in unwrap(item)[-1:] for x in self._used_by(function)]

    def _used_by(self, function: FunctionType) -> list[object]:
        """The data of a function in another of the project's modules, which has no probes."""
        code, names = function.__code__, function.__globals__
        name = names.get("__name__")
        if name == self._source.names.get("__name__") or not self._project.is_near(name):
            return []
        constants = [x for x in code.co_consts if not (isinstance(x, str) and len(x) > 24)]
        return constants + [names[name] for name in code.co_names if name in names]
