"""SQLAlchemy: mapped classes are made from their columns, and sessions use a database in memory."""

from __future__ import annotations

import sys

from ..infer import graph, terms
from ..infer.graph import Place
from ..infer.terms import ANYTHING, NOTHING, Shape, Slot, either, shape_of
from ..reflect.folding import fold, last_name, walk
from ..reflect.live import is_class, is_enum, static, tag_of
from ..tests.records import Setup
from . import fields, registry
from .base import Framework, attributes, choice, is_a, is_subclass, template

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

MAX_SHOWN_MODELS = 8
_SESSION_NAMES = ("db", "session", "db_session", "sess", "dbsession")
_SESSION_USES = (".query", ".commit", ".scalars", ".scalar", ".flush", ".add_all", ".refresh")
_QUERYING = ("get", "filter_by", "first", "one", "one_or_none", "scalar", "all", "scalar_one",
             "scalar_one_or_none")
_KEYS = choice([1, 2], "int")  # those of the first rows

_ENGINE = """create_engine("sqlite://", poolclass=StaticPool, \
connect_args={"check_same_thread": False})"""
_IMPORTS = "from sqlalchemy import create_engine\nfrom sqlalchemy.pool import StaticPool\n"

_HELPERS = {
    "open_session": f'''\
{_IMPORTS}from sqlalchemy.orm import Session

def open_session(metadata, rows):
    """A session on a new database in memory, which has these rows."""
    memory = {_ENGINE}
    metadata.create_all(memory)
    session = Session(memory)
    session.add_all(rows)
    session.commit()
    return session
''',
    "add_rows": '''\
from sqlalchemy.orm import Session

def add_rows(bind, rows):
    with Session(bind) as session:
        session.add_all(rows)
        session.commit()
''',
}


def _mapper(cls: object) -> Any:
    manager = vars(cls).get("_sa_class_manager") if is_class(cls) else None
    return manager.mapper if manager is not None and manager.is_mapped else None


def _list_models() -> list[tuple[str, str, Any]]:
    return list({id(each[2]): each for each in registry.list_globals()[::-1]
                 if _mapper(each[2]) is not None}.values())[::-1]


def _list_instances(module: str, name: str) -> list[tuple[str, str]]:
    return list({id(value): (home, key) for home, key, value in registry.list_globals()[::-1]
                 if is_a(value, module, name)}.values())


def _list_rows(session: Any, literals: Literals) -> list[Part]:
    def look(question: Any) -> object:
        """The test has not looked before its call, and so has begun no transaction."""
        was_idle = not session.in_transaction()
        try:
            return question()
        finally:
            if was_idle:
                session.rollback()

    if session.new or session.dirty or session.deleted or not session.is_active:
        return []

    def count(cls: type) -> Part:
        path = f".query({literals.write_class(cls)}).count()"
        return path, lambda: look(session.query(cls).count)

    return [count(cls) for *_, cls in _list_models()[:MAX_SHOWN_MODELS]
            if literals.write_class(cls)]


class Support(Framework):
    HELPERS = _HELPERS
    LAZY_IMPORTS = ("sqlalchemy.dialects.sqlite", "sqlite3")
    QUIET = INERT = ("sqlalchemy",)

    @classmethod
    def list_fixtures(cls) -> list[Setup]:
        """The project's engines are changed in place, which all that holds one then sees."""
        engines = _list_instances("sqlalchemy.engine", "Engine")
        if not engines:
            return []
        tables = {id(x.metadata): (home, key) for home, key, x in _list_models()[::-1]}
        tables |= {id(x): (home, key) for home, key, x in registry.list_globals()
                   if is_a(x, "sqlalchemy", "MetaData") and id(x) not in tables}
        sessions = [*_list_instances("sqlalchemy.orm", "Session"),
                    *_list_instances("sqlalchemy.orm", "scoped_session")]
        places = [*engines, *tables.values(), *sessions]
        names = {place: f"name_{i}" for i, place in enumerate(places)}
        lines = ["def use_database(monkeypatch):", '"""Give each test an empty one, in memory."""',
                 f"memory = {_ENGINE}"]
        for home, key in tables.values():
            holder = ".metadata" * is_class(vars(sys.modules[home])[key])
            lines.append(f"{names[home, key]}{holder}.create_all(memory)")
        lines += [f'monkeypatch.setattr({names[engine]}, "{part}", memory.{part})'
                  for engine in engines for part in ("pool", "dialect")]
        lines += ["yield", *(f"{names[session]}.close()" for session in sessions),
                  "memory.dispose()"]
        imports = "".join(f"from {home} import {key} as {name}\n"
                          for (home, key), name in names.items())
        return [Setup("fixture", value=f"{_IMPORTS}{imports}\n" + "\n    ".join(lines) + "\n")]

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        if is_a(value, "sqlalchemy.orm", "Session"):
            return _list_rows(value, literals)
        mapper = _mapper(type(value))
        return None if mapper is None else attributes(value, *mapper.column_attrs.keys())

    @classmethod
    def is_unprepared(cls, error: BaseException) -> bool:
        name = type(error).__name__
        return type(error).__module__.startswith("sqlalchemy.") and name in (
            "OperationalError", "UnboundExecutionError", "DetachedInstanceError")

    def __init__(self, hooks: Hooks) -> None:
        super().__init__(hooks)
        self._models = [cls for *_, cls in _list_models()]
        self._sessions: dict[tuple[type, ...], Shape] = {}
        self._words: set[str] | None = None

    def _read_column(self, column: Any) -> Shape:
        if column.foreign_keys and getattr(column.type, "length", None) is None:
            return _KEYS
        try:
            cls = getattr(column.type, "enum_class", None) or column.type.python_type
        except NotImplementedError:
            return fields.SCALAR
        if getattr(column.type, "enums", None) and not is_enum(cls):
            return choice(column.type.enums)
        if cls is int:
            return fields.STORABLE
        return fields.as_json(shape_of("dict")) if cls in (dict, object) else shape_of(tag_of(cls))

    def makes(self, cls: type) -> bool:
        return _mapper(cls) is not None

    def construct(self, cls: type, code: str) -> list[Call] | None:
        mapper = _mapper(cls)
        if mapper is None or any(self.project.is_near(x.source.names.get("__name__"))
                                 and x.node is not None for x in self.project.constructors(cls)):
            return None
        if self._words is None:
            self._words = self.list_words(self.project.own.functions)
        slots = []
        for attribute in mapper.column_attrs:
            column, name = attribute.columns[0], attribute.key
            if not hasattr(column, "nullable") or column is mapper.polymorphic_on:
                continue
            slot = self.slot(name, self._read_column(column), [self.project.attribute(cls, name)])
            is_counted = column is column.table.autoincrement_column
            has_default = column.default is not None or column.server_default is not None
            # A default is applied only by the database, and until then the attribute is None.
            is_needed = name in self._words if has_default else not (column.nullable or is_counted)
            if name in self._words and not is_counted and not is_needed:
                slot.shape, is_needed = either([slot.shape, NOTHING]), True
            if is_needed or is_counted and name in self._words:
                slots.append(slot.but(kind=terms.KEYWORD_ONLY, optional=not is_needed))
        for relation in mapper.relationships:
            if relation.key in self._words and not relation.viewonly:
                shape = shape_of(relation.mapper.class_)
                shape = shape_of("list", [shape]) if relation.uselist else shape
                slots.append(Slot(relation.key, shape, terms.KEYWORD_ONLY).but(
                    optional=True, is_refined=True))
        return [(terms.FUNCTION, code, slots)]

    def enter(self, function: Function) -> list[Entry] | None:
        """A method under `@validates` runs when its attribute is set."""
        cls = function.owner
        names = static(static(cls, function.name), "__sa_validators__")
        if cls is None or _mapper(cls) is None or type(names) is not tuple:
            return None
        for name in names:
            self.project.attribute(cls, name).link(graph.FLOW, function.params[-1].place)
        calls = self.construct(cls, self.tables.name_object(cls) or cls.__name__) or []
        columns = _mapper(cls).columns
        checked = [self.slot(name, self._read_column(columns[name]), [function.params[-1].place])
                   .but(kind=terms.KEYWORD_ONLY) for name in names if name in columns]
        return [self.tables.add(style, code, [slot], function.index)
                for style, code, _ in calls for slot in checked]

    def _list_used(self, functions: list[Function]) -> list[type]:
        """The models that these name, and those that their rows refer to."""
        named = [x for x in self.list_named(functions) if _mapper(x) is not None]
        return named + [cls for cls in self._models if cls not in named and any(
            key.references(_mapper(cls).local_table)
            for x in named for key in _mapper(x).local_table.foreign_keys)]

    def _rows(self, models: list[type]) -> Shape:
        """Mostly one of each, since a function tends to need a row from each table it names."""
        shapes = [shape_of(cls) for cls in models if self.tables.locate(cls)]
        code = ", ".join(f"{{{i}}}" for i in range(len(shapes)))
        return terms.union([(shape_of("list", [terms.union((x, 1) for x in shapes)]), 1),
                            (template("list", f"[{code}]", *shapes), len(shapes) > 1 or 0.01)])

    def open_session(self, functions: list[Function]) -> Shape | None:
        models = tuple(self._list_used(functions) or self._models[:MAX_SHOWN_MODELS])
        if not models or not self.tables.locate(models[0]):
            return None
        if models not in self._sessions:
            base = next((x for x in models[0].__mro__ if "metadata" in vars(x)
                         and self.tables.locate(x)), models[0])
            code = f"{self.helper('open_session')}({self.tables.name_object(base)}.metadata, {{0}})"
            self._sessions[models] = template("Session", code, self._rows(list(models)))
        return self._sessions[models]

    def expand(self, cls: type) -> Shape | None:
        return self.open_session([]) if is_subclass(cls, "sqlalchemy.orm", "Session") else None

    def is_session(self, param: Parameter) -> bool:
        if param.place.shape is not None:
            return is_subclass(param.place.shape.alternatives()[0][0].detail, "sqlalchemy.orm",
                               "Session")
        uses = self.guess([param.place]).evidence.uses
        return param.name in _SESSION_NAMES and ".add" in uses or any(
            use in uses for use in _SESSION_USES) and ".cursor" not in uses or (
                param.name in _SESSION_NAMES and "name model" in uses)

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        if not self._models:
            return None
        if slot.name.rpartition("_")[2] in ("id", "pk") and terms.admits(slot.shape, 1):
            return fields.as_key(slot)
        functions = self.reach(function) if function.name != "__init__" else [
            x for x in function.source.functions if x.owner is function.owner]
        shape = self.open_session(functions) if self.is_session(param) else None
        if shape is None:
            return None
        return slot.but(shape=shape, origin=terms.ANNOTATION, tested=[], optional=False)

    def read_call(self, reader: Calls, node: ast.Call, arguments: Arguments) -> list[Place] | None:
        """`session.get(Member, key)`, `query(Member).filter_by(name=name)`, and their kin."""
        name, lookup = last_name(node), reader.function.source.lookup
        if name not in _QUERYING and not _mapper(fold(node.func, lookup)):
            return None
        cls = next(filter(_mapper, (fold(x, lookup) for x in walk(node))), None)
        if cls is None:
            return None
        columns = _mapper(cls).columns
        given = dict(arguments.keywords)
        if name == "get" and arguments.positional:
            given[_mapper(cls).primary_key[0].key] = arguments.positional[-1]
        for key, places in given.items():
            shape = self._read_column(columns[key]) if key in columns else ANYTHING
            for place in places:
                place.link(graph.FLOW, graph.declared(terms.INTEGER if shape == _KEYS else shape))
        if hasattr(node.func, "value"):
            reader.use(reader.value(node.func.value), "name model")
        return [graph.container("list", [Place(cls)]) if name == "all" else Place(cls)]

    def _add_rows(self, functions: list[Function]) -> tuple[str, Slot] | None:
        """A statement that fills the project's own database."""
        engines, models = _list_instances("sqlalchemy.engine", "Engine"), self._list_used(functions)
        if not engines or not models:
            return None
        line = f"{self.helper('add_rows')}({self.tables.name(*engines[-1])}, SLOT)"
        return line, Slot("rows", self._rows(models))

    def list_row_steps(self, client: Shape, functions: list[Function]) -> list[Entry]:
        found = self._add_rows(functions)
        return [self.tables.add(terms.STATEMENT, found[0].replace("SLOT", "{1}"),
                                [Slot("self", client), found[1]])] if found else []

    def surround(self, function: Function, entries: list[Entry]) -> list[Entry] | None:
        reached = self.reach(function)
        opens = any(is_a(value, "sqlalchemy.orm", name) or is_a(value, "sqlalchemy", "Engine")
                    for value in self.list_named(reached)
                    for name in ("Session", "sessionmaker", "scoped_session"))
        found = self._add_rows(reached) if opens and function.is_eager else None
        return found and entries + [x for entry in entries for x in self.precede(entry, *found)]
