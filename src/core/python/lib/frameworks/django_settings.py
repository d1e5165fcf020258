"""Django must be set up before a module that uses it is imported. This finds out how."""

from __future__ import annotations

import _ast as ast
import os

from ..reflect import influences
from ..reflect.folding import parse, walk
from ..reflect.references import References
from ..tests.records import Setup
from ..tests.words import spell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..tests.records import Module

VARIABLE = "DJANGO_SETTINGS_MODULE"
_MAX_SIZE = 200_000
_ENTRY_POINTS = ("manage", "wsgi", "asgi", "setup")

# Tables are made from the models, since migrations are slow and may need another database.
_PREAMBLE = """\
import os
import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.test.utils import setup_test_environment

if not apps.ready:
    LINES
    settings.DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}}
    settings.CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    django.setup()
    setup_test_environment(debug=False)
    settings.MIGRATION_MODULES = dict.fromkeys(apps.app_configs)
    call_command("migrate", run_syncdb=True, verbosity=0)
"""


def _read(path: str) -> ast.Module | None:
    try:
        with open(path, "rb") as file:
            tree: ast.Module | None = parse(file.read(_MAX_SIZE))
    except OSError:
        return None
    return tree


def _locate(root: str, name: str) -> str | None:
    stem = os.path.join(root, *name.split("."))
    return next((x for x in (stem + ".py", stem + "/__init__.py") if os.path.isfile(x)), None)


def _find_settings(root: str) -> str | None:
    """Those that manage.py names, or else the only ones in the project."""
    tree = _read(os.path.join(root, "manage.py"))
    texts = [node.value for node in (walk(tree) if tree else ()) if isinstance(node, ast.Constant)]
    named = [text for text in (os.environ.get(VARIABLE), *texts) if type(text) is str
             and "settings" in text and all(map(str.isidentifier, text.split(".")))]
    if tree is None:
        try:
            named += [f"{folder}.settings" for folder in sorted(os.listdir(root))
                      if _locate(root, folder + ".wsgi") or _locate(root, folder + ".urls")]
        except OSError:
            pass
    return next((name for name in named if _locate(root, name)), None)


def _list_variables(root: str, settings: str) -> list[str]:
    """Those of the environment that the settings cannot do without."""
    package = settings.rpartition(".")[0]
    paths = [_locate(root, name) for name in (settings, settings + ".base", package + ".base")]
    return sorted({name for tree in (_read(path) for path in paths if path) if tree
                   for name, is_needed in influences.list_variables(References(tree, "")).items()
                   if is_needed})


def _configure(module: Module) -> str:
    """For an application without a project."""
    parts = module.name.split(".")
    packages = [".".join(parts[:n]) for n in range(len(parts), 0, -1)]
    installed = ["django.contrib.auth", "django.contrib.contenttypes"]
    installed += [name for name in packages if _locate(module.root, name + ".models")][:1]
    listed = ", ".join(map(spell, installed))
    return f'settings.configure(SECRET_KEY="test", INSTALLED_APPS=[{listed}])'


def list_setup(module: Module, references: References) -> list[Setup]:
    tops = {name.partition(".")[0] for name in references.modules}
    names = {name for each in references.all for name in references.list_meanings(each)}
    if (module.name.partition(".")[0] == "django" or module.name.split(".")[-1] in _ENTRY_POINTS
            or "django.conf.settings.configure" in names):
        return []
    settings = _find_settings(module.root)
    if "django" not in tops and not (settings and any(_locate(module.root, top) for top in tops)):
        return []
    if settings is None:
        lines = [_configure(module)]
    else:
        lines = [f'os.environ.setdefault({spell(name)}, "1")'
                 for name in _list_variables(module.root, settings)]
        lines.append(f"os.environ[{spell(VARIABLE)}] = {spell(settings)}")
    # Code that can do without Django must not fail for it, and other code should say why it does.
    is_needed = settings is not None and any("models" in name.split(".") for name in
                                             (module.name, *references.modules))
    return [Setup("preamble", "needed" if is_needed else "optional",
                  _PREAMBLE.replace("LINES", "\n    ".join(lines)))]
