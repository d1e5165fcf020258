"""Takes calls, values and sample files from the user's own tests, which are read and never run."""

from __future__ import annotations

import _ast as ast
import os
import sys
from stat import S_ISREG

from ..infer.terms import is_plain
from ..reflect.definitions import Source
from ..reflect.folding import children, fold, last_name, parse
from ..reflect.live import MISSING, Forgiving, is_class, is_module, static
from .seeds import Call, Doctests

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..reflect.definitions import Definition, Function
    from ..reflect.project import Project

MAX_FILES = 5000  # that are looked at
MAX_SOURCE = 2_000_000  # bytes of tests that are parsed for one module
MAX_SAMPLE = 4000  # bytes of a data file, which a test will have to spell out
MAX_SAMPLES = 300
MAX_ROWS = 64  # of the tables above one test, or of one loop
MAX_STATEMENTS = 20_000
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def _list_files(path: str) -> list[str]:
    if not os.path.isdir(path):
        # The data of one test file lies beside it.
        beside = _list_files(os.path.dirname(path))
        return [path, *(x for x in beside if not x.endswith(".py") or x.endswith("/conftest.py"))]
    found: list[str] = []
    for folder, folders, names in os.walk(path):
        folders[:] = sorted(x for x in folders if not x.startswith((".", "__pycache__"))
                            and not os.path.exists(os.path.join(folder, x, "pyvenv.cfg")))
        found += [os.path.join(folder, name) for name in sorted(names) if name[0] != "."]
        if len(found) >= MAX_FILES:
            break
    return found[:MAX_FILES]


def _read_file(path: str, limit: int) -> bytes | None:
    """Not through a link, which could lead to a file that the user did not mean to publish."""
    try:
        status = os.lstat(path)
        if not S_ISREG(status.st_mode) or status.st_size > limit:
            return None
        with open(path, "rb") as file:
            return file.read(limit)
    except OSError:
        return None


def _decode(data: bytes) -> str | bytes:
    try:
        return data if b"\0" in data else data.decode()
    except UnicodeDecodeError:
        return data


class ExistingTests(Doctests):
    """The doctests, and then the tests in the file or the folder `path`."""

    def __init__(self, project: Project, path: str) -> None:
        self._imports: dict[str, tuple[str, str | None]] | None = None  # None in a doctest
        super().__init__(project)
        self._fixtures: dict[str, Any] = {}
        self._data: dict[str, str] = {}  # the path of each data file, by its name
        self._named: dict[str, None] = {}  # the paths that the tests name
        self._left = MAX_STATEMENTS
        files = _list_files(path)
        data = [x for x in files if not x.endswith((".py", ".pyc"))]
        for each in data:
            self._data.setdefault(os.path.basename(each), each)
        for tree in self._parse([x for x in files if x.endswith(".py")]):
            with Forgiving():
                self._read_module(tree)
        for each in list(dict.fromkeys([*self._named, *data]))[:MAX_SAMPLES]:
            contents = _read_file(each, MAX_SAMPLE)
            if contents:
                project.samples.append(
                    (os.path.basename(each), _decode(contents), each in self._named))

    def _parse(self, paths: list[str]) -> list[ast.Module]:
        """The files that may use the module, each conftest.py first."""
        own = self._project.own
        package = self._project.name.partition(".")[0].encode()
        names = [x.name.encode() for x in own.functions if x.owner is None and x.parent is None]
        names += [cls.__name__.encode() for cls in own.classes]
        trees, allowance = [], MAX_SOURCE
        for path in sorted(paths, key=lambda path: not path.endswith("/conftest.py")):
            text = _read_file(path, allowance) if path != own.path else None
            if text and (path.endswith("/conftest.py") or (package in text or b"from ." in text)
                         and any(name in text for name in names)):
                allowance -= len(text)
                trees.append(parse(text))
        return [tree for tree in trees if tree is not None]

    def _lookup(self, name: str) -> Any:
        if self._imports is None:
            return super()._lookup(name)
        if name in self._variables:
            return self._variables[name]
        module, attribute = self._imports.get(name) or (self._imports.get("*", ("",))[0], name)
        if module.startswith("."):
            # Where the tests' own package lies is not known, so the name's end must do.
            own = "." + self._project.name
            ends = [own[:i] for i in range(len(own), 0, -1) if own[i:i + 1] in ("", ".")]
            module = next((x[1:] for x in ends if x.endswith("." + module.lstrip("."))),
                          self._project.name.rpartition(".")[0] * (not module.strip(".")))
        found = sys.modules.get(module, MISSING)
        return static(found, attribute) if attribute and is_module(found) else found

    def _resolve(self, callee: ast.expr, owner: object) -> tuple[Function | None, type | None]:
        project = self._project
        if self._imports is None or isinstance(owner, Call):
            return super()._resolve(callee, owner)
        value = fold(callee, self._lookup)
        if is_class(value) and project.is_near(value.__module__):
            return next(iter(project.constructors(value)), None), value
        holder = fold(callee.value, self._lookup) if isinstance(callee, ast.Attribute) else None
        function = project.function_of(value) if not is_class(value) else None
        is_own = function is not None and function.source is project.own
        return (function, holder if is_class(holder) else None) if is_own else (None, None)

    def _evaluate(self, node: ast.expr) -> Any:
        if self._imports is None:
            return super()._evaluate(node)
        if isinstance(node, ast.Constant) and type(node.value) is str:
            if os.path.basename(node.value) in self._data:
                self._named[self._data[os.path.basename(node.value)]] = None
        elif isinstance(node, ast.Attribute) and last_name(node.value) in ("self", "cls"):
            return self._variables.get("." + node.attr, MISSING)
        elif isinstance(node, ast.Await):
            return self._read[node.value]
        value = super()._evaluate(node)
        if value is MISSING and isinstance(node, ast.Attribute):
            code = self._project.tables.name_member(fold(node, self._lookup))
            return self._project.tables.constant(code) if code else MISSING
        if value is MISSING and isinstance(node, (ast.Call, ast.BinOp)):
            return self._evaluate_file(node)
        return value

    def _evaluate_file(self, node: ast.Call | ast.BinOp) -> Any:
        """An expression that leads to a data file stands for its contents, however it is read."""
        name, parts = last_name(node), [self._read.get(x) for x in children(node)]
        for part in parts:
            if type(part) is str and os.path.basename(part) in self._data:
                contents = _read_file(self._data[os.path.basename(part)], MAX_SAMPLE)
                is_binary = any(type(x) is str and x == "rb" for x in parts)
                return MISSING if contents is None else contents if is_binary else _decode(contents)
        if not isinstance(node, ast.Call):
            return MISSING
        owner = self._read.get(getattr(node.func, "value", node))
        if type(owner) in (str, bytes) and name in ("read", "read_text", "open", "read_bytes"):
            return str.encode(owner) if name == "read_bytes" and type(owner) is str else owner
        first = self._read[node.args[0]] if node.args else MISSING
        if name == "param":
            return tuple(self._read[x] for x in node.args) if len(node.args) > 1 else first
        if name == "dict" and not node.args:
            pairs = {word.arg: self._read[word.value] for word in node.keywords}
            return pairs if None not in pairs and is_plain(pairs) else MISSING
        if type(first) not in (str, bytes):
            return MISSING
        if name == "dedent" and type(first) is str:
            return __import__("textwrap").dedent(first)
        if name in ("load", "loads") and last_name(getattr(node.func, "value", None)) == "json":
            try:
                return __import__("json").loads(first)
            except ValueError:
                return MISSING
        return first if name == "open" else MISSING

    def _value_of(self, node: ast.expr) -> Any:
        self._read_statement(ast.Expr(ast.Tuple([node], ast.Load())))
        return self._read[node]

    def _bind_target(self, target: ast.expr | None, value: Any) -> None:
        if isinstance(target, (ast.Tuple, ast.List)):
            fits = type(value) in (list, tuple) and len(value) == len(target.elts)
            for i, item in enumerate(target.elts):
                self._bind_target(item, value[i] if fits else MISSING)
        elif isinstance(target, (ast.Name, ast.Attribute)):
            self._variables["." * isinstance(target, ast.Attribute) + last_name(target)] = value

    def _list_rows(self, table: ast.expr) -> list[Any]:
        """Each on its own, since one that cannot be read should not spoil the rest."""
        whole = self._value_of(table)
        if isinstance(table, (ast.List, ast.Tuple)):
            return [tuple(self._read[x] for x in row.elts) if isinstance(row, ast.Tuple)
                    else self._read[row] for row in table.elts[:MAX_ROWS]]
        return list(whole[:MAX_ROWS]) if type(whole) in (list, tuple) else []

    def _read_block(self, body: list[Any]) -> Any:
        """Returns what the block returns or yields."""
        result = MISSING
        for node in body:
            self._left -= 1
            if self._left < 0 or isinstance(node, (*_DEFINITIONS, ast.ClassDef)):
                continue
            if isinstance(node, ast.For):
                for row in self._list_rows(node.iter) or [MISSING]:
                    self._bind_target(node.target, row)
                    self._read_block(node.body)
            elif isinstance(node, (ast.Assign, ast.AnnAssign)) and node.value:
                value = self._value_of(node.value)
                self._bind_target(getattr(node, "targets", [getattr(node, "target", None)])[0],
                                  value)
            elif hasattr(node, "body"):
                for item in getattr(node, "items", ()):
                    self._bind_target(item.optional_vars, self._value_of(item.context_expr))
                inner = self._read_block([*node.body, *getattr(node, "orelse", ())])
                result = inner if result is MISSING else result
            else:
                self._read_statement(node)
                given = node if isinstance(node, ast.Return) else getattr(node, "value", None)
                if isinstance(given, (ast.Return, ast.Yield)) and given.value:
                    result = self._read[given.value]
        return result

    def _list_cases(self, decorators: list[ast.expr]) -> list[dict[str, Any]]:
        """The values of a test's parameters, from its `parametrize` tables."""
        cases: list[dict[str, Any]] = [{}]
        for call in decorators:
            if isinstance(call, ast.Call) and last_name(call) == "parametrize" and call.args[1:]:
                names = self._value_of(call.args[0])
                names = names.replace(",", " ").split() if type(names) is str else names
                if type(names) in (list, tuple):
                    rows = [(row,) if len(names) == 1 else row
                            for row in self._list_rows(call.args[1])]
                    cases = [case | dict(zip(names, row)) for case in cases for row in rows
                             if type(row) in (list, tuple)][:MAX_ROWS] or cases
        return cases

    def _read_function(self, node: Definition, decorators: list[ast.expr]) -> None:
        outer = self._variables
        for case in self._list_cases(decorators + node.decorator_list):
            given = {x.arg: self._fixtures.get(x.arg, MISSING) for x in node.args.args}
            self._variables = outer | given | case
            result = self._read_block(node.body)
            if any(last_name(x) == "fixture" for x in node.decorator_list):
                self._fixtures[node.name] = result
            if node.name.lower().startswith("setup"):
                outer.update({k: v for k, v in self._variables.items() if k[0] == "."})
            self._variables = outer

    def _read_scope(self, body: list[ast.stmt], decorators: list[ast.expr]) -> None:
        self._read_block(body)
        functions = [node for node in body if isinstance(node, _DEFINITIONS)]
        for function in sorted(functions, key=lambda node: node.name.startswith("test")):
            self._read_function(function, decorators)
        outer = self._variables
        for node in body:
            if isinstance(node, ast.ClassDef):
                self._variables = dict(outer)
                self._read_scope(node.body, decorators + node.decorator_list)

    def _read_module(self, tree: ast.Module) -> None:
        self._imports, self._variables = Source({}, "", tree).imports, {}
        self._read_scope(tree.body, [])
