"""The type of each parameter, from the most authoritative source that has one."""

from __future__ import annotations

from ..catalog.spelling import is_operator
from ..reflect import docstrings
from ..reflect.annotations import Reader
from ..reflect.definitions import INSTANCE
from ..reflect.folding import docstring
from ..reflect.live import MISSING, Forgiving, static
from ..world.collaborators import Collaborators
from . import graph, terms
from .inference import Inference
from .terms import ANYTHING, NOTHING, Shape, Slot, admits, is_plain, shape_of, union

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..reflect.definitions import Function, Parameter
    from ..reflect.project import Project
    from .inference import Guess

MAX_EXAMPLES = 24
MAX_COORD = 2**120  # as SB_COORD_MAX


class Signatures:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.inference = Inference(project)
        self.collaborators = Collaborators(project)
        self.overrides: dict[Parameter, Shape] = {}
        self._documented: dict[Parameter, Shape] = {}
        self._described: set[Parameter] = set()
        self._slots: dict[Function, list[Slot]] = {}
        project.frameworks.signatures = self

    def read_documentation(self, function: Function) -> None:
        """Adds what a docstring and the conventions of methods say to the graph of places."""
        text = docstring(function.node)
        if function.owner is not None and function.name in ("__init__", "__new__"):
            text += "\n" + docstring(function.source.classes.get(function.owner))
        params = {param.name: param for param in function.own_params if not param.place.shape}
        for name, (written, prose) in docstrings.parameters(text, set(params)).items():
            reader = Reader(self._project, function.source, function.owner, function)
            shape = reader.read(written) if written else ANYTHING
            if shape != ANYTHING and not reader.unknown and params[name].kind not in (
                    terms.VAR_POSITIONAL, terms.VAR_KEYWORD):
                self._documented[params[name]] = shape
                params[name].place.link(graph.FLOW, graph.declared(shape))
            for tag in docstrings.type_words(f"{written} {prose}"):
                params[name].place.use("word " + tag)
                self._described.add(params[name])

        if function.owner is not None and function.role == INSTANCE:
            for param in function.own_params[:1]:
                is_paired = (function.params[0].name, param.name) in (("a", "b"), ("x", "y"))
                names = [binding.name for binding in function.bindings]
                if param.name == "other" or is_paired or any(map(is_operator, names)):
                    param.place.use("other")
                    param.place.link(graph.SOURCE, graph.Place(function.owner))

    def slots(self, function: Function) -> list[Slot]:
        if function not in self._slots:
            self._slots[function] = [self._slot(function, param) for param in function.own_params]
        return self._slots[function]

    def _slot(self, function: Function, param: Parameter) -> Slot:
        shape = {terms.VAR_POSITIONAL: shape_of("tuple"),
                 terms.VAR_KEYWORD: shape_of("dict", [terms.TEXT])}.get(param.kind, ANYTHING)
        slot = Slot(param.name, shape, param.kind)
        slot.origin, slot.optional = terms.UNKNOWN, param.optional or shape != ANYTHING
        with Forgiving():
            self._fill(slot, function, param)
            slot = self._project.frameworks.adjust(function, param, slot)
        if param.kind == terms.VAR_POSITIONAL:
            # Where items are taken by position, how many there must be is one more guess.
            slot.optional = not any(isinstance(label, int) for label in param.place.parts)
        elif param.kind == terms.VAR_KEYWORD:
            likeliest = slot.shape.alternatives()[0][0]
            slot.optional = likeliest.kind != terms.TYPED_DICT or likeliest.detail[1] == 0
        return slot

    def _fill(self, slot: Slot, function: Function, param: Parameter) -> None:
        is_needed = function.name == "__init__" and not param.optional
        guess = self.inference.guess([param.place], function.owner if is_needed else None)
        if param in self.overrides:
            slot.shape, slot.origin = self.overrides[param], terms.USER
        elif param.place.shape is not None:
            slot.shape, slot.origin = guess.refine(param.place.shape), terms.ANNOTATION
            slot.is_refined = terms.without_patterns(slot.shape) != param.place.shape
            # An int is a float to a type checker, but only an example shows that it is meant.
            if any(type(x) is int for x in param.examples) and admits(slot.shape, 0.0):
                slot.shape = union([(slot.shape, 1), (terms.INTEGER, 0.4)])
            slot.tested = self._tested(function, guess, slot.shape)
        else:
            slot.shape = self._infer(function, param, guess)
            slot.origin = self._origin(param, slot.shape)

        if self._project.questions.may_patch and param not in self.overrides:
            slot.stand_ins = self.collaborators.offer(guess, slot.shape, param.name)
            slot.is_costly = self.collaborators.leads_outside(slot.shape)

        is_probed = function.source is self._project.own and function.node is not None
        self.add_examples(slot, guess, [param.default, *param.examples], is_probed)

    def field(self, cls: type, name: str, declared: Shape) -> Slot:
        """A field of a model class, which its constructor takes as a keyword."""
        guess = self.inference.guess([self._project.attribute(cls, name)])
        slot = Slot(name, guess.with_format(declared), terms.KEYWORD_ONLY)
        slot.optional = static(cls, name) is not MISSING
        self.add_examples(slot, guess, [], False)
        return slot

    def add_examples(self, slot: Slot, guess: Guess, values: list[Any], is_probed: bool) -> None:
        evidence = guess.evidence
        values += evidence.values
        values += [value for value in evidence.compared if type(value) in (str, bytes)]
        if not is_probed:
            # No distance will lead to these bounds.
            bounds: list[Any] = [x for x in evidence.compared if type(x) in (int, float)]
            values += [kind(x) + step for x in bounds[:MAX_EXAMPLES] if abs(x) <= MAX_COORD
                       for step in (0, 1, -1) for kind in (type(x), float)]
        fitting = {repr(x): x for x in values[:200] if is_plain(x) and admits(slot.shape, x)}
        slot.examples = list(fitting.values())[:MAX_EXAMPLES]
        slot.constants = list(dict.fromkeys(
            x for x in evidence.compared if type(x) is int and abs(x) <= MAX_COORD))[:64]

    def _origin(self, param: Parameter, shape: Shape) -> int:
        if param.optional and param.default is not None and param.default is not MISSING:
            return terms.DEFAULT
        if param.examples:
            return terms.DOCTEST
        if param in self._documented or param in self._described:
            return terms.DOCSTRING
        return terms.UNKNOWN if shape == ANYTHING else terms.USAGE

    def _infer(self, function: Function, param: Parameter, guess: Guess) -> Shape:
        if param.kind == terms.VAR_POSITIONAL:
            return Shape(terms.TUPLE, [guess.element().shape()])
        if param.kind == terms.VAR_KEYWORD:
            return guess.mapping(terms.TEXT).alternatives()[0][0]
        members = [(guess.shape(), 1.0)]
        if "other" in param.place.uses and function.owner is not None:
            is_scaling = function.name.strip("_")[-3:] in ("mul", "div", "pow", "mod", "ift")
            is_scaling |= function.name.startswith("__r") or "int" in guess.evidence.tested
            members.insert(is_scaling, (shape_of(function.owner), 0.2 if is_scaling else 0.4))
            members += [(terms.INTEGER, 0.5 if is_scaling else 0.1), (ANYTHING, 0.1)]
        if function.catches & {"TypeError", "AttributeError", "Exception", ""}:
            members.append((ANYTHING, 0.1))
        return union(members)

    def _tested(self, function: Function, guess: Guess, shape: Shape) -> list[Shape]:
        """The types outside an annotation that the body is prepared for."""
        members = [member for member, _ in shape.alternatives()]
        tags = [member.tag for member in members]
        if ANYTHING in members:
            return []
        tested = guess.evidence.tested
        found = [guess.build(tag) for tag in tested if tag not in tags]
        # A test for the annotated type itself has another outcome too.
        covered = [base for tag in tags if tag != "none" for base in getattr(tag, "__mro__", [tag])]
        if tested.keys() & covered or function.catches & {"TypeError", "AttributeError"}:
            outsiders = [NOTHING, terms.TEXT, terms.INTEGER]
            found += [x for x in outsiders if x.tag not in tags and x.tag not in tested][:1]
        return found
