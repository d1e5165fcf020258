"""Django's models and forms: rows that are saved, and the data that a form accepts."""

from __future__ import annotations

import sys

from ..catalog import spelling
from ..infer import graph, terms
from ..infer.graph import Place
from ..infer.terms import BOOLEAN, INTEGER, NOTHING, REAL, TEXT, Shape, Slot, either, shape_of
from ..reflect.folding import fold, last_name, walk
from . import fields, web
from .base import choice, is_subclass, keyword, record, template

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast
    from typing import Any

    from ..catalog.tables import Entry
    from ..infer.flow_calls import Arguments, Calls
    from ..reflect.definitions import Function, Parameter
    from .base import Call
    from .hooks import Hooks

_NATURAL = Shape(terms.INT, (), (0, 10**9))
_KEYS = choice([1, 2], "int")  # those of the first rows
_MOMENTS = choice(["2020-01-01T12:00", "2024-05-15T12:00", "2999-01-01T12:00"])
# By the name of a field's class, in a model and in a form.
_TEXTS = {"EmailField": fields.TEXTS["EmailStr"], "URLField": fields.TEXTS["HttpUrl"],
          "UUIDField": fields.TEXTS["UUID"], "GenericIPAddressField": fields.TEXTS["IPv4Address"],
          "SlugField": fields.limit(1, 6), "BooleanField": BOOLEAN, "FloatField": REAL,
          "PositiveIntegerField": _NATURAL, "PositiveSmallIntegerField": _NATURAL,
          "IntegerField": fields.STORABLE, "CharField": TEXT, "TextField": TEXT}
_STORED = {"DecimalField": INTEGER, "DateField": shape_of("date"), "TimeField": shape_of("time"),
           "DurationField": shape_of("timedelta"), "BinaryField": terms.BINARY,
           "JSONField": fields.as_json(shape_of("dict")), "FileField": choice(["", "file.txt"])}
_ENTERED = {"DecimalField": INTEGER, "DateTimeField": _MOMENTS,
            "DateField": choice(["2020-01-01", "2024-05-15", "2999-01-01"]),
            "TimeField": choice(["00:00", "09:00", "12:00", "23:00"]),
            "ModelMultipleChoiceField": shape_of("list", [_KEYS]), "ModelChoiceField": _KEYS}
_GIVE_ONE = ("get", "first", "last", "create", "latest", "earliest", "get_object_or_404")
_GIVE_MANY = ("filter", "exclude", "all", "order_by", "select_related", "get_list_or_404")


def is_model(cls: object) -> bool:
    meta = getattr(cls, "_meta", None) if is_subclass(cls, "django.db.models", "Model") else None
    return meta is not None and not meta.abstract and not meta.swapped


def is_form(cls: object) -> bool:
    return is_subclass(cls, "django.forms", "BaseForm") and hasattr(cls, "base_fields")


def _read_field(field: Any, table: dict[str, Shape]) -> Shape:
    names = [cls.__name__ for cls in type(field).__mro__]
    shapes = _TEXTS | table
    shape = next((shapes[name] for name in names if name in shapes), TEXT)
    if "ModelChoiceField" in names:
        return shape
    listed = [x for key, label in getattr(field, "choices", None) or ()
              for x in ([pair[0] for pair in label] if type(label) in (list, tuple) else [key])]
    values = [getattr(x, "value", x) for x in listed]
    if values := [x for x in values if x != "" and terms.is_plain(x)]:
        chosen = choice(values, type(values[0]).__name__)
        return shape_of("list", [chosen]) if "MultipleChoiceField" in names else chosen
    if getattr(field, "max_digits", None):
        return fields.bound(shape, 0, 10**(field.max_digits - (field.decimal_places or 0)) - 1)
    return fields.bound(shape, getattr(field, "min_value", None), getattr(field, "max_value", None))


class Models(web.Web):
    def __init__(self, hooks: Hooks) -> None:
        super().__init__(hooks)
        self._words: set[str] | None = None
        self._steps: dict[type, list[Entry]] = {}

    def _is_named(self, cls: type, name: str) -> bool:
        """Whether the module, or the source of the model, uses an attribute."""
        if self._words is None:
            self._words = self.list_words(self.project.own.functions) | {
                word for node in self.list_nodes(self.project.own.functions)
                for word in str(getattr(node, "arg", "")).split("__")}
        return name in self._words or self.project.is_near(cls.__module__) and name in (
            self.list_words([x for x in self.project.scope_of(cls).functions if x.owner is cls]))

    def _read_column(self, field: Any) -> Shape:
        if field.is_relation:
            return shape_of(field.related_model)
        if field.get_internal_type() != "DateTimeField":
            return _read_field(field, _STORED)
        datetime = self.tables.name("datetime", "datetime")
        zone = "Z" * sys.modules["django.conf"].settings.USE_TZ
        return template("datetime", f'{datetime}.fromisoformat({{0}} + "{zone}")', _MOMENTS)

    def _list_columns(self, cls: Any, without: object = None) -> list[Slot]:
        slots = []
        for field in cls._meta.concrete_fields:
            if field is without or field.auto_created or getattr(field, "auto_now_add", False) or (
                    getattr(field, "auto_now", False) or field.get_internal_type().endswith(
                        ("AutoField", "GeneratedField"))):
                continue
            is_needed = field.unique and not field.has_default() or not (
                field.null or field.has_default() or field.empty_strings_allowed)
            if is_needed or self._is_named(cls, field.name):
                shape = self._read_column(field)
                if field.unique and shape == TEXT:
                    shape = fields.limit(1, field.max_length)
                slot = self.slot(field.name, shape, [self.project.attribute(cls, field.name)])
                slots.append(slot.but(kind=terms.KEYWORD_ONLY, optional=not is_needed))
        return slots

    def makes(self, cls: type) -> bool:
        return is_model(cls) or is_form(cls)

    def construct(self, cls: Any, code: str) -> list[Call] | None:
        if is_form(cls) and not self.project.is_near(cls.__init__.__module__):
            data = keyword("data", web.loosen(record(self.read_form(cls))))
            return [(terms.FUNCTION, code, [data])]
        if is_subclass(cls, "django.db.models", "Manager") or is_subclass(
                cls, "django.db.models", "QuerySet"):
            return self._find_managers(cls) or None
        if not is_model(cls):
            return None
        slots = self._list_columns(cls)
        saved = (terms.FUNCTION, f"{code}.{cls._default_manager.name}.create", slots)
        return [saved] + [(terms.FUNCTION, code, slots)] * self._is_named(cls, "pk")

    def _find_managers(self, cls: type) -> list[Call]:
        """A manager or a queryset means something only on its model."""
        return [(terms.EXPRESSION, f"{self.tables.name_object(model)}.{manager.name}{call}",
                 list[Slot]())
                for model in self.list_models() for manager in model._meta.managers
                for call, made in (("", type(manager)), (".all()", manager._queryset_class))
                if issubclass(made, cls) and self.tables.locate(model)][:4]

    def list_models(self) -> list[Any]:
        return [cls for cls in sys.modules["django.apps"].apps.get_models()
                if self.project.is_near(cls.__module__)]

    def list_steps(self, cls: Any) -> list[Entry] | None:
        """Rows that refer to an instance."""
        if not is_model(cls):
            return None
        if cls not in self._steps:
            own, calls = [Slot("self", shape_of(cls))], list["Call"]()
            for relation in [*cls._meta.related_objects, *cls._meta.many_to_many]:
                name = relation.get_accessor_name() if relation.auto_created else relation.name
                if name and self._is_named(cls, name) and not relation.one_to_one:
                    without = relation.field if relation.one_to_many else None
                    columns = self._list_columns(relation.related_model, without)
                    calls += spelling.calls(f"{{0}}.{name}.create", own, columns)[::-1]
            self._steps[cls] = [self.tables.add(*call) for call in calls]
        return self._steps[cls]

    def read_form(self, cls: Any) -> dict[str, Shape]:
        found = {}
        for name, field in cls.base_fields.items():
            shape = _read_field(field, _ENTERED)
            if shape == TEXT:
                shape = fields.limit(getattr(field, "min_length", None) or field.required,
                                     getattr(field, "max_length", None))
            found[name] = shape
        return found

    def read_call(self, reader: Calls, node: ast.Call, arguments: Arguments) -> list[Place] | None:
        """`Item.objects.filter(stock__lt=limit)`, and its kin."""
        name, lookup = last_name(node), reader.function.source.lookup
        named = (fold(x, lookup) for x in (walk(node) if name in _GIVE_ONE + _GIVE_MANY else ()))
        cls: Any = next((value for value in named if is_model(value)), None)
        if not cls or name == "get" and node.args and not arguments.keywords:
            return super().read_call(reader, node, arguments)
        columns = {name: x for x in cls._meta.concrete_fields for name in (x.name, x.attname)}
        for key, places in arguments.keywords.items():
            first, _, rest = str(key).partition("__")
            field = cls._meta.pk if first == "pk" else columns.get(first)
            if field is not None and rest not in ("in", "isnull", "range") and not (
                    field.is_relation and rest):
                is_key = field.is_relation and first != field.name
                for place in places:
                    place.link(graph.FLOW, graph.declared(
                        INTEGER if is_key else self._read_column(field)))
        reader.value(getattr(node.func, "value", None))
        if name in _GIVE_ONE:
            return [Place(cls)]
        rows = Place()
        Place(cls).pass_to(rows.part(graph.ITEM))
        return [rows]

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        if slot.name.rpartition("_")[2] in ("id", "pk") and terms.admits(slot.shape, 1):
            return fields.as_key(slot)
        if param.name == "user" and param.place.shape is None and (user := self.find_user()):
            return slot.but(shape=either([user] + [NOTHING] * terms.admits(slot.shape, None)))
        return None

    def find_user(self) -> Shape | None:
        if not sys.modules["django.apps"].apps.is_installed("django.contrib.auth"):
            return None
        return shape_of(sys.modules["django.contrib.auth"].get_user_model())

    def add_rows(self, entries: list[Entry], models: list[Any]) -> list[Entry]:
        """The same calls, after rows of these models were saved."""
        shapes = [shape_of(cls) for cls in dict.fromkeys(models) if self.tables.locate(cls)]
        if not shapes:
            return entries
        rows = Slot("rows", shape_of("list", [terms.union((shape, 1) for shape in shapes)]))
        return entries + [x for entry in entries for x in self.precede(entry, "SLOT", rows)]
