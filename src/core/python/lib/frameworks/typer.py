"""typer: an application runs through its own `CliRunner`. Its commands are shaped like click's."""

from __future__ import annotations

import sys

from .. import native
from ..infer import terms
from ..infer.terms import Shape, Slot, shape_of
from ..reflect.live import is_enum, tag_of
from . import click, fields, registry
from .base import is_a

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..infer.graph import Place
    from ..reflect.definitions import Function, Parameter


class Support(click.Support):
    TESTING = "typer.testing"
    LAZY_IMPORTS = ("typer._adapters", "pydantic.type_adapter", "typer.rich_utils")
    QUIET = ("typer", "rich", "pydantic")
    INERT = ("typer", "rich")

    def list_commands(self) -> list[tuple[str, str, Any]]:
        apps = [each for each in registry.list_globals() if is_a(each[2], "typer", "Typer")]
        inner = {id(group.typer_instance) for *_, app in apps for group in app.registered_groups}
        found = []
        for home, key, app in apps:
            try:
                if id(app) not in inner:
                    found.append((home, key, sys.modules["typer.main"].get_command(app)))
            except Exception as error:  # It has no command, or one that typer cannot read.
                native.log_expected(error)
            inner.add(id(app))
        return found

    def read_values(self, param: Any, declared: Parameter | None) -> list[Slot]:
        """From the annotation, since the classes of its types differ between versions."""
        shape = declared and declared.place.shape or shape_of(
            tag_of(type(param.default)) if param.default is not None else "str")
        shape = shape.alternatives()[0][0]
        members = shape.members if shape.kind in (terms.LIST, terms.RECORD) else [shape]
        places = self.list_places(param, declared)
        return [self._read_value(param, member, places) for member in members]

    def _read_value(self, param: Any, shape: Shape, places: list[Place]) -> Slot:
        kind = getattr(getattr(param, "type_descriptor", None), "parameter_info", None) or (
            getattr(param, "type", None))
        name = str(getattr(shape.detail, "__name__", ""))
        if shape.tag == "path" or name.startswith("File"):
            mode = "w" if "Write" in name else "r" * bool(name)
            return Slot(param.name, self.read_path(mode, kind, places))
        if shape.kind == terms.OBJECT and is_enum(shape.detail):
            shape = self.words(str(member.value) for member in shape.detail)
        elif shape.tag in ("datetime", "uuid"):
            shape = fields.TEXTS["UUID"] if shape.tag == "uuid" else fields.moments(
                (getattr(kind, "formats", None) or ["%Y-%m-%d"])[0])
        elif shape.kind > terms.STR and shape.kind != terms.CHOICE or shape == terms.ANYTHING:
            shape = terms.TEXT
        shape = fields.bound(shape, getattr(kind, "min", None), getattr(kind, "max", None))
        return self.slot(param.name, shape, places)

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        """In a plain call, `typer.Option(1)` is no default."""
        is_marked = is_a(param.default, "typer.models", "ParameterInfo")
        return slot.but(optional=False) if is_marked else None
