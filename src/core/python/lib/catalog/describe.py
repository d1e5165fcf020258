"""Describes a module for the search: the records of model/sb-catalog.h, as dicts."""

from __future__ import annotations

from ..infer import attributes, flow, parsed, terms
from ..infer.signatures import Signatures
from ..reflect.annotations import Reader
from ..reflect.call_graph import Reach
from ..reflect.constants import Finder, file_suffixes
from ..reflect.live import Forgiving, is_private
from ..reflect.project import Project
from ..world import outside
from ..world.answers import Answers
from .callables import Callables
from .factories import read_settings
from .seeds import Doctests
from .typetable import TypeTable, name_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    import _ast as ast
    from types import ModuleType
    from typing import Any

    from ..reflect.definitions import Function
    from .tables import Entry

MAX_REACH = 1_000_000  # steps through the call graph, shared by all units


class Unit:
    def __init__(self, name: str, private: bool) -> None:
        self.name = name
        self.is_private = private
        self.entries: list[Entry] = []
        self.functions: list[Function] = []


def describe(
    module: ModuleType, name: str, path: str, tree: ast.Module, nodes: list[ast.AST],
    names: list[str], types: list[str], factories: list[str], tests: str | None,
    may_patch: int, allows_processes: int, allows_network: int,
) -> dict[str, Any] | tuple[str, str]:
    """The catalog, with the key "functions" besides; or a reason's code, and the wrong setting.

    `types`, `factories` and `tests` are the user's settings.
    `nodes` and `names` are those of the module's functions, in the order of their indices.
    """
    project = Project(module, name, path, tree)
    project.questions.may_patch = bool(may_patch)
    project.questions.allowed = (outside.PROCESSES * allows_processes
                                 | outside.NETWORK * allows_network)
    by_node = {function.node: function for function in project.own.functions}
    functions = [by_node[node] for node in nodes]  # type: ignore[index]
    for i, function in enumerate(functions):
        function.index = i

    signatures = Signatures(project)
    wrong = _override(project, signatures, dict(zip(names, functions)), types)
    if wrong is not None:
        return "type", wrong
    wrong = read_settings(project, module, factories)
    if wrong is not None:
        return "factory", wrong
    parsed.declare_parameters(project)
    flow.read_all(project)
    for function in functions:
        with Forgiving():
            signatures.read_documentation(function)
    doctests = _read_examples(project, tests)
    flow.read_all(project)
    doctests.give_evidence()
    with Forgiving():
        attributes.connect(project, signatures.inference.ranking)

    callables = Callables(project, signatures)
    units = _group(callables, functions, names)
    answers = Answers(project, signatures)
    for unit in units:
        for entry, function in zip(unit.entries, unit.functions):
            with Forgiving():
                answers.complete(entry, function)
    seeds = doctests.seeds(callables)
    finder = Finder(project)
    clues = [finder.of_function(function.node) for function in functions if function.node]
    project.tables.suffixes = file_suffixes(clues)
    table = TypeTable(callables)
    table.finish()

    reach = Reach(project, {function: list(x.names) for function, x in zip(functions, clues)})
    reached = [reach.closure(unit.functions, MAX_REACH // (len(units) + 100)) for unit in units]
    chosen = _choose(callables, functions, units, reached)
    return {
        "types": table.types,
        "callables": table.callables,
        "units": [{"name": unit.name, "is_private": unit.is_private,
                   "callables": [entry.index for entry in unit.entries],
                   "reaches": sorted(x.index for x in found if x.index >= 0)}
                  for unit, found in zip(units, reached)],
        "constants": list(project.tables.constants),
        "imports": [{"name": alias, "module": home, "attribute": attribute}
                    for alias, (home, attribute) in project.tables.imports.items()],
        "clues": finder.records(clues),
        "seeds": [seed for seed in seeds if table.callables[seed[1]]["unit"] >= 0],  # type: ignore
        "functions": [_summarize(x, signatures, chosen.get(x)) for x in functions],
    }


def _read_examples(project: Project, tests: str | None) -> Doctests:
    if tests is None:
        return Doctests(project)
    from .existing import ExistingTests

    return ExistingTests(project, tests)


def _override(
    project: Project, signatures: Signatures, functions: dict[str, Function], types: list[str]
) -> str | None:
    """Applies each FUNCTION.PARAM=TYPE that names a parameter here; returns one that is wrong."""
    for setting in types:
        target, _, text = setting.partition("=")
        name, _, param_name = target.strip().rpartition(".")
        function = functions.get(name) or functions.get(name + ".__init__")
        for param in function.own_params if function else ():
            if function is not None and param.name == param_name:
                reader = Reader(project, project.own, function.owner)
                shape = reader.read(text)
                if reader.unknown:
                    return setting
                if param.kind == terms.VAR_POSITIONAL and shape.kind != terms.TUPLE:
                    shape = terms.shape_of("tuple", [shape])
                elif param.kind == terms.VAR_KEYWORD and shape.members[:1] != (terms.TEXT,):
                    shape = terms.shape_of("dict", [terms.TEXT, shape])
                signatures.overrides[param] = shape
    return None


def _group(callables: Callables, functions: list[Function], names: list[str]) -> list[Unit]:
    """A unit for each function, and for each class one with its public and one with its private
    methods. A nested function goes with its parent."""
    units: dict[tuple[str, bool], Unit] = {}
    for function in functions:
        top = function
        while top.parent is not None and not top.bindings:
            top = top.parent
        name = names[top.index]
        private = is_private(top.bindings[0].name if top.bindings else top.name)
        owner = top.bindings[0].holder if top.bindings else top.owner
        if owner is not None:
            name = owner.__qualname__
            private |= all(is_private(cls.__name__) for cls in callables.classes.kin(owner))
        for entry in callables.entries(function):
            if entry.unit < 0:
                unit = units.setdefault((name, private), Unit(name, private))
                entry.unit = 0
                unit.entries.append(entry)
                unit.functions.append(function)
    for i, unit in enumerate(units.values()):
        for entry in unit.entries:
            entry.unit = i
    return list(units.values())


def _choose(
    callables: Callables, functions: list[Function], units: list[Unit],
    reached: list[list[Function]],
) -> dict[Function, Entry]:
    """The callable that searches each function: its own, its parent's, or one that leads to it."""
    leading: dict[Function, Entry] = {}
    for unit, found in zip(units[::-1], reached[::-1]):
        leading.update(dict.fromkeys(found, unit.entries[0]))
    chosen: dict[Function, Entry] = {}
    for function in functions:
        entries = callables.entries(function)
        if entries:
            chosen[function] = entries[0]
        elif function.parent is not None and function.parent in chosen:
            chosen[function] = chosen[function.parent]
        elif function in leading and function.bindings:
            chosen[function] = leading[function]
    return chosen


def _summarize(function: Function, signatures: Signatures, entry: Entry | None) -> dict[str, Any]:
    top = function
    while top.parent is not None:
        top = top.parent
    return {
        "parameters": [{"name": slot.name, "type": name_of(slot.shape), "origin": slot.origin}
                       for slot in signatures.slots(function)],
        "callable": entry.index if entry else -1,
        "reason": None if entry else {"code": "no-instance" if top.bindings else "undefined"},
    }
