"""Reads annotations: as syntax where they are written, and as objects behind an alias."""

from __future__ import annotations

import _ast as ast

from .. import native, versions
from ..infer import terms
from ..infer.terms import ANYTHING, NOTHING, Shape, either, shape_of
from .folding import fold, last_name, parse
from .live import MISSING, TAGS, is_class, is_module, is_standard, static, tag_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from .definitions import Function, Source
    from .project import Project

MAX_DEPTH = 12
MAX_UNFOLDINGS = 2  # of a recursive alias

_TRANSPARENT = frozenset(
    "Annotated Final ClassVar Required NotRequired ReadOnly InitVar Unpack".split())
_FORMS = _TRANSPARENT | {"Union", "Optional", "Literal", "Self", "AnyStr", "UnionType"}
_TYPING = ("typing", "typing_extensions", "types", "dataclasses")


class Reader:
    """Reads the annotations of one scope. `unknown` collects what it could not make sense of."""

    def __init__(self, project: Project, source: Source, owner: type | None = None,
                 function: Function | None = None) -> None:
        self.project = project
        self.source = source
        self.owner = owner
        self.unknown: list[object] = []
        self._open: list[object] = []
        # The type parameters in scope: each one's node, or the Shape that an alias was given.
        self._parameters: dict[str, Any] = {}
        while function is not None:
            self._parameters = versions.list_type_parameters(function.node) | self._parameters
            owner, function = owner or function.owner, function.parent
        if owner is not None:
            in_class = versions.list_type_parameters(source.classes.get(owner))
            self._parameters = in_class | self._parameters

    def read(self, annotation: Any) -> Shape:
        key = annotation if type(annotation) is str else id(annotation)
        if len(self._open) > MAX_DEPTH or self._open.count(key) >= MAX_UNFOLDINGS:
            return terms.INTEGER if len(self._open) <= MAX_DEPTH else ANYTHING
        self._open.append(key)
        try:
            if issubclass(type(annotation), ast.AST):
                return self._read_syntax(annotation)
            return self._read_object(annotation)
        finally:
            self._open.pop()

    def _give_up(self, annotation: object) -> Shape:
        self.unknown.append(annotation)
        return ANYTHING

    def _lookup(self, name: str) -> Any:
        if name in self._parameters:
            return MISSING
        value = self.source.lookup(name)
        if self.owner is not None and is_class(static(self.owner, name)):
            return static(self.owner, name)
        if value is MISSING and name in self.source.imports:
            return self._import(*self.source.imports[name])
        return value

    def _import(self, module: str, attribute: str | None) -> Any:
        """What only a type checker imports. Standard names need no import to be understood."""
        if is_standard(module) and (attribute is None or attribute in TAGS or attribute in _FORMS):
            return MISSING
        name = module.lstrip(".")
        if name != module:
            parts = str(self.source.names.get("__package__") or "").split(".")
            name = ".".join([*parts[:len(parts) + 1 - len(module) + len(name)], name]).rstrip(".")
        try:
            found = __import__(name, None, None, [attribute or "__name__"])
        except (Exception, SystemExit) as error:
            native.log_expected(error)
            return MISSING
        return static(found, attribute) if attribute else found

    def _resolve(self, node: ast.AST) -> Any:
        """The object that a name means; a standard name that is not imported stays a name."""
        value = fold(node, self._lookup)
        if value is MISSING:
            name = last_name(node)
            name = (self.source.imports.get(name) or ("", None))[1] or name
            return _Form(name) if name in TAGS or name in _FORMS else MISSING
        return value

    def _read_syntax(self, node: ast.AST) -> Shape:
        if isinstance(node, ast.Name) and node.id in self._parameters:
            return self._read_parameter(node.id)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr):
            members = []
            while isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr):
                members.append(node.right)
                node = node.left
            return either(map(self.read, [node, *members[::-1]]))
        if isinstance(node, ast.Subscript):
            items = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
            return self._apply(self._resolve(node.value), items)
        if isinstance(node, (ast.Name, ast.Attribute, ast.Constant)):
            value = self._resolve(node)
            if value is MISSING and last_name(node) in self.source.assignments:
                return self.read(self.source.assignments[last_name(node)][-1])
            if value is not MISSING:
                return self.read(value)
        return self._give_up(node)

    def _read_object(self, value: Any) -> Shape:
        if value is None:
            return NOTHING
        if type(value) is str:
            tree = parse(f"({value}\n)", "eval")
            return self.read(tree.body) if tree else self._give_up(value)
        if is_class(value):
            return self._read_class(value)
        if type(value) is _Form:
            return self._apply(value, None)
        if versions.is_type_alias(value):
            return self._read_alias(value, ())
        if (text := versions.read_forward_reference(value)) is not None:
            return self.read(text)
        if type(value).__name__ == "TypeVar" and value.__name__ in self._parameters:
            return self._read_parameter(value.__name__)
        if type(value).__module__ not in _TYPING or is_module(value):
            is_array = str(type(value).__module__).startswith("numpy")
            return shape_of("array") if is_array else self._give_up(value)

        for inner in ("__forward_arg__", "__supertype__", "__value__", "__bound__", "type"):
            if static(value, inner) is not MISSING and static(value, inner) is not None:
                return self.read(static(value, inner))
        if static(value, "__metadata__") is not MISSING:
            return self.read(value.__origin__)
        if static(value, "__constraints__") is not MISSING:
            # One choice for all its uses in a call, since they must agree.
            if value.__constraints__:
                return self.read(value.__constraints__[0])
            has_default = hasattr(value, "has_default") and value.has_default()
            return self.read(value.__default__) if has_default else ANYTHING
        origin = type(value) if versions.is_union_class(type(value)) else value
        return self._apply(getattr(value, "__origin__", origin), getattr(value, "__args__", None))

    def _read_parameter(self, name: str) -> Shape:
        """A type parameter stands for its bound, its first constraint, or else its default."""
        parameter = self._parameters[name]
        if isinstance(parameter, Shape):
            return parameter
        meaning = getattr(parameter, "bound", None) or getattr(parameter, "default_value", None)
        if isinstance(meaning, ast.Tuple):
            meaning = next(iter(meaning.elts), None)
        return ANYTHING if meaning is None else self.read(meaning)

    def _read_alias(self, alias: Any, items: Sequence[Any]) -> Shape:
        """`alias[items]`, for what a `type` statement makes."""
        given = {parameter.__name__: self.read(item)
                 for parameter, item in zip(alias.__type_params__, items)
                 if type(parameter).__name__ == "TypeVar"}
        source = self.project.source_of(str(alias.__module__))
        # Its syntax can be read even if it names what only a type checker imports.
        is_top_level = source.lookup(alias.__name__) is alias
        node = source.type_aliases.get(alias.__name__) if is_top_level else None
        value = node.value if node is not None else static(alias, "__value__")
        if value is MISSING:
            return self._give_up(alias)
        outer = self.source, self._parameters
        self.source, self._parameters = source, versions.list_type_parameters(node) | given
        try:
            return self.read(value)
        finally:
            self.source, self._parameters = outer

    def _read_class(self, cls: type) -> Shape:
        required = static(cls, "__required_keys__")
        if required is MISSING or not issubclass(cls, dict):
            return shape_of(tag_of(cls))
        fields = versions.read_annotations(cls)
        # Under `from __future__ import annotations`, the class cannot see these two itself.
        keys = [key for key, field in fields.items() if "NotRequired[" not in str(field)
                and (key in required or "Required[" in str(field))]
        ordered = keys + [key for key in fields if key not in keys]
        outer, self.source = self.source, self.project.scope_of(cls)
        members = [self.read(fields[key]) for key in ordered]
        self.source = outer
        return Shape(terms.TYPED_DICT, members, (tuple(ordered), len(keys)))

    def _apply(self, origin: Any, items: Sequence[Any] | None) -> Shape:
        """`origin[items]`, where the items are syntax or objects."""
        if versions.is_type_alias(origin):
            return self._read_alias(origin, items or ())
        name = origin.name if type(origin) is _Form else static(origin, "_name")
        if is_class(origin):
            name = "InitVar" if origin.__name__ == "InitVar" else None
            name = "Annotated" if origin.__name__ == "Annotated" else name
            name = "Union" if versions.is_union_class(origin) else name
        if name in _FORMS:
            return self._apply_form(name, items or [])
        if is_class(origin) and not isinstance(tag_of(origin), str):
            return self._read_class(origin)
        tag = tag_of(origin) if is_class(origin) else TAGS.get(name)
        if tag is None or static(origin, "__args__") is not MISSING and not is_class(origin):
            return self.read(origin) if items and origin is not MISSING else self._give_up(origin)
        if items is None:
            return shape_of(tag)
        if tag == "callable" and items:
            listed = self._list_parameters(items[:-1])
            return Shape(terms.CALLABLE, map(self.read, [*(listed or ()), items[-1]]),
                         listed is not None)
        is_open = [getattr(item, "value", item) is ... for item in items]
        members = [self.read(item) for item, skip in zip(items, is_open) if not skip]
        if tag == "tuple" and not any(is_open):
            return Shape(terms.RECORD, members)
        return shape_of(tag, members[-1:] if tag == "awaitable" else members)

    def _list_parameters(self, items: Sequence[Any]) -> Sequence[Any] | None:
        """Those of a `Callable`; None for `...`, a `ParamSpec` or a `Concatenate`."""
        first = items[0] if items else None
        if issubclass(type(first), ast.AST):
            return getattr(first, "elts", None)
        is_open = first is ... or type(first).__name__ in ("ParamSpec", "_ConcatenateGenericAlias")
        return None if is_open else items

    def _apply_form(self, name: str, items: Sequence[Any]) -> Shape:
        if name == "Self":
            return ANYTHING if self.owner is None else shape_of(self.owner)
        if name == "AnyStr":
            return terms.TEXT
        if not items:
            return ANYTHING
        if name == "Literal":
            return self._read_literal(items)
        if name in _TRANSPARENT:
            return self.read(items[0])
        return either([*map(self.read, items), *([NOTHING] if name == "Optional" else [])])

    def _read_literal(self, items: Sequence[Any]) -> Shape:
        values, others = [], []
        for item in items:
            value = fold(item, self._lookup) if isinstance(item, ast.AST) else item
            code = None if terms.is_plain(value) else self.project.tables.name_member(value)
            if code or terms.is_plain(value):
                values.append((code, self.project.tables.constant(code)) if code
                              else (repr(value), value))
            else:
                others.append(self.read(item))
        if values:
            name = f"Literal[{', '.join(text for text, _ in values)}]"
            others.insert(0, Shape(terms.CHOICE, (), (name, tuple(value for _, value in values))))
        return either(others)


class _Form:
    """A name from `typing` or its kin, known without importing the module."""

    def __init__(self, name: str) -> None:
        self.name = name
