"""Objects to call a method on, where the constructor is costly or makes its own collaborators."""

from __future__ import annotations

from ..catalog.tables import is_name
from ..infer.terms import ANYTHING, union
from ..reflect.live import MISSING, is_enum, is_standard, static
from .collaborators import ALWAYS, MAX_FIELDS, SELDOM, SOMETIMES, USUALLY, assigned

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..infer.signatures import Signatures
    from ..infer.terms import Shape
    from ..reflect.definitions import Function
    from ..reflect.project import Project
    from .collaborators import Fields

MAX_METHODS = 30


def _list_read(method: Function) -> list[str]:
    """The attributes of `self` that a method reads, itself or through other methods."""
    reached = [method]
    for each in reached:
        if len(reached) < MAX_METHODS:
            reached += [x for x in dict.fromkeys(each.calls + each.properties) if x not in reached]
    return list(dict.fromkeys(name for each in reached for name in each.reads))


def _can_assign(cls: type, name: str) -> bool:
    stored = static(cls, name)
    is_computed = hasattr(type(stored), "__get__") and type(stored).__name__ not in (
        "cached_property", "member_descriptor")
    return is_name(name) and not name.startswith("__") and not is_computed


def offer(project: Project, signatures: Signatures, method: Function, real: Shape) -> list[Shape]:
    """What `self` may be besides a `real` instance: one whose attributes are replaced, or one that
    has only those. A class of pure logic gets neither, since its own methods keep it sound."""
    cls = method.owner
    if cls is None or is_enum(cls) or issubclass(cls, (int, str, bytes, tuple, frozenset)):
        return []
    fields: Fields = {}
    has_collaborator = False
    for name in [name for name in _list_read(method) if _can_assign(cls, name)][:MAX_FIELDS]:
        place = project.attribute(cls, name)
        declared = project.fields(cls).get(name)
        guess = signatures.inference.guess([place])
        shape = place.shape or (project.read_field(*declared) if declared else ANYTHING)
        shape = guess.refine(shape)
        loose = signatures.collaborators.loosen(guess, shape, name)
        has_collaborator |= loose != shape
        has_default = static(cls, name) is not MISSING and static(cls, name) is not None and (
            not hasattr(type(static(cls, name)), "__get__"))
        fields[name] = union([(loose, 1), (shape, 0.2)]), SELDOM if has_default else USUALLY

    is_extension = any(base not in project.own.classes and not is_standard(base.__module__)
                       for base in cls.__mro__)
    if not (has_collaborator or is_extension or project.questions.outside.measure_class(cls)):
        return []
    changed = {name: (shape, min(share, SOMETIMES)) for name, (shape, share) in fields.items()}
    found = [assigned(cls.__name__, "{0}", {"": (real, ALWAYS), **changed})] if fields else []
    code = project.tables.name_object(cls)
    if code and project.constructors(cls) and not vars(cls).get("__abstractmethods__"):
        # A `__new__` in Python is part of the constructor.
        base = next(base for base in cls.__mro__ if type(vars(base).get("__new__")) is type(len))
        is_plain = static(cls, "__new__") is vars(base)["__new__"]
        maker = code if is_plain else project.tables.name_object(base)
        found.append(assigned(cls.__name__, f"{maker}.__new__({code})", fields))
    return found
