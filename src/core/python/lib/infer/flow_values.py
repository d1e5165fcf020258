"""Reads expressions, other than calls, into the graph of places."""

from __future__ import annotations

import _ast as ast

from ..reflect.definitions import GETTER, SETTER, read_arguments
from ..reflect.folding import children, fold, last_name
from ..reflect.live import MISSING, TAGS, is_class, is_module, static, tag_of
from . import constraints, graph
from .graph import ITEM, KEY, PEER, VALUE, Place, container

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.definitions import Function
    from ..reflect.project import Project
    from .graph import Label
    from .terms import Tag

    Places = list[Place]  # all that an expression may be

MAX_PLACES = 6

_OPERATOR_USES: dict[type, str] = {
    ast.Add: "add", ast.Sub: "subtract", ast.Mult: "multiply", ast.Div: "real", ast.Pow: "number",
    ast.FloorDiv: "whole", ast.Mod: "modulo", ast.LShift: "integer", ast.RShift: "integer",
    ast.BitAnd: "bits", ast.BitOr: "bits", ast.BitXor: "bits", ast.MatMult: "multiply",
}
_SEQUENCES = ("str", "bytes", "list", "tuple")


class Values:
    """The names of one function, as they are bound at the point being read."""

    def __init__(self, project: Project, function: Function, outer: Values | None) -> None:
        self.project = project
        self.function = function
        self.outer = outer
        self.names: dict[str, Places] = {}
        self.undo: dict[str, Places] = {}  # what the names were before the present arm
        self.testing = False
        self.handlers: list[Places] = []  # what each `except` around this point names
        self.is_probed = function.source is project.own

    def bind(self, name: str, found: Places) -> None:
        self.undo.setdefault(name, self.names.get(name, []))
        self.names[name] = found

    def is_local(self, name: str) -> bool:
        return name in self.names or (self.outer is not None and self.outer.is_local(name))

    def value(self, node: ast.AST | None) -> Places:
        if node is None:
            return []
        found: Places = getattr(self, "_on_" + type(node).__name__, self.other)(node)
        return found[:MAX_PLACES]

    def other(self, node: ast.AST) -> Places:
        for child in children(node):
            if isinstance(child, ast.expr):
                self.value(child)
        return []

    def use(self, found: Places, how: str) -> Places:
        for place in found:
            place.use(how)
        return found

    def parts(self, found: Places, label: Label) -> Places:
        return [place.part(label) for place in found]

    def items(self, found: Places, is_async: bool = False) -> Places:
        return self.parts(self.use(found, "async for" if is_async else "iterate"), ITEM)

    def send(self, found: Places, targets: Places) -> None:
        for place in found:
            for target in targets:
                place.pass_to(target)

    def relate(self, left: Places, right: Places, relation: int = PEER) -> None:
        for a in left:
            for b in right:
                if a.value is MISSING:
                    a.link(relation, b)
                if b.value is MISSING:
                    b.link(relation, a)

    def touch(self, found: Places) -> None:
        self.function.changes_state |= any(place.is_state for place in found)

    def narrow(self, found: Places, tags: list[Tag]) -> Places:
        narrowed = [Place(tag) for tag in tags]
        for place in found:
            for each in narrowed:
                place.link(graph.NARROW, each)
        return narrowed

    def classes(self, node: ast.expr) -> list[Tag]:
        """The types that the second argument of `isinstance` names."""
        if isinstance(node, (ast.Tuple, ast.BinOp)):
            return [tag for child in children(node) if isinstance(child, ast.expr)
                    for tag in self.classes(child)]
        found = self.use(self.value(node), "class")
        if not found and last_name(node) in TAGS:
            return [TAGS[last_name(node)]]
        values = [place.value for place in found]
        for place in found:
            values += place.value if type(place.value) is tuple else [
                source.value for part in place.parts.values() for _, source in part.links]
        return [tag_of(value) for value in values if is_class(value)]

    def test(self, node: ast.expr, narrows: bool = False) -> None:
        """Reads a condition. With `narrows`, the code that follows runs only if it holds."""
        outer, self.testing = self.testing, True
        if isinstance(node, ast.BoolOp):
            for operand in node.values:
                self.test(operand, narrows and isinstance(node.op, ast.And))
        elif isinstance(node, ast.Call) and last_name(node) == "isinstance" and len(node.args) == 2:
            narrowed = self.narrow(self.value(node.args[0]), self.classes(node.args[1]))
            if narrows and narrowed and isinstance(node.args[0], ast.Name):
                self.bind(node.args[0].id, narrowed)
        else:
            self.use(self.value(node), "truth")
        self.testing = outer

    def assign(self, target: ast.expr, found: Places) -> None:
        if isinstance(target, ast.Name):
            self.bind(target.id, found)
            self.use([place for place in found if place.parent], "name " + target.id)
        elif isinstance(target, (ast.Tuple, ast.List)):
            is_exact = not any(isinstance(item, ast.Starred) for item in target.elts)
            self.use(found, "unpack" if is_exact else "iterate")
            for i, item in enumerate(target.elts):
                self.assign(item, self.parts(found, i if is_exact else ITEM))
        elif isinstance(target, ast.Subscript):
            owners = self.use(self.value(target.value), "store")
            self.touch(owners)
            self.send(found, self._subscript(owners, target.slice, "?"))
        elif isinstance(target, ast.Attribute):
            for owner in self.value(target.value):
                self.touch([owner])
                self.send(found, self._stored(owner, target.attr))

    def _stored(self, owner: Place, name: str) -> Places:
        if not is_class(owner.tag):
            return self.attribute(owner, name) if owner.tag is None else []
        self.project.assigned.setdefault(owner.tag, {})[name] = None
        setter = self.project.function_of(static(static(owner.tag, name), "fset"), owner.tag)
        if setter is not None:
            return [param.place for param in setter.own_params[:1]]
        return [self.project.attribute(owner.tag, name)]

    def attribute(self, owner: Place, name: str) -> Places:
        if is_module(owner.value) or is_class(owner.value):
            value = static(owner.value, name)
            return self._read_variable(owner.value, name, value)
        if name == "__class__":
            return [Place("class", owner.tag if is_class(owner.tag) else MISSING)]
        if self.testing:
            self.function.tests.append(name)
        if not is_class(owner.tag):
            owner.use("." + name)
            if owner.tag is None:
                self.project.unknown_owners[owner] = None
            return [owner.part("." + name)]
        members = self.project.members(owner.tag, name)
        roles = {binding.role for member in members for binding in member.bindings}
        if owner.is_state and (GETTER in roles or not members):
            self.function.reads.append(name)
            self.function.properties += members
        if GETTER in roles or SETTER in roles:
            return [member.returns for member in members]
        return [Place("callable")] if members else [self.project.attribute(owner.tag, name)]

    def _read_variable(self, holder: object, name: str, value: object) -> Places:
        """One of a module or a class."""
        if value is MISSING:
            return []
        patched = self.project.questions.note_value(self, holder, name, value)
        return [self.project.place_of(value), *patched]

    def entry(self, owners: Places, keys: Places, mark: str) -> Places:
        """`owner[key]`, for a dict. `mark` says whether a constant key has to be there."""
        if len(keys) == 1 and type(keys[0].value) is str:
            return self.parts(owners, mark + keys[0].value)
        self.send(keys, self.parts(owners, KEY))
        for key in keys:
            for owner in owners:
                key.link(graph.INDEXES, owner)
        return self.parts(owners, VALUE)

    def _subscript(self, owners: Places, index: ast.expr, mark: str) -> Places:
        if isinstance(index, ast.Slice):
            for bound in children(index):
                cuts = self.use(self.value(bound), "integer")
                constraints.add([] if self.is_probed else owners, "cut", cuts)
            return [Place(owner.tag) if owner.value is not MISSING else owner
                    for owner in self.use(owners, "slice")]
        keys = self.value(index)
        if mark == "[" and (text := self.project.questions.note_variable(self, owners, keys)):
            return text
        constant = keys[0].value if len(keys) == 1 else MISSING
        if type(constant) is int and 0 <= constant < 12:
            return self.parts(self.use(owners, "field"), constant)
        tag = keys[0].tag if keys else None
        self.use(owners, "index" if tag == "int" else "key" if tag == "str" else "lookup")
        for cls in [owner.tag for owner in owners if is_class(owner.tag)]:
            for method in self.project.members(cls, "__getitem__"):
                self.send(keys, [param.place for param in method.own_params[:1]])
        return self.entry(owners, keys, mark)

    def operate(self, operator: ast.operator, left: Places, right_node: ast.expr) -> Places:
        if isinstance(operator, ast.Mod) and left and left[0].tag in ("str", "bytes"):
            self._format(left[0].value, right_node)
            return [Place(left[0].tag)]
        right = self.value(right_node)
        use = _OPERATOR_USES[type(operator)]
        if use == "real" and (joined := constraints.of_division(self, left, right)):
            return joined
        tags = [place.tag for place in left + right if place.tag is not None]
        if use == "modulo" and right and right[0].tag in ("str", "tuple", "dict"):
            self.use(left, "text")
            return [Place("str")]
        self.use(left + right, use)
        self.relate(left, right, graph.TIMES if use == "multiply" else graph.OPERAND)

        if use == "real":
            tags.insert(0, "float")
        result = Place(next((tag for tag in (*_SEQUENCES, "float", "int") if tag in tags), None))
        for place in left + right:
            if place.value is MISSING:
                place.link(graph.DERIVE, result)
                result.link(graph.SOURCE, place)
            if result.tag in ("list", "tuple") and use == "add":
                place.part(ITEM).pass_to(result.part(ITEM))
        if use == "add":
            constraints.of_concatenation(left, [place.value for place in right[:1]], [result])
        return [result]

    def _format(self, template: object, node: ast.expr) -> None:
        """`template % node`"""
        pieces = template.replace("%%", "").split("%")[1:] if type(template) is str else []
        letters = [piece.lstrip("0123456789+-#. ")[:1] for piece in pieces]
        for i, item in enumerate(node.elts if isinstance(node, ast.Tuple) else [node]):
            self._show(self.value(item), letters[i] if i < len(letters) else "")

    def _show(self, found: Places, letter: str) -> None:
        if letter and letter in "dixXobfeEgG":
            self.use(found, "real" if letter in "feEgG" else "whole")

    def _on_Constant(self, node: ast.Constant) -> Places:
        return [Place(tag_of(type(node.value)), node.value)]

    def _on_Name(self, node: ast.Name) -> Places:
        scope: Values | None = self
        while scope is not None:
            if node.id in scope.names:
                return scope.names[node.id]
            scope = scope.outer
        value = self.function.source.lookup(node.id)
        return self._read_variable(self.project.questions.module, node.id, value)

    def _on_Attribute(self, node: ast.Attribute) -> Places:
        return [x for owner in self.value(node.value) for x in self.attribute(owner, node.attr)]

    def _on_Subscript(self, node: ast.Subscript) -> Places:
        return self._subscript(self.value(node.value), node.slice, "[")

    def _on_BinOp(self, node: ast.BinOp) -> Places:
        return self.operate(node.op, self.value(node.left), node.right)

    def _on_UnaryOp(self, node: ast.UnaryOp) -> Places:
        if isinstance(node.op, ast.Not):
            self.test(node.operand)
            return [Place("bool")]
        constant = fold(node, lambda name: MISSING)
        if constant is not MISSING:
            return [Place(tag_of(type(constant)), constant)]
        use = "integer" if isinstance(node.op, ast.Invert) else "number"
        return self.use(self.value(node.operand), use)

    def _on_BoolOp(self, node: ast.BoolOp) -> Places:
        operands = [self.value(operand) for operand in node.values]
        for first, second in zip(operands, operands[1:]):
            self.use(first, "truth")
            if isinstance(node.op, ast.Or):
                self.relate(first, second)
        return [place for operand in operands for place in operand]

    def _on_IfExp(self, node: ast.IfExp) -> Places:
        self.test(node.test)
        return self.value(node.body) + self.value(node.orelse)

    def _on_NamedExpr(self, node: ast.NamedExpr) -> Places:
        found = self.names[last_name(node.target)] = self.value(node.value)
        return found

    def _on_Compare(self, node: ast.Compare) -> Places:
        first = node.left
        if isinstance(first, ast.Call) and last_name(first) == "type" and len(first.args) == 1:
            self.narrow(self.value(first.args[0]), self.classes(node.comparators[0]))
            return [Place("bool")]
        operands = [self.value(operand) for operand in (first, *node.comparators)]
        for operator, left, right in zip(node.ops, operands, operands[1:]):
            constant = right[0].value if len(right) == 1 else MISSING
            if isinstance(operator, (ast.In, ast.NotIn)):
                self._contain(left, right)
            elif constant is None or type(constant) is bool:
                self.narrow(left, ["none" if constant is None else "bool"])
            else:
                is_order = isinstance(operator, (ast.Lt, ast.LtE, ast.Gt, ast.GtE))
                self.use(left + right, "order" if is_order else "equal")
                self.relate(left, right)
                if type(constant) is str and len(constant) > 1:
                    self.use(left, "word")
        return [Place("bool")]

    def _contain(self, items: Places, owners: Places) -> None:
        self.project.questions.note_variable(self, owners, items)
        self.relate(items, self.parts(self.use(owners, "contains"), ITEM))
        if len(items) == 1 and type(items[0].value) is str:
            self.parts(owners, "?" + items[0].value)
            constraints.add([] if self.is_probed else owners, "has", items)
        if any(owner.tag == "str" for owner in owners):
            self.use(items, "character")

    def _on_JoinedStr(self, node: ast.JoinedStr) -> Places:
        result = [Place("str")]
        for piece in node.values:
            if isinstance(piece, ast.FormattedValue):
                last = getattr(piece.format_spec, "values", None) or [None]
                spec = getattr(last[-1], "value", "")
                shown = self.value(piece.value)
                self._show(shown, spec[-1:] if isinstance(spec, str) else "")
                if piece is node.values[0]:
                    rest = [getattr(x, "value") for x in node.values[1:]]
                    constraints.of_concatenation(shown, rest, result)
        return result

    def _on_TemplateStr(self, node: ast.AST) -> Places:
        self.other(node)
        return [Place("template")]

    def _on_Tuple(self, node: ast.Tuple) -> Places:
        place = Place("tuple")
        for i, item in enumerate(node.elts[:graph.MAX_LINKS]):
            self.send(self.value(item), [place.part(i if len(node.elts) <= 8 else ITEM)])
        return [place]

    def _on_List(self, node: ast.List | ast.Set) -> Places:
        items = [place for item in node.elts[:graph.MAX_LINKS] for place in self.value(item)]
        return [container("list" if isinstance(node, ast.List) else "set", items)]

    _on_Set = _on_List

    def _on_Starred(self, node: ast.Starred) -> Places:
        return self.items(self.value(node.value))

    def _on_Dict(self, node: ast.Dict) -> Places:
        place = Place("dict")
        for key, item in zip(node.keys[:graph.MAX_LINKS], node.values):
            if key is None:
                self.send(self.use(self.value(item), "key"), [place])
            else:
                self.send(self.use(self.value(key), "hashable"), [place.part(KEY)])
                self.send(self.value(item), [place.part(VALUE)])
        return [place]

    def _on_ListComp(self, node: ast.ListComp | ast.DictComp) -> Places:
        inner = type(self)(self.project, self.function, self)
        for clause in node.generators:
            inner.assign(clause.target, inner.items(inner.value(clause.iter), clause.is_async > 0))
            for condition in clause.ifs:
                inner.test(condition, narrows=True)
        if not isinstance(node, ast.DictComp):
            return [container("list", inner.value(node.elt))]
        if node.value is None:  # {**mapping for mapping in mappings}
            return inner.use(inner.value(node.key), "key")
        place = container("dict", inner.value(node.value), VALUE)
        self.send(inner.use(inner.value(node.key), "hashable"), [place.part(KEY)])
        return [place]

    _on_SetComp = _on_DictComp = _on_GeneratorExp = _on_ListComp

    def _on_Lambda(self, node: ast.Lambda) -> Places:
        inner = type(self)(self.project, self.function, self)
        place = Place("callable")
        for i, param in enumerate(read_arguments(node.args)):
            inner.names[param.name] = [place.part(f"({i}")]
        self.send(inner.value(node.body), [place.part(graph.RESULT)])
        return [place]

    def _on_Await(self, node: ast.Await) -> Places:
        return self.use(self.value(node.value), "await")

    def _on_Yield(self, node: ast.Yield | ast.YieldFrom) -> Places:
        found = self.value(node.value)
        self.function.is_generator = True
        items = self.items(found) if isinstance(node, ast.YieldFrom) else found
        self.function.returns.link(graph.SOURCE, container("list", items))
        return []

    _on_YieldFrom = _on_Yield
