"""Where a module's source takes something from outside: the environment, the clock or chance."""

from __future__ import annotations

import _ast as ast

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator

    from .references import Function, Reference, References

_ENVIRONMENT = ("os.environ", "posix.environ")
_VARIABLE_READERS = ("os.getenv", "os.environ.get", "os.environ.setdefault", "os.environ.pop")
_CLOCK_METHODS = ("now", "utcnow", "today")
_CHANCE_FUNCTIONS = frozenset([
    "os.getenv", "os.getpid", "os.urandom", "uuid.uuid1", "uuid.uuid4", "uuid.uuid6", "uuid.uuid7",
    *("time." + name for name in ("time", "time_ns", "localtime", "gmtime", "strftime")),
])
_CONDITIONAL = (ast.If, ast.IfExp, ast.BoolOp, ast.Try, ast.TryStar, ast.While, ast.Match, ast.With)
_DATE_PARTS = frozenset(
    "year month day hour weekday isoweekday isocalendar strftime date".split())
_DATE_CLASSES = ("datetime.date", "datetime.datetime")


def _list_ancestors(references: References, node: ast.AST) -> Iterator[ast.AST]:
    parent = references.get_parent(node)
    while parent is not None:
        yield parent
        parent = references.get_parent(parent)


def _find_variable(references: References, reference: Reference) -> tuple[object, bool]:
    """The environment variable that a reference reads, and whether it raises if that is unset."""
    parent = references.get_parent(reference.node)
    call = references.get_call(reference)
    key: ast.expr | None = None
    is_needed = False
    for name in references.list_meanings(reference):
        if name in _VARIABLE_READERS and call is not None:
            key = [*call.args, *(keyword.value for keyword in call.keywords), None][0]
        elif name in _ENVIRONMENT and isinstance(parent, ast.Compare):
            key = parent.left
        elif name in _ENVIRONMENT and isinstance(parent, ast.Subscript):
            key = parent.slice if isinstance(parent.ctx, ast.Load) else None
            is_needed = True
    return key.value if isinstance(key, ast.Constant) else None, is_needed


def list_variables(references: References) -> dict[str, bool]:
    """The environment variables that are read by name, and whether the import needs each."""
    variables: dict[str, bool] = {}
    if references.modules.isdisjoint(("os", "os.path", "posix")):
        return variables
    for reference in references.all:
        if "env" not in reference.name:
            continue
        name, is_needed = _find_variable(references, reference)
        if type(name) is str and name.isascii() and name.isidentifier():
            is_needed = is_needed and not reference.is_deferred and not any(
                isinstance(node, _CONDITIONAL)
                for node in _list_ancestors(references, reference.node))
            variables[name] = variables.get(name, False) or is_needed
    return variables


def _gives_chance(references: References, reference: Reference) -> bool:
    is_called = references.get_call(reference) is not None
    parent = references.get_parent(reference.node)
    for name in references.list_meanings(reference):
        module, _, function = name.partition(".")
        if name.startswith(_ENVIRONMENT):
            # `env = os.environ` reads nothing yet.
            return not (name in _ENVIRONMENT and isinstance(parent, ast.Assign))
        if is_called and (name in _CHANCE_FUNCTIONS or reference.parts[-1] in _CLOCK_METHODS):
            return True
        if is_called and name == reference.name and module in ("random", "secrets"):
            return function not in ("", "Random", "seed")
    return False


def _list_assigned(node: ast.AST) -> Iterator[str]:
    """The names that a statement, or the blocks of a compound statement, assign to."""
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif isinstance(node, (ast.Subscript, ast.Attribute)) and isinstance(node.ctx, ast.Store):
        yield node.attr if isinstance(node, ast.Attribute) else getattr(node.value, "id", "")
    elif not isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
        for field in ("targets", "target", "elts", "body", "orelse"):
            value = getattr(node, field, [])
            for child in value if isinstance(value, list) else [value]:
                yield from _list_assigned(child)


def follow_chance(references: References, imported: set[str]) -> tuple[set[str], set[Function]]:
    """What the import leaves to chance, such as `TODAY = date.today()` and all that is made of it.

    `imported` are such variables of other modules, by their dotted names. Returns the names of the
    module's own, and the functions that use one or have one as a default value.
    """
    names: set[str] = set()
    functions: set[Function] = set()

    def names_chance(reference: Reference) -> bool:
        return not names.isdisjoint(reference.parts) or any(
            (reference.name + ".").startswith(name + ".") for name in imported)

    pending = [reference for reference in references.all if not reference.is_deferred
               and isinstance(getattr(reference.node, "ctx"), ast.Load)]
    found = [reference for reference in pending
             if _gives_chance(references, reference) or imported and names_chance(reference)]
    while found:
        for reference in found:
            if reference.function is not None:
                functions.add(reference.function)
            else:
                ancestors = _list_ancestors(references, reference.node)
                names.update(_list_assigned(next(n for n in ancestors if isinstance(n, ast.stmt))))
        done = set(found)
        pending = [reference for reference in pending if reference not in done]
        found = [reference for reference in pending if names_chance(reference)]

    for reference in references.all if names or imported else ():
        if reference.function is not None and names_chance(reference):
            functions.add(reference.function)
    return names, functions


def list_stamp_lines(references: References) -> list[int]:
    """The lines that only store what a clock says, in an attribute or an item, or as a default."""
    lines = set()
    for reference in references.all:
        call: ast.AST | None = references.get_call(reference)
        if call is None or not (reference.parts[-1] in _CLOCK_METHODS or "time" in reference.name):
            continue
        holder = references.get_parent(call)
        if isinstance(holder, ast.Attribute) and holder.attr == "isoformat":
            holder = references.get_parent(references.get_parent(holder) or holder)
        targets = getattr(holder, "targets", [getattr(holder, "target", None)])
        is_attribute = isinstance(holder, (ast.Assign, ast.AnnAssign)) and all(
            isinstance(target, ast.Attribute) for target in targets)
        if is_attribute or isinstance(holder, (ast.Dict, ast.Lambda)):
            lines.add(reference.node.lineno)
    return sorted(lines)


def coarsens_times(references: References) -> bool:
    """Whether a stored time could become a value, such as a year, that replays agree on by luck."""
    for reference in references.all:
        if not _DATE_PARTS.isdisjoint(reference.parts[1:]):
            return True
        if reference.parts[0] == "self":
            rounding = next((node for node in _list_ancestors(references, reference.node)
                             if not isinstance(node, ast.BinOp)), None)
            if isinstance(rounding, ast.Call) and getattr(rounding.func, "id", "") in (
                    "int", "round"):
                return True
    return False


def compares_date_classes(references: References) -> bool:
    """As in `type(x) is date`, which the stand-ins of a stopped clock cannot pass."""
    for reference in references.all:
        if reference.name in _DATE_CLASSES and references.get_call(reference) is None:
            user = references.get_parent(reference.node)
            if isinstance(user, (ast.Tuple, ast.List, ast.Set)):
                user = references.get_parent(user)
            if isinstance(user, ast.Compare):
                return True
    return False
