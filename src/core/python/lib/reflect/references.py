"""What the names in a module's source refer to, with imports and aliases resolved.

After `from os import environ as env`, the expression `env.get` is a reference to `os.environ.get`.
An alias holds for the whole file, whatever scope makes it. Comments and docstrings play no part.
"""

from __future__ import annotations

import _ast as ast

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Function = ast.FunctionDef | ast.AsyncFunctionDef

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_MAX_ALIAS_STEPS = 8


class Reference:
    """A name with all the attributes that follow it, such as `time.time` in `time.time()`."""

    __slots__ = ("node", "parts", "name", "function", "is_deferred")

    def __init__(self, node: ast.expr, parts: list[str], function: Function | None,
                 is_deferred: bool) -> None:
        self.node = node
        self.parts = parts  # as written; the first is empty after an expression, as in `f().year`
        self.name = ""  # dotted, with the aliases resolved
        self.function = function  # the innermost whose body or default values hold it
        self.is_deferred = is_deferred  # it is evaluated by a call, and not by the import


def _is_main_guard(node: ast.AST) -> bool:
    test = node.test if isinstance(node, ast.If) else None
    if not isinstance(test, ast.Compare) or not isinstance(test.ops[0], ast.Eq):
        return False
    sides = {getattr(side, "id", None) or getattr(side, "value", None)
             for side in (test.left, test.comparators[0])}
    return sides == {"__name__", "__main__"}


def _split(node: Any) -> tuple[ast.AST | None, list[str]]:
    """The parts of a chain of attributes, and the expression before them if that is no name."""
    parts = []
    while type(node) is ast.Attribute:
        parts.append(node.attr)
        node = node.value
    is_name = type(node) is ast.Name
    parts.append(node.id if is_name else "")
    return None if is_name else node, parts[::-1]


class References:
    """Leaves out what only runs as a script, under `if __name__ == "__main__"`."""

    def __init__(self, tree: ast.Module, package: str = "") -> None:
        """`package` is where relative imports start from."""
        self.all: list[Reference] = []
        self.modules: set[str] = set()  # all that is imported, `a.b` for `from a import b` too
        self.strings: set[str] = set()
        self.kinds: set[type] = set()  # of the statements
        self._package = package
        self._parents: dict[ast.AST, ast.AST] = {}
        self._aliases: dict[str, list[str]] = {}
        self._starred: list[str] = []

        self._walk(tree)
        for reference in self.all:
            reference.name = self._resolve(reference.parts)

    def get_parent(self, node: ast.AST) -> ast.AST | None:
        return self._parents.get(node)

    def get_call(self, reference: Reference) -> ast.Call | None:
        """The call of which it is the function."""
        parent = self._parents[reference.node]
        return parent if isinstance(parent, ast.Call) and parent.func is reference.node else None

    def list_meanings(self, reference: Reference) -> list[str]:
        """Its name, and those that it has if it came from a `from module import *`."""
        is_open = reference.parts[0] and reference.parts[0] not in self._aliases
        return [reference.name, *(f"{module}.{reference.name}"
                                  for module in self._starred if is_open)]

    def _walk(self, tree: ast.Module) -> None:
        parents = self._parents
        work: list[tuple[Any, Function | None, bool]] = [(tree, None, False)]
        while work:
            node, function, is_deferred = work.pop()
            cls = type(node)
            if cls is ast.Name or cls is ast.Attribute:
                start, parts = _split(node)
                self.all.append(Reference(node, parts, function, is_deferred))
                if start is not None:
                    parents[start] = node
                    work.append((start, function, is_deferred))
                continue
            if cls is ast.Constant:
                if type(node.value) is str and type(parents[node]) is not ast.Expr:
                    self.strings.add(node.value)
                continue
            if isinstance(node, ast.stmt):
                self._note_statement(node)
            if cls in _FUNCTIONS:
                function = node
            for field in ("orelse",) if cls is ast.If and _is_main_guard(node) else cls._fields:
                value = getattr(node, field, None)
                defers = is_deferred or field == "body" and (cls in _FUNCTIONS or cls is ast.Lambda)
                for child in value if type(value) is list else (value,):
                    if isinstance(child, ast.AST) and child._fields:
                        parents[child] = node
                        work.append((child, function, defers))

    def _note_statement(self, node: ast.stmt) -> None:
        self.kinds.add(type(node))
        if isinstance(node, ast.Import):
            for alias in node.names:
                self.modules.add(alias.name)
                top = alias.name.partition(".")[0]
                self._aliases[alias.asname or top] = [alias.name if alias.asname else top]
        elif isinstance(node, ast.ImportFrom):
            start = self._package.rsplit(".", node.level - 1)[:1] if node.level else []
            module = ".".join([*start, *filter(None, [node.module])])
            self.modules.update([module, *(f"{module}.{alias.name}" for alias in node.names)])
            for alias in node.names:
                if alias.name == "*":
                    self._starred.append(module)
                else:
                    self._aliases[alias.asname or alias.name] = [f"{module}.{alias.name}"]
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            # As in `env = os.environ`. The empty first part marks an alias that is no import.
            start_of_value, parts = _split(node.value)
            if start_of_value is None:
                self._aliases.setdefault(node.targets[0].id, ["", *parts])

    def _resolve(self, parts: list[str]) -> str:
        followed = parts
        for _ in range(_MAX_ALIAS_STEPS):
            alias = self._aliases.get(followed[0])
            if alias is None:
                break
            if alias[0]:
                return ".".join([*alias, *followed[1:]])
            followed = [*alias[1:], *followed[1:]]
        return ".".join(parts)
