"""Django: views get their requests from `RequestFactory`, and each test has an empty database.

django_settings.py has set it up by then.
"""

from __future__ import annotations

import _ast as ast
import sys

from .. import native
from ..infer import terms
from ..infer.evidence import Evidence
from ..infer.terms import Shape, Slot, union
from ..reflect.folding import last_name
from ..reflect.live import static
from ..tests.records import Setup
from . import fields, registry, web
from .base import attributes, choice, is_a, is_subclass, keyword, template, text
from .django_models import Models, is_form, is_model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..catalog.tables import Entry
    from ..infer.graph import Place
    from ..reflect.definitions import Function, Parameter
    from ..tests.literals import Literals
    from .base import Call, Part
    from .hooks import Hooks

_NEED_MIDDLEWARE = ("user", "session", "messages", "login", "logout", "login_required",
                    "permission_required", "user_passes_test", "staff_member_required")
_REQUEST_USES = (".GET", ".POST", ".META", ".FILES", ".COOKIES", ".user", ".method", ".session")

_FIXTURE = '''\
from django.core.cache import cache
from django.db import connection
from django.db import transaction

def use_django_database():
    """Undo what each test stores, and keep away from a real database."""
    assert connection.vendor == "sqlite" and connection.is_in_memory_db()
    cache.clear()
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
'''
_HELPERS = {"with_user": '''\
from django.contrib.messages.storage.cookie import CookieStorage
from django.contrib.sessions.backends.cache import SessionStore

def with_user(request, user, session=()):
    """Give a request what the usual middleware would."""
    request.user = user
    request.session = SessionStore()
    request.session.update(dict(session))
    request._messages = CookieStorage(request)
    return request
'''}


def _list_response(response: Any) -> list[Part]:
    if hasattr(response, "url"):
        return attributes(response, "status_code", "url")
    if not getattr(response, "is_rendered", True):
        return attributes(response, "status_code", "template_name", "rendered_content")
    return attributes(response, "status_code", *["content"] * (not response.streaming))


class Support(Models):
    HELPERS = _HELPERS
    # Not django.utils.timezone, through which the project reads the clock.
    QUIET = ("asgiref", *("django." + name for name in (
        "db core http test urls template dispatch forms utils.translation utils.tree").split()))
    INERT = ("django",)

    @classmethod
    def list_fixtures(cls) -> list[Setup]:
        return [Setup("fixture", value=_FIXTURE)] if registry.list_steps("preamble") else []

    @classmethod
    def list_parts(cls, value: Any, literals: Literals) -> list[Part] | None:
        if is_a(value, "django.http", "HttpResponseBase"):
            return _list_response(value)
        if is_model(type(value)):
            # A password's hash has a random salt, and looking at a deferred field would load it.
            return attributes(value, *(x.attname for x in value._meta.concrete_fields
                                       if x.attname in vars(value) and x.attname != "password"))
        if is_a(value, "django.db.models", "QuerySet"):
            return [(".count()", value.count), (".first()", value.first)]
        if is_form(type(value)):
            return [] if literals.is_wary else [(".is_valid()", value.is_valid), (
                ".errors", lambda: {key: list(each) for key, each in value.errors.items()})]
        is_opaque = is_a(value, "django.http", "HttpRequest") or is_a(
            value, "django.db.models", "Manager")
        return [] if is_opaque else None

    @classmethod
    def read_message(cls, error: Any) -> str | None:
        is_invalid = is_a(error, "django.core.exceptions", "ValidationError")
        return str(error.messages[0]) if is_invalid else None

    @classmethod
    def is_unprepared(cls, error: BaseException) -> bool:
        return type(error).__module__.startswith("django.") and type(error).__name__ in (
            "ImproperlyConfigured", "AppRegistryNotReady", "TemplateDoesNotExist", "MessageFailure",
            "NoReverseMatch", "OperationalError", "TransactionManagementError")

    def __init__(self, hooks: Hooks) -> None:
        super().__init__(hooks)
        self._is_ready = getattr(static(sys.modules.get("django.apps"), "apps"), "ready", False)
        self._patterns: list[tuple[Any, dict[str, str]]] | None = None

    def _list_patterns(self) -> list[tuple[Any, dict[str, str]]]:
        """Each view that has a URL, with the names and the converters of its arguments."""
        if self._patterns is None:
            self._patterns = []
            try:
                urls = __import__("django.urls", None, None, ["get_resolver"])
                queue = [(each, dict[str, str]()) for each in urls.get_resolver().url_patterns]
            except Exception as error:
                native.log_expected(error)
                queue = []
            for each, outer in queue:
                names = outer | dict.fromkeys(each.pattern.regex.groupindex, "str") | {
                    name: type(x).__name__.removesuffix("Converter").lower()
                    for name, x in each.pattern.converters.items()}
                queue += [(inner, names) for inner in getattr(each, "url_patterns", ())]
                self._patterns += [(each.callback, names)] if each.callback else []
        return self._patterns

    def _make_request(
        self, reached: list[Function], requests: list[Place], methods: list[str], more: list[Any]
    ) -> Shape:
        """`more` has the classes that a view names outside its functions."""
        named = self.list_named(reached) + more
        form = self.read_keys(self.parts(requests, ".POST"))
        for cls in filter(is_form, named):
            form |= self.read_form(cls)
        for name in self.read_keys(self.parts(requests, ".FILES")):
            file = self.tables.name("django.core.files.uploadedfile", "SimpleUploadedFile")
            form[name] = self.upload(file + "({0}, {1})")
        query = self.read_keys(self.parts(requests, ".GET"))
        headers = self.read_headers(self.parts(requests, ".headers")) | {
            key[5:].replace("_", "-").title(): shape for key, shape in
            self.read_headers(self.parts(requests, ".META")).items() if key.startswith("HTTP_")}
        if cookies := self.read_keys(self.parts(requests, ".COOKIES")):
            headers["Cookie"] = text(*(f"{key}=[a-z0-9]{{1,4}}" for key in cookies))

        factory = self.tables.name("django.test", "RequestFactory") + "()."
        start = Slot("path", self.words(["/"]))
        calls: list[Call] = []
        for method in methods:
            data = self.mapping("data", form if method != "get" else query or (
                form if self.parts(requests, ".GET") else {}))
            calls.append((terms.FUNCTION, factory + method,
                          [start, *data, *self.mapping("headers", headers)]))
            if method != "get" and (body := self._read_body(requests)):
                calls[-1][2][1:1 + len(data)] = [keyword("data", body, False), keyword(
                    "content_type", self.words(["application/json"]), False)]
        request = self.made("Request", calls)

        needs_user = not self.list_words(reached).isdisjoint(_NEED_MIDDLEWARE) or any(
            base.__name__ in ("AccessMixin", "SuccessMessageMixin")
            for cls in more for base in getattr(cls, "__mro__", ()))
        if not needs_user:
            return request
        user, anonymous = self.find_user(), terms.NOTHING
        if user is not None:
            code = self.tables.name("django.contrib.auth.models", "AnonymousUser") + "()"
            anonymous = template("AnonymousUser", code)
        users = union([(anonymous, 1), (user or anonymous, 2)])
        slots = [Slot("request", request), Slot("user", users),
                 *self.read_session(self.parts(requests, ".session"))]
        return self.made("Request", [(terms.FUNCTION, self.helper("with_user"), slots)])

    def _read_body(self, requests: list[Place]) -> Shape | None:
        checks = Evidence(self.parts(requests, ".body")).checks
        checks += [x for check in checks if check.kind == "same"
                   for x in Evidence(check.operands).checks]
        parsed = [place for check in checks if check.kind == "json" for place in check.operands]
        if not self.parts(requests, ".body"):
            return None
        return union([(self.guess_json(parsed), 1), (terms.TEXT, 0.2)]) if parsed else terms.TEXT

    def _list_methods(self, reached: list[Function], requests: list[Place]) -> list[str]:
        nodes = self.list_nodes(reached)
        words = {str(getattr(node, "value", "")).lower() for node in nodes
                 if isinstance(node, ast.Constant)}
        words |= {name.removeprefix("require_").lower() for name in map(last_name, nodes)
                  if name in ("POST", "FILES", "require_POST")}
        is_asked = bool(self.parts(requests, ".method", ".body", ".FILES"))
        return [x for x in web.METHODS if x == "get" or x in words or x == "post" and is_asked]

    def _is_request(self, param: Parameter) -> bool:
        if param.place.shape is not None:
            return is_subclass(param.place.shape.detail, "django.http", "HttpRequest")
        return param.name == "request" or param.name == "req" and any(
            use in param.place.uses for use in _REQUEST_USES)

    def adjust(self, function: Function, param: Parameter, slot: Slot) -> Slot | None:
        if not self._is_ready or function.node is None:
            return None
        if self._is_request(param):
            reached, places = self.reach(function), [param.place]
            shape = self._make_request(reached, places, self._list_methods(reached, places), [])
            return slot.but(shape=shape, origin=terms.ANNOTATION, tested=[], examples=[])
        is_view = any(map(self._is_request, function.params[:1]))
        for view, names in self._list_patterns() if is_view else ():
            if param.name in names and self.function_of(view) is function:
                return self.segment(param.name, names[param.name], [param.place]).but(
                    kind=slot.kind, optional=slot.optional)
        return super().adjust(function, param, slot)

    def enter(self, function: Function) -> list[Entry] | None:
        cls = function.owner
        if not self._is_ready or cls is None or function.parent is not None:
            return None
        if is_form(cls) and function.name.startswith("clean"):
            form = Slot("self", self.hooks.callables.classes.instances([cls]))
            entry = self.tables.add(terms.METHOD, "is_valid", [form], function.index)
            return self.add_rows([entry], list(filter(is_model, self.list_named([function]))))
        if is_subclass(cls, "django.core.management.base", "BaseCommand"):
            return self._call_command(cls, function)
        views = [x for x in [cls, *self.project.subclasses.get(cls, [])]
                 if is_subclass(x, "django.views.generic.base", "View") and self.tables.locate(x)]
        views = [x for x in views if any(hasattr(x, name) for name in web.METHODS)]
        return self._call_view(views[0], function) if views else None

    def _call_view(self, cls: Any, function: Function) -> list[Entry]:
        """Any method of a class-based view runs through `as_view()`."""
        own = [x for x in function.source.functions if x.owner in cls.__mro__]
        reached = self.reach(function, *(x for x in own if x is not function))
        requests = [self.project.attribute(cls, "request"),
                    *(x.place for each in own for x in each.params if self._is_request(x))]
        methods = [x for x in web.METHODS[:3 if function.name == "put" else 2] if hasattr(cls, x)]
        methods = [function.name] if function.name in web.METHODS else methods or [
            x for x in web.METHODS if hasattr(cls, x)]
        model = getattr(getattr(cls, "queryset", None), "model", getattr(cls, "model", None))
        more = [cls, model, getattr(cls, "form_class", None)]
        if is_model(model) and getattr(cls, "fields", None):
            more.append(sys.modules["django.forms"].modelform_factory(model, fields=cls.fields))
        request = self._make_request(reached, requests, methods, more)

        params = [param for each in own for param in each.own_params]
        slots = [self.segment(name, converter, [x.place for x in params if x.name == name])
                 .but(kind=terms.KEYWORD_ONLY)
                 for name, converter in self._list_url_arguments(cls, own).items()]
        entry = self.tables.add(terms.FUNCTION, f"{self.tables.name_object(cls)}.as_view()",
                                [Slot("request", request), *slots], function.index)
        return self.add_rows([entry], self._list_used(reached, more))

    def _list_url_arguments(self, cls: Any, methods: list[Function]) -> dict[str, str]:
        """With their converters. Without a URL, the view itself must show them."""
        for view, names in self._list_patterns():
            if static(view, "view_class") is cls:
                return names
        found = [param.name for method in methods if method.name in web.METHODS
                 for param in method.own_params[1:] if param.kind <= terms.POSITIONAL]
        found += self.read_keys([self.project.attribute(cls, "kwargs")])
        if not found and hasattr(cls, "get_object") and not any(
                base.__name__ == "BaseCreateView" for base in cls.__mro__):
            found.append(cls.pk_url_kwarg)
        return {name: "int" if name.endswith(("pk", "id")) else "str" for name in found}

    def _call_command(self, cls: Any, function: Function) -> list[Entry] | None:
        """A management command, with the options that its parser has."""
        name = self.tables.name_object(cls)
        if name is None or function.name not in ("handle", "add_arguments"):
            return None
        function = self.function_of(static(cls, "handle")) or function
        if function.index < 0:
            return None
        common = {x.dest for x in sys.modules["django.core.management"].BaseCommand().create_parser(
            "", "")._actions}
        slots, n_positional = list[Slot](), 0
        for action in cls().create_parser("", "")._actions:
            shape = {int: union([(fields.STORABLE, 1), (choice([1], "int"), 1)]),
                     float: terms.REAL}.get(action.type, terms.TEXT)
            shape = choice(action.choices) if action.choices else shape
            shape = terms.BOOLEAN if action.nargs == 0 else shape
            shape = terms.shape_of("list", [shape]) if action.nargs in ("+", "*") else shape
            if not action.option_strings:
                is_many = action.nargs in ("+", "*")
                slots.insert(n_positional, Slot(
                    action.dest, terms.shape_of("tuple", shape.members) if is_many else shape,
                    terms.VAR_POSITIONAL if is_many else terms.POSITIONAL_ONLY))
                n_positional += 1
            elif action.dest not in common:
                slots.append(keyword(action.dest, shape, not action.required))
        call = self.tables.name("django.core.management", "call_command")
        command = Slot("command", template("Command", name + "()"))
        entry = self.tables.add(terms.FUNCTION, call, [command, *slots], function.index)
        return self.add_rows([entry], self._list_used(self.reach(function), []))

    def _list_used(self, reached: list[Function], more: list[Any]) -> list[Any]:
        named = self.list_named(reached) + more
        return [cls for cls in named if is_model(cls)] + [
            field.queryset.model for cls in named if is_form(cls)
            for field in cls.base_fields.values() if getattr(field, "queryset", None) is not None]

    def surround(self, function: Function, entries: list[Entry]) -> list[Entry] | None:
        if not self._is_ready or not function.is_eager or function.name == "__init__":
            return None
        models = self._list_used(self.reach(function), [])
        if function.owner is not None:
            models += [cls for cls in self.list_models() for manager in cls._meta.managers
                       if function.owner in type(manager).__mro__ + manager._queryset_class.__mro__]
        return self.add_rows(entries, models)
