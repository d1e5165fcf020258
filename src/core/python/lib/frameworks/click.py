"""click: a command runs through `CliRunner`, with a command line made from its parameters."""

from __future__ import annotations

from ..infer import terms
from ..infer.terms import ANYTHING, INTEGER, REAL, TEXT, Shape, Slot, shape_of, union
from ..reflect.live import is_enum
from ..tests.words import spell
from . import fields, registry
from .base import Framework, attributes, choice, is_a, template, text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..catalog.tables import Entry
    from ..infer.graph import Place
    from ..reflect.definitions import Function, Parameter
    from ..tests.literals import Literals
    from .base import Part
    from .hooks import Hooks

    # The module and name of the outermost command, and the names and commands from there on.
    Route = tuple[str, str, list[tuple[str, Any]]]

MAX_NESTING = 6
_USAGE_ERROR = 2
_PROMPTS = ("prompt", "confirm", "input", "getchar", "stdin", "get_text_stream")
_ANSWERS = r"((y|n|[a-z]{1,5}|\d{1,2})\n){1,3}"


def _list_result(result: Any) -> list[Part]:
    output = str(result.output)
    if result.exit_code != _USAGE_ERROR or not output.lstrip().startswith("Usage:"):
        return attributes(result, "exit_code", "output")
    # The usage depends on the terminal's width, and so does the box that typer draws.
    after = output.partition("Error")[2]
    lines = [line.strip(":│─╮ ") for line in after.splitlines()]
    message = next(filter(None, lines), "").rpartition(": ")[2]
    excerpt = registry.Excerpt(" ".join(message.split()[:4]) if "│" in after else message)
    return attributes(result, "exit_code") + [(".output", lambda: excerpt)] * bool(excerpt)


class Support(Framework):
    TESTING = "click.testing"
    QUIET: tuple[str, ...] = ("click",)
    INERT: tuple[str, ...] = ("click",)

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        if is_a(value, cls.TESTING, "Result"):
            return _list_result(value)
        return [] if is_a(value, cls.TESTING, "CliRunner") else None

    @classmethod
    def is_unprepared(cls, error: BaseException) -> bool:
        return type(error) is RuntimeError and str(error).startswith(
            ("There is no active click context", "Managed to invoke callback without a context"))

    def __init__(self, hooks: Hooks) -> None:
        super().__init__(hooks)
        self._routes: dict[Function, list[Route]] | None = None

    def list_commands(self) -> list[tuple[str, str, Any]]:
        return [each for each in registry.list_globals() if is_a(each[2], "click", "Command")]

    def _find_routes(self) -> dict[Function, list[Route]]:
        """A subcommand is reached through its groups, which set up its context."""
        found: dict[Function, list[Route]] = {}
        queue: list[Route] = [(home, key, [("", x)]) for home, key, x in self.list_commands()]
        inner = {id(x) for *_, path in queue for x in getattr(path[0][1], "commands", {}).values()}
        queue = [route for route in queue if id(route[2][0][1]) not in inner]
        seen = set()
        for home, key, path in queue:
            command = path[-1][1]
            if id(command) in seen or len(path) > MAX_NESTING:
                continue
            seen.add(id(command))
            members = list(getattr(command, "commands", {}).items())
            queue += [(home, key, [*path, member]) for member in members]
            # A group's own code runs only if something follows it.
            ends = [[member] for member in members[:3]]
            ends = [[]] * (not ends or command.invoke_without_command) + ends
            for callback in (command.callback, getattr(command, "_result_callback", None),
                             *(param.callback for param in command.params)):
                function = self.function_of(callback)
                if function is not None and function.source is self.project.own:
                    found.setdefault(function, [(home, key, path + end) for end in ends])
        return found

    def enter(self, function: Function) -> list[Entry] | None:
        if self._routes is None:
            self._routes = self._find_routes()
        if function not in self._routes or not self.can_import(self.TESTING):
            return None
        return [self._invoke(route, function) for route in self._routes[function]]

    def _invoke(self, route: Route, function: Function) -> Entry:
        home, key, path = route
        runner = template("CliRunner", self.tables.name(self.TESTING, "CliRunner") + "()")
        slots, items = [Slot("runner", runner)], []
        callbacks = [self.function_of(command.callback) for _, command in path]
        for (name, command), callback in zip(path, callbacks):
            items += [spell(name)] * bool(name)
            for item, slot in self._list_items(command, callback):
                items.append(item.replace("SLOT", f"{{{len(slots)}}}"))
                slots.append(slot)

        words = [self.tables.name(home, key), f"[{', '.join(items)}]"]
        reached = self.reach(*filter(None, callbacks))
        if not self.list_words(reached).isdisjoint(_PROMPTS) or any(
                getattr(param, "prompt", None) for _, x in path for param in x.params):
            words.append(f"input={{{len(slots)}}}")
            slots.append(Slot("input", union([(text(_ANSWERS), 1), (choice(["y\n", "n\n"]), 1)])))
        if len(path) == 1 and (shape := self._guess_object(path[0][1], callbacks[0])):
            words.append(f"obj={{{len(slots)}}}")
            slots.append(Slot("obj", shape).but(is_refined=True))
        return self.tables.add(
            terms.EXPRESSION, f"{{0}}.invoke({', '.join(words)}, catch_exceptions=False)", slots,
            self.index(callbacks[-1], function))

    def _guess_object(self, command: Any, callback: Function | None) -> Shape | None:
        """What a group that is not at hand would have left in the context."""
        if callback is None or not callback.params or hasattr(command, "commands"):
            return None
        first, words = callback.params[0], self.list_words([callback])
        if "pass_obj" in words:
            return self.guess([first.place]).refine(first.place.shape or ANYTHING)
        places = self.parts([first.place], ".obj")
        return self.guess(places).shape() if places and "ensure_object" not in words else None

    def _list_items(self, command: Any, callback: Function | None) -> list[tuple[str, Slot]]:
        """The code of each part of a command line, and the parameter that is its SLOT."""
        declared = {param.name: param for param in (callback.params if callback else ())}
        options: list[tuple[Shape, float]] = []
        items = []
        for param in command.params:
            if param.name in ("install_completion", "show_completion"):
                continue
            values = self.read_values(param, declared.get(param.name))
            value = values[0]
            flag = max(param.opts, key=len)
            is_option = param.param_type_name == "option"
            if is_option and (param.is_flag or param.count):
                options.append((self.words([flag, *param.secondary_opts[:1]]), 1))
            elif is_option and param.nargs == 1:
                start = spell(flag + "=" * (len(flag) > 2))
                if param.required and not param.prompt:
                    items.append((f"{start} + str(SLOT)", value))
                else:
                    call = (terms.EXPRESSION, f"{start} + str({{0}})", [value])
                    options.append((self.made("str", [call]), 1))
            elif param.nargs == 1 and param.required:
                items.append(("str(SLOT)", value))
            elif param.nargs < 0:
                shape = shape_of("list", [template("str", "str({0})", value.shape)])
                items.append(("*SLOT", Slot(param.name, shape)))
            else:
                items.append(("*SLOT", Slot(param.name, self._several(param, flag, values))))
        listed = [("*SLOT", Slot("options", shape_of("list", [union(options)])))] * bool(options)
        return listed + items

    def _several(self, param: Any, flag: str, values: list[Slot]) -> Shape:
        """A fixed number of values, or perhaps none at all."""
        slots = values if len(values) > 1 else values * param.nargs
        words = [spell(flag)] * (param.param_type_name == "option")
        words += [f"str({{{i}}})" for i in range(len(slots))]
        calls = [(terms.EXPRESSION, "[]", list[Slot]())] * (not param.required)
        return self.made("list", [*calls, (terms.EXPRESSION, f"[{', '.join(words)}]", slots)])

    def list_places(self, param: Any, declared: Parameter | None) -> list[Place]:
        """Where one value ends up. A callback, or a type of the project's own, sees it first."""
        places = [declared.place] if declared else []
        kind = type(getattr(param, "type", None))
        for reader in (param.callback, getattr(kind, "convert", None)):
            function = self.function_of(reader)
            places += [x.place for x in (function.own_params if function else ())
                       if x.name not in ("ctx", "param", "_")]
        return self.parts(places, "item") if param.nargs != 1 or param.multiple else places

    def read_values(self, param: Any, declared: Parameter | None) -> list[Slot]:
        """One, unless it takes a tuple."""
        return [self._read_type(param, kind, self.list_places(param, declared))
                for kind in getattr(param.type, "types", [param.type])]

    def _read_type(self, param: Any, kind: Any, places: list[Place]) -> Slot:
        name = str(getattr(kind, "name", "text"))
        bounds = getattr(kind, "min", None), getattr(kind, "max", None)
        if hasattr(kind, "choices"):
            shape = self.words(str(x.name if is_enum(type(x)) else x) for x in kind.choices)
        elif name.startswith(("integer", "int")):
            shape = fields.bound(INTEGER, *bounds)
        elif name.startswith("float"):
            shape = fields.bound(REAL, *bounds)
        elif name.startswith("bool"):
            shape = self.words(["true", "false"])
        elif name in ("uuid", "datetime"):
            shape = fields.moments(kind.formats[0]) if name == "datetime" else fields.TEXTS["UUID"]
        elif hasattr(kind, "file_okay") or hasattr(kind, "mode"):
            return Slot(param.name, self.read_path(getattr(kind, "mode", ""), kind, places))
        else:
            shape = TEXT
        return self.slot(param.name, shape, places)

    def read_path(self, mode: str, kind: Any, places: list[Place]) -> Shape:
        """`mode` is that in which the framework opens it, if it does."""
        if mode and "r" not in mode:
            return self.words(["output.txt"])
        guessed = self.guess(places).refine(shape_of("stream" if mode else "file"))
        contents = [x for member, _ in guessed.alternatives() for x in member.members][:1] or [TEXT]
        name = self.words([f"input{suffix}" for suffix in self.tables.suffixes])
        file = template("str", self.helper("write_file") + "({0}, {1})", name, *contents)
        return union([(file, 2)] * getattr(kind, "file_okay", True)
                     + [(self.words(["."]), 0.5)] * getattr(kind, "dir_okay", not mode)
                     + [(self.words(["new"]), 1)] * (not getattr(kind, "exists", bool(mode))))

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        is_context = param.name == "ctx" and param.place.shape is None and any(
            str(home).startswith("click") for home, _ in function.source.imports.values())
        return slot.but(shape=self._make_context()) if is_context else None

    def expand(self, cls: type) -> Shape | None:
        return self._make_context() if (cls.__module__, cls.__name__) == (
            "click.core", "Context") else None

    def _make_context(self) -> Shape:
        click = self.tables.name("click")
        return template("Context", f'{click}.Context({click}.Command("test"), obj=dict())')
