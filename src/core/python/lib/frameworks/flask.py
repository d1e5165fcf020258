"""Flask: a view runs through the test client, and other code within a request's context."""

from __future__ import annotations

import sys

from .. import native
from ..infer import terms
from ..infer.graph import Place
from ..infer.terms import Shape, Slot
from ..reflect.live import MISSING, is_class, static
from . import registry, web
from .base import attributes, is_a, keyword, record, template

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..catalog.tables import Entry
    from ..reflect.definitions import Function
    from ..tests.literals import Literals
    from .base import Part
    from .hooks import Hooks

    App = tuple[Any, Callable[[], str]]

_PROXIES = ("request", "session", "g")
_NEED_CONTEXT = (*_PROXIES, "current_app", "jsonify", "url_for", "render_template", "flash",
                 "render_template_string", "make_response", "send_file", "get_flashed_messages")

_HELPERS = {
    "make_app": '''\
from flask import Flask

def make_app(*blueprints):
    app = Flask(__name__)
    app.secret_key = "test"
    for blueprint in blueprints:
        app.register_blueprint(blueprint)
    return app
''',
    "open_client": '''\
def open_client(app, session=None, cookies=None):
    """A test client, through which the exceptions of views pass."""
    app.testing = True
    client = app.test_client()
    for name, value in (cookies or {}).items():
        client.set_cookie(name, value)
    if session:
        with client.session_transaction() as stored:
            stored.update(session)
    return client
''',
    "call_in_request": '''\
import flask

def call_in_request(context, function, /, *args, session=(), g=(), **kwargs):
    with context:
        if session:
            flask.session.update(session)
        vars(flask.g).update(g)
        return function(*args, **kwargs)
''',
}


class Support(web.Web):
    HELPERS = _HELPERS
    LAZY_IMPORTS = ("flask.testing", "encodings.idna")
    QUIET = ("flask", "werkzeug", "itsdangerous", "jinja2", "blinker")
    SERVERS = (("flask", "Flask"), ("flask", "Blueprint"))
    INERT = ("flask", "werkzeug")

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        if is_a(value, "flask", "Flask"):
            return attributes(value, "name", "testing")
        if not is_a(value, "werkzeug.wrappers", "Response"):
            is_opaque = type(value).__module__ in ("flask.testing", "flask.ctx")
            return [] if is_opaque else None
        if value.is_json or value.location:
            return attributes(value, "status_code", "json" if value.is_json else "location")
        body = value.get_data()
        # The wording of the pages for errors is werkzeug's.
        if value.status_code >= 400 and body.lower().startswith(b"<!doctype html>\n<html lang=en>"):
            return attributes(value, "status_code")
        return attributes(value, "status_code", "text" if hasattr(value, "text") else "data")

    @classmethod
    def is_unprepared(cls, error: BaseException) -> bool:
        return type(error).__name__ in ("BuildError", "TemplateNotFound") or (
            type(error) is RuntimeError
            and str(error).startswith(("Working outside of", "The session is unavailable")))

    def __init__(self, hooks: Hooks) -> None:
        super().__init__(hooks)
        self._apps: list[App] | None = None
        self._views: dict[Function, list[tuple[App, Any, str]]] = {}
        self._clients: dict[int, Shape] = {}
        self._entries: dict[tuple[int, str], Entry] = {}
        self._locals: dict[Function, dict[str, Place]] = {}
        self._proxies = {id(vars(sys.modules["flask"])[name]): name for name in _PROXIES}
        # For code that writes `flask.request`.
        self._shared = {name: self.project.place_of(vars(sys.modules["flask"])[name])
                        for name in _PROXIES}
        for place in self._shared.values():
            place.tag, place.value = None, MISSING

    def list_locals(self, function: Function) -> dict[str, list[Place]]:
        """What one function leaves in `g` is meant for others."""
        own = self._locals[function] = self._shared | {"request": Place(), "session": Place()}
        return {name: [own[self._proxies[id(function.source.lookup(name))]]]
                for name in function.source.imports
                if id(function.source.lookup(name)) in self._proxies}

    def _places(self, name: str, functions: list[Function]) -> list[Place]:
        own = [self._locals[function][name] for function in functions if function in self._locals]
        return [self._shared[name], *own]

    def _list_apps(self) -> list[App]:
        if self._apps is None:
            self._apps = []
            apps = self.list_apps("flask", "Flask")
            for app in apps + self._host_blueprints(apps):
                self._apps.append(app)
                self._read_rules(app)
        return self._apps

    def _host_blueprints(self, apps: list[App]) -> list[App]:
        """An application for each blueprint of the module that none of the project's has."""
        taken = [x for app, _ in apps for x in app.blueprints.values()]
        found: list[App] = []
        for home, key, value in registry.list_globals():
            if home == self.project.name and is_a(value, "flask", "Blueprint") and (
                    value not in taken):
                def write(key: str = key) -> str:
                    return f"{self.helper('make_app')}({self.tables.own(key)})"

                app = sys.modules["flask"].Flask(home)
                try:
                    app.register_blueprint(value)
                except Exception as error:
                    native.log_expected(error)
                    continue
                taken += app.blueprints.values()
                found.append((app, write))
        return found

    def _read_rules(self, app: App) -> None:
        for rule in app[0].url_map.iter_rules():
            view = app[0].view_functions.get(rule.endpoint)
            cls = static(view, "view_class")
            for method in [x for x in web.METHODS if x.upper() in (rule.methods or ())]:
                handlers = [static(cls, method), static(cls, "dispatch_request")]
                for function in map(self.function_of, handlers if is_class(cls) else [view]):
                    known = self._views.get(function, []) if function else []
                    if function and all(other is app for other, *_ in known):
                        self._views[function] = [*known, (app, rule, method)]

    def _list_hooks(self, app: App) -> list[Function]:
        values = [x for each in app[0].before_request_funcs.values() for x in each]
        return list(filter(None, map(self.function_of, values)))

    def enter(self, function: Function) -> list[Entry] | None:
        apps = self._list_apps()
        if function in self._views:
            return [self._request(function, *view) for view in self._views[function]]
        if function.parent is None:
            return None
        # A factory's hooks and handlers have no name by which a test could call them.
        for app in apps:
            values = [x for table in (app[0].before_request_funcs, app[0].after_request_funcs)
                      for each in table.values() for x in each]
            values += [x for codes in app[0].error_handler_spec.values()
                       for each in codes.values() for x in each.values()]
            if function in map(self.function_of, values):
                slots = [Slot("self", self._client(app)), Slot("url", self.words(["/missing"])),
                         *self._list_arguments(self.reach(function))]
                return [self.tables.add(terms.METHOD, "get", slots, function.index)]
        return None

    def _client(self, app: App) -> Shape:
        if id(app) not in self._clients:
            views = [(x, view) for x in self._views for view in self._views[x] if view[0] is app
                     and x.source is self.project.own]
            reached = self._list_hooks(app) + [y for x, _ in views for y in self.reach(x)]
            slots = [Slot("app", template("Flask", app[1]())),
                     *self.read_session(self._places("session", reached))]
            slots += self.mapping("cookies", self.read_headers(
                self.parts(self._places("request", reached), ".cookies")))
            steps: list[Entry] = []
            client = self._clients[id(app)] = self.made(
                "Client", [(terms.FUNCTION, self.helper("open_client"), slots)], steps)
            steps += self.hooks.list_row_steps(client, reached)
            steps += [self._request(x, *view) for x, view in views
                      if view[2] != "get" and self.may_store(x)][:web.MAX_STEPS]
        return self._clients[id(app)]

    def _request(self, function: Function, app: App, rule: Any, method: str) -> Entry:
        client = Slot("self", self._client(app))
        key = id(rule), method + function.name
        if key not in self._entries:
            reached = self.reach(function, *self._list_hooks(app))
            slots = [client, self._read_url(rule, function),
                     *self._list_arguments(reached, method != "get")]
            self._entries[key] = self.tables.add(terms.METHOD, method, slots, function.index)
        return self._entries[key]

    def _read_url(self, rule: Any, function: Function) -> Slot:
        start, *rest = str(rule.rule).split("<")
        pieces: list[str | Slot] = [start]
        for variable, _, after in (piece.partition(">") for piece in rest):
            converter, _, name = variable.rpartition(":")
            places = [param.place for param in function.params if param.name == name]
            items = getattr(rule._converters.get(name), "items", None)
            pieces += [Slot(name, self.words(sorted(items))) if items
                       else self.segment(name, converter.partition("(")[0], places), after]
        return self.url(pieces)

    def _list_arguments(self, reached: list[Function], has_body: bool = False) -> list[Slot]:
        requests = self._places("request", reached)
        headers = self.read_headers(self.parts(requests, ".headers"))
        if self.parts(requests, ".authorization"):
            headers["Authorization"] = web.CREDENTIALS
        query = self.read_keys(self.parts(requests, ".args", ".values"))
        slots = self.mapping("query_string", query) + self.mapping("headers", headers)
        if not has_body:
            return slots
        form = self.read_keys(self.parts(requests, ".form"))
        for name in self.read_keys(self.parts(requests, ".files")):
            form[name] = self.upload(f"({self.tables.name('io', 'BytesIO')}({{1}}), {{0}})")
        body = self.read_json(requests, ".json", ".get_json")
        if not form and self.parts(requests, ".data", ".get_data"):
            slots.append(keyword("data", terms.TEXT))
        needs_body = not form and not self.parts(requests, ".is_json")
        return slots + self.mapping("data", form) + (
            [keyword("json", body, not needs_body)] if body else [])

    def surround(self, function: Function, entries: list[Entry]) -> list[Entry] | None:
        """A function that is no view may still need a request."""
        flask, reached = vars(sys.modules["flask"]), self.reach(function)
        named = self.list_named([x for x in reached if x.parent is None or x is function])
        if function.nested or not any(x is flask[name] for x in named for name in _NEED_CONTEXT):
            return None
        app = self._list_apps()[0][1]() if self._list_apps() else self.helper("make_app") + "()"
        arguments = self._list_arguments(reached, True)
        if self.parts(self._places("request", reached), ".method"):
            arguments.append(keyword("method", self.words(["POST", "PUT", "DELETE"])))
        context = self.made("Context", [(terms.FUNCTION, app + ".test_request_context", [
            slot.but(optional=True) for slot in arguments])])
        stored = self.guess(self._places("g", reached)).build("duck")
        more = self.read_session(self._places("session", reached)) + [
            keyword("g", record(dict(zip(stored.detail, stored.members)), stored.detail), False)
        ] * any(name not in ("get", "pop", "setdefault") for name in stored.detail)

        found = []
        for entry in entries:
            callee = entry.code if entry.style == terms.FUNCTION else None
            if entry.style == terms.METHOD and function.owner is not None:
                owner = self.tables.name_object(function.owner)
                callee = owner and f"{owner}.{entry.code}"
            if callee is None or function.name == "__init__" or not function.is_eager or any(
                    slot.name in ("session", "g") for slot in entry.slots):
                found.append(entry)
                continue
            slots = [Slot("context", context),
                     Slot("function", self.code(callee, name="function")),
                     *[x for x in entry.slots if x.kind != terms.VAR_KEYWORD], *more]
            found.append(self.tables.add(terms.FUNCTION, self.helper("call_in_request"), slots,
                                         function.index))
        return found
