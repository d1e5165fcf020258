"""What the web frameworks share: URLs, and the keys that a view reads from a request."""

from __future__ import annotations

import _ast as ast

from ..infer import graph, stdlib, terms
from ..infer.evidence import Evidence
from ..infer.graph import ITEM, RESULT
from ..infer.terms import INTEGER, REAL, TEXT, Shape, Slot, shape_of, union
from ..reflect.folding import last_name
from ..tests.words import spell
from . import fields
from .base import Framework, choice, keyword, record, template, text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..infer.flow_calls import Arguments, Calls
    from ..infer.graph import Place
    from ..reflect.definitions import Function

MAX_STEPS = 12  # other requests that may come first
METHODS = ("get", "post", "put", "patch", "delete")

_SEGMENT = text("[a-z]{1,6}")
_CONVERTERS = {"int": Shape(terms.INT, (), (0, 10**9)), "uuid": fields.TEXTS["UUID"],
               "float": text(r"\d{1,3}\.\d"), "path": text("[a-z]{1,4}(/[a-z]{1,4})?")}
_MULTIDICTS = (".args", ".form", ".values", ".headers", ".cookies", ".files", ".query_params",
               ".GET", ".POST", ".FILES")
_STORING = (*stdlib.CHANGING, "commit", "execute", "save", "set_cookie")
_TYPES = {"int": INTEGER, "float": REAL}
CREDENTIALS = text("Bearer [a-z]{1,6}", "Basic dXNlcjpwYXNz")


def loosen(shape: Shape) -> Shape:
    """A dict that mostly has all of its keys."""
    keys = shape.detail[0]
    return union([(Shape(shape.kind, shape.members, (keys, len(keys))), 1),
                  (Shape(shape.kind, shape.members, (keys, 0)), 1)])


def as_text(shape: Shape) -> Shape:
    return union((x if x.kind == terms.STR or x.kind == terms.CHOICE and x.detail[0] == "str"
                  else template("str", "str({0})", x), share)
                 for x, share in fields.as_scalar(shape).alternatives())


class Web(Framework):
    def read_call(self, reader: Calls, node: ast.Call, arguments: Arguments) -> list[Place] | None:
        """`request.args.get("page", 1, type=int)`, which no dict would take."""
        holder = getattr(node.func, "value", None)
        name = last_name(node)
        if holder is None or not (name == "getlist" or name == "get" and arguments.keywords):
            return None
        owners = [owner for owner in reader.value(holder) if owner.label in _MULTIDICTS]
        found = reader.entry(owners, arguments.at(0), "?")
        shapes = [_TYPES.get(last_name(word.value)) for word in node.keywords if word.arg == "type"]
        for place in found:
            place.use("iterate" if name == "getlist" else "equal")
            for shape in filter(None, shapes):
                place.link(graph.FLOW, graph.declared(shape))
        return found or None

    def may_store(self, function: Function) -> bool:
        """Whether a view can leave something behind for the next request to find."""
        reached = self.reach(function)
        return any(isinstance(node, (ast.Global, ast.Nonlocal, ast.Delete))
                   or isinstance(node, (ast.Subscript, ast.Attribute))
                   and isinstance(node.ctx, ast.Store) or last_name(node) in _STORING
                   for node in self.list_nodes(reached))

    def segment(self, name: str, converter: str, places: list[Place]) -> Slot:
        """A variable part of a URL."""
        slot = self.slot(name, _CONVERTERS.get(converter, TEXT), places)
        return slot.but(shape=_SEGMENT) if slot.shape == TEXT else slot

    def url(self, pieces: list[str | Slot]) -> Slot:
        slots = [piece for piece in pieces if isinstance(piece, Slot)]
        code = " + ".join(spell(x) if isinstance(x, str) else f"str({{{slots.index(x)}}})"
                          for x in pieces if x) or '"/"'
        if not slots:
            return Slot("url", self.code(code))
        return Slot("url", self.made("str", [(terms.EXPRESSION, code, slots)]))

    def read_keys(self, places: list[Place]) -> dict[str, Shape]:
        """Those that the code looks up in a dict of texts, and the types of their values."""
        found: dict[str, list[Place]] = {}
        for label, parts in Evidence(places).parts().items():
            if isinstance(label, str) and label[0] in "[?":
                found.setdefault(label[1:], []).extend(parts)
        return {key: self._read_value(parts) for key, parts in found.items()}

    def _read_value(self, places: list[Place]) -> Shape:
        guess = self.guess(places)
        shape = fields.as_scalar(guess.shape())
        if "iterate" in guess.evidence.uses and self.parts(places, ITEM):
            return shape_of("list", [fields.as_scalar(guess.element().shape())])
        words = dict.fromkeys(value for value in guess.evidence.compared if type(value) is str)
        return union([(guess.refine(TEXT), 1), (choice(words), 1)]) if words else shape

    def read_headers(self, places: list[Place]) -> dict[str, Shape]:
        return {key: CREDENTIALS if key.lower() == "authorization" else as_text(shape)
                for key, shape in self.read_keys(places).items()}

    def read_json(self, requests: list[Place], *labels: str) -> Shape | None:
        """The body, which these attributes or methods of a request give."""
        places = self.parts(requests, *labels)
        places += self.parts(places, RESULT)
        return self.guess_json(places) if places else None

    def guess_json(self, places: list[Place]) -> Shape:
        guess = self.guess([place for place in places if "call" not in place.uses])
        shape = guess.mapping(TEXT).alternatives()[0][0]
        if shape.kind == terms.TYPED_DICT:
            return union([(loosen(fields.as_json(shape)), 1), (shape_of("list", [INTEGER]), 0.05)])
        return fields.as_json(guess.shape(), fields.as_json(shape))

    def read_session(self, places: list[Place]) -> list[Slot]:
        """A keyword argument with what the code looks for in the session, if it does."""
        shape = self.guess(places).mapping(TEXT).alternatives()[0][0]
        is_read = shape.kind == terms.TYPED_DICT
        return [keyword("session", loosen(fields.as_json(shape)))] if is_read else []

    def upload(self, code: str) -> Shape:
        """`code` has the name of a file as {0}, and its bytes as {1}."""
        name = text(r"[a-z]{1,4}\.(txt|csv|png|jpg|pdf|json)")
        return template("file", code, name, terms.BINARY)

    def mapping(self, name: str, members: dict[str, Shape]) -> list[Slot]:
        """A keyword argument of a request, if there is anything to pass in it."""
        return [keyword(name, loosen(record(members)))] if members else []
