"""Reads an input that is given as source: statements, of which the last is the call under test."""

from __future__ import annotations

import _ast as ast

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

# The variable for the value of a `with` statement that is the call under test.
ENTERED = "entered"
# The function that the call under test passes its changeable arguments through.
WATCH = "__watch__"

_CHANGEABLE = (ast.List, ast.Dict, ast.Set, ast.Call)
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_FILE_NAME = "<input>"

# Many cases begin with the same statements.
_compiled: dict[str, tuple[CodeType, bool]] = {}


def split_typed(source: str) -> list[str]:
    """The statements of code that a person typed, each laid out in the usual way."""
    from ast import parse, unparse

    return [unparse(statement) for statement in parse(source.strip(), _FILE_NAME).body]


def split_rendered(source: str) -> list[str]:
    """The statements of an input that model/sb-render.c wrote: each begins an unindented line."""
    statements: list[str] = []
    for line in source.split("\n"):
        if statements and line.startswith(" "):
            statements[-1] += "\n" + line
        else:
            statements.append(line)
    if statements[-1].startswith("with "):
        statements[-1] = statements[-1].replace(":\n", f" as {ENTERED}:\n", 1)
    return statements


def compile_statement(statement: str) -> tuple[CodeType, bool]:
    """Code for eval(), and whether the statement is an expression, and so has a value."""
    if statement not in _compiled:
        try:
            _compiled[statement] = compile(statement, _FILE_NAME, "eval", dont_inherit=True), True
        except SyntaxError:
            _compiled[statement] = compile(statement, _FILE_NAME, "exec", dont_inherit=True), False
    return _compiled[statement]


def compile_typed(source: str) -> list[CodeType]:
    return [compile_statement(statement)[0] for statement in split_typed(source)]


class Script:
    """What the syntax tree of an input shows."""

    def __init__(self, statements: list[str]) -> None:
        tree: Any = compile("\n".join(statements), _FILE_NAME, "exec", ast.PyCF_ONLY_AST, True)
        self._last: ast.stmt = tree.body[-1]
        self.variables: set[str] = set()
        self.strings: list[str] = []
        used: dict[str, None] = {}

        nodes = list(tree.body)
        for node in nodes:
            if type(node) is ast.Constant:
                if type(node.value) is str:
                    self.strings.append(node.value)
            elif type(node) is ast.Name:
                if type(node.ctx) is ast.Load:
                    used[node.id] = None
                else:
                    self.variables.add(node.id)
            else:
                self._note_variable(node)
                for field in node._fields:
                    child = getattr(node, field, None)
                    if type(child) is list:
                        nodes += [item for item in child if isinstance(item, ast.AST)]
                    elif isinstance(child, ast.AST):
                        nodes.append(child)
        self.outer_names = [name for name in used if name not in self.variables]

    def _note_variable(self, node: ast.AST) -> None:
        if isinstance(node, ast.arg):
            self.variables.add(node.arg)
        elif isinstance(node, ast.alias):
            self.variables.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, (*_DEFINITIONS, ast.ExceptHandler)) and node.name is not None:
            self.variables.add(node.name)

    def _get_last_call(self) -> ast.Call | None:
        last = self._last
        is_call = isinstance(last, ast.Expr) and isinstance(last.value, ast.Call)
        return getattr(last, "value") if is_call else None

    def get_callee(self) -> list[str]:
        """What the last statement calls, as ["datetime", "date"]; empty if it has no such name."""
        call = self._get_last_call()
        node = call and call.func
        path: list[str] = []
        while isinstance(node, ast.Attribute):
            path.insert(0, node.attr)
            node = node.value
        return [node.id, *path] if isinstance(node, ast.Name) else []

    def compile_watching(self) -> CodeType | None:
        """The last call with `WATCH(position, argument)` for each argument that it could change.

        None if there is no such argument.
        """
        call = self._get_last_call()
        if call is None:
            return None
        places = sorted([*call.args, *call.keywords], key=lambda node: node.col_offset)
        is_watching = False
        for position, place in enumerate(places):
            argument = place.value if isinstance(place, ast.keyword) and place.arg else place
            if not isinstance(argument, _CHANGEABLE):
                continue
            at: Any = {"lineno": argument.lineno, "col_offset": argument.col_offset}
            watched = ast.Call(ast.Name(WATCH, ast.Load(), **at),
                               [ast.Constant(position, **at), argument], [], **at)
            if isinstance(place, ast.keyword):
                place.value = watched
            else:
                call.args[call.args.index(argument)] = watched
            is_watching = True
        if not is_watching:
            return None
        code: CodeType = compile(ast.Expression(call), _FILE_NAME, "eval", dont_inherit=True)
        return code
