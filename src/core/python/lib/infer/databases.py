"""SQLite databases, with the tables that a module's statements create or use."""

from __future__ import annotations

import sys

from ..reflect.live import is_standard
from . import documents, terms, trail
from .terms import BINARY, INTEGER, NOTHING, REAL, TEXT, Shape, shape_of, union

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..reflect.project import Project

MAX_STATEMENTS = 60
MAX_REPAIRS = 40  # tables and columns that one statement may lack
_USING = ("select", "insert", "update", "delete", "replace", "with")
_SMALL = Shape(terms.INT, (), (0, 2))
_AFFINITIES = (("INT", INTEGER), ("BOOL", INTEGER), ("CHAR", TEXT), ("CLOB", TEXT), ("TEXT", TEXT),
               ("BLOB", BINARY), ("REAL", REAL), ("FLOA", REAL), ("DOUB", REAL))


def _statements(project: Project) -> list[str]:
    sources = [project.own, *dict.fromkeys(x.source for x in project.other_functions())]
    texts = [text for source in sources for text in trail.strings(source.tree)]
    bare = [" ".join(line.partition("--")[0] for line in text.split("\n")) for text in texts]
    found = [" ".join(part.split()) for text in bare for part in text.split(";")]
    return [text for text in found if " " in text and text.isprintable()]


class _Schema:
    """SQLite itself reads the statements, and says which table or column it lacks."""

    def __init__(self, sqlite3: Any, statements: list[str]) -> None:
        self._error = (sqlite3.Error, sqlite3.Warning)
        self._database = sqlite3.connect(":memory:")
        self._guessed: dict[str, list[str]] = {}
        self.definitions = [
            text for text in statements if text.lower().startswith("create table ")
            and "select " not in text.lower() and not self._try(text)]
        using = [text for text in statements if text.partition(" ")[0].lower() in _USING]
        for text in using[:MAX_STATEMENTS]:
            for _ in range(MAX_REPAIRS):
                if not self._repair(text, self._try("EXPLAIN " + text)):
                    break
        self.definitions += map(self._define, self._guessed)
        names = self._database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite_%'")
        self.columns = {name: self._database.execute(
            'SELECT type, "notnull", pk FROM pragma_table_info(?)', (name,)).fetchall()
            for name, in names.fetchall()}
        self._database.close()

    def _try(self, statement: str) -> str:
        try:
            self._database.execute(statement)
        except self._error as error:
            return str(error)
        return ""

    def _define(self, table: str) -> str:
        return f"CREATE TABLE {table} ({', '.join(self._guessed[table] or ['id'])})"

    def _repair(self, statement: str, error: str) -> bool:
        words = error.split()
        owner, _, name = (words or [""])[-1].rpartition(".")
        named = "".join(c if c.isalnum() or c == "_" else " " for c in statement).split()
        # As in `FROM notes n` and `FROM notes AS n`.
        aliased = [a for a, b, c in zip(named, named[1:], named[2:] + [""])
                   if b == owner or b.lower() == "as" and c == owner]
        table = next((x for x in (owner, *aliased, *named) if x in self._guessed), "")
        if error.startswith("no such table: ") and name not in self._guessed:
            table, more = name, []
        elif error.startswith("no such column: ") or " has no column named " in error:
            more = [name]
        elif error.endswith(" values were supplied") and table:
            more = [f"column_{i + 1}" for i in range(len(self._guessed[table]), int(words[-4]))]
        else:
            return False
        before = self._guessed.get(table)
        if not all(map(str.isidentifier, [table, *more])) or before is not None and not more:
            return False
        self._guessed[table] = [*(before or ()), *more]
        self._try(f"DROP TABLE {table}")
        if not self._try(self._define(table)):
            return True
        del self._guessed[table]
        return False


def _column(declared: str, is_required: bool, is_key: bool) -> Shape:
    shape = next((shape for word, shape in _AFFINITIES if word in declared.upper()),
                 union([(INTEGER, 1), (TEXT, 1)]))
    if is_key:
        # No distance shows how near a WHERE came, so keys are what arguments most often are.
        return union([(_SMALL, 2), (shape, 1)]) if shape == INTEGER else shape
    return shape if is_required else union([(shape, 1), (NOTHING, 0.1)])


def _rows(row: Shape) -> Shape:
    """A list this deep in an input is mostly empty, so a table may also be a tuple of one row."""
    return union([(shape_of("list", [row]), 1), (Shape(terms.RECORD, [row]), 1)])


def contents(project: Project) -> list[Shape]:
    """The schema and the rows of each table; or nothing, if no table is known."""
    if "sqlite3" not in sys.modules or not is_standard("sqlite3"):
        return []
    if project.database is None:
        schema = _Schema(sys.modules["sqlite3"], _statements(project))
        rows = {name: _rows(Shape(terms.RECORD, [_column(*x) for x in columns]))
                for name, columns in schema.columns.items()}
        project.database = [trail.constants(["; ".join(schema.definitions)], project.tables),
                            documents.mostly_whole(rows)] if rows else []
    return project.database


def files(project: Project) -> list[Shape]:
    """The bytes of a database. SQLite takes an empty file for one without tables."""
    found = contents(project)
    empty = Shape(terms.CHOICE, (), ("bytes", (b"",)))
    return [union([(Shape(terms.LIBRARY, found, "sqlite"), 1), (empty, 0.3)]) if found else empty]
