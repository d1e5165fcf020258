"""Which frameworks the project has imported. The file for each is loaded only then."""

from __future__ import annotations

import os
import sys

from .. import native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..reflect.references import References
    from ..tests.literals import Literals
    from ..tests.records import Module, Setup
    from .base import Framework, Part

# For each package, an attribute that tells it from a namesake. The first to answer is believed.
PACKAGES = {
    "typer": "Typer", "click": "Command", "flask": "Flask", "fastapi": "FastAPI",
    "django": "setup", "pydantic": "VERSION", "sqlalchemy": "create_engine",
    "pandas": "DataFrame", "numpy": "ndarray",
}
# Where their users import the classes of these packages from.
PUBLIC_HOMES = {"pydantic_core": "pydantic", "flask": "flask", "fastapi": "fastapi",
                "click": "click", "typer": "typer", "django.http": "django.http"}

_setup: list[Setup] = []
_name = _root = ""  # of the module under test
_loaded: list[type[Framework]] = []


class Excerpt(str):
    """A part that is asserted with `in`, because the text around it is the framework's."""


def _load(name: str) -> Any:
    return __import__(name, globals(), None, (), 1)


def list_setup_before_import(module: Module, references: References) -> list[Setup]:
    if any(name.partition(".")[0] == "django" for name in references.modules) or os.path.isfile(
            os.path.join(module.root, "manage.py")):
        steps: list[Setup] = _load("django_settings").list_setup(module, references)
        return steps
    return []


def take_setup(setup: list[Setup]) -> None:
    _setup[:] = setup


def precede_import(name: str, root: str) -> None:
    """Runs the lines that stand before the imports of the test file."""
    global _name, _root
    _name, _root = name, os.path.join(root, "")
    for step in [step for step in _setup if step.kind == "preamble"]:
        try:
            exec(compile(step.value, "<preamble>", "exec", dont_inherit=True), {"sys": sys})
        except Exception as error:
            if step.name != "optional":
                raise
            native.log_expected(error)
            _setup.remove(step)


def follow_import() -> None:
    """A framework's own source is a library like any other."""
    for name, mark in PACKAGES.items():
        if mark in getattr(sys.modules.get(name), "__dict__", ()) and name != _name.split(".")[0]:
            _loaded.append(_load(name).Support)
    # Otherwise each job would import these again, and a test's first call would seem to use chance.
    for name in [name for each in _loaded for name in each.LAZY_IMPORTS]:
        try:
            __import__(name)
        except Exception as error:
            native.log_expected(error)


def loaded() -> list[type[Framework]]:
    return _loaded


def list_steps(kind: str) -> list[Setup]:
    return [step for step in _setup if step.kind == kind]


def list_setup() -> list[Setup]:
    """What all tests of the imported module need."""
    return list_steps("preamble") + [step for each in _loaded for step in each.list_fixtures()]


def list_quiet_modules() -> list[str]:
    return [name for each in _loaded for name in each.QUIET]


def is_inert(value: object) -> bool:
    """Whether it is a framework's object, such as an application, and so no state of the tests."""
    return any(str(type(value).__module__).partition(".")[0] in each.INERT for each in _loaded)


def list_homes(module: str) -> list[str]:
    return [home for start, home in PUBLIC_HOMES.items() if module.startswith(start + ".")
            and start != _name.split(".")[0]]


def list_globals() -> list[tuple[str, str, Any]]:
    """The module, name and value of each of the project's globals, the tested module's first."""
    top = _name.partition(".")[0]
    found = []
    for name in dict.fromkeys([_name, *sys.modules]):
        names = getattr(sys.modules.get(name), "__dict__", {})
        path = str(names.get("__file__"))
        if name.partition(".")[0] == top or path.startswith(_root) and "-packages/" not in path:
            found += [(name, key, value) for key, value in list(names.items())
                      if type(key) is str and key.isidentifier() and not key.startswith("__")]
    return found


def is_server() -> bool:
    classes = [vars(sys.modules[home])[name] for each in _loaded for home, name in each.SERVERS]
    return any(type(value) is cls or value is cls for cls in classes
               for value in vars(sys.modules[_name]).values())


def list_parts(value: object, literals: Literals) -> list[Part] | None:
    found = (each.list_parts(value, literals) for each in _loaded)
    return next((parts for parts in found if parts is not None), None)


def read_message(error: BaseException) -> str:
    found = [message for each in _loaded if (message := each.read_message(error))]
    return found[0] if found else str(error)


def is_unprepared(error: BaseException) -> bool:
    """Whether a framework raised it because it was not set up."""
    return any(each.is_unprepared(error) for each in _loaded)


def find_helper(name: str) -> str:
    """The printer's process has imported no framework."""
    snippets: dict[str, str] = next(
        each for each in (_load(package).Support.HELPERS for package in PACKAGES) if name in each)
    return snippets[name]
