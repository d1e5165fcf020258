"""FastAPI: a route runs through `TestClient`, with real and with overridden dependencies."""

from __future__ import annotations

import sys

from .. import native
from ..infer import terms
from ..infer.terms import ANYTHING, NOTHING, TEXT, Shape, Slot, union
from ..reflect.live import static
from ..tests.records import Setup
from ..tests.words import spell
from . import fields, pydantic, registry, web
from .base import attributes, is_a, is_subclass, keyword, record, template

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..catalog.tables import Entry
    from ..infer.graph import Place
    from ..reflect.definitions import Function, Parameter
    from ..tests.literals import Literals
    from .base import Part
    from .hooks import Hooks

    App = tuple[Any, Callable[[], str]]
    Route = tuple[App, Any, str]  # with the method

_HELPERS = {
    "host_router": '''\
from fastapi import FastAPI

def host_router(router):
    app = FastAPI()
    app.include_router(router)
    return app
''',
    # Imported here, since pytest looks for tests in a global with such a name.
    "connect": '''\
def connect(app, overrides=None):
    """A test client. `overrides` has the values that dependencies give."""
    from fastapi.testclient import TestClient

    def give(value):
        return lambda: value

    app.dependency_overrides = {key: give(value) for key, value in (overrides or {}).items()}
    return TestClient(app, follow_redirects=False)
''',
}


def _list_routes(app: Any) -> list[Any]:
    """Later versions keep an included router whole."""
    flatten = getattr(sys.modules["fastapi.routing"], "iter_route_contexts", list)
    return [route for route in flatten(app.routes)
            if getattr(route, "dependant", None) and getattr(route, "methods", None)]


def _list_dependants(route: Any) -> list[Any]:
    found = [route.dependant]
    for dependant in found:
        found += dependant.dependencies
    return found


class _Request:
    """What a route and its dependencies take from a request: for each part, its keys."""

    def __init__(self) -> None:
        self.path: dict[str, Slot] = {}
        self.parts: dict[str, dict[str, Slot]] = {
            name: {} for name in ("params", "headers", "cookies", "data", "files", "json")}
        self.is_embedded = False
        self.more: list[Slot] = []

    def add(self, part: str, key: str, shape: Shape) -> None:
        self.parts[part].setdefault(key, keyword(key, shape))


class Support(web.Web):
    HELPERS = _HELPERS
    LAZY_IMPORTS = ("fastapi.testclient", "anyio._backends._asyncio")
    QUIET = ("fastapi", "starlette", "anyio", "httpx", "httpx2", "http.cookiejar", "opentelemetry")
    SERVERS = (("fastapi", "FastAPI"), ("fastapi", "APIRouter"))
    INERT = ("fastapi", "starlette")

    @classmethod
    def list_fixtures(cls) -> list[Setup]:
        apps = {id(value): (home, key) for home, key, value in registry.list_globals()[::-1]
                if is_a(value, "fastapi", "FastAPI") and any(
                    route.dependant.dependencies for route in _list_routes(value))}
        return [Setup("fixture", value=f"""\
from {home} import {key} as application

def restore_dependencies{f"_{i + 1}" * bool(i)}(monkeypatch):
    monkeypatch.setattr(application, "dependency_overrides", {{}})
""") for i, (home, key) in enumerate(apps.values())]

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        if is_a(value, "fastapi", "FastAPI"):
            return attributes(value, "title")
        if is_a(value, "starlette.responses", "Response"):
            return attributes(value, "status_code", "body")
        if is_a(value, "starlette.testclient", "TestClient"):
            return []
        if not (is_a(value, "httpx", "Response") or is_a(value, "httpx2", "Response")):
            return None
        status = attributes(value, "status_code")
        if value.is_redirect:
            return [*status, ('.headers["location"]', lambda: value.headers["location"])]
        if "json" not in value.headers.get("content-type", "") or not value.content:
            return status + attributes(value, "text")
        # The rest of a report on invalid input is pydantic's wording.
        if value.status_code == 422 and type(value.json().get("detail")) is list:
            place = value.json()["detail"][0]["loc"]
            return [*status, ('.json()["detail"][0]["loc"]', lambda: place)]
        return [*status, (".json()", value.json)]

    @classmethod
    def is_unprepared(cls, error: BaseException) -> bool:
        """The application's lifespan has not run."""
        return type(error) is AttributeError and str(error).startswith("'State' object has no")

    def __init__(self, hooks: Hooks) -> None:
        super().__init__(hooks)
        self._routes: list[Route] | None = None
        self._clients: dict[int, Shape] = {}
        self._arguments: dict[tuple[int, str], list[Slot]] = {}
        self._models = pydantic.Support(hooks)

    def _find_routes(self) -> list[Route]:
        if self._routes is None:
            self._routes = []
            # The client needs httpx, which FastAPI does not install.
            if self.can_import("fastapi.testclient"):
                apps = self.list_apps("fastapi", "FastAPI")
                self._routes = [(app, route, method) for app in apps + self._host_routers(apps)
                                for route in _list_routes(app[0]) for method in web.METHODS
                                if method.upper() in route.methods]
        return self._routes

    def _host_routers(self, apps: list[App]) -> list[App]:
        """An application for each router of the module that none of the project's has."""
        served = [route.endpoint for app, _ in apps for route in _list_routes(app)]
        found: list[App] = []
        for home, key, value in registry.list_globals():
            if home == self.project.name and is_a(value, "fastapi", "APIRouter") and any(
                    route.endpoint not in served for route in _list_routes(value)):
                def write(key: str = key) -> str:
                    return f"{self.helper('host_router')}({self.tables.own(key)})"

                app = sys.modules["fastapi"].FastAPI()
                try:
                    app.include_router(value)
                except Exception as error:
                    native.log_expected(error)
                    continue
                found.append((app, write))
        return found

    def _list_middleware(self, app: App) -> list[Function]:
        values = [getattr(each, "kwargs", {}).get("dispatch") or static(each.cls, "dispatch")
                  for each in app[0].user_middleware]
        return list(filter(None, map(self.function_of, values)))

    def _list_functions(self, route: Route) -> list[Function]:
        return list(filter(None, (self.function_of(x.call) for x in _list_dependants(route[1]))))

    def enter(self, function: Function) -> list[Entry] | None:
        routes = self._find_routes()
        own = [route for route in routes if self.function_of(route[1].endpoint) is function]
        if own:
            own = [route for route in own if route[0] is own[0][0]]
            return [self._request(function, route, client) for route in own
                    for client in self._list_clients(route, function)]
        leading = [route for route in routes if function in self._list_middleware(route[0])
                   or function in self._list_functions(route)][:2]
        return [self._request(function, route, self._client(route[0])) for route in leading]

    def _client(self, app: App) -> Shape:
        if id(app) not in self._clients:
            routes = [(function, route) for route in self._find_routes() if route[0] is app
                      and (function := self.function_of(route[1].endpoint))
                      and function.source is self.project.own]
            steps: list[Entry] = []
            client = self._clients[id(app)] = self.made(
                "Client", [(terms.EXPRESSION, f"{self.helper('connect')}({app[1]()})", [])], steps)
            steps += self.hooks.list_row_steps(client, [
                y for _, route in routes for y in self.reach(*self._list_functions(route))])
            steps += [self._request(function, route, client) for function, route in routes
                      if route[2] != "get" and self.may_store(function)][:web.MAX_STEPS]
        return self._clients[id(app)]

    def _list_clients(self, route: Route, function: Function) -> list[Shape]:
        """The second has values in place of the project's dependencies that the route names."""
        slots, words = list[Slot](), list[str]()
        typed = {slot.name: slot for slot in self.hooks.signatures.slots(function)}
        for dependant in route[1].dependant.dependencies:
            if self.function_of(dependant.call) is None or not self.tables.locate(dependant.call):
                continue
            slot = typed.get(dependant.name, Slot("value", NOTHING))
            if slot.shape.kind == terms.TEMPLATE and slot.shape.detail[0] == "Session" and (
                    self.hooks.list_row_steps(ANYTHING, self.reach(function))):
                continue  # Its database is in memory already.
            words.append(f"{self.tables.name_object(dependant.call)}: {{{len(slots)}}}")
            slots.append(slot.but(kind=terms.POSITIONAL_ONLY, optional=False, is_refined=True,
                                  shape=fields.as_known(slot.shape), origin=terms.ANNOTATION))
        if not slots:
            return [self._client(route[0])]
        code = f"{self.helper('connect')}({route[0][1]()}, {{{', '.join(words)}}})"
        steps: list[Entry] = []
        client = self.made("Client", [(terms.EXPRESSION, code, slots)], steps)
        steps += self.hooks.list_row_steps(client, self.reach(function))
        return [self._client(route[0]), client]

    def _request(self, function: Function, route: Route, client: Shape) -> Entry:
        key = id(route[1]), route[2]
        if key not in self._arguments:
            self._arguments[key] = self._read_route(route)
        slots = [Slot("self", client), *self._arguments[key]]
        method = route[2]
        # Only `request` sends a body with these methods.
        if method in ("get", "delete") and any(x.name in ("json", "data", "files") for x in slots):
            slots.insert(1, Slot("method", self.words([method.upper()])))
            method = "request"
        return self.tables.add(terms.METHOD, method, slots,
                               self.index(self.function_of(route[1].endpoint), function))

    def _read_route(self, route: Route) -> list[Slot]:
        request = _Request()
        raw = [x.params[x.owner is not None].place for x in self._list_middleware(route[0])]
        for dependant in _list_dependants(route[1]):
            function = self.function_of(dependant.call)
            places = {x.name: [x.place] for x in (function.params if function else ())}
            self._read_dependant(request, dependant, places)
            raw += places.get(dependant.request_param_name, [])
        for part, members in (("params", self.read_keys(self.parts(raw, ".query_params"))),
                              ("headers", self.read_headers(self.parts(raw, ".headers"))),
                              ("cookies", self.read_headers(self.parts(raw, ".cookies")))):
            for key, shape in members.items():
                request.add(part, key, shape)
        for key, slot in request.parts.pop("cookies").items():
            cookie = template("str", f'"{key}=" + {{0}}', slot.shape)
            known = request.parts["headers"].get("Cookie")
            request.parts["headers"]["Cookie"] = slot.but(
                shape=union([(known.shape, 1), (cookie, 1)]) if known else cookie)

        bodies = list(request.parts["json"].values())
        if len(bodies) == 1 and not request.is_embedded:
            del request.parts["json"]
            request.more.append(bodies[0].but(name="json", kind=terms.KEYWORD_ONLY))
        elif not bodies and (body := self.read_json(raw, ".json")):
            request.more.append(keyword("json", body, False))
        elif not bodies and self.parts(raw, ".body"):
            request.more.append(keyword("content", terms.BINARY))
        slots = [self._read_url(route[1].path, request.path)]
        for part, given in request.parts.items():
            needed = [key for key, slot in given.items() if not slot.optional]
            shape = record({key: slot.shape for key, slot in given.items()}, needed)
            slots += [keyword(part, shape, not needed)] * bool(given)
        return slots + request.more

    def _read_url(self, path: str, given: dict[str, Slot]) -> Slot:
        start, *rest = path.split("{")
        pieces: list[str | Slot] = [start]
        for variable, _, after in (piece.partition("}") for piece in rest):
            name, _, converter = variable.partition(":")
            slot = given.get(name)
            is_plain = slot is None or slot.shape == TEXT
            pieces += [slot.but(optional=False) if slot and not is_plain
                       else self.segment(name, converter, []), after]
        return self.url(pieces)

    def _read_dependant(
        self, request: _Request, dependant: Any, places: dict[str, list[Place]]
    ) -> None:
        for part, name in (("path", "path"), ("params", "query"), ("headers", "header"),
                           ("cookies", "cookie"), ("json", "body")):
            for field in getattr(dependant, name + "_params"):
                self._read_field(request, part, field.name, field.field_info, places)
        for inner in dependant.dependencies:
            self._read_security(request, inner.call, places.get(inner.name, []))

    def _read_field(
        self, request: _Request, part: str, name: str, info: Any, places: dict[str, list[Place]]
    ) -> None:
        key = pydantic.read_key(name, info)
        if part == "json" and is_a(info, "fastapi.params", "Form"):
            part = "files" if is_a(info, "fastapi.params", "File") else "data"
        if part != "json" and pydantic.is_model(info.annotation):
            for inner, each in pydantic.list_fields(info.annotation).items():
                self._read_field(request, part, inner, each,
                                 {inner: [self.project.attribute(info.annotation, inner)]})
            return
        shape = self._models.read_type(info.annotation, info.metadata, True)
        is_model = pydantic.is_model(info.annotation)
        slot = Slot(name, shape) if is_model else self.slot(name, shape, places.get(name, []))
        slot.shape = fields.as_json(slot.shape, shape)
        if part != "json":
            slot.shape = union(pair for pair in slot.shape.alternatives() if pair[0] != NOTHING)
        if part in ("headers", "cookies"):
            slot.shape = web.as_text(slot.shape)
        elif part == "files":
            slot.shape = self.upload("({0}, {1})")
        request.is_embedded |= bool(getattr(info, "embed", False))
        slot.optional = not info.is_required()
        (request.path if part == "path" else request.parts[part]).setdefault(key, slot)

    def _read_security(self, request: _Request, scheme: Any, places: list[Place]) -> None:
        if not is_a(scheme, "fastapi.security.base", "SecurityBase"):
            return
        secret = self.guess(self.parts(places, ".credentials") or places).with_format(TEXT)
        place = getattr(getattr(scheme.model, "in_", None), "value", None)
        if place is not None:
            part = {"query": "params", "header": "headers", "cookie": "cookies"}[place]
            request.add(part, scheme.model.name, secret)
        elif is_a(scheme, "fastapi.security", "HTTPBasic"):
            request.more += [keyword("auth", Shape(terms.RECORD, [TEXT, TEXT]), False)] * all(
                slot.name != "auth" for slot in request.more)
        else:
            request.parts["headers"]["Authorization"] = keyword(
                "Authorization", template("str", '"Bearer " + {0}', secret), not scheme.auto_error)

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        """In a plain call, `Depends(...)` is no default."""
        if is_a(param.default, "fastapi.params", "Depends"):
            others = [pair for pair in slot.shape.alternatives()
                      if not is_subclass(pair[0].detail, "fastapi.params", "Depends")]
            slot = slot.but(optional=False, shape=union(others))
            answers = (each.adjust(function, param, slot) for each in self.hooks.frameworks
                       if each is not self)
            return next(filter(None, answers), slot)
        if param.place.shape is None or not is_subclass(
                param.place.shape.detail, "starlette.requests", "Request"):
            return None
        read = self.read_headers(self.parts([param.place], ".headers"))
        headers = [template("tuple", f"({spell(key.lower().encode())}, {{0}}.encode())", shape)
                   for key, shape in read.items()]
        code = self.tables.name("fastapi", "Request") + (
            '(dict(type="http", method="GET", path="/", query_string=b"", headers={0}))')
        listed = terms.shape_of("list", [union((x, 1) for x in headers)])
        return slot.but(shape=template("Request", code, listed if headers else self.code("[]")))
