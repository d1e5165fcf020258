"""pydantic 2: models are made with their aliases, constraints and field types."""

from __future__ import annotations

import sys

from ..catalog.tables import is_name
from ..infer import graph, terms, validators
from ..infer.graph import Place
from ..infer.terms import ANYTHING, TEXT, Shape, Slot, either, shape_of, union
from ..reflect.annotations import Reader
from ..reflect.folding import fold, last_name
from ..reflect.live import is_class, is_enum, is_pattern, tag_of
from . import fields
from .base import Framework, attributes, choice, is_a, is_subclass, record

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast
    from typing import Any

    from ..catalog.tables import Entry
    from ..infer.flow_calls import Arguments, Calls
    from ..reflect.definitions import Function, Parameter
    from ..tests.literals import Literals
    from .base import Call, Part
    from .hooks import Hooks

MAX_NESTING = 4
_LIMITS = ("gt", "ge", "lt", "le", "min_length", "max_length", "pattern", "multiple_of")
_URLS = {"FileUrl": "file:///data", "WebsocketUrl": "wss://example.com/"}
_URL_PARTS = ("scheme", "host", "port", "path", "query", "startswith", "endswith")
_VALIDATORS = ("field_validators", "model_validators", "validators", "root_validators")
_SERIALIZERS = ("field_serializers", "model_serializers")


def is_model(cls: object) -> bool:
    return is_subclass(cls, "pydantic.main", "BaseModel") and hasattr(cls, "model_fields")


def list_fields(cls: Any) -> dict[str, Any]:
    return dict(cls.model_fields)


def read_key(name: str, info: Any) -> str:
    """The name under which a field's value is given."""
    alias = info.validation_alias
    alias = next((x for x in getattr(alias, "choices", [alias]) if type(x) is str), None)
    return str(alias or info.alias or name)


def _read_limits(metadata: list[Any]) -> dict[str, Any]:
    items = [each for item in metadata for each in (item, *getattr(item, "metadata", ()))]
    return {name: getattr(item, name) for item in items for name in _LIMITS
            if getattr(item, name, None) is not None}


def _constrain(shape: Shape, limits: dict[str, Any]) -> Shape:
    if shape.kind in (terms.INT, terms.FLOAT):
        step = 1 if shape.kind == terms.INT else 1e-6
        low, high = (limits[strict] + sign * step if type(limits.get(strict)) in (int, float)
                     else limits.get(loose)
                     for strict, loose, sign in (("gt", "ge", 1), ("lt", "le", -1)))
        if "multiple_of" in limits:
            return union([(fields.bound(shape, low, high), 1),
                          (choice([limits["multiple_of"] * n for n in range(12)], "int"), 2)])
        return fields.bound(shape, low, high)
    if shape == TEXT and "pattern" in limits:
        pattern = limits["pattern"]
        return Shape(terms.STR, (), (pattern.pattern if is_pattern(pattern) else pattern,))
    if shape == TEXT:
        return fields.limit(limits.get("min_length"), limits.get("max_length"))
    return shape


class Support(Framework):
    QUIET = ("pydantic", "pydantic_core", "pydantic_settings")
    INERT = QUIET

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        """Its repr, which reads best, does not rebuild one that has aliases."""
        if not is_model(type(value)) or literals.write(value) is not None:
            return None
        return attributes(value, *list_fields(type(value)))

    @classmethod
    def read_message(cls, error: Any) -> str | None:
        if not is_a(error, "pydantic_core", "ValidationError"):
            return None
        errors = error.errors()
        raised = [each["ctx"]["error"] for each in errors if "error" in each.get("ctx", ())]
        return str(next(iter(raised or errors[0]["loc"]), ""))

    def __init__(self, hooks: Hooks) -> None:
        super().__init__(hooks)
        self._reader = Reader(self.project, self.project.own)
        self._open: list[type] = []

    def read_type(self, annotation: Any, metadata: list[Any], is_data: bool) -> Shape:
        """With `is_data`, as JSON would have it."""
        typing = sys.modules["typing"]
        origin, members = typing.get_origin(annotation), typing.get_args(annotation)
        if origin is typing.Annotated:
            return self.read_type(members[0], [*members[1:], *metadata], is_data)
        if origin is typing.Union or getattr(origin, "__name__", "") == "UnionType":
            return either(self.read_type(member, metadata, is_data) for member in members)
        tag = tag_of(origin) if is_class(origin) else None
        if members and (tag in ("list", "set", "frozenset", "dict") or members[-1] is ...):
            inner = [self.read_type(x, [], is_data) for x in members if x is not ...]
            return shape_of("list" if is_data and tag != "dict" else tag or "list", inner)
        if is_class(annotation) and origin is None:
            name = annotation.__name__
            is_parsed = not self.project.is_near(annotation.__module__) and (
                is_data or not isinstance(tag_of(annotation), str))
            if name.endswith("Url") and name in fields.TEXTS and not self._reads_urls():
                return self.words([_URLS.get(name.removeprefix("Any"), "https://example.com/")])
            if name in fields.TEXTS and is_parsed:
                return _constrain(fields.TEXTS[name], _read_limits(metadata))
            if is_data and is_enum(annotation):
                values = [x.value for x in annotation]  # type: ignore[attr-defined]
                return choice(filter(terms.is_plain, values), name)
            if is_data and is_model(annotation):
                return self.read_data(annotation)
        shape = _constrain(self._reader.read(annotation), _read_limits(metadata))
        shape = fields.STORABLE if is_data and shape == terms.INTEGER else shape
        return fields.as_json(shape) if is_data and shape != terms.NOTHING else shape

    def _reads_urls(self) -> bool:
        return not self.list_words(self.project.own.functions).isdisjoint(_URL_PARTS)

    def read_data(self, cls: Any) -> Shape:
        """A dict that a model accepts."""
        if len(self._open) >= MAX_NESTING or self._open.count(cls) > 1:
            return record({})
        self._open.append(cls)
        try:
            slots = self._list_slots(cls, True)
        finally:
            self._open.pop()
        if list(list_fields(cls)) == ["root"]:
            return slots[0].shape
        return record({slot.name: slot.shape for slot in slots},
                      [slot.name for slot in slots if not slot.optional])

    def _list_slots(self, cls: type, is_data: bool) -> list[Slot]:
        slots = []
        for name, info in list_fields(cls).items():
            shape = self.read_type(info.annotation, info.metadata, is_data)
            slot = Slot(name, shape)
            if hasattr(self.hooks, "callables"):
                slot = self.slot(name, shape, [self.project.attribute(cls, name)])
                slot.shape = fields.as_json(slot.shape, shape) if is_data else slot.shape
            slots.append(slot.but(name=read_key(name, info), kind=terms.KEYWORD_ONLY,
                                  optional=not info.is_required()))
        return slots

    def makes(self, cls: type) -> bool:
        return is_model(cls)

    def construct(self, cls: type, code: str) -> list[Call] | None:
        if not is_model(cls):
            return None
        constructor = self.project.constructors(cls)[0]
        if constructor.node and [x.kind for x in constructor.own_params] != [terms.VAR_KEYWORD]:
            return None
        slots = self._list_slots(cls, False)
        odd = [slot for slot in slots if not is_name(slot.name)]
        rest = record({x.name: x.shape for x in odd}, [x.name for x in odd if not x.optional])
        return [(terms.FUNCTION, code, [slot for slot in slots if slot not in odd]
                 + [Slot("fields", rest, terms.VAR_KEYWORD)] * bool(odd))]

    def enter(self, function: Function) -> list[Entry] | None:
        """A validator runs when its model is made, and a serializer when that is dumped."""
        classes, cls = self.hooks.callables.classes, function.owner
        if cls is None or not is_model(cls):
            return None
        decorators = getattr(cls, "__pydantic_decorators__")
        if any(function.name in getattr(decorators, kind) for kind in _SERIALIZERS):
            return [self.tables.add(terms.METHOD, "model_dump",
                                    [Slot("self", classes.instances([cls]))], function.index)]
        if function.name != "model_post_init" and not any(
                function.name in getattr(decorators, kind) for kind in _VALIDATORS):
            return None
        found = [self.tables.add(entry.style, entry.code, entry.slots, function.index)
                 for entry in classes.constructors(cls)]
        # One that runs first may take what the fields do not.
        decorator = decorators.field_validators.get(function.name) or (
            decorators.model_validators.get(function.name))
        if found and decorator and decorator.info.mode != "after" and function.own_params:
            raw = self.guess([function.own_params[0].place]).shape()
            keys = [read_key(name, info) for name, info in list_fields(cls).items()
                    if name in getattr(decorator.info, "fields", ())]
            slots = [x.but(shape=raw, origin=terms.USAGE) if x.name in keys else x
                     for x in found[0].slots] if keys else [Slot("data", raw).but(is_refined=True)]
            found.append(self.tables.add(
                terms.FUNCTION, found[0].code + ".model_validate" * (not keys), slots,
                function.index))
        return found

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        is_marked = is_a(param.default, "pydantic.fields", "FieldInfo")
        return slot.but(optional=False) if is_marked and function.node is not None else None

    def expand(self, cls: type) -> Shape | None:
        code = self.tables.locate(cls) and cls.__module__.startswith("pydantic")
        if not code or cls.__name__ not in fields.TEXTS:
            return None
        if cls.__name__ == "EmailStr":
            return fields.TEXTS["EmailStr"]
        return Shape(terms.TEMPLATE, [fields.TEXTS[cls.__name__]],
                     (cls.__name__, f"{self.tables.name_object(cls)}({{0}})"))

    def read_call(self, reader: Calls, node: ast.Call, arguments: Arguments) -> list[Place] | None:
        """What is validated needs the model's keys."""
        name = last_name(node)
        is_method = name in ("model_validate", "model_validate_json", "parse_obj", "parse_raw")
        callee = getattr(node.func, "value", node.func) if is_method else node.func
        cls = fold(callee, reader.function.source.lookup)
        cls = reader.function.owner if last_name(callee) == "cls" else cls
        if not is_model(cls):
            return None
        data = arguments.at(0) if is_method else arguments.mapping
        if name in ("model_validate_json", "parse_raw"):
            texts, data = data, [Place()]
            for place in texts:
                place.check(graph.Check("json", data, reader.function.node))
        validators.read(self.project, cls)
        for field, info in list_fields(cls).items():
            key, stored = read_key(field, info), self.project.attribute(cls, field)
            shape = self.read_type(info.annotation, info.metadata, True)
            given = arguments.keywords.get(key) or reader.parts(
                reader.use(data, "key"), "?["[info.is_required()] + key)
            for place in given:
                place.link(graph.FLOW, stored)
                if shape != ANYTHING and key not in arguments.keywords:
                    place.link(graph.FLOW, graph.declared(shape))
        return [Place(cls)]
