"""The functions and classes of one source file, matched with the objects that importing it made."""

from __future__ import annotations

import _ast as ast
import builtins
from types import FunctionType

from .. import versions
from ..infer.graph import Place
from ..infer.terms import KEYWORD_ONLY, POSITIONAL, POSITIONAL_ONLY, VAR_KEYWORD, VAR_POSITIONAL
from .folding import last_name
from .live import MISSING, is_class, is_private, static, unwrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..world.questions import Question

    Definition = ast.FunctionDef | ast.AsyncFunctionDef

# What a function is to its class, if it has one.
PLAIN, INSTANCE, CLASS_LEVEL, GETTER, SETTER, DELETER = range(6)

_TAKE_CLASS = ("__new__", "__init_subclass__", "__class_getitem__")
_HAS_VARARGS, _HAS_VARKEYWORDS = 0x04, 0x08  # as inspect.CO_VARARGS and CO_VARKEYWORDS


class Parameter:
    def __init__(self, name: str, kind: int, annotation: object = None) -> None:
        self.name = name  # as a caller writes it
        self.written = name  # as the body does
        self.kind = kind
        self.annotation: Any = annotation  # a syntax tree, an object, or None
        self.optional = False
        self.default_node: ast.expr | None = None
        self.default: Any = MISSING
        self.examples: list[object] = []  # from doctests
        self.place = Place()


class Binding:
    """A name under which a function can be used, in a class or (holder None) in the module."""

    def __init__(self, holder: type | None, name: str, role: int) -> None:
        self.holder = holder
        self.name = name
        self.role = role


class Function:
    """A function, with its source if there is one."""

    def __init__(self, name: str, source: Source, params: list[Parameter]) -> None:
        self.name = name
        self.source = source
        self.params = params
        self.names = {param.name for param in params}
        self.node: Definition | None = None
        self.index = -1  # among the functions of the module under test
        self.parent: Function | None = None
        self.nested: list[Function] = []
        self.owner: type | None = None
        self.role = PLAIN
        self.bindings: list[Binding] = []
        self.wrappers: list[FunctionType] = []  # that decorators put around it, outermost first
        self.returns = Place()
        # The rest is what reading its body finds.
        self.is_read = False
        self.is_generator = False
        self.changes_state = False
        self.catches: set[str] = set()
        self.caught: list[list[Place]] = []  # what each of its handlers names
        self.calls: list[Function] = []  # methods of the same object
        self.tests: list[str] = []  # attributes that its conditions read
        self.reads: list[str] = []  # attributes of the same object
        self.properties: list[Function] = []  # of the same object
        self.callees: list[Function] = []  # all that it calls, as far as is known
        self.questions: list[Question] = []  # to its surroundings

    @property
    def own_params(self) -> list[Parameter]:
        """The parameters after `self` or `cls`."""
        is_bound = self.role != PLAIN and self.params and self.params[0].kind <= POSITIONAL
        return self.params[1:] if is_bound else self.params

    @property
    def is_eager(self) -> bool:
        return not self.is_generator and not isinstance(self.node, ast.AsyncFunctionDef)

    @property
    def only_raises(self) -> bool:
        body = self.node.body if self.node else []
        return len(body) in (1, 2) and isinstance(body[-1], ast.Raise) and (
            len(body) == 1 or isinstance(body[0], (ast.Expr, ast.Assign)))

    def take_defaults(self, live: FunctionType) -> None:
        positional = [param for param in self.params if param.kind <= POSITIONAL]
        defaults = dict(zip([p.name for p in positional][::-1], (live.__defaults__ or ())[::-1]))
        defaults.update(live.__kwdefaults__ or {})
        for param in self.params:
            param.default = defaults.get(param.name, MISSING)
            param.optional |= param.name in defaults


def position(node: Definition) -> tuple[int, str]:
    """The first line and the name, as the function's code object has them."""
    return node.decorator_list[0].lineno if node.decorator_list else node.lineno, node.name


def read_arguments(arguments: ast.arguments) -> list[Parameter]:
    groups = [arguments.posonlyargs, arguments.args, [arguments.vararg] if arguments.vararg else [],
              arguments.kwonlyargs, [arguments.kwarg] if arguments.kwarg else []]
    params = [[Parameter(arg.arg, kind, arg.annotation) for arg in group]
              for kind, group in enumerate(groups)]
    positional = params[POSITIONAL_ONLY] + params[POSITIONAL]
    for param, default in [*zip(positional[::-1], arguments.defaults[::-1]),
                           *zip(params[KEYWORD_ONLY], arguments.kw_defaults)]:
        param.default_node, param.optional = default, default is not None
    return [param for group in params for param in group]


def _mangle(name: str, class_name: str) -> str:
    """What the compiler makes of `__name` inside a class."""
    is_private_name = name.startswith("__") and not name.endswith("__") and class_name.strip("_")
    return f"_{class_name.lstrip('_')}{name}" if is_private_name else name


def _wrapped_class(value: object, name: str) -> type | None:
    """The class behind what a decorator put in its place: an instance, or a function for one."""
    if type(value) is FunctionType:
        held = [static(cell, "cell_contents") for cell in value.__closure__ or ()]
    else:
        held = [type(value)]
    attributes = static(value, "__dict__")
    held += attributes.values() if type(attributes) is dict else ()
    return next((cls for cls in held if is_class(cls) and cls.__name__ == name), None)


def read_code(live: FunctionType, source: Source) -> Function:
    """A function for which there is no source: generated, or in another project."""
    code = live.__code__
    names, n_positional = list(code.co_varnames), code.co_argcount
    kinds = [POSITIONAL_ONLY if i < code.co_posonlyargcount else POSITIONAL
             for i in range(n_positional)] + [KEYWORD_ONLY] * code.co_kwonlyargcount
    kinds += [VAR_POSITIONAL] if code.co_flags & _HAS_VARARGS else []
    kinds += [VAR_KEYWORD] if code.co_flags & _HAS_VARKEYWORDS else []
    annotations = versions.read_annotations(live)
    params = [Parameter(name, kind, annotations.get(name)) for name, kind in zip(names, kinds)]
    function = Function(live.__name__, source, sorted(params, key=lambda param: param.kind))
    function.take_defaults(live)
    return function


def _roles(value: object, in_class: bool, name: str) -> list[tuple[int, object]]:
    kind = type(value)
    if not in_class or (issubclass(kind, staticmethod) and name not in _TAKE_CLASS):
        return [(PLAIN, value)]
    if issubclass(kind, classmethod) or name in _TAKE_CLASS:
        return [(CLASS_LEVEL, value)]
    if static(value, "fget") is not MISSING:
        return [(role, static(value, part))
                for role, part in ((GETTER, "fget"), (SETTER, "fset"), (DELETER, "fdel"))]
    is_method = callable(value) or "method" in kind.__name__.lower()
    return [(INSTANCE if is_method else GETTER, value)]


class Source:
    """One module. Without a tree, it only resolves names."""

    def __init__(self, names: dict[str, Any], path: str = "", tree: ast.Module | None = None):
        self.names = versions.resolve_names(names)
        self.path = path
        self.tree = tree
        self.functions: list[Function] = []
        self.classes: dict[type, ast.ClassDef] = {}
        self.decorated: dict[type, str] = {}  # classes that only a call of this name leads to
        self.assignments: dict[str, list[ast.expr]] = {}  # in the module and in its classes
        self.type_aliases: dict[str, Any] = {}  # the `type` statements at its top level
        self.imports: dict[str, tuple[str, str | None]] = {}  # name → module, attribute
        self.by_line: dict[tuple[int, str], Function] = {}
        if tree is not None:
            self._read_block(tree.body, None, None, False, "")
            self._bind()

    def lookup(self, name: str) -> Any:
        return self.names[name] if name in self.names else vars(builtins).get(name, MISSING)

    def function_of(self, live: FunctionType) -> Function | None:
        code = live.__code__
        if code.co_filename != self.path:
            return None
        return self.by_line.get((code.co_firstlineno, code.co_name))

    def _read_block(
        self, body: list[Any], parent: Function | None, owner: type | None, in_class: bool,
        class_name: str,
    ) -> None:
        stack = body[::-1]
        while stack:
            node = stack.pop()
            if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
                function = self._add_function(node, parent, owner, in_class)
                for param in function.params:
                    param.name = _mangle(param.name, class_name)
                self._read_block(node.body, function, None, False, class_name)
            elif isinstance(node, ast.ClassDef):
                is_lost = parent is not None or (in_class and owner is None)
                cls = None if is_lost else self._add_class(node, owner)
                self._read_block(node.body, parent, cls, True, node.name)
            elif isinstance(node, (ast.Import, ast.ImportFrom)):
                self._add_imports(node)
            elif isinstance(node, versions.TypeAlias):
                if parent is None and not in_class:
                    self.type_aliases[node.name.id] = node
            elif isinstance(node, (ast.Assign, ast.AnnAssign, ast.AugAssign)):
                targets = node.targets if isinstance(node, ast.Assign) else [node.target]
                for target in targets if parent is None and node.value else ():
                    self.assignments.setdefault(last_name(target), []).append(node.value or target)
            else:
                for field in ("finalbody", "orelse", "handlers", "cases", "body"):
                    stack += getattr(node, field, [])[::-1]

    def _add_imports(self, node: ast.Import | ast.ImportFrom) -> None:
        for alias in node.names:
            if isinstance(node, ast.ImportFrom):
                module = "." * node.level + (node.module or "")
                self.imports[alias.asname or alias.name] = (module, alias.name)
            else:
                top = alias.name.partition(".")[0]
                self.imports[alias.asname or top] = (alias.name if alias.asname else top, None)

    def _add_class(self, node: ast.ClassDef, owner: type | None) -> type | None:
        cls = (self.names if owner is None else vars(owner)).get(node.name)
        if node.decorator_list and owner is None and not is_class(cls):
            stand_in, cls = cls, _wrapped_class(cls, node.name)
            if cls is not None and cls is not type(stand_in) and callable(stand_in):
                self.decorated[cls] = node.name
        if not is_class(cls) or cls.__name__ != node.name:
            return None
        self.classes[cls] = node
        return cls

    def _add_function(
        self, node: Definition, parent: Function | None, owner: type | None, in_class: bool
    ) -> Function:
        function = Function(node.name, self, read_arguments(node.args))
        function.node, function.parent, function.owner = node, parent, owner
        decorators = [last_name(decorator) for decorator in node.decorator_list]
        if "classmethod" in decorators or (in_class and node.name in _TAKE_CLASS):
            function.role = CLASS_LEVEL
        elif in_class and "staticmethod" not in decorators:
            function.role = INSTANCE
        if parent is not None:
            parent.nested.append(function)
        self.functions.append(function)
        self.by_line[position(node)] = function
        return function

    def _bind(self) -> None:
        decorated = {(function.owner, function.name): function for function in self.functions
                     if function.parent is None
                     and (function.owner is not None or function.role == PLAIN)}
        holders: list[type | None] = [None, *self.classes]
        for holder in holders:
            for name, value in list((self.names if holder is None else vars(holder)).items()):
                if isinstance(name, str) and (callable(value) or hasattr(type(value), "__get__")):
                    self._bind_name(holder, name, value, decorated.get((holder, name)))
        for function in self.functions:
            # At home before elsewhere, public before private, and its own name before an alias.
            function.bindings.sort(key=lambda binding: (
                binding.holder is not function.owner, is_private(binding.name),
                binding.name != function.name))
            if function.bindings and function.owner is None and function.role == PLAIN:
                # It may be written outside the class whose method it becomes.
                first = function.bindings[0]
                if first.role != PLAIN:
                    function.owner = first.holder
                    function.role = CLASS_LEVEL if first.role == CLASS_LEVEL else INSTANCE

    def _bind_name(
        self, holder: type | None, name: str, value: object, namesake: Function | None
    ) -> None:
        is_found = False
        roles = _roles(value, holder is not None, name)
        for role, part in roles:
            layers = unwrap(part, closures=namesake is not None)
            named = [layer for layer in layers if layer.__code__.co_name == name]
            if not named:
                layers = unwrap(part)
            for layer in (named or layers)[-1:]:
                function = self.function_of(layer)
                if function is not None and (function.parent is None or not namesake):
                    function.bindings.append(Binding(holder, name, role))
                    function.wrappers = layers[:layers.index(layer)]
                    function.take_defaults(layer)
                    is_found = True
        # A decorator may hide the function where nothing can see it.
        if not is_found and namesake and namesake.node and namesake.node.decorator_list:
            namesake.bindings.append(Binding(holder, name, roles[0][0]))
