"""Reads calls into the graph of places: an argument takes on what is done to the parameter."""

from __future__ import annotations

import _ast as ast

from ..reflect.definitions import INSTANCE
from ..reflect.folding import last_name
from ..reflect.live import MISSING, is_class, is_module, is_standard, static, tag_of
from . import constraints, graph, stdlib, terms
from .flow_values import Values
from .graph import ITEM, KEY, RESULT, VALUE, Place, container

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..reflect.definitions import Function
    from .flow_values import Places

# Methods that are read as those of built-in types, and that fail on a connection or a file.
_MAY_FAIL = ("get", "read", "readline", "readlines", "write", "seek", "remove", "add")
_COPIES = {"list": "list", "sorted": "list", "reversed": "list", "iter": "list", "tuple": "tuple",
           "set": "set", "frozenset": "set", "deque": "deque"}
_KEYWORD_USES = {"key": "call", "reverse": "truth", "encoding": "text", "errors": "text",
                 "file": "stream", "sep": "text", "end": "text", "tzinfo": "timezone",
                 "tz": "timezone", "maxsplit": "integer", "maxlen": "integer", "base": "integer"}


class Arguments:
    def __init__(self, reader: Values, node: ast.Call) -> None:
        self.positional: list[Places] = []
        self.spread: Places = []
        self.receivers: Places = []  # of a method
        for item in node.args:
            if isinstance(item, ast.Starred):
                self.spread += reader.use(reader.value(item.value), "iterate")
            else:
                self.positional.append(reader.value(item))
        self.keywords = {word.arg: reader.value(word.value) for word in node.keywords}
        self.mapping = reader.use(self.keywords.pop(None, []), "key")

    def at(self, index: int) -> Places:
        return self.positional[index] if index < len(self.positional) else []


class Calls(Values):
    def _on_Call(self, node: ast.Call) -> Places:
        name = last_name(node)
        if name == "isinstance" and len(node.args) == 2:
            self.test(node)
            return [Place("bool")]
        arguments = Arguments(self, node)
        wanted = getattr(node.args[1], "value", None) if len(node.args) > 1 else None
        if name == "getattr" and type(wanted) is str and wanted.isidentifier():
            return self._get_attribute(arguments, wanted)
        result = self._read_call(node, name, arguments)
        return self.project.questions.note_call(self, node, arguments, result)

    def _get_attribute(self, arguments: Arguments, name: str) -> Places:
        """With a default, an object need not have it, so that says nothing of the object's type."""
        owners, default = arguments.at(0), arguments.at(2)
        if len(arguments.positional) == 2:
            return [x for owner in owners for x in self.attribute(owner, name)]
        found = [x for owner in owners if owner.is_state and is_class(owner.tag)
                 for x in self.attribute(owner, name)]
        found += self.parts([owner for owner in owners if owner.tag is None], "." + name)
        self.relate(found, default)
        return found

    def _read_call(self, node: ast.Call, name: str, arguments: Arguments) -> Places:
        if (known := self.project.frameworks.read_call(self, node, arguments)) is not None:
            return known
        if not isinstance(node.func, ast.Attribute):
            callees = self.value(node.func)
            if not callees:
                return self._standard("", name, arguments)
            return [x for callee in callees for x in self._call(callee, "", name, arguments)]

        owners, prefix = self.value(node.func.value), last_name(node.func.value)
        if prefix == "super" and isinstance(node.func.value, ast.Call) and self.function.owner:
            for base in self.function.owner.__mro__[1:]:
                if name in vars(base):
                    arguments.receivers = [Place(base)]
                    return self._inherited(base, name, arguments)
        arguments.receivers = owners
        if not owners and prefix in self.function.source.imports:
            return self._standard(prefix, name, arguments)
        found = [x for owner in owners or [Place()] for x in self._member(owner, name, arguments)]
        self.project.results.setdefault(name, []).extend(found)
        return found

    def _inherited(self, base: type, name: str, arguments: Arguments) -> Places:
        method = self.project.function_of(vars(base)[name], base)
        if method is None:
            self.function.changes_state |= name in (*stdlib.CHANGING, "__setitem__")
            return []
        self.function.calls.append(method)
        return [self._enter(method, arguments, name == "__new__")]

    def _member(self, owner: Place, name: str, arguments: Arguments) -> Places:
        if is_module(owner.value):
            return [x for callee in self.attribute(owner, name)
                    for x in self._call(callee, owner.value.__name__, name, arguments)]
        cls = owner.value if is_class(owner.value) else owner.tag
        methods = self.project.members(cls, name) if is_class(cls) and not is_standard(
            cls.__module__) else []
        if methods and cls is owner.value and methods[0].role == INSTANCE:
            del methods[1:]  # `Base.method(self)` goes to no override
        if owner.is_state:
            self.function.calls += methods
        if methods:
            found = [self._enter(method, arguments, cls is owner.value and method.role == INSTANCE)
                     for method in methods]
            # It may be inherited from a parser, such as ConfigParser.
            return found if methods[0].node else constraints.of_method(
                self, owner, name, arguments, found)
        if is_class(owner.value):
            return self._standard(owner.value.__name__, name, arguments)
        if is_class(cls) and static(cls, name) is MISSING:
            return [x for callee in self.attribute(owner, name)
                    for x in self._call(callee, "", name, arguments)]
        return self._method(owner, name, arguments)

    def _call(self, callee: Place, prefix: str, name: str, arguments: Arguments) -> Places:
        value = callee.value
        if callee.function is not None:
            return [self._enter(callee.function, arguments)]
        if value is MISSING:
            return self._call_unknown(callee, name, arguments)

        bound_to = static(value, "__self__")
        if bound_to is not MISSING and bound_to is not None and not is_module(bound_to):
            return self._member(self.project.place_of(bound_to), str(value.__name__), arguments)
        if parser := constraints.identify(value):
            return self._standard(*parser, arguments)
        home = value.__module__ if is_class(value) else static(value, "__module__")
        if is_standard(home) or (prefix and is_standard(prefix)):
            own_name = value.__name__ if is_class(value) else static(value, "__name__")
            return self._standard(prefix or str(home).lstrip("_"),
                                  own_name if isinstance(own_name, str) else name, arguments)
        if is_class(value):
            for constructor in self.project.constructors(value)[:1]:
                self._enter(constructor, arguments)
            return [Place(tag_of(value))]
        function = self.project.function_of(value)
        return [self._enter(function, arguments)] if function else []

    def _call_unknown(self, callee: Place, name: str, arguments: Arguments) -> Places:
        label = callee.label
        if callee.parent is not None and isinstance(label, str) and label.startswith("."):
            return self._method(callee.parent, label[1:], arguments)  # as in `add = items.append`
        return self._apply(callee, arguments)

    def _apply(self, callee: Place, arguments: Arguments) -> Places:
        is_exact = not (arguments.spread or arguments.mapping or arguments.keywords)
        callee.use("call")
        if self.handlers:
            self.project.handlers.setdefault(callee, []).extend(self.handlers)
        callee.use(f"arity {len(arguments.positional) if is_exact else -1}")
        for i, argument in enumerate(arguments.positional):
            self.send(argument, [callee.part(f"({i}")])
        return [callee.part(RESULT)]

    def _enter(self, function: Function, arguments: Arguments, is_unbound: bool = False) -> Place:
        self.function.callees.append(function)
        result = Place()
        result.link(graph.SOURCE, function.returns)
        function.returns.hand_to(result)
        n_spread = 0
        for i, param in enumerate((function.params if is_unbound else function.own_params)[:64]):
            is_positional = param.kind <= terms.POSITIONAL
            passed = arguments.keywords.get(param.name, arguments.at(i) if is_positional else [])
            if param.kind == terms.VAR_POSITIONAL:
                rest = [place for argument in arguments.positional[i:] for place in argument]
                self.send(rest + self.parts(arguments.spread, ITEM), [param.place.part(ITEM)])
            elif param.kind == terms.VAR_KEYWORD:
                self.send(arguments.mapping, [param.place])
                for name in [x for x in arguments.keywords if x not in function.names]:
                    self.send(arguments.keywords[name], [param.place.part(f"?{name}")])
            elif param.name not in arguments.keywords and (
                    i >= len(arguments.positional) or not is_positional):
                mark = "?" if param.optional else "["
                passed = self.parts(arguments.mapping, mark + param.name)
                passed += self.parts(arguments.spread, n_spread) if is_positional else []
                n_spread += 1
            self.send(passed, [param.place])
            self.project.passed_through += [(place, param.place, result) for place in passed]
        return result

    def _follow(self, rule: str, arguments: Arguments, owner: Place | None = None) -> Places:
        """Applies a rule of stdlib.CALLS or stdlib.METHODS."""
        *uses, _, result = rule.split()
        for i, argument in enumerate(arguments.positional):
            use = uses[min(i, len(uses) - 1)]
            if use == "=" and owner is not None:
                self.relate([owner], [place for place in argument if place.tag != "tuple"])
                self.use(argument if result != "-" else [], "text")
            elif use != "-":
                self.use(argument, use)
        for name, argument in arguments.keywords.items():
            use = _KEYWORD_USES.get(name or "", uses[0] if len(uses) == 1 else "-")
            self.use(argument if use not in "-=" else [], use)

        if result in ("strs", "ints"):
            return [container("list", [Place(result[:-1])])]
        if result == "same" and owner is not None:
            return [Place(owner.tag or "str")]
        return [] if result == "-" else [Place(result)]

    def _standard(self, prefix: str, name: str, arguments: Arguments) -> Places:
        result = self._standard_result(prefix, name, arguments)
        return constraints.of_function(self, prefix, name, arguments, result)

    def _standard_result(self, prefix: str, name: str, arguments: Arguments) -> Places:
        first = arguments.at(0)
        rules = stdlib.CALLS
        rule = (rules.get(f"{prefix}.{name}") or rules.get(f"{prefix}.*")
                or (rules.get(name) if prefix != "re" else None))
        found = self._follow(rule or "- > -", arguments)
        self.use(first if name in stdlib.OPENING else [], "opened")
        if rule is not None:
            if rule.startswith("filename"):
                for place in first:
                    place.link(graph.DERIVE, found[0] if found else place)
            if prefix == "statistics" or name in ("fsum", "prod"):
                self.use(self.items(first), "number")
            return found
        if name in ("abs", "copy", "deepcopy"):
            return self.use(first, "number") if name == "abs" else first
        if name == "cast":
            return arguments.at(1)
        if name == "super" and self.function.params:
            return self.names.get(self.function.params[0].name, [])
        if name == "type":
            return [x for place in first for x in self.attribute(place, "__class__")]
        if name == "hasattr":
            for place in arguments.at(1):
                self.use(first if type(place.value) is str else [], f".{place.value}")
        elif name == "callable":
            self.narrow(first, ["callable"])
        elif name in ("dict", "OrderedDict"):
            return [container("dict", self.parts(self.use(first, "key"), VALUE), VALUE)]
        return self._iterate(name, arguments)

    def _iterate(self, name: str, arguments: Arguments) -> Places:
        """The built-in functions that go through their arguments."""
        first = arguments.at(0)
        if name in ("min", "max") and len(arguments.positional) > 1:
            found = self.use([x for argument in arguments.positional for x in argument], "order")
            self.relate(first, found[len(first):])
            return [Place(place.tag) if place.value is not MISSING else place for place in found]
        if name in ("min", "max", "sorted"):
            for key in arguments.keywords.get("key", []):
                self._map(key, self.items(first))
            self.use(self.items(first), "equal" if "key" in arguments.keywords else "order")
        if name in ("min", "max", "sum"):
            return self.use(self.items(first), "number" if name == "sum" else "equal")
        if name in _COPIES:
            self.use(self.items(first) if _COPIES[name] == "set" else [], "hashable")
            return [container(_COPIES[name], self.items(first))]
        if name == "next":
            return self.parts(self.use(first, "next"), ITEM)
        if name in ("any", "all"):
            self.use(self.items(first), "truth")
            return [Place("bool")]
        if name in ("map", "filter"):
            items = self.items(arguments.at(1))
            results = [x for function in first for x in self._map(function, items)]
            return [container("list", results if name == "map" else items)]
        if name in ("zip", "enumerate"):
            columns = ([self.items(argument) for argument in arguments.positional] if name == "zip"
                       else [[Place("int")], self.items(first)])
            row = Place("tuple")
            for i, column in enumerate(columns):
                self.send(column, [row.part(i)])
            return [container("list", [row])]
        return []

    def _map(self, function: Place, items: Places) -> Places:
        arguments = Arguments(self, ast.Call(ast.Constant(None), [], []))
        arguments.positional.append(items)
        return self._call(function, "", "", arguments) if function.value is not None else []

    def _method(self, owner: Place, name: str, arguments: Arguments) -> Places:
        """A method of an object whose class is not one of the project's, or is not known."""
        result = self._method_result(owner, name, arguments)
        return constraints.of_method(self, owner, name, arguments, result)

    def _method_result(self, owner: Place, name: str, arguments: Arguments) -> Places:
        owner.use("." + name)
        if self.handlers and owner.tag is None and name in _MAY_FAIL:
            self.project.handlers.setdefault(owner.part("." + name), []).extend(self.handlers)
        if name in stdlib.WITHOUT_KEYWORDS and arguments.keywords and owner.tag is None:
            for keyword in arguments.keywords:
                owner.use(f"keyword {name} {keyword}")
            return self._apply(owner.part("." + name), arguments)
        self.use([owner] if name in stdlib.OPENING else [], "opened")
        if name in stdlib.CHANGING:
            self.touch([owner])
        found = self._container_method(owner, name, arguments)
        if found is not None:
            return found

        namesakes = self.project.methods.get(name, []) if owner.tag is None else []
        entered = [self._enter(method, arguments) for method in namesakes[:3]
                   if name not in stdlib.ATTRIBUTES["str"] or arguments.mapping]
        if name in stdlib.METHODS and not entered:
            return self._follow(stdlib.METHODS[name], arguments, owner)
        if name in ("parse_args", "parse_known_args"):
            self.use(self.items(arguments.at(0) or arguments.keywords.get("args", [])), "word")
        self.touch([] if name in stdlib.METHODS else [owner])
        return entered + self._apply(owner.part("." + name), arguments)

    def _container_method(self, owner: Place, name: str, arguments: Arguments) -> Places | None:
        first = arguments.at(0)
        if name in ("append", "appendleft", "add", "remove", "discard", "insert"):
            self.send(arguments.at(name == "insert"), [owner.part(ITEM)])
            self.use(first if name in ("insert", "add") else [],
                     "integer" if name == "insert" else "hashable")
        elif name in ("count", "index"):
            self.relate(first, [owner.part(ITEM)])
            return [Place("int")]
        elif name == "extend":
            self.send(self.items(first), [owner.part(ITEM)])
        elif name == "update":
            self.send(self.use(first, "iterate" if owner.tag == "set" else "key"), [owner])
        elif name == "join":
            self.use(self.items(first), "binary" if owner.tag == "bytes" else "text")
            return [Place(owner.tag or "str")]
        elif name in ("get", "setdefault") or (name == "pop" and first and first[0].tag != "int"):
            found = self.entry([owner], self.use(first, "hashable"), "?")
            self.relate(found, arguments.at(1))
            return found
        elif name in ("pop", "popleft"):
            return [owner.part(ITEM)]
        elif name in ("keys", "values"):
            return [container("list", [owner.part(KEY if name == "keys" else VALUE)])]
        elif name == "items":
            pair = container("tuple", [owner.part(KEY)], 0)
            owner.part(VALUE).pass_to(pair.part(1))
            return [container("list", [pair])]
        else:
            return [owner] if name == "copy" else None
        return []
